"""An engine's own output, as models: a congruential generator's states, raw words and uniforms."""

from functools import cached_property

import numpy as np

from rvgen.core import IndependentModel, RowModel, Source, Streams, Theory
from rvgen.core.blocks import BLOCK_VALUES, INT64_MAX, Array, Block, Column, Kind
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.lcg import Lcg, affine, fractions


class LcgStates(IndependentModel):
    """X_1, X_2, ..., or with `unit` those over m. Every block is one jump from the first."""

    bare = True

    def __init__(self, lcg: Lcg, seed: int, unit: bool = False) -> None:
        lcg.check_seed(seed)
        self.lcg, self.seed = lcg, seed
        self.kind = Kind.FLOAT if unit else Kind.INT if lcg.m <= 2**63 else Kind.UINT
        self.columns = (Column("u" if unit else "x", self.kind),)

    @cached_property
    def _first(self) -> Array:
        return self.lcg.states(self.seed, BLOCK_VALUES)

    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        first = self.lcg.states(self.seed, wanted) if wanted < BLOCK_VALUES else self._first
        x = affine(first, *self.lcg.jump(index * BLOCK_VALUES))
        if self.kind is Kind.FLOAT:
            return Block(fractions(x, self.lcg.m))
        return Block(x.view(np.int64) if self.kind is Kind.INT else x)

    def theory(self) -> list[Theory]:
        m = self.lcg.m
        unit = m if self.kind is Kind.FLOAT else 1
        return [Theory(None, (m - 1) / (2 * unit), (m * m - 1) / (12 * unit * unit))]


class RawWords(RowModel):
    """A bit generator's own words. Any other engine gives the top 32 bits of each uniform."""

    bare = True
    by_row = True
    columns = (Column("word", Kind.UINT),)

    def __init__(self, engine: Engine) -> None:
        self.bits = 64 if engine.supply.native and engine.name != "mt19937" else 32

    def draw(self, source: Source, n: int) -> Block:
        words: Array
        if source.supply.native:
            words = source.generator.bit_generator.random_raw(n)
        else:
            words = source.uniform(n) * 2.0**32
        return Block(words.astype(f"uint{self.bits}", copy=False))

    def facts(self) -> dict[str, str]:
        return {"bits per word": str(self.bits)}


class Uniforms(RowModel):
    """The uniforms themselves, as a sample would get them."""

    bare = True
    columns = (Column("u"),)

    def draw(self, source: Source, n: int) -> Block:
        return Block(source.uniform(n))
