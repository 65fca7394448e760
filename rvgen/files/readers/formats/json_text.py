"""JSON and JSON lines as tables."""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, pairwise, repeat, starmap
from operator import itemgetter
from types import NoneType
from typing import Any

import numpy as np
import orjson

from rvgen.core.blocks import BLOCK_VALUES
from rvgen.core.errors import UsageError
from rvgen.files.readers.io.chunks import HEAD_ROWS, Rest, draining, look_ahead
from rvgen.files.readers.io.decode import Chunk, check_json_size, count_lines
from rvgen.files.readers.options import Need, ReadOptions
from rvgen.files.readers.table import Batch, Cells, Origin, Row, Table, as_cell, packed
from rvgen.files.readers.table_rows import Sheet

KEY_ROWS = 20_000  # the keys of JSON lines are those of at least this many
MAX_SPARE_KEYS = 1000  # beyond those of the fullest object

_FIRST_ITEM = rb'["\[\]{]|null|true|false|NaN|-?Infinity|-?\d[-+.\deE]*\s*(?:,|\]\s*$)'
_JSON_START = re.compile(rb'\s*(?:\{\s*["}]|\[\s*(?:%b))' % _FIRST_ITEM)
# An interval, or a matrix as NumPy prints it.
_NO_JSON = re.compile(rb'\s*(?:\[[^\[\]{"\n]*\)|\[\[ *[-+.\de]+ +[-.\d])')
_COMMENTS = re.compile(rb"(?:\s*(?://|#|```|/\*)[^\n]*\n)*")

# Consecutive values of a file, each of which is a row, and their lines.
Part = tuple[Sequence[int], list[Any]]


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


def _quickly(data: bytes) -> Any:
    """The value, or None where orjson would refuse NaN or round a very long integer."""
    with suppress(orjson.JSONDecodeError):
        if not _has_long_integer(data):
            return orjson.loads(data)
    return None


def _loads(data: bytes, name: str, line: int) -> Any:
    if (value := _quickly(data)) is not None:
        return value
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
    if others and (closed or first.rstrip().endswith(b"}")) and not first.rstrip().endswith(b","):
        parts = (_lines(name, chunk) for chunk in chain([head], rest or ()))
        return _rows_table(Origin(name, typed=True), filter(itemgetter(1), parts), options, need)
    data, origin = bytearray(head.data), Origin(name, "row", typed=True)
    for chunk in rest or ():
        data += chunk.data
        check_json_size(len(data), name)
    value = _loads(bytes(data), name, head.line) if data.strip() else []
    if isinstance(value, dict):
        rows = [_row(origin, *each) for each in enumerate(_object(name, value))]
        return Sheet(origin, rows, header=True).table(options, need)
    items = value if isinstance(value, list) else [value]
    cuts = pairwise([0, *range(HEAD_ROWS, len(items), BLOCK_VALUES), len(items)])
    parts = ((range(start + 1, stop + 1), items[start:stop]) for start, stop in cuts)
    return _rows_table(origin, parts, options, need._replace(whole=True))


def _lines(name: str, chunk: Chunk) -> Part:
    lines = range(chunk.line, chunk.line + count_lines(chunk.data))
    values = _quickly(b"[%b]" % chunk.data.replace(b"\n", b",", len(lines) - 1))
    if values and len(values) == len(lines):
        return lines, values
    texts = {n: line for n, line in enumerate(chunk.data.split(b"\n"), chunk.line) if line.strip()}
    return list(texts), [_loads(line, name, number) for number, line in texts.items()]


def _row(origin: Origin, line: int, value: object) -> Row:
    values = value if isinstance(value, list | tuple) else [value]
    try:
        return Row(line, list(map(as_cell, values)), quoted=True)  # its empty cells are meant
    except RecursionError:
        raise UsageError(f"{origin.place(line)}: a value is nested too deep") from None


def _cells(origin: Origin, lines: Sequence[int], values: list[Any]) -> Cells:
    """The values of one column. Only a mixture of kinds is gone through a value at a time."""
    kinds = set(map(type, values))
    if NoneType in kinds:
        kinds.remove(NoneType)
        values = ["" if value is None else value for value in values]
    if kinds <= {int, float}:
        return values
    if kinds == {str}:
        return packed(values)
    if kinds & {list, dict}:
        return [_row(origin, n, [x]).cells[0] for n, x in zip(lines, values, strict=True)]
    return list(map(as_cell, values))


def _rows_table(origin: Origin, parts: Iterator[Part], options: ReadOptions, need: Need) -> Table:
    """Of objects, of lists, or of single values."""
    first = next(parts)
    kind = type(first[1][0]) if first[1] else list
    unlike = {list, str, int, float, bool, NoneType} if kind is dict else {dict, list} - {kind}

    def checked(part: Part) -> Part:
        if unlike.intersection(map(type, part[1])):
            line = next(n for n, value in zip(*part, strict=True) if type(value) in unlike)
            raise UsageError(f"{origin.place(line)}: this row is unlike the first. Write all alike")
        return part

    parts = map(checked, chain([first], parts))
    if kind is list:
        rows = ([_row(origin, *each) for each in zip(*part, strict=True)] for part in parts)
        named = first[1] and any(type(value) is str for value in first[1][0])
        return Sheet(origin, next(rows), rows, None if named else False).table(options, need)
    keys, parts = _keys(origin, parts, options, need) if kind is dict else (None, parts)

    def batch(lines: Sequence[int], values: list[Any]) -> Batch:
        def column(position: int) -> Cells:
            found = list(map(dict.get, values, repeat(keys[position]))) if keys else values
            return _cells(origin, lines, found)

        return Batch(origin, lines, column)

    return Table(origin, range(1 if keys is None else len(keys)), keys, starmap(batch, parts))


def _keys(
    origin: Origin, parts: Iterator[Part], options: ReadOptions, need: Need
) -> tuple[list[str], Iterator[Part]]:
    """The keys of the first objects and any that --type names, and all the parts again."""
    keys: dict[str, None] = {}

    def is_enough(held: list[Part]) -> bool:
        count, objects = len(keys), held[-1][1]
        keys.update(dict.fromkeys(chain.from_iterable(objects)))
        if len(keys) > max(count, MAX_SPARE_KEYS + max(map(len, objects))):
            raise UsageError(f"{origin.name} has over {MAX_SPARE_KEYS:,} keys that most rows lack")
        return options.live or (not need.whole and sum(len(x) for _, x in held) >= KEY_ROWS)

    def checked(part: Part) -> Part:
        if need.select or keys.keys() >= set().union(*part[1]):
            return part
        line, key = next((n, k) for n, x in zip(*part, strict=True) for k in x if k not in keys)
        raise UsageError(
            f"{origin.place(line)}: the first lines lack the key {key!r}. Give --type "
            f"{shlex.quote(key + '=label')} or =number to read it, or --column to pick others"
        )

    held, rest = look_ahead(parts, is_enough)
    said, known = (text.rpartition("=")[0] for text in options.type), set(map(str.casefold, keys))
    keys |= dict.fromkeys(x for x in said if x.casefold() not in known and not x.isdecimal())
    return list(keys), chain(draining(held), map(checked, rest or ()))


def _object(name: str, value: dict[str, Any]) -> list[Any]:
    """A header and rows from one object: of lists, of objects (as pandas writes), or of values."""
    parts = list(value.values())
    if parts and all(isinstance(part, dict) for part in parts):
        keys = dict.fromkeys(chain.from_iterable(parts))
        if len(keys) > max(map(len, parts)) + MAX_SPARE_KEYS:
            raise UsageError(f"{name}: its objects share too few keys to make a table")
        return [["", *value], *([key, *(part.get(key) for part in parts)] for key in keys)]
    if not parts or not all(isinstance(part, list) for part in parts):
        return [list(value), parts]
    if value.keys() == {"columns", "index", "data"}:  # as pandas writes with orient="split"
        with suppress(TypeError, ValueError):
            rows = zip(value["index"], value["data"], strict=True)
            return [["", *value["columns"]], *([key, *row] for key, row in rows)]
    if nested := next((k for k, x in value.items() if x and isinstance(x[0], list | dict)), None):
        raise UsageError(f"{name}: give the array under {nested!r} by itself")
    if len(set(map(len, parts))) > 1:
        sizes = ", ".join(f"{key} has {len(part)}" for key, part in value.items())
        raise UsageError(f"{name}: its lists differ in length: {sizes}")
    return [list(value), *zip(*parts, strict=True)]
