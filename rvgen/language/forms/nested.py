"""Lists and objects."""

from itertools import islice, pairwise

import numpy as np

from rvgen.core.blocks import ANY, TEXTS, TIMES, Array, Kind, Shape
from rvgen.language.compiler import Call
from rvgen.language.forms.many_draws import BATCH_TERMS, Repeated
from rvgen.language.terms import json_values
from rvgen.language.terms.base import Constant, DrawMode, Frame, Term
from rvgen.language.terms.json_values import Apart, Composed, apart, cells_of, json_type, shape_of


def json(call: Call, x: Term | None = None) -> Term:
    return apart(json_values.as_json(x)) if x else json_values.Null(call.place)


def list_call(call: Call, items: list[Term]) -> Term:
    shape = Shape("list", {"": json_values.shared_shape(items)})
    return apart(Composed(call.place, shape, list(range(len(items))), *items))


def object_call(call: Call) -> Term:
    for unnamed in call.node.args:
        raise unnamed.place.error("each value of an object needs a key, as in object(id=uuid())")
    terms = {key: call.compiler.term(node) for key, node in call.node.keywords}
    shape = Shape("object", {key: shape_of(term) for key, term in terms.items()})
    layout = {key: position for position, key in enumerate(terms)}
    return apart(Composed(call.place, shape, layout, *terms.values()))


def list_of(call: Call, k: Term, law: Term, distinct: Term | None = None) -> Term:
    distinct = distinct or Constant(call.place, False)
    if not (isinstance(distinct, Constant) and distinct.kind is Kind.BOOL):
        raise distinct.place.error("distinct must be a fixed true or false")
    return apart(Items(call, k, law, distinct.value))


def map_of(call: Call, k: Term, key: Term, law: Term) -> Term:
    if shape_of(key).kind not in TEXTS | TIMES or key.nullable:
        raise key.place.error("a key must be text, and never missing; use text(...) or coalesce")
    return apart(Items(call, k, key, True, _never_missing(law)))


def _never_missing(term: Term) -> Term:
    ready = term.kind is Kind.JSON and not term.nullable
    return apart(term if ready else Composed(term.place, shape_of(term), 0, term))


class Items(Repeated):
    """A list of k items; or with a `value` for each, an object that has them as its keys."""

    def __init__(
        self, call: Call, k: Term, item: Term, distinct: bool, value: Term | None = None
    ) -> None:
        shape = ANY if value else Shape("list", {"": shape_of(item)})
        super().__init__(call.place, _never_missing(item), apart(k), type=json_type(shape))
        self.distinct, self.value, self.brackets = distinct, value, b"{%b}" if value else b"[%b]"
        if value:
            self.random, self.inputs = self.random or value.random, self.inputs | value.inputs
        # Then a row's items are the same however many rows follow.
        self.in_turn = not distinct and isinstance(self.term, Apart) and self.term.slow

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
        found = [dict.fromkeys(each) for each in lists]
        short = [row for row, each in enumerate(lists) if len(found[row]) < len(each)]
        most, tries = int(BATCH_TERMS / self.term.cost(frame.way)), 1
        while short:
            # The tries double for fewer and fewer rows, so that a hopeless list fails soon.
            first, before = short[0], len(found[short[0]])
            size = min(most, tries * (len(lists[first]) - before))
            rows = short[: most // size]
            draws = iter(frame.select(np.repeat(rows, size)).run(self.term).data.tolist())
            for row in rows:
                found[row].update(dict.fromkeys(islice(draws, size)))
            if size == most and len(found[first]) == before:
                raise self.term.place.error(
                    f"this gave only {before:,} different values, and a row needs "
                    f"{len(lists[first]):,}; give it more, or bound the count with min(k, {before})"
                )
            short = [row for row in short if len(found[row]) < len(lists[row])]
            tries = 2 * tries if short[:1] == [first] else max(1, tries // 2)
        return [x for new, old in zip(found, lists, strict=True) for x in islice(new, len(old))]
