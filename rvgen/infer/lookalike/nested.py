"""Nested JSON: objects put together from their fields' columns, and the items of lists."""

import json
from collections.abc import Callable, Container
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import TIMES, Array, Kind
from rvgen.files.readers import Need, Origin, ReadOptions
from rvgen.files.readers.data_files import typed_data
from rvgen.files.readers.formats.json_text import Part, rows_table
from rvgen.infer.draft import named
from rvgen.infer.lookalike import identifiers, labels, numbers, text, times
from rvgen.infer.lookalike.observed import CROWD, Frame, Observed, observe
from rvgen.language import quoted


def shown_fields(table: Frame, keep: Container[str] = ()) -> list[Observed]:
    """Less those under a key that may be somebody's data, and any that is also an object."""
    objects = {column.path[:end] for column in table for end in range(1, len(column.path))}

    def is_usual(column: Observed) -> bool:
        count, keys = len(column.filled), map(str.encode, column.path[1:])
        holders = replace(column, kind=Kind.BOOL, values=column.present).holders.sum()
        common = holders >= CROWD or (count >= CROWD and 2 * count > len(column.values))
        return bool(common) and all(map(text.is_label, keys))

    fields = (column for column in table if column.path not in objects)
    return [each for each in fields if not each.path[1:] or each.name in keep or is_usual(each)]


def assembled(
    fields: Frame, write: Callable[[Observed], str] | None = None, depth: int = 0
) -> dict[str, str]:
    """The expression for each key at this depth. Unless `write` gives them, fields are columns."""
    found = {}
    for key in dict.fromkeys(column.path[depth] for column in fields):
        inside = [column for column in fields if column.path[depth] == key]
        if len(inside[0].path) == depth + 1:
            found[key] = write(inside[0]) if write else named(inside[0].name)
            continue
        parts = assembled(inside, write, depth + 1).items()
        pairs = (f"{name if named(name) == name else quoted(name)}={x}" for name, x in parts)
        found[key] = f"object({numbers.listed(pairs)})"
        # A field that every object has tells where there is no object.
        fullest = max(inside, key=lambda column: len(column.filled))
        is_in_all = not any((c.present > fullest.present).any() for c in inside)
        if is_in_all and not (write or fullest.complete):
            found[key] = f"missing({found[key]}, is_missing({named(fullest.name)}))"
    return found


class Lists(NamedTuple):
    """Imitates the items of lists. Each field is drawn by itself, since it can have no column."""

    title: str
    taken: Container[str]  # the names of the columns
    masked: bool

    def split(self, column: Observed, rows: Array) -> tuple[Observed, str] | None:
        """If these rows hold lists: their lengths, and the expression of an item."""
        rows = rows[column.present[rows]]
        if not column.path or column.kind is not Kind.TEXT or not (lists := _lists(column, rows)):
            return None
        lengths, present = np.zeros(len(column.values), np.int64), np.zeros_like(column.present)
        lengths[rows], present[rows] = list(map(len, lists)), True
        counts = replace(column, kind=Kind.INT, values=lengths, present=present)
        # In the singular, the name says what an item is, as with user_ids.
        name, owners = column.name.removesuffix("s"), np.repeat(rows, lengths[rows])
        fields = _as_columns([{name: item} for items in lists for item in items])
        is_private = partial(identifiers.is_identifier, table=self.title)
        private = {each.name for each in fields if self.masked or is_private(each)}
        people = (owners, *(who[owners] for who in column.people))
        fields = identifiers.with_people(fields, private, self.title)
        fields = shown_fields([replace(each, people=(*each.people, *people)) for each in fields])
        item = assembled(fields, lambda each: self._drawn(each, each.name in private))
        return counts, item.get(name, "object()")

    def _drawn(self, column: Observed, private: bool) -> str:
        if not len(column.filled):
            return "json()"
        listed = text.as_labels(column) if column.kind is Kind.TEXT else column
        if inner := self.split(column, np.arange(len(column.values))):
            return f"list_of({self._drawn(inner[0], False)}, {inner[1]})"
        if not listed or (private and column.kind in (Kind.TEXT, Kind.INT, Kind.BOOL)):
            draw = self._made_up(column)
        elif few := labels.with_few_values([listed], ()):
            return labels.drawn(labels.factor_of(few[0], self.taken), [])
        elif column.kind in TIMES:
            draw = times.whole(times.timed(column, [], capped=False))
        else:
            draw = times.whole(times.Timed(column, "", ""))
        return draw if column.complete else labels.with_gaps(draw, labels.gaps_of(column), [])

    def _made_up(self, column: Observed) -> str:
        """`unique`, `row()` and a place go by the row, so the values are taken to repeat."""
        twice = column.at(np.arange(len(column.values)).repeat(2))
        if column.kind is Kind.BOOL:
            return "uniform() < 0.5"
        if column.kind is not Kind.TEXT:
            return identifiers.made_up_number(twice)
        fake = text.made_up(twice, self.title)
        return (text.stand_ins(twice) if fake.needs_place else fake).expression


def _lists(column: Observed, rows: Array) -> list[list[Any]]:
    """Nothing unless every cell is a list. An item that is no finite number is taken for null."""
    cells = column.values[rows].tolist()
    try:
        texts = (cell for cell in set(cells) if cell[:1] == b"[")
        lists = {cell: json.loads(cell, parse_constant=lambda word: None) for cell in texts}
    except (ValueError, RecursionError):
        return []
    found = [lists.get(cell) for cell in cells]
    return [x for x in found if x is not None] if {*map(type, found)} == {list} else []


def _as_columns(objects: list[dict[str, Any]]) -> list[Observed]:
    if not objects:
        return []
    parts, options = [Part(range(1, len(objects) + 1), objects)], ReadOptions()
    table = rows_table(Origin("a list", "item", typed=True), iter(parts), options, Need(whole=True))
    data = typed_data(table, options, Need(whole=True))
    return observe(data.columns, list(data.blocks), options.warn, False, table.paths)
