"""The options that settle how a file is read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from rvgen.commands.shared import Idle, group, keys_of, option, text
from rvgen.core.inputs import any_input
from rvgen.files.readers import FORMATS, Need, ReadOptions

# A file of uniforms is opened only when the run begins.
NO_FILE = Idle(
    lambda call: not (call.memory or any_input() or "uniforms" in call.given), "no file is read"
)
EXTRACTED = Idle(lambda call: "extract" in call.given, "--extract cuts the cells out of each line")


class ReadingKeywords(TypedDict, total=False):
    """What is not given is found from the file."""

    delimiter: Annotated[
        str | None,
        option("What separates cells: a character, tab, space or none", "CHAR", idle=[EXTRACTED]),
    ]
    decimal: Annotated[str | None, option("The decimal mark", "point|comma")]
    encoding: Annotated[str | None, option("The encoding of text, such as cp1252", "NAME")]
    input_header: Annotated[
        bool | None, option("Whether the first row holds names", negates=True, idle=[EXTRACTED])
    ]
    input_format: Annotated[str | None, option(", ".join(FORMATS), "FORMAT", choices=FORMATS)]
    missing: Annotated[
        str | float | Sequence[str | float] | None,
        option(
            "A cell that stands for a missing value, such as -999, or '*' for any that does not "
            "fit its column",
            "TEXT",
            repeats=True,
        ),
    ]
    type: Annotated[
        Mapping[str, str] | Sequence[str] | None,
        option(
            "Read a column as number, label, date, timestamp, duration, size, or a unit such as ms",
            "COLUMN=TYPE",
            repeats=True,
        ),
    ]
    date_format: Annotated[str | None, option("How dates are written, such as %d/%m/%Y", "FORMAT")]
    skip_lines: Annotated[
        int | str | None, option("Leave out the first N lines, and the last M", "N[,M]")
    ]
    sheet: Annotated[str | int | None, option("A workbook's sheet, by name or number", "NAME")]


READING_PANEL = "Reading files (what is not given is found from the file)"
READING_OPTIONS = keys_of(ReadingKeywords, READING_PANEL, NO_FILE)


def read_options(given: Mapping[str, Any], warn: Callable[[str], None]) -> ReadOptions:
    fields = {x.removeprefix("input_"): value for x, value in given.items() if x in READING_OPTIONS}
    options = ReadOptions(**fields, warn=warn, opened=[])
    return options.checked() if fields else options


READING = group(READING_OPTIONS, lambda call: read_options(call.given, call.warn))
WHERE = option("Only the rows where this holds, such as 'status < 500'", "CONDITION", text)


def filtered(need: Need, condition: str | None, options: ReadOptions) -> Need:
    if condition is None:
        return need
    from rvgen.tables.row_filter import with_filter

    return with_filter(need, condition, options)
