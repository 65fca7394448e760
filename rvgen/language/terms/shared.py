"""One draw that is used in several places of an expression."""

from collections.abc import Callable

from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.syntax.parser import SourceSpan
from rvgen.language.terms.base import ColumnId, ColumnRef, Frame, Term, Values


def drawn_once(term: Term, build: Callable[[Term], Term], place: SourceSpan | None = None) -> Term:
    """`build(x)`, where every use of x in a row has the same value of `term`."""
    if not term.random:
        return build(term)
    use = _Use(term)
    body = build(use)
    return _Shared(place or body.place, use.name, term, body)


class _Use(ColumnRef):
    """It has no law and no moments, since rules that combine those assume independent draws."""

    def __init__(self, term: Term) -> None:
        name = ColumnId("", "", f"shared {term.place.start} {term.place.stop}")
        super().__init__(term.place, name, term.type, term.nullable)
        self.term = term

    def bounds(self) -> Bounds:
        return self.term.bounds()


class _Shared(Term):
    def __init__(self, place: SourceSpan, name: ColumnId, term: Term, body: Term) -> None:
        super().__init__(place, body.type, term, body)
        self.type, self.nullable = body.type, body.nullable
        self.name, self.inputs = name, term.inputs | (body.inputs - {name})

    def evaluate(self, frame: Frame) -> Values:
        term, body = self.children
        columns = {name: frame.column(name) for name in body.inputs - {self.name}}
        columns[self.name] = term.evaluate(frame)
        return body.evaluate(frame._replace(columns=columns, rows=None))

    def bounds(self) -> Bounds:
        return self.children[1].bounds()
