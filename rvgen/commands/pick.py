"""`rvgen pick`."""

import math
import shlex
from collections.abc import Iterable, Iterator
from itertools import repeat

from rvgen.commands.shared.line_jobs import LINES, LineInput, LineJob
from rvgen.commands.shared.options import group, option, switch
from rvgen.commands.shared.reading import READING, READING_OPTIONS
from rvgen.commands.shared.scalars import Number, as_typed, number, real, whole
from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.keys import REPEATS, Words
from rvgen.files.lines.pick import fraction_of, least_keys, with_replacement
from rvgen.files.readers.options import ReadOptions

_FOR_WEIGHTS = ("decimal", "encoding", "input_header", "skip_lines")
_READING = group(
    {name: READING_OPTIONS[name]._replace(idle=()) for name in ("delimiter", *_FOR_WEIGHTS)},
    READING.make,
)


def _share(given: Number, flag: str) -> float:
    typed = as_typed(given, flag)
    share = real(typed.removesuffix("%"), flag) / (100 if typed.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise UsageError(f"{flag} must be from 0 to 1, such as 0.1 or 10%, not {given}")
    return share


def pick(
    lines: LineInput = LINES,
    n: Number | None = option("How many lines. Default: 1", "K", also="-n"),
    replace: bool = switch("A line may come again; -n inf never ends", also="-r"),
    fraction: float | None = option("Keep each line with this chance, in order", "P", _share),
    weight: str | int | None = option(
        "Chances in proportion to this column: a name, or a number from 1", "COLUMN"
    ),
    reading: ReadOptions = _READING,
) -> LineJob:
    """Pick random lines of files or stdin, byte for byte.

    It takes one pass, and memory for the lines that it picks. They come in random order, and if
    there are too few it gives them all.

    Examples:
      rvgen pick names.txt
      rvgen pick -e heads tails -n 10 --replace
      rvgen pick orders.csv --csv --header -n 1000 --seed 1 -o some.csv
      tail -f access.log | rvgen pick --fraction 1%
    """
    streams, delimiter = lines.streams(), reading.delimiter
    if delimiter is not None and weight is None and not lines.csv:
        raise UsageError("--delimiter splits lines into columns, for --weight or --csv")
    if not (delimiter or "").isascii():
        raise UsageError(f"--delimiter must be one ASCII character here, not {delimiter!r}")
    if weight is None and lines.call.values(_FOR_WEIGHTS):
        raise UsageError("--decimal, --encoding, --input-header and --skip-lines are for --weight")
    if fraction is not None:
        if n is not None or replace or weight is not None:
            raise UsageError(
                "--fraction gives every line the same chance, so it takes no -n, --replace "
                "or --weight"
            )
        source = lines.source(delimiter)
        return LineJob(source, fraction_of(source, Words(streams), fraction), streams=True)
    if isinstance(n, str) and n.endswith("%"):
        raise UsageError(f"-n is a count of lines; for a share, give --fraction {shlex.quote(n)}")
    count = 1 if n is None else math.inf if number(n, "-n") == math.inf else whole(n, "-n")
    column = None if weight is None else as_typed(weight, "--weight", "a column's name or number")
    named = column is not None and not column.removeprefix("-").isdecimal()
    lines = lines._replace(header=lines.header or named)
    source = lines.source(delimiter, weighed=column is not None)

    def chosen() -> Iterator[Batch]:
        batches: Iterable[tuple[Batch, Floats | None]] = zip(source, repeat(None))
        if column is not None:
            from rvgen.files.lines.weights import weighed

            batches = weighed(
                source, column, reading._replace(header=lines.header or reading.header)
            )
        picked = least_keys(batches, Words(streams), count)
        if picked.seen and not picked.total:
            raise UsageError(f"every weight in column {column} is 0")
        if replace:
            yield from with_replacement(picked, Words(streams, REPEATS), count)
        else:
            yield from picked.lines.pieces(picked.order)

    return LineJob(source, chosen(), endless=replace and count == math.inf)
