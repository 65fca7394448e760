"""Sampling without replacement, from a range of integers or from a list with weights."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from rvgen.core import Ahead, Model, SerialModel, Theory, UsageError
from rvgen.core.blocks import BLOCK_VALUES, Array, Block, Column, Floats
from rvgen.core.source import ExhaustedError, Source, Streams, Supply
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.methods.guide import inversion_steps

FIRST_BATCH = 4096


def urn_model(law: Law, supply: Supply, method: str, has_options: bool) -> Model:
    if method.lower() != "auto" or has_options:
        raise UsageError("--no-replace has a method of its own, and takes no --method or --show-u")
    if supply is Supply.POINTS or law.varies:
        raise UsageError("--no-replace needs fixed parameters and an engine of random uniforms")
    return _Items(law, supply) if isinstance(law, Categorical) else _Range(law, supply)


class _Urn(SerialModel):
    """A sequence of uniforms gives one to each value; NumPy's generators take a faster way."""

    bare = True
    length: int
    equal = True

    def __init__(self, law: Law, supply: Supply, length: int) -> None:
        self.law, self.native, self.length = law, supply.native, length
        self.columns = (Column("x", law.kind, law.labels),)

    def facts(self) -> dict[str, str]:
        return {"law": str(self.law), "method": f"without replacement from {self.length:,}"}

    def theory(self) -> list[Theory]:
        # With unequal weights, later draws follow other laws than the first.
        return [self.law.theory() if self.equal else Theory()]

    def _offered(self, source: Source) -> Iterator[Floats]:
        """A uniform for each item, in small batches, until they or the items end."""
        left = self.length
        while left:
            try:
                u = source.offer(min(left, FIRST_BATCH if self.equal else 16), 1)[:, 0]
            except ExhaustedError:
                return
            left -= len(u)
            yield u

    def _swapped(self, source: Source) -> Iterator[Array]:
        """Positions by Fisher and Yates's shuffle, remembering only the places that changed."""
        moved: dict[int, int] = {}
        left = self.length
        for u in self._offered(source):
            positions = []
            for top, bottom in map(float.as_integer_ratio, u.tolist()):
                place = min(top * left // bottom, left - 1)
                left -= 1
                positions.append(moved.get(place, place))
                moved[place] = moved.pop(left, left)
            yield np.array(positions, dtype=np.uint64)


class _Range(_Urn):
    def __init__(self, law: Law, supply: Supply) -> None:
        self.low, high = law.support
        super().__init__(law, supply, high - self.low + 1)

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        batches = self._distinct(streams) if self.native else self._swapped(streams.source(0))
        for positions in batches:
            for start in range(0, len(positions), BLOCK_VALUES):
                yield Block(positions[start : start + BLOCK_VALUES].view(np.int64) + self.low)

    def _distinct(self, streams: Streams) -> Iterator[Array]:
        """Draws with repeats left out; once an eighth has been drawn, the rest shuffled."""
        seen = np.empty(0, dtype=np.uint64)
        for index in count():
            generator = streams.source(index).generator
            if self.length <= max(8 * len(seen), BLOCK_VALUES):
                unseen = np.ones(self.length, dtype=bool)
                unseen[seen] = False
                rest = np.flatnonzero(unseen)
                generator.shuffle(rest)
                yield rest
                return
            size = max(FIRST_BATCH, len(seen) // 2)
            drawn = generator.integers(self.length - 1, size=size, dtype=np.uint64, endpoint=True)
            distinct, firsts = np.unique(drawn, return_index=True)
            if len(seen):
                fresh = seen.take(np.searchsorted(seen, distinct), mode="clip") != distinct
                distinct, firsts = distinct[fresh], firsts[fresh]
            yield drawn[np.sort(firsts)]
            seen = np.concatenate([seen, distinct])
            seen.sort(kind="stable")


class _Items(_Urn):
    def __init__(self, law: Categorical, supply: Supply) -> None:
        super().__init__(law, supply, len(law.items))
        self.items, self.weights = law.listing()
        self.equal = bool(np.all(self.weights == self.weights[0]))

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        source = streams.source(0)
        if self.native:
            # Each item's exponential clock runs at its weight (Efraimidis and Spirakis, 2006).
            times = np.log(-np.log(source.uniform(self.length))) - np.log(self.weights)
            order = np.argsort(times, kind="stable")
            batches = iter(np.split(order, range(BLOCK_VALUES, self.length, BLOCK_VALUES)))
        else:
            batches = self._swapped(source) if self.equal else self._inverted(source)
        for positions in batches:
            yield Block(self.items[positions])

    def _inverted(self, source: Source) -> Iterator[Array]:
        """Each position by inversion among the items that are left."""
        weights = self.weights.copy()
        for u in self._offered(source):
            positions = np.empty(len(u), dtype=np.intp)
            for row, uniform in enumerate(u):
                positions[row] = np.searchsorted(inversion_steps(weights), uniform)
                weights[positions[row]] = 0
            yield positions
