"""`rvgen pick`."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat

import numpy as np

from rvgen.commands.shared import Call, Idle, group, option, switch
from rvgen.commands.shared.line_jobs import LINES, MEMORY, LineInput, LineJob
from rvgen.commands.shared.reading import READING, READING_OPTIONS, WHERE, filtered
from rvgen.commands.shared.scalars import Number, as_typed, number, real, text, whole
from rvgen.core import UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.keys import REPEATS, Words
from rvgen.files.lines.pick import Marked, fraction_of, keyed, least_keys, with_replacement
from rvgen.files.lines.shuffle import default_memory
from rvgen.files.readers import Need, ReadOptions
from rvgen.files.readers.options import SAVED_TABLE

_FOR_CELLS = ("decimal", "encoding", "input_header", "skip_lines")
_READING = {name: READING_OPTIONS[name]._replace(idle=()) for name in ("delimiter", *_FOR_CELLS)}


def _share(given: Number, flag: str) -> float:
    typed = as_typed(given, flag)
    share = real(typed.removesuffix("%"), flag) / (100 if typed.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise UsageError(f"{flag} must be from 0 to 1, such as 0.1 or 10%, not {given}")
    return share


def _column(given: str | int, flag: str) -> str:
    return as_typed(given, flag, "a column's name or number")


def _is_share(n: object) -> bool:
    return isinstance(n, str) and n.endswith("%")


def _one_pass(call: Call) -> bool:
    return "fraction" in call.given or not ("rest" in call.given or _is_share(call.value("n")))


def pick(
    lines: LineInput = LINES,
    n: Number | None = option("How many lines, or a share such as 80%. Default: 1", "K", also="-n"),
    replace: bool = switch("A line may come again; -n inf never ends", also="-r"),
    fraction: float | None = option("Keep each line with this chance, in order", "P", _share),
    weight: str | None = option(
        "Chances in proportion to this column: a name, or a number from 1", "COLUMN", _column
    ),
    by: str | None = option("Pick -n of each group in this column, or in A,B", "COLUMN", _column),
    where_: str | None = WHERE,
    in_order: bool = switch("Keep the input's order"),
    rest: str | None = option("Write the other lines here, with the header", "FILE", text),
    memory: int | None = MEMORY._replace(idle=[Idle(_one_pass, "only the picked lines are held")]),
    reading: ReadOptions = group(_READING, READING.make),
) -> LineJob:
    """Pick random lines of files or stdin, byte for byte.

    They come in random order, and if there are too few it gives them all. It needs memory for the
    lines that it picks; for a share or --rest, large input goes through a temporary file.

    Examples:
      rvgen pick names.txt
      rvgen pick -e heads tails -n 10 --replace
      rvgen pick orders.csv --csv --header -n 1000 --seed 1 -o some.csv
      rvgen pick data.csv -n 80% --by class --rest test.csv -o train.csv
      tail -f access.log | rvgen pick --fraction 1%
    """
    streams, delimiter = lines.streams(), reading.delimiter
    columns = [column for column in (weight, by) if column is not None]
    as_table = bool(columns or where_)
    if delimiter is not None and not (as_table or lines.csv):
        raise UsageError("--delimiter splits lines into columns, for --weight, --by or --csv")
    if not (delimiter or "").isascii():
        raise UsageError(f"--delimiter must be one ASCII character here, not {delimiter!r}")
    for_cells = lines.call.values(_FOR_CELLS).keys() - ({"input_header"} if rest else set())
    if for_cells and not as_table:
        raise UsageError(
            "--decimal, --encoding, --input-header and --skip-lines are for --weight and --by"
        )
    if fraction is not None and (n is not None or replace or as_table):
        raise UsageError(
            "--fraction gives every line the same chance, so it takes no -n, --replace, --weight, "
            "--by or --where. For an exact share, give one to -n, such as 80%"
        )
    if replace and (by is not None or in_order or rest is not None):
        raise UsageError("--by, --in-order and --rest pick each line once at most; drop --replace")
    if rest == "" or (rest or "").startswith("--"):
        raise UsageError(f"--rest needs a file name, not {rest!r}")
    quota = _quota(1 if n is None else n, replace)
    named = not all(x.strip().removeprefix("-").isdecimal() for x in ",".join(columns).split(","))
    has_header = lines.header or (named if columns else bool(rest) and _is_headed(lines, reading))
    # Both sides of a split get a header that the reader has found by itself.
    lines = lines._replace(header=has_header or bool(where_ or (columns and rest)))
    source = lines.source(delimiter, as_table)
    batches: Iterable[Marked] = zip(source, repeat(None))
    if as_table:
        from rvgen.files.lines.cells import marked, rows_alone

        reading = reading._replace(header=has_header or reading.header, counted=weight == "1")
        need = filtered(Need(select=columns), where_, reading)
        found = marked(source, weight, by, reading, need)
        batches = found if where_ is None else rows_alone(found)
    parts = keyed(batches, Words(streams), weight)
    if fraction is not None:
        return LineJob(source, fraction_of(parts, fraction, bool(rest)), streams=True, rest=rest)
    if rest or (_is_share(n) and not replace):
        from rvgen.files.lines.split import split

        both = split(parts, quota, in_order, bool(rest), memory or default_memory())
        return LineJob(source, both, rest=rest)

    def chosen() -> Iterator[Batch]:
        held = list(parts) if _is_share(n) else []
        count = quota(sum(int(np.count_nonzero(part.groups)) for part in held))
        picked = least_keys(held or parts, count, weight is not None)
        if replace:
            yield from with_replacement(picked, Words(streams, REPEATS), count)
        else:
            yield from picked.lines.pieces(np.sort(picked.order) if in_order else picked.order)

    return LineJob(source, chosen(), endless=replace and quota(0) == math.inf)


def _is_headed(lines: LineInput, reading: ReadOptions) -> bool:
    """Whether the input is a saved table with a header, which both sides of a split need."""
    if reading.header is not None:
        return reading.header
    path = "" if lines.echo or not lines.files else os.fsdecode(lines.files[0])
    if not (SAVED_TABLE.search(path) and os.path.isfile(path)):
        return False
    from rvgen.files.readers.formats.open_file import open_table

    return open_table(path, reading, Need()).header_line == 1


def _quota(n: Number, replace: bool) -> Callable[[int], float]:
    """How many to pick of so many rows. A half is rounded up."""
    if _is_share(n):
        from fractions import Fraction

        top, bottom = (Fraction(str(real(str(n)[:-1], "-n"))) / 100).as_integer_ratio()
        if top < 0 or (top > bottom and not replace):
            raise UsageError(f"-n must be from 0% to 100%, or more with --replace, not {n}")
        return lambda rows: (2 * rows * top + bottom) // (2 * bottom)
    count = math.inf if number(n, "-n") == math.inf else whole(n, "-n")
    return lambda rows: count
