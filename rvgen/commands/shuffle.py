"""`rvgen shuffle`."""

from rvgen.commands.shared.line_jobs import LINES, MEMORY, LineInput, LineJob
from rvgen.files.lines.keys import Words
from rvgen.files.lines.shuffle import default_memory, shuffled


def shuffle(lines: LineInput = LINES, memory: int | None = MEMORY) -> LineJob:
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
