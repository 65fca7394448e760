"""Lists and objects."""

from collections.abc import Iterable
from itertools import islice, pairwise
from typing import Any

import numpy as np
import orjson

from rvgen.core import ANY, TEXTS, TIMES, Array, Kind, Shape
from rvgen.language import Call, DrawMode, Frame, Term, switch
from rvgen.language.forms.many_draws import BATCH_TERMS, Repeated
from rvgen.language.terms import json_values
from rvgen.language.terms.json_values import Composed, cells_of, json_type, shape_of
from rvgen.language.terms.keyed import apart


def json(call: Call, x: Term | None = None) -> Term:
    return json_values.as_json(x) if x else json_values.Null(call.place)


def list_call(call: Call, items: list[Term]) -> Term:
    shape = Shape("list", {"": json_values.shared_shape(items)})
    return Composed(call.place, shape, list(range(len(items))), *items)


def object_call(call: Call) -> Term:
    for unnamed in call.node.args:
        raise unnamed.place.error("each value of an object needs a key, as in object(id=uuid())")
    terms = {key: call.compiler.term(node) for key, node in call.node.keywords}
    shape = Shape("object", {key: shape_of(term) for key, term in terms.items()})
    layout = {key: position for position, key in enumerate(terms)}
    return Composed(call.place, shape, layout, *terms.values())


def list_of(call: Call, k: Term, law: Term, distinct: Term | None = None) -> Term:
    return Items(call, k, law, switch("distinct", distinct))


def map_of(call: Call, k: Term, key: Term, law: Term) -> Term:
    if shape_of(key).kind not in TEXTS | TIMES or key.nullable:
        raise key.place.error("a key must be text, and never missing; use text(...) or coalesce")
    return Items(call, k, key, True, apart(_never_missing(law)))


def _never_missing(term: Term) -> Term:
    ready = term.kind is Kind.JSON and not term.nullable
    return term if ready else Composed(term.place, shape_of(term), 0, term)


def canonical(value: Any) -> Any:
    """The same for values that JSON holds equal, such as 1 and 1.0, or keys in another order."""
    if isinstance(value, dict):
        return frozenset((key, canonical(x)) for key, x in value.items())
    if isinstance(value, list):
        return tuple(map(canonical, value))
    return value is True, value is False, value


class Items(Repeated):
    """A list of k items; or with a `value` for each, an object that has them as its keys."""

    def __init__(
        self, call: Call, k: Term, item: Term, distinct: bool, value: Term | None = None
    ) -> None:
        shape = ANY if value else Shape("list", {"": shape_of(item)})
        super().__init__(call.place, _never_missing(item), k, type=json_type(shape))
        self.distinct, self.value, self.brackets = distinct, value, b"{%b}" if value else b"[%b]"
        if value:
            self.random, self.inputs = self.random or value.random, self.inputs | value.inputs

    def own_width(self, way: DrawMode) -> int | None:
        return None if self.distinct else super().own_width(way)

    def cost(self, way: DrawMode) -> float:
        return max(super().cost(way), self.typical * (self.value or self.count).cost(way))

    def compute(self, frame: Frame, *values: Array) -> Array:
        counts = np.broadcast_to(self._counts(values[0]), frame.n)
        cells = cells_of([self.brackets % b""] * frame.n)
        for rows, draws, starts in self.batches(frame, counts):
            items, spans = draws.tolist(), list(pairwise([*starts.tolist(), len(draws)]))
            if self.distinct:
                items = self._different(frame.select(rows), [items[a:b] for a, b in spans])
            if self.value:
                copies = frame.select(np.repeat(rows, counts[rows]))
                items = list(map(b":".join, zip(items, copies.run(self.value).data, strict=True)))
            cells[rows] = cells_of([self.brackets % b",".join(items[a:b]) for a, b in spans])
        return cells

    def _different(self, frame: Frame, lists: list[list[bytes]]) -> list[bytes]:
        """All the items, with each repeat drawn again. That is sampling without replacement."""
        found = [self._added({}, each) for each in lists]
        short = [row for row, each in enumerate(lists) if len(found[row]) < len(each)]
        most = int(BATCH_TERMS / self.term.cost(frame.way)) or 1
        # Each row doubles its own tries, so that it rests on no other. The first rows go ahead of
        # the rest, so that a hopeless list fails soon.
        tries = np.ones(len(lists), np.int64)
        while short:
            lacking = [len(lists[row]) - len(found[row]) for row in short]
            sizes = np.minimum(most, tries[short] * lacking)
            sizes = sizes[np.cumsum(sizes) <= most]
            rows = short[: len(sizes)]
            draws = iter(frame.select(np.repeat(rows, sizes)).run(self.term).data.tolist())
            for row, size in zip(rows, sizes.tolist(), strict=True):
                before = len(found[row])
                self._added(found[row], islice(draws, size))
                if size == most and len(found[row]) == before:
                    raise self.term.place.error(
                        f"this gave only {before:,} different values, and a row needs "
                        f"{len(lists[row]):,}; give more, or bound the count with min(k, {before})"
                    )
            tries[rows] = np.minimum(most, 2 * tries[rows])
            short = [row for row in short if len(found[row]) < len(lists[row])]
        pairs = zip(found, lists, strict=True)
        return [x for new, old in pairs for x in islice(new.values(), len(old))]

    def _added(self, found: dict[Any, bytes], cells: Iterable[bytes]) -> dict[Any, bytes]:
        is_plain = self.term.type.shape.kind in (Kind.TEXT, Kind.INT)
        for cell in cells:
            found.setdefault(cell if is_plain else canonical(orjson.loads(cell)), cell)
        return found
