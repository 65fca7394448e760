"""`rvgen shuffle`."""

import re

from rvgen.commands.shared.line_jobs import LINES, LineInput, LineJob
from rvgen.commands.shared.options import option
from rvgen.commands.shared.scalars import Number, as_typed, positive
from rvgen.core.errors import UsageError
from rvgen.files.lines.keys import Words
from rvgen.files.lines.shuffle import default_memory, shuffled

LEAST_MEMORY = 1 << 20


def _size(given: Number, flag: str) -> int:
    typed = as_typed(given, flag, "a size")
    match = re.fullmatch(r"([\d.]+(?:e\+?\d+)?) ?([kmgt]?)(?:i?b)?", typed.lower())
    size = match and positive(match[1], flag) * 1024 ** " kmgt".index(match[2] or " ")
    if not size or size < LEAST_MEMORY:
        raise UsageError(f"{flag} must be a size from 1M, such as 500M or 4G, not {given}")
    return int(min(size, 2**62))


def shuffle(
    lines: LineInput = LINES,
    memory: int | None = option(
        "Use a temporary file past this size. Default: 1G, or less on a small machine",
        "SIZE",
        _size,
    ),
) -> LineJob:
    """Put the lines of files or stdin in random order, byte for byte.

    Input that is too large for memory goes through a temporary file in TMPDIR, and comes out in the
    same order for a seed.

    Examples:
      rvgen shuffle -e Ann Bo Cy
      rvgen shuffle train.csv --csv --header --seed 1 -o train.csv
      find . -name '*.flac' -print0 | rvgen shuffle -z | xargs -0 mpv
    """
    source = lines.source()
    return LineJob(source, shuffled(source, Words(lines.streams()), memory or default_memory()))
