"""Linear congruential generators, X_k = (a X_(k-1) + c) mod m, exact for any m up to 2^64."""

import math
from collections import Counter
from itertools import count
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats, Log, Streams, Supply, UsageError
from rvgen.variates.engines.base import Engine, check_start_state, whole_parameter
from rvgen.variates.engines.native import BELOW_ONE
from rvgen.variates.engines.sequence import CHUNK, CyclicSequence, Orbit

MAX_MODULUS = 2**64
SEED_CANDIDATES = 64
LOW_HALF = 2**32 - 1
# As Miller-Rabin bases, these decide every number below 2^64 (Sorenson and Webster 2017).
SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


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
    multiplier = whole_parameter(a, prefix + "a", 0, modulus - 1)
    return Lcg(multiplier, whole_parameter(c, prefix + "c", 0, modulus - 1), modulus)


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


def affine(x: Array, a: int, c: int, m: int) -> Array:
    """(a x + c) mod m, for uint64 `x` and whole numbers that are all below m."""
    power_of_two = m & (m - 1) == 0
    if m > 2**32 and not power_of_two:
        return _wide_affine(x, a, c, m)
    y = x * np.uint64(a)
    if c:
        y += np.uint64(c)
    if not power_of_two:
        # NumPy divides by a constant several times as fast as it takes a remainder.
        multiples = y // np.uint64(m)
        multiples *= np.uint64(m)
        y -= multiples
    elif m < 2**64:
        y &= np.uint64(m - 1)
    return y


def _wide_affine(x: Array, a: int, c: int, m: int) -> Array:
    """With x in halves the quotient is below 2^34, so floats find it, and integers what is left."""
    low, high, shifted = x & np.uint64(LOW_HALF), x >> np.uint64(32), (a << 32) % m
    quotient = low.view(np.int64) * (a / m) + high.view(np.int64) * (shifted / m) + c / m
    nearest = np.rint(quotient)
    rest = low * np.uint64(a) + high * np.uint64(shifted) + np.uint64(c)
    rest -= nearest.astype(np.int64).view(np.uint64) * np.uint64(m)
    # The rest is within about m/2 of 0. Near 0 its sign is exact, and further off the floats'.
    quotient -= nearest
    negative = (quotient < -0.25) | ((quotient < 0.25) & (rest.view(np.int64) < 0))
    rest += negative * np.uint64(m)
    return np.asarray(rest)


def fractions(x: Array, m: int) -> Floats:
    """x / m: correctly rounded if m is a float, else within an ulp, and always below 1."""
    if m <= 2**53:
        return np.asarray(x.view(np.int64) / m)
    top = (x >> np.uint64(32)).view(np.int64) * 2.0**32
    bottom = (x & np.uint64(LOW_HALF)).view(np.int64).astype(np.float64)
    rounded = top + bottom
    u: Floats = rounded / float(m)
    if m & (m - 1):
        u += (bottom - (rounded - top) - u * float(m - int(float(m)))) / float(m)
    return np.minimum(u, BELOW_ONE, out=u)


def _is_prime(n: int) -> bool:
    """For an n with no factor among SMALL_PRIMES."""
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    odd = (n - 1) >> twos
    return all(
        pow(base, odd, n) == 1 or any(pow(base, odd << k, n) == n - 1 for k in range(twos))
        for base in SMALL_PRIMES
    )


def _divisor(n: int) -> int:
    """A proper divisor of an odd composite, by Pollard's rho."""
    for step in count(1):
        slow = fast = 2
        found = 1
        while found == 1:
            slow = (slow * slow + step) % n
            fast = ((fast * fast + step) ** 2 + step) % n
            found = math.gcd(slow - fast, n)
        if found != n:
            break
    return found


def factorise(n: int) -> Counter[int]:
    """Each prime of n with its exponent."""
    if n == 1:
        return Counter()
    divisor = next((prime for prime in SMALL_PRIMES if n % prime == 0), None)
    if divisor == n or (divisor is None and _is_prime(n)):
        return Counter([n])
    divisor = divisor or _divisor(n)
    return factorise(divisor) + factorise(n // divisor)
