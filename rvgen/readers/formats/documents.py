"""JSON and JSON lines as sheets."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from operator import itemgetter
from typing import Any

import orjson

from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import Cell
from rvgen.readers.formats.split_lines import Row
from rvgen.readers.io.decode import Chunk, check_json_size, count_lines
from rvgen.readers.options import Shape
from rvgen.readers.sheet import HEAD_ROWS, Batch, Part, Sheet

_JSON_START = re.compile(
    rb'\s*(?:\{\s*["}]|\[\s*(?:["\[\]{]|null|true|false|NaN|-?Infinity|-?\d[-+.\deE]*\s*(?:,|\]\s*$)))'
)
_INTERVAL = re.compile(rb'\s*\[[^\[\]{"\n]*\)')
_SPACED = re.compile(rb"\s*\[\[ *[-+.\de]+ +[-.\d]")  # as NumPy prints a matrix


def looks_like_json(head: bytes) -> bool:
    return bool(_JSON_START.match(head)) and not (_INTERVAL.match(head) or _SPACED.match(head))


def as_cell(value: Any) -> Cell:
    if isinstance(value, bool | list | dict):
        return str(value).lower() if isinstance(value, bool) else str(value)
    if isinstance(value, int | float):
        return value
    return "" if value is None else str(value).strip()


def _row(number: int, values: Iterable[Any]) -> Row:
    # Marked as quoted because its empty cells are deliberate.
    return Row(number, list(map(as_cell, values)), quoted=True)


def _loads(data: bytes | bytearray, name: str, line: int) -> Any:
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError:
        import json

    try:
        return json.loads(data)  # it also takes NaN and Infinity, as Python writes them
    except json.JSONDecodeError as error:
        problem = f"line {line + error.lineno - 1}, column {error.colno}: {error.msg.lower()}"
    except (RecursionError, ValueError):
        problem = f"line {line}: too deep or too long"
    raise UsageError(f"{name}, {problem}. If it is not JSON, give --input-format text")


def json_sheet(
    name: str, head: bytes, rest: Iterator[Chunk] | None, shape: Shape, warn: Callable[[str], None]
) -> Sheet:
    """A sheet of JSON lines, which stream, or of one JSON document, which is read whole."""
    first, _, others = head.strip().partition(b"\n")
    closed = first.count(b"[") + first.count(b"{") == first.count(b"]") + first.count(b"}")
    if others and (closed or first.rstrip().endswith(b"}")) and not first.rstrip().endswith(b","):
        records = _Records(
            name,
            [_loads(line, name, n) for n, line in enumerate(head.split(b"\n"), 1) if line.strip()],
            warn,
        )
        rows = records.header + records.lines(Chunk(1, head))
        parts = map(records.part, rest or ())
        return Sheet(
            name, rows, parts, rest is None, header=bool(records.header) or None, typed=True
        )
    data = bytearray(head)
    for chunk in rest or ():
        data += chunk.data
        check_json_size(len(data), name)
    value = _loads(data, name, 1) if data.strip() else []
    if shape.streams and isinstance(value, list) and set(map(type, value)) <= {int, float}:
        # A long array of numbers need not become a row for each.
        sheet = _document(name, value[:HEAD_ROWS], warn)
        if later := value[HEAD_ROWS:]:
            sheet.rest = iter([Batch(range(HEAD_ROWS + 1, len(value) + 1), [later])])
            sheet.complete = False
        return sheet
    return _document(name, value, warn)


class _Records:
    """Turns objects, lists or single values into rows. The `first` objects give the keys."""

    def __init__(
        self, name: str, first: list[Any], warn: Callable[[str], None], unit: str = "line"
    ) -> None:
        self.name, self.warn, self.unit = name, warn, unit
        keys = (key for record in first if isinstance(record, dict) for key in record)
        self.keys = dict.fromkeys(keys) if first and isinstance(first[0], dict) else None
        self.seen = set(self.keys or ())
        self.header = [] if self.keys is None else [_row(0, self.keys)]

    def part(self, chunk: Chunk) -> Part:
        """All the lines at once, if each is an object with the same keys."""
        try:
            records = orjson.loads(b"[" + chunk.data[:-1].replace(b"\n", b",") + b"]")
            columns = [list(map(itemgetter(key), records)) for key in self.keys or ()]
        except (orjson.JSONDecodeError, KeyError, TypeError):
            return self.lines(chunk)
        lines = range(chunk.line, chunk.line + count_lines(chunk.data))
        if not columns or len(records) != len(lines) or set(map(len, records)) != {len(columns)}:
            return self.lines(chunk)
        for cells in columns:
            if not set(map(type, cells)) <= {int, float}:
                cells[:] = map(as_cell, cells)
        return Batch(lines, columns)

    def lines(self, chunk: Chunk) -> list[Row]:
        lines = enumerate(chunk.data.split(b"\n"), chunk.line)
        return [self.row(n, _loads(line, self.name, n)) for n, line in lines if line.strip()]

    def row(self, number: int, record: Any) -> Row:
        if isinstance(record, dict) != (self.keys is not None):
            raise UsageError(
                f"{self.name}, {self.unit} {number}: some rows are objects and some are not. "
                "Write them all alike"
            )
        if self.keys is None:
            return _row(number, record if isinstance(record, list) else [record])
        if len(self.seen) < len(self.keys) + 10 and (new := sorted(record.keys() - self.seen)):
            self.seen.update(new)
            self.warn(f"{self.name}, line {number}: left out {new}, which the first lines lack")
        return _row(number, map(record.get, self.keys))


def _document(name: str, value: Any, warn: Callable[[str], None]) -> Sheet:
    if isinstance(value, dict):
        return Sheet(name, _object(name, value), header=True, unit="row", typed=True)
    items = value if isinstance(value, list) else [value]
    records = _Records(name, items, warn, "row")
    rows = records.header + [records.row(n, item) for n, item in enumerate(items, 1)]
    nested = bool(items) and isinstance(items[0], list) and any(type(v) is str for v in items[0])
    header = None if nested else bool(records.header)
    return Sheet(name, rows, header=header, unit="row", typed=True)


def _object(name: str, value: dict[str, Any]) -> list[Row]:
    """A header and rows from one object: of lists, of objects (as pandas writes), or of values."""
    parts = list(value.values())
    table: list[Iterable[Any]]
    if value.keys() == {"columns", "index", "data"} and _is_split(**value):
        rows = zip(value["index"], value["data"], strict=True)
        table = [["", *value["columns"]], *([key, *row] for key, row in rows)]
    elif parts and all(isinstance(part, dict) for part in parts):
        keys = dict.fromkeys(chain.from_iterable(parts))
        table = [["", *value], *([key, *(part.get(key) for part in parts)] for key in keys)]
    elif not parts or not all(isinstance(part, list) for part in parts):
        table = [value, parts]
    elif any(isinstance(item, list | dict) for part in parts for item in part[:1]):
        if len(parts) == 1:
            raise UsageError(f"{name}: give the array under {next(iter(value))!r} by itself")
        raise UsageError(f"{name}: its lists are nested. Give an array of rows")
    elif len(set(map(len, parts))) > 1:
        sizes = ", ".join(f"{key} has {len(part)}" for key, part in value.items())
        raise UsageError(f"{name}: its lists differ in length: {sizes}")
    else:
        table = [value, *zip(*parts, strict=True)]
    return [_row(number, cells) for number, cells in enumerate(table)]


def _is_split(columns: Any, index: Any, data: Any) -> bool:
    """Whether these make a frame, as pandas writes one with orient="split"."""
    lists = all(isinstance(part, list) for part in (columns, index, data))
    return lists and len(index) == len(data) and all(isinstance(row, list) for row in data)
