"""What number theory says of a congruential generator."""

import math
from typing import Any

from rvgen.variates.engines.lcg import Lcg
from rvgen.variates.engines.modular import factorise
from rvgen.variates.engines.spectral import HERMITE_POWERS, spectral_test


def analyse(lcg: Lcg, seed: int) -> dict[str, Any]:
    """`longest_period` is the most that any a gives: m, or Carmichael's function of m if c is 0."""
    lcg.check_seed(seed)
    tail, period = lcg.orbit(seed)
    conditions = _hull_dobell(lcg)
    return lcg._asdict() | {
        "seed": seed,
        "period": period,
        "tail": tail,
        "longest_period": lcg.m if lcg.c else _carmichael(lcg.m),
        "full_period": all(holds for holds, _ in conditions.values()),
        "hull_dobell": [
            {"condition": condition, "holds": holds, "detail": detail}
            for condition, (holds, detail) in conditions.items()
        ],
        "spectral": [spectral_test(lcg, dim)._asdict() for dim in HERMITE_POWERS],
    }


def _hull_dobell(lcg: Lcg) -> dict[str, tuple[bool, str]]:
    """The period is m from every seed if and only if all three hold (Hull and Dobell 1962)."""
    a, c, m = lcg
    primes = sorted(factorise(m))
    failing = [prime for prime in primes if (a - 1) % prime]
    listed = ", ".join(map(str, failing or primes))
    divisible = f"{a - 1} is {'not ' if failing else ''}divisible by {listed}"
    by_four = "4 does not divide m" if m % 4 else f"{a - 1} mod 4 = {(a - 1) % 4}"
    return {
        "c and m are coprime": (math.gcd(c, m) == 1, f"gcd(c, m) = {math.gcd(c, m)}"),
        "every prime of m divides a - 1": (not failing, divisible),
        "4 divides a - 1 if it divides m": (m % 4 != 0 or (a - 1) % 4 == 0, by_four),
    }


def _carmichael(m: int) -> int:
    factors = factorise(m)
    if factors[2] > 2:
        factors[2] -= 1  # no number has the full order modulo 8, 16, 32, ...
    return math.lcm(*((prime - 1) * prime ** (power - 1) for prime, power in factors.items()))
