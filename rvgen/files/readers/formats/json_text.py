"""JSON and JSON lines as tables."""

import re
import shlex
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from types import NoneType
from typing import Any

import numpy as np
import orjson

from rvgen.core import BLOCK_VALUES, UsageError
from rvgen.files.readers import CHUNK_BYTES, HEAD_ROWS, Chunk, Need, ReadOptions, Rest
from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS, to_floats
from rvgen.files.readers.io.chunks import check_json_size, count_lines, draining, joined, look_ahead
from rvgen.files.readers.table import Batch, Cells, Origin, Path, Row, Table, as_cell, packed
from rvgen.files.readers.table_rows import Sheet

KEY_ROWS = 20_000  # the keys of JSON lines are those of at least this many
QUICK_LINE = 50_000  # from here on, it pays to load pyarrow
MAX_SPARE_KEYS = 1000  # beyond those of the fullest object
MAX_DEPTH = 20  # objects that are nested deeper stay whole, as labels

Check = Callable[["Part"], "Part"]
_FIRST_ITEM = rb'["\[\]{]|null|true|false|NaN|-?Infinity|-?\d[-+.\deE]*\s*(?:,|\]\s*$)'
_JSON_START = re.compile(rb'\s*(?:\{\s*["}]|\[\s*(?:%b))' % _FIRST_ITEM)
# An interval, or a matrix as NumPy prints it.
_NO_JSON = re.compile(rb'\s*(?:\[[^\[\]{"\n]*\)|\[\[ *[-+.\de]+ +[-.\d])')
_LINES = re.compile(r"\.(?:jsonl|ndjson)(?:\.gz)?$")
_COMMENTS = re.compile(rb"(?:\s*(?://|#|```|/\*)[^\n]*\n)*")


@dataclass
class Part:
    """Consecutive values of a file, each of which is a row."""

    lines: Sequence[int]
    values: list[Any]
    text: bytes = b""  # a line for each, if they are unread or a long integer may be rounded

    def read(self, name: str) -> "Part":
        if not self.values:
            with suppress(orjson.JSONDecodeError):
                items = self.text.replace(b"\n", b",", len(self.lines) - 1)
                self.values = orjson.loads(b"[%b]" % items)
        return self if len(self.values) == len(self.lines) else self._line_by_line(name)

    def exact(self, name: str) -> list[Any]:
        if _has_long_integer(self.text):
            self._line_by_line(name)
        self.text = b""
        return self.values

    def _line_by_line(self, name: str) -> "Part":
        texts = {n: x for n, x in enumerate(self.text.split(b"\n"), self.lines[0]) if x.strip()}
        self.lines, self.text = list(texts), b""
        self.values = [_loads(text, name, line) for line, text in texts.items()]
        return self


def is_json(name: str, head: Chunk) -> bool:
    comments = _COMMENTS.findall(head.data[:10_000])[0]
    start, place = len(comments), f"{name}, line {head.line}"
    found = _JSON_START.match(head.data, start) and not _NO_JSON.match(head.data, start)
    if found and comments:
        lines = f"{head.line - 1 + count_lines(comments)}{',1' if b'```' in comments else ''}"
        raise UsageError(f"{place}: JSON has no comments or fences. Give --skip-lines {lines}")
    return bool(found)


def _has_long_integer(data: bytes) -> bool:
    """Whether 20 digits stand together, other than after a point. A minus sign counts as one."""
    codes = np.frombuffer(data, np.uint8)
    digits = runs = (codes - np.uint8(ord("0")) < 10) | (codes == ord("-"))
    for step in (1, 2, 4, 8, 4):  # runs of 2, 4, 8, 16 and 20
        runs = runs[:-step] & runs[step:]
    starts = np.flatnonzero(runs)
    return bool(np.any((starts == 0) | ~(digits[starts - 1] | (codes[starts - 1] == ord(".")))))


def _loads(data: bytes, name: str, line: int) -> Any:
    with suppress(orjson.JSONDecodeError):  # it refuses NaN, and would round a very long integer
        if not _has_long_integer(data):
            return orjson.loads(data)
    import json

    try:
        json.dumps(value := json.loads(data), ensure_ascii=False).encode()
        return value
    except json.JSONDecodeError as error:
        problem = f"line {line + error.lineno - 1}, column {error.colno}: {error.msg.lower()}"
    except (RecursionError, ValueError):
        problem = f"line {line}: too deep, too long, or with half of a surrogate pair"
    raise UsageError(f"{name}, {problem}. If it is not JSON, give --input-format text")


def json_table(name: str, head: Chunk, rest: Rest, options: ReadOptions, need: Need) -> Table:
    """JSON lines, which stream, or one JSON document, which is read whole."""
    first, _, others = head.data.strip().partition(b"\n")
    closed = first.count(b"[") + first.count(b"{") == first.count(b"]") + first.count(b"}")
    lined = others or (first[:1] == b"{" and (options.format == "jsonl" or _LINES.search(name)))
    if lined and (closed or first.rstrip().endswith(b"}")) and not first.rstrip().endswith(b","):
        # Each column takes many calls of NumPy, which longer chunks repay.
        chunks = (x for x in chain([head], joined(rest, 3.5 * CHUNK_BYTES)) if x.data.strip())
        parts = (Part(range(x.line, x.line + count_lines(x.data)), [], x.data) for x in chunks)
        return rows_table(Origin(name, typed=True), parts, options, need)
    data, origin = bytearray(head.data), Origin(name, "row", typed=True)
    for chunk in rest or ():
        data += chunk.data
        check_json_size(len(data), name)
    value = _loads(bytes(data), name, head.line) if data.strip() else []
    if len(arrays := dict(_arrays_of_objects(value))) > 1:
        cure = f"Give one by itself, as jq {shlex.quote('.' + next(iter(arrays)))} does"
        raise UsageError(f"{name} has several arrays of objects: {', '.join(arrays)}. {cure}")
    if arrays:
        key, value = arrays.popitem()
        options.warn(f"{name}: the rows are those under {key!r}")
    elif isinstance(value, dict) and (table := _columns_as_rows(name, value)):
        rows = [_row(origin, *each) for each in enumerate(table)]
        return Sheet(origin, rows, header=True).table(options, need)
    items = value if isinstance(value, list) else [value]
    cuts = pairwise([0, *range(HEAD_ROWS, len(items), BLOCK_VALUES), len(items)])
    parts = (Part(range(start + 1, stop + 1), items[start:stop]) for start, stop in cuts)
    return rows_table(origin, parts, options, need._replace(whole=True))


def _arrays_of_objects(value: object, path: Path = ()) -> Iterator[tuple[str, list[Any]]]:
    """Those inside an object, by their dotted names."""
    if isinstance(value, dict) and len(path) < MAX_DEPTH:
        for key, member in value.items():
            yield from _arrays_of_objects(member, (*path, key))
    elif path and isinstance(value, list) and value and isinstance(value[0], dict):
        yield ".".join(path), value


def _row(origin: Origin, line: int, value: object) -> Row:
    values = value if isinstance(value, list | tuple) else [value]
    try:
        return Row(line, list(map(as_cell, values)), quoted=True)  # its empty cells are meant
    except RecursionError:
        raise UsageError(f"{origin.place(line)}: a value is nested too deep") from None


def _at(values: list[Any], path: Path) -> list[Any]:
    """What each value holds at this path, or None."""
    for key in path:
        try:
            values = list(map(dict.get, values, repeat(key)))
        except TypeError:
            values = [value.get(key) if type(value) is dict else None for value in values]
    return values


def _column(origin: Origin, part: Part, path: Path, seen: dict[Path, set[type]]) -> Cells:
    """Only a mixture of kinds is gone through a value at a time. They are noted in `seen`."""
    values, seen[path] = _at(part.read(origin.name).values, path), {str}
    with suppress(TypeError):
        return packed(values)
    seen[path] = kinds = set(map(type, values))
    with suppress(struct.error):  # at an integer that is beyond any float
        if kinds in ({int}, {float}) and np.abs(numbers := to_floats(values)).max() < EXACT_FLOATS:
            return numbers.astype(float if float in kinds else int)
    if kinds & {float, list, dict}:
        values = _at(part.exact(origin.name), path)
    if NoneType in kinds:
        values = ["" if value is None else value for value in values]
    if kinds <= {int, float, NoneType}:
        return values
    if kinds & {list, dict}:
        return [_row(origin, n, [x]).cells[0] for n, x in zip(part.lines, values, strict=True)]
    return packed(values) if kinds == {str, NoneType} else list(map(as_cell, values))


def rows_table(origin: Origin, parts: Iterator[Part], options: ReadOptions, need: Need) -> Table:
    """Of objects, of lists, or of single values."""
    parts = (part for part in parts if part.lines)
    first = next(parts, Part((), [])).read(origin.name)
    kind = type(first.values[0]) if first.values else list
    unlike = {list, str, int, float, bool, NoneType} if kind is dict else {dict, list} - {kind}

    def checked(part: Part) -> Part:
        if unlike.intersection(map(type, part.read(origin.name).values)):
            line = part.lines[[type(value) in unlike for value in part.values].index(True)]
            raise UsageError(f"{origin.place(line)}: this row is unlike the first. Write all alike")
        return part

    parts = chain([first], parts)
    if kind is dict:
        return _objects_table(origin, parts, checked, options, need)
    if kind is list:
        exact = ((x.exact(origin.name), x.lines) for x in map(checked, parts))
        rows = (list(map(_row, repeat(origin), lines, values)) for values, lines in exact)
        named = first.values and str in map(type, first.values[0])
        return Sheet(origin, next(rows), rows, None if named else False).table(options, need)
    batches = (_batch(origin, part, [()], {}) for part in map(checked, parts))
    return Table(origin, range(1), None, batches, paths=[()], whole=[0])


def _batch(origin: Origin, part: Part, paths: list[Path], seen: dict[Path, set[type]]) -> Batch:
    rows = Batch(origin, part.lines, lambda j: _column(origin, part, paths[j], seen))
    rows.values = lambda position: _at(part.exact(origin.name), paths[position])
    return rows


def _leaves(values: list[Any], path: Path, need: Need) -> Iterator[Path]:
    """The paths of the columns in these values. Objects alone are one only if they are named."""
    objects = [value for value in values if type(value) is dict]
    keys = dict.fromkeys(chain.from_iterable(objects))
    if len(path) >= MAX_DEPTH or len(keys) > MAX_SPARE_KEYS + max(map(len, objects), default=0):
        keys = {}  # such keys are data, and no names
    mixed = len(objects) + values.count(None) < len(values)
    if not keys or mixed or need.names_any([".".join(path)]):
        yield path
    for key in keys:
        yield from _leaves(_at(objects, (key,)), (*path, key), need)


def _objects_table(
    origin: Origin, parts: Iterator[Part], checked: Check, options: ReadOptions, need: Need
) -> Table:
    """Its columns are those in the first objects, and any that --type names."""
    most = 1 if options.live else np.inf if need.whole else KEY_ROWS

    def is_enough(held: list[Part]) -> bool:
        checked(held[-1])
        return sum(len(part.lines) for part in held) >= most

    held, rest = look_ahead(parts, is_enough)
    objects = [value for part in held for value in part.values]
    if (paths := list(_leaves(objects, (), need)) if any(objects) else []) == [()]:
        raise UsageError(f"{origin.name} has over {MAX_SPARE_KEYS:,} keys that most rows lack")
    parents = {path[:depth] for path in paths for depth in range(len(path))} | {()}
    names = {".".join(path).casefold() for path in paths}
    for name in dict.fromkeys(text.rpartition("=")[0] for text in options.type):
        if name.casefold() not in names and not name.isdecimal():
            path = tuple(name.split("."))
            paths.append(path if path[:1] in parents else (name,))
    known = {*paths, *parents}

    def check_keys(part: Part) -> None:
        for parent in () if need.select else sorted(parents):
            values = _at(part.values, parent)
            inner = [value if type(value) is dict else {} for value in values] if parent else values
            if late := [key for key in set().union(*inner) if (*parent, key) not in known]:
                line = part.lines[[min(late) in value for value in inner].index(True)]
                key = ".".join((*parent, min(late)))
                cure = f"Give --type {shlex.quote(key + '=label')} or =number to read it"
                why = f"the first lines lack the key {key!r}. {cure}, or --column to pick others"
                raise UsageError(f"{origin.place(line)}: {why}")

    seen: dict[Path, set[type]] = {}
    # Arrow's parser does not tell 12 from 12.0.
    spelled = need.as_read or any(text.endswith("=label") for text in options.type)

    def batch(part: Part) -> Batch:
        if seen and not (spelled or part.values) and part.lines[0] >= QUICK_LINE:
            from rvgen.files.readers.formats.json_columns import quickly

            slow = _batch(origin, part, paths, seen)
            if quick := quickly(slow, part.text, paths, seen, not need.select):
                return quick
        check_keys(checked(part))
        return _batch(origin, part, paths, seen)

    batches, header = map(batch, chain(draining(held), rest or ())), list(map(".".join, paths))
    keys, whole = (paths, range(len(paths))) if origin.typed else ((), ())
    return Table(origin, range(len(paths)), header, batches, paths=keys, whole=whole)


def _columns_as_rows(name: str, value: dict[str, Any]) -> list[Any]:
    """A header and rows from an object of lists, or of objects as pandas writes. Else nothing."""
    parts = list(value.values())
    if parts and all(isinstance(part, dict) for part in parts):
        keys = dict.fromkeys(chain.from_iterable(parts))
        if len(keys) > max(map(len, parts)) + MAX_SPARE_KEYS:
            raise UsageError(f"{name}: its objects share too few keys to make a table")
        return [["", *value], *([key, *(part.get(key) for part in parts)] for key in keys)]
    if not parts or not all(isinstance(part, list) for part in parts):
        return []
    if value.keys() == {"columns", "index", "data"}:  # as pandas writes with orient="split"
        with suppress(TypeError, ValueError):
            rows = zip(value["index"], value["data"], strict=True)
            return [["", *value["columns"]], *([key, *row] for key, row in rows)]
    if nested := next((k for k, x in value.items() if x and isinstance(x[0], list)), None):
        raise UsageError(f"{name}: give the array under {nested!r} by itself")
    if len(set(map(len, parts))) > 1:
        sizes = ", ".join(f"{key} has {len(part)}" for key, part in value.items())
        raise UsageError(f"{name}: its lists differ in length: {sizes}")
    return [list(value), *zip(*parts, strict=True)]
