"""What number theory says of a congruential generator."""

import math
from typing import Any, NamedTuple

from rvgen.variates.engines.lcg import Lcg
from rvgen.variates.engines.modular import factorise
from rvgen.variates.engines.spectral import HERMITE_POWERS, Spectrum, spectral_test


class Condition(NamedTuple):
    condition: str
    holds: bool
    detail: str


class LcgAnalysis(NamedTuple):
    """`longest_period` is the most that any a gives: m, or Carmichael's function of m if c is 0."""

    a: int
    c: int
    m: int
    seed: int
    period: int
    tail: int
    longest_period: int
    full_period: bool
    hull_dobell: list[Condition]
    spectral: list[Spectrum]

    def as_dict(self) -> dict[str, Any]:
        return self._asdict() | {
            "hull_dobell": [condition._asdict() for condition in self.hull_dobell],
            "spectral": [spectrum._asdict() for spectrum in self.spectral],
        }


def analyse(lcg: Lcg, seed: int) -> LcgAnalysis:
    lcg.check_seed(seed)
    tail, period = lcg.orbit(seed)
    conditions = _hull_dobell(lcg)
    return LcgAnalysis(
        *lcg,
        seed,
        period,
        tail,
        lcg.m if lcg.c else _carmichael(lcg.m),
        all(condition.holds for condition in conditions),
        conditions,
        [spectral_test(lcg, dim) for dim in HERMITE_POWERS],
    )


def _hull_dobell(lcg: Lcg) -> list[Condition]:
    """The period is m from every seed if and only if all three hold (Hull and Dobell 1962)."""
    a, c, m = lcg
    primes = sorted(factorise(m))
    failing = [prime for prime in primes if (a - 1) % prime]
    listed = ", ".join(map(str, failing or primes))
    return [
        Condition("c and m are coprime", math.gcd(c, m) == 1, f"gcd(c, m) = {math.gcd(c, m)}"),
        Condition(
            "every prime of m divides a - 1",
            not failing,
            f"{a - 1} is {'not ' if failing else ''}divisible by {listed}",
        ),
        Condition(
            "4 divides a - 1 if it divides m",
            m % 4 != 0 or (a - 1) % 4 == 0,
            "4 does not divide m" if m % 4 else f"{a - 1} mod 4 = {(a - 1) % 4}",
        ),
    ]


def _carmichael(m: int) -> int:
    factors = factorise(m)
    if factors[2] > 2:
        factors[2] -= 1  # no number has the full order modulo 8, 16, 32, ...
    return math.lcm(*((prime - 1) * prime ** (power - 1) for prime, power in factors.items()))
