"""How a file is to be read."""

import codecs
import re
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple
from unicodedata import normalize

from rvgen.core import UsageError, unknown

SPACES = " "  # as a delimiter: any run of spaces and tabs
NO_DELIMITER = ""
FORMATS = ("text", "csv", "tsv", "json", "jsonl", "xlsx", "npy", "parquet", "arrow", "bin")
TYPES = ("number", "label", "date", "timestamp", "duration", "size")
MISSING_LABELS = frozenset(("", "NA", "#N/A", "<NA>"))  # missing even among labels
ANY_MISFIT = "*"  # for --missing: every cell that does not fit its column
SAVED_TABLE = re.compile(r"\.[ct]sv(?:\.gz)?$", re.IGNORECASE)  # how such a file's name ends

_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}
_DELIMITERS |= {"space": SPACES, "spaces": SPACES, "whitespace": SPACES, "none": NO_DELIMITER}
_SKIP = re.compile(r"[0-9]{1,9}(?:,[0-9]{1,6})?")
_COLUMN_NUMBER = re.compile(r"-?[1-9][0-9]{0,3}")
_MARKS = {"point": ".", "dot": ".", "period": ".", ".": ".", "comma": ",", ",": ","}
_OTHER_NAMES = {"txt": "text", "ndjson": "jsonl", "excel": "xlsx", "feather": "arrow"}


class Shape(Enum):
    """What the caller expects of a file, which settles some of what the file leaves open."""

    TABLE = "table"  # columns of data, streamed
    MATRIX = "matrix"  # numbers, perhaps only a triangle
    LIST = "list"  # one row or one column
    PAIRS = "pairs"  # values, perhaps with weights
    FLOW = "flow"  # any number of numbers to a line, streamed

    @property
    def ragged(self) -> bool:
        return self in (Shape.MATRIX, Shape.FLOW)


class Need(NamedTuple):
    """What a command needs of a file. Columns are named as the user typed them."""

    shape: Shape = Shape.TABLE
    select: Sequence[str] = ()  # the only columns to read
    group: str | None = None  # a column that names groups of rows
    weight: str | None = None
    hints: Sequence[str] = ()  # more names that a header may hold
    single: bool = False  # whether the command can use only one column
    whole: bool = False  # whether it keeps every row as written, so that all can be judged
    as_read: bool = False  # whether it needs cells as they stand, even plain numbers
    apart: bool = False  # whether it takes each column by itself, and so can do without one
    where: Callable[[Any], Any] = lambda table: table  # leaves out the rows that are not wanted

    @property
    def numbers(self) -> list[int]:
        """The selected columns, if all are given by number."""
        parts = [part.strip() for column in self.select for part in column.split(",")]
        return list(map(int, parts)) if all(map(_COLUMN_NUMBER.fullmatch, parts)) else []

    @property
    def names(self) -> set[str]:
        """All that the user has named as columns, in small letters."""
        given = [*filter(None, (*self.select, *self.hints, self.group, self.weight))]
        given += [part.strip() for column in self.select for part in column.split(",")]
        return {normalize("NFC", x).casefold() for x in given if x and not x.lstrip("-").isdigit()}

    def names_any(self, cells: Sequence[object]) -> bool:
        """Whether the user named one of these cells as a column, so that they are a header."""
        return not self.names.isdisjoint(str(cell).casefold() for cell in cells)

    @property
    def several(self) -> bool:
        """Whether the command cannot do with one column."""
        return bool(self.select[1:] or self.group or self.weight or max([0, *self.numbers]) > 1)


class ReadOptions(NamedTuple):
    """What the user has said about a file. Whatever is None is found from the file itself."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    format: str | None = None
    dtype: str | None = None
    missing: Sequence[str] = ()  # more spellings of a missing value
    type: Sequence[str] = ()  # each as COLUMN=TYPE
    date_format: str | None = None
    skip_lines: str | int | None = None  # TOP or TOP,BOTTOM
    sheet: str | None = None
    strict: bool = False  # whether a short row is an error, and a code such as 007 a number
    dates: bool = True  # whether dates are read as such, or stay as written
    units: bool = False  # whether durations and sizes are numbers, and 20240131 is a date
    one_unit: bool = False  # whether a mixture of units needs --type to say which one counts
    counted: bool = False  # whether the first column holds counts, as from `uniq -c`
    live: bool = False  # whether the first rows must decide, so that none are held back
    warn: Callable[[str], None] = lambda message: None
    tee: Callable[[bytes], None] | None = None  # is given every byte, as it is read
    remembered: dict[Any, Any] | None = None  # what files gave, for a model that is built twice
    opened: list[str] | None = None  # is given the path of each file

    def checked(self) -> "ReadOptions":
        """The same options, each in its one spelling, or an error that names the wrong one."""
        format = self.format and _OTHER_NAMES.get(self.format.lower(), self.format.lower())
        if format not in (None, *FORMATS):
            raise unknown("--input-format", str(format), FORMATS)
        mark = "\t" if self.delimiter is None and format == "tsv" else self.delimiter
        mark = mark and _DELIMITERS.get(mark.lower(), mark)
        if mark and (len(mark) > 1 or mark.isalnum() or mark in '"\n\r.'):
            raise UsageError(f"--delimiter must be one mark, or tab, space or none, not {mark!r}")
        if self.decimal is not None and self.decimal.lower() not in _MARKS:
            raise UsageError(f"--decimal must be point or comma, not {self.decimal!r}")
        if not _SKIP.fullmatch(lines := str(self.skip_lines or 0)):
            raise UsageError(f"--skip-lines must be such as 3, or 3,1 for both ends, not {lines!r}")
        for text in (types := _texts(self.type)):
            from rvgen.files.readers.detect.quantities import UNITS

            if "=" not in text or text.rpartition("=")[2] not in {*TYPES, *UNITS}:
                known = f"{'|'.join(TYPES)}, or a unit such as ms"
                raise UsageError(f"--type must be COLUMN={known}, not {text!r}")
        decimal = self.decimal and _MARKS[self.decimal.lower()]
        encoding = None if self.encoding is None else _encoding(self.encoding)
        found = self._replace(delimiter=mark, decimal=decimal, encoding=encoding, format=format)
        return found._replace(missing=_texts(self.missing), type=types)

    @property
    def skipped(self) -> tuple[int, int | None]:
        """The lines to skip at the top, and at the bottom if that is said."""
        top, _, bottom = str(self.skip_lines or 0).partition(",")
        return int(top), int(bottom) if bottom else None


def _texts(given: object) -> tuple[str, ...]:
    """One value, several, or a dict of them by name, as the command line would give them."""
    if isinstance(given, Mapping):
        return tuple(f"{name}={value}" for name, value in given.items())
    items = given if isinstance(given, list | tuple | set) else [given]
    return tuple(str(item).strip() for item in items if item is not None)


def _encoding(name: str) -> str:
    try:
        "a".encode(name)  # also refuses the codecs that are not for text, such as hex
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        usual = ("utf-8", "utf-16", "cp1252", "latin-1", "cp1250", "cp1251", "cp932", "gbk")
        hint = "Any name that Python knows will do, such as utf-8, utf-16 or cp1252."
        raise unknown("--encoding", name, usual, hint) from None
