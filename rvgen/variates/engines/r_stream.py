"""R's default stream: the Mersenne Twister, seeded as `set.seed` seeds it."""

from collections.abc import Iterator

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Streams, Supply
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.lcg import Lcg
from rvgen.variates.engines.sequence import CHUNK, UniformSequence

MAX_SEED = 2**31 - 1
STATE_WORDS = 624
# R fills the state from this generator. It drops 50 values, and overwrites one with the position.
SEEDER = Lcg(69069, 1, 2**32)
DROPPED = 51
# What R gives in place of a uniform of 0.
LEAST_UNIFORM = 0.5 * 2.328306437080797e-10


def _uniforms(seed: int) -> Iterator[Floats]:
    key = SEEDER.states(seed, DROPPED + STATE_WORDS)[DROPPED:].astype(np.uint32)
    twister = np.random.MT19937(0)
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": STATE_WORDS}}
    while True:
        u = twister.random_raw(CHUNK).view(np.int64) * 2.0**-32
        yield np.maximum(u, LEAST_UNIFORM, out=u)


class REngine(Engine):
    name = "r"
    supply = Supply.R

    def fresh_seed(self) -> int:
        return super().fresh_seed() % (MAX_SEED + 1)

    def open(self, seed: int, log: Log) -> Streams:
        if seed > MAX_SEED:
            raise UsageError(f"--engine r takes a --seed up to {MAX_SEED}, as R does, not {seed}")
        return UniformSequence(_uniforms(seed), log, Supply.R)
