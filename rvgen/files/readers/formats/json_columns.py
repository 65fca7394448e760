"""The fast path for JSON lines: Arrow's parser, which uses every core and makes no objects."""

from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from types import NoneType
from typing import Any

import numpy as np

from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS
from rvgen.files.readers.formats.arrow import arrow_texts, null_mask, plain_numbers
from rvgen.files.readers.table import Batch, Cells, Path

Kinds = Mapping[Path, set[type]]  # of the values that earlier lines have at each path

_TYPES = {(): "null", (bool,): "bool", (str,): "string", (int,): "int64", (float,): "float64"}
BLOCK_BYTES = 1 << 18  # for each of Arrow's threads


def quickly(slow: Batch, text: bytes, paths: list[Path], kinds: Kinds, every: bool) -> Batch | None:
    """The same rows as `slow`, which is still asked for any column that is not in `kinds`.

    None without pyarrow, or if a line is unlike the earlier: with `every`, even by one more key.
    """
    with suppress(ImportError, KeyError, ValueError):
        json, arrow, compute = (import_module(f"pyarrow{x}") for x in (".json", "", ".compute"))
        others = "error" if every else "ignore"
        parsing = json.ParseOptions(arrow.schema(_fields(arrow, kinds)), False, others)
        threads = json.ReadOptions(use_threads=True, block_size=BLOCK_BYTES)
        table = json.read_json(arrow.BufferReader(text), threads, parsing)
        if len(table) != len(slow):
            return None
        cells, nulls = {}, {}
        for top, *inner in kinds:
            values, position = table[top].combine_chunks(), paths.index(path := (top, *inner))
            for key in inner:
                values = compute.struct_field(values, [key])
            if kinds[path] & {int, float}:
                cells[position] = _numbers(plain_numbers(arrow, values), kinds[path])
                nulls[position] = null_mask(values)
            else:
                cells[position] = arrow_texts(compute.utf8_trim_whitespace(values.cast("string")))
        origin, lines, other = slow.origin, slow.lines, slow.column
        return Batch(origin, lines, lambda j: cells[j] if j in cells else other(j), nulls.get)
    return None


def _fields(arrow: Any, kinds: Kinds) -> list[tuple[str, Any]]:
    """A KeyError for what only Python's objects can hold: lists, and mixtures."""
    fields = []
    for key in dict.fromkeys(path[0] for path in kinds):
        inner = {path[1:]: found for path, found in kinds.items() if path[0] == key}
        if () not in inner:
            fields.append((key, arrow.struct(_fields(arrow, inner))))
        else:
            found = set().union(*inner.values(), [dict] if len(inner) > 1 else []) - {NoneType}
            fields.append((key, _TYPES[(float,) if found == {int, float} else tuple(found)]))
    return fields


def _numbers(values: Any, kinds: set[type]) -> Cells:
    if not -EXACT_FLOATS < values.min() <= values.max() < EXACT_FLOATS:
        raise ValueError("a float may not hold this number")
    if kinds >= {int, float} and (whole := values == np.rint(values)).any():
        # As a label, 12 differs from 12.0.
        return list(np.where(whole, values.astype(np.int64).astype(object), values).tolist())
    return np.asarray(values)
