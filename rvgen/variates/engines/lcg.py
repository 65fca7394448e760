"""Linear congruential generators: X_k = (a X_(k-1) + c) mod m."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Streams, Supply
from rvgen.variates.engines.base import Engine, check_start_state, whole_parameter
from rvgen.variates.engines.modular import affine, factorise, fractions
from rvgen.variates.engines.sequence import CHUNK, CyclicSequence, Orbit

MAX_MODULUS = 2**64
SEED_CANDIDATES = 64


class Lcg(NamedTuple):
    a: int
    c: int
    m: int

    def __str__(self) -> str:
        return f"lcg(a={self.a}, c={self.c}, m={self.m})"

    def step(self, x: int) -> int:
        return (self.a * x + self.c) % self.m

    def jump(self, steps: int) -> "Lcg":
        """The generator that takes so many steps at once, found in logarithmic time."""
        a, c, m = self
        if a <= 1:
            terms = steps if a else min(steps, 1)
        else:
            terms = (pow(a, steps, m * (a - 1)) - 1) // (a - 1)
        return Lcg(pow(a, steps, m), c * terms % m, m)

    def states(self, seed: int, n: int) -> Array:
        """X_1 to X_n, doubling their number with each jump."""
        x = np.array([self.step(seed)], dtype=np.uint64)
        while len(x) < n:
            x = np.concatenate([x, affine(x, *self.jump(len(x)))])
        return x[:n]

    def reach(self, seed: int) -> int:
        """m divided by the factor that every X_k - X_0 shares with it: a bound on the period."""
        return self.m // math.gcd(self.m, self.step(seed) - seed)

    def orbit(self, seed: int) -> Orbit:
        """X_(k+n) - X_k is a^k (1 + a + ... + a^(n-1)) (X_1 - X_0), which m must divide.

        The power takes care of the primes that divide a, and the sum of all the others.
        """
        modulus, tail = self.reach(seed), 0
        while (shared := math.gcd(modulus, self.a)) > 1:
            modulus //= shared
            tail += 1
        sums = Lcg(self.a % modulus, 1, modulus)
        primes = set(factorise(modulus))
        period = modulus * math.prod(prime - 1 for prime in primes)
        for prime in primes.union(*(factorise(prime - 1) for prime in primes)):
            while period % prime == 0 and sums.jump(period // prime).c == 0:
                period //= prime
        return Orbit(tail, period)

    def check_seed(self, seed: int) -> None:
        check_start_state(seed, str(self), 0, self.m - 1)


PRESETS = {
    "minstd": Lcg(16807, 0, 2**31 - 1),
    "randu": Lcg(65539, 0, 2**31),
    "mmix": Lcg(6364136223846793005, 1442695040888963407, 2**64),
}


def checked_lcg(a: float, c: float, m: float, prefix: str = "lcg: ") -> Lcg:
    """`prefix` goes before a parameter's name in a message."""
    modulus = whole_parameter(m, prefix + "m", 2, MAX_MODULUS)
    return Lcg(
        whole_parameter(a, prefix + "a", 0, modulus - 1),
        whole_parameter(c, prefix + "c", 0, modulus - 1),
        modulus,
    )


class LcgEngine(Engine):
    """The seed is X_0, and the k-th uniform is X_k / m."""

    supply = Supply.ORDERED

    def __init__(self, lcg: Lcg, name: str = "") -> None:
        self.lcg = lcg
        self.name = name or str(lcg)

    def fresh_seed(self) -> int:
        """Of some random states, the one with the greatest `reach`."""
        seeds = [Engine.fresh_seed(self) % self.lcg.m for _ in range(SEED_CANDIDATES)]
        return max(seeds, key=self.lcg.reach)

    def open(self, seed: int, log: Log) -> Streams:
        lcg = self.lcg
        lcg.check_seed(seed)
        if lcg.step(seed) == seed:
            change = "a or c" if (lcg.a, lcg.c) == (1, 0) else "--seed"
            raise UsageError(f"{self.name} never leaves the state {seed}; choose another {change}")
        first = lcg.states(seed, CHUNK)
        chunks = (fractions(affine(first, *lcg.jump(done)), lcg.m) for done in count(0, CHUNK))
        return CyclicSequence(chunks, log, self.name, lcg.orbit(seed))
