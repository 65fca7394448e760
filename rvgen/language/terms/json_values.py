"""Terms whose values are JSON. A cell is its text, and the term's type has the shape of all."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from rvgen.core import ANY, TEXTS, Array, Block, Column, ColumnType, Kind, Shape, left_out
from rvgen.files.writers.jsonl import JsonText, Layout
from rvgen.language import Frame, SourceSpan, Term, Values

NULL = Shape("null")


def json_type(shape: Shape) -> ColumnType:
    return ColumnType(Kind.JSON, shape=shape)


def shape_of(term: Term) -> Shape:
    if term.kind is Kind.RECORD:
        raise term.place.error("a record is no JSON value; take one of its fields")
    if term.kind is Kind.JSON:
        return term.type.shape
    kind = Kind.TEXT if term.kind in TEXTS else term.kind
    return Shape(kind, scale=term.type.scale, zone=term.type.zone)


def shared_shape(terms: Sequence[Term]) -> Shape:
    return reduce(_either, map(shape_of, terms), NULL)


def _either(a: Shape, b: Shape) -> Shape:
    """The narrowest shape that holds both. Objects pool their keys."""
    kinds, scale = {a.kind, b.kind}, max(a.scale, b.scale)
    if NULL in (a, b):
        return b if a == NULL else a
    if len(kinds) == 1 and a.zone == b.zone:
        parts = {key: _either(a.parts.get(key, NULL), part) for key, part in b.parts.items()}
        return a._replace(parts={**a.parts, **parts}, scale=scale)
    if kinds <= {Kind.INT, Kind.FLOAT, Kind.DECIMAL}:
        return Shape(Kind.FLOAT) if Kind.FLOAT in kinds else Shape(Kind.DECIMAL, scale=scale)
    return ANY


def cells_of(texts: list[bytes]) -> Array:
    return np.fromiter(texts, object, len(texts))


class Composed(Term):
    """The children's values in their places in `layout`. One that is missing is null there."""

    in_turn = True

    def __init__(self, place: SourceSpan, shape: Shape, layout: Layout, *children: Term) -> None:
        super().__init__(place, json_type(shape), *children)
        self.nullable = False
        self.writer = JsonText([Column("", each.type) for each in children], layout)

    def evaluate(self, frame: Frame) -> Values:
        return Values(self.cells([child.evaluate(frame) for child in self.children], frame.n))

    def cells(self, parts: list[Values], n: int) -> Array:
        if not parts:
            return cells_of([self.writer.joints[0].rstrip()] * n)
        for child, part in zip(self.children, parts, strict=True):
            if child.kind is Kind.FLOAT and not (np.isfinite(part.data) | part.empty).all():
                raise child.place.error("this can be infinite, which JSON cannot hold; use clip")
        missing = {i: part.missing for i, part in enumerate(parts) if part.missing is not None}
        text = self.writer.encode(Block([part.data for part in parts], missing))
        return cells_of(text.split(b"\n")[:-1])


class _AsJson(Composed):
    """One value, which stays missing or left out where it is."""

    def __init__(self, term: Term) -> None:
        super().__init__(term.place, shape_of(term), 0, term)
        self.type, self.nullable = self.type._replace(optional=term.type.optional), term.nullable

    def evaluate(self, frame: Frame) -> Values:
        values = self.children[0].evaluate(frame)
        cells = self.cells([values], frame.n)
        if self.type.optional:
            cells[left_out(values.data, values.empty)] = 0
        return Values(cells, values.missing)


def as_json(term: Term) -> Term:
    return term if term.kind is Kind.JSON else _AsJson(term)


class Null(Term):
    def __init__(self, place: SourceSpan) -> None:
        super().__init__(place, json_type(NULL))
        self.nullable = True

    def evaluate(self, frame: Frame) -> Values:
        return Values(np.ones(frame.n, object), np.ones(frame.n, bool))
