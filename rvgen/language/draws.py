"""Terms that draw from a law: a fixed one, or one that differs from row to row."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Kind
from rvgen.core.errors import UsageError
from rvgen.language.syntax import Place, PlacedError
from rvgen.language.terms import Frame, Strict, Term, Values, Way
from rvgen.laws.base import Law
from rvgen.laws.model import checked_sampler
from rvgen.methods.sampler import Sampler


def placed(place: Place, action: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """Call `action`, and put a caret under `place` if it refuses."""
    try:
        return action(*args, **kwargs)
    except PlacedError:
        raise
    except UsageError as error:
        raise place.error(str(error)) from None


class Draw(Term):
    """A draw from a fixed law, by `method` if one is named."""

    def __init__(self, place: Place, law: Law, method: str | None = None) -> None:
        super().__init__(place, law.kind)
        self.fixed, self.method, self.labels = law, method, law.labels
        self.random = True
        self._samplers: dict[Way, Sampler] = {}

    def _sampler(self, way: Way) -> Sampler:
        if way not in self._samplers:
            method = self.method or way.method
            self._samplers[way] = placed(
                self.place, checked_sampler, self.fixed, way.supply, method
            )
        return self._samplers[way]

    def evaluate(self, frame: Frame) -> Values:
        if not frame.n:
            return Values(np.empty(0, self.dtype))
        values = self._sampler(frame.way).draw(frame.source, frame.n)
        return Values(values.astype(self.dtype, copy=False))

    def width(self, way: Way) -> int | None:
        return self._sampler(way).width

    def cost(self, way: Way) -> float:
        return self._sampler(way).cost

    def law(self) -> Law | None:
        return self.fixed if self.method is None else None

    def moments(self) -> tuple[Any, Any]:
        return self.fixed.moments()


class RowDraw(Strict):
    """A draw from `make(*values)`, a law whose parameters are the values of other terms."""

    def __init__(
        self, place: Place, kind: Kind, make: Callable[..., Law], args: Sequence[Term]
    ) -> None:
        super().__init__(place, kind, *args)
        self.make = make
        self.random = True

    def own_width(self, way: Way) -> int | None:
        return 1

    def compute(self, frame: Frame, *values: Any) -> Array:
        law = placed(self.place, self.make, *values)
        method = frame.way.method if frame.way.supply.native else "inverse"
        sampler = placed(self.place, checked_sampler, law, frame.way.supply, method)
        return np.asarray(sampler.draw(frame.source, frame.n), self.dtype)


def make_law(law: type[Law], fixed: dict[str, Any], names: Sequence[str], *values: Any) -> Law:
    return law(**fixed, **dict(zip(names, values, strict=True)))


def _itself(law: Law) -> Law:
    return law


def row_law(term: Term) -> tuple[Callable[..., Law], tuple[Term, ...]] | None:
    """The term's law given its row: how to make it, and from what. None if that is not known."""
    if (law := term.law()) is not None:
        return partial(_itself, law), ()
    if isinstance(term, RowDraw) and not any(child.random for child in term.children):
        return term.make, term.children
    return None
