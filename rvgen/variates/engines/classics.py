"""Two engines that are kept for their known streams: the middle square, and R's."""

from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from rvgen.core import Floats, Log, Sequential, Streams, Supply, UsageError
from rvgen.variates.engines.base import Engine, check_start_state, whole_parameter
from rvgen.variates.engines.lcg import Lcg
from rvgen.variates.engines.sequence import CHUNK, CyclicSequence, Orbit

LEAST_DEFAULT_DIGITS = 4
# Up to here every orbit is short enough to hold whole.
MAX_DIGITS = 10

MAX_SEED = 2**31 - 1
STATE_WORDS = 624
# R fills the state from this generator. It drops 50 values, and overwrites one with the position.
SEEDER = Lcg(69069, 1, 2**32)
DROPPED = 51
# What R gives in place of a uniform of 0.
LEAST_UNIFORM = 0.5 * 2.328306437080797e-10


class MiddleSquare(Engine):
    """Von Neumann's method (1951), which soon falls into a short cycle.

    With no `digits`, a state has as many as the seed, rounded up to even and to at least 4.
    """

    supply = Supply.ORDERED
    name = "middle-square"

    def __init__(self, digits: float | None = None) -> None:
        self.digits = None
        if digits is not None:
            self.digits = whole_parameter(digits, "middle-square: digits", 2, MAX_DIGITS)
            if self.digits % 2:
                raise UsageError(f"middle-square: digits must be even, not {self.digits}")
            self.name = f"middle-square(digits={self.digits})"

    def fresh_seed(self) -> int:
        least = int(10 ** ((self.digits or LEAST_DEFAULT_DIGITS) - 1))
        while True:
            seed = least + super().fresh_seed() % (9 * least)
            if _step(seed, self.digits or LEAST_DEFAULT_DIGITS) not in (0, seed):
                return seed

    def open(self, seed: int, log: Log) -> Streams:
        check_start_state(seed, self.name, 1, 10 ** (self.digits or MAX_DIGITS) - 1)
        digits = self.digits or max(LEAST_DEFAULT_DIGITS, (len(str(seed)) + 1) // 2 * 2)
        places: dict[int, int] = {}
        state = seed
        while state not in places:
            places[state] = len(places)
            state = _step(state, digits)
        orbit = Orbit(places[state], len(places) - places[state])
        u = np.array(list(places)) / 10**digits
        cycles = np.tile(u[orbit.tail :], -(-CHUNK // orbit.period))
        return CyclicSequence(chain([u[1:]], repeat(cycles)), log, self.name, orbit)


def _step(state: int, digits: int) -> int:
    return int(state * state // 10 ** (digits // 2) % 10**digits)


def _uniforms(seed: int) -> Iterator[Floats]:
    key = SEEDER.states(seed, DROPPED + STATE_WORDS)[DROPPED:].astype(np.uint32)
    twister = np.random.MT19937(0)
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": STATE_WORDS}}
    while True:
        u = twister.random_raw(CHUNK).view(np.int64) * 2.0**-32
        yield np.maximum(u, LEAST_UNIFORM, out=u)


class REngine(Engine):
    """The Mersenne Twister, seeded as `set.seed` seeds it."""

    name = "r"
    supply = Supply.R

    def fresh_seed(self) -> int:
        return super().fresh_seed() % (MAX_SEED + 1)

    def open(self, seed: int, log: Log) -> Streams:
        if seed > MAX_SEED:
            raise UsageError(f"--engine r takes a --seed up to {MAX_SEED}, as R does, not {seed}")
        return Sequential(_uniforms(seed), log, Supply.R)
