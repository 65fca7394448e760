"""Von Neumann's middle-square method (1951), which soon falls into a short cycle."""

from itertools import chain, repeat

import numpy as np

from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Streams, Supply
from rvgen.variates.engines.base import Engine, check_start_state, whole_parameter
from rvgen.variates.engines.sequence import CHUNK, CyclicSequence, Orbit

LEAST_DEFAULT_DIGITS = 4
# Up to here every orbit is short enough to hold whole.
MAX_DIGITS = 10


class MiddleSquare(Engine):
    """With no `digits`, a state has as many as the seed, rounded up to even and to at least 4."""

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
