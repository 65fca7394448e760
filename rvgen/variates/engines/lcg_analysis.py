"""What number theory says of a congruential generator: its period, and the spectral test.

Successive t-tuples of X / m lie on the parallel planes h·u = const + k for every integer vector h
with h_1 + h_2 a + ... + h_t a^(t-1) = 0 mod m. The shortest h gives the widest gaps, 1 / |h|. The
test (Knuth, TAOCP 3.3.4) finds it in exact arithmetic.
"""

import math
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from rvgen.variates.engines.lcg import Lcg, factorise

IntVector = list[int]
# Hermite's constants to the power t, which bound the shortest vector of any lattice.
HERMITE_POWERS = {2: 4 / 3, 3: 2.0, 4: 4.0, 5: 8.0, 6: 64 / 3}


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


class Spectrum(NamedTuple):
    """`merit` is |h| over the most that the modulus allows, and `planes` an upper bound."""

    dim: int
    vector: tuple[int, ...]
    nu_squared: int
    nu: float
    spacing: float
    planes: int
    merit: float


def spectral_test(lcg: Lcg, dim: int) -> Spectrum:
    m = lcg.m
    rest = [[-pow(lcg.a, i, m)] + [int(j == i) for j in range(1, dim)] for i in range(1, dim)]
    h = _shortest(_reduced([[m] + [0] * (dim - 1), *rest]))
    nu_squared = _dot(h, h)
    nu = math.sqrt(nu_squared)
    # Planes through the corners of the cube hold no point, unless one corner is the origin.
    through_corners = _dot(h, [lcg.jump(i).c for i in range(dim)]) % m == 0
    planes = sum(map(abs, h)) - (1 if through_corners and min(h) < 0 else 0)
    best = (math.sqrt(HERMITE_POWERS[dim]) * m) ** (1 / dim)
    return Spectrum(dim, tuple(h), nu_squared, nu, 1 / nu, planes, nu / best)


def _dot(u: IntVector, v: IntVector) -> int:
    return sum(x * y for x, y in zip(u, v, strict=True))


def _orthogonalised(basis: list[IntVector]) -> tuple[list[list[Fraction]], list[Fraction]]:
    """Gram-Schmidt: each vector's shares of the earlier directions, and their squared sizes."""
    shares: list[list[Fraction]] = []
    sizes: list[Fraction] = []
    for vector in basis:
        row: list[Fraction] = []
        for j, size in enumerate(sizes):
            known = sum(shares[j][k] * row[k] * sizes[k] for k in range(j))
            row.append((_dot(vector, basis[j]) - known) / size)
        along = sum((s * s * size for s, size in zip(row, sizes, strict=True)), Fraction(0))
        sizes.append(_dot(vector, vector) - along)
        shares.append(row)
    return shares, sizes


def _reduced(basis: list[IntVector]) -> list[IntVector]:
    """A basis of short vectors (Lenstra, Lenstra and Lovász 1982)."""
    k = 1
    while k < len(basis):
        shares, sizes = _orthogonalised(basis[: k + 1])
        for j in reversed(range(k)):
            if times := round(shares[k][j]):
                basis[k] = [x - times * y for x, y in zip(basis[k], basis[j], strict=True)]
                for i, share in enumerate([*shares[j], Fraction(1)]):
                    shares[k][i] -= times * share
        if sizes[k] >= (Fraction(3, 4) - shares[k][k - 1] ** 2) * sizes[k - 1]:
            k += 1
        else:
            basis[k - 1], basis[k] = basis[k], basis[k - 1]
            k = max(1, k - 1)
    return basis


def _shortest(basis: list[IntVector]) -> IntVector:
    """Search every combination that could beat the first vector (Fincke and Pohst 1985).

    Of equally short vectors it gives the one with the fewest planes, with its first entry positive.
    """
    shares, sizes = _orthogonalised(basis)
    limit = _dot(basis[0], basis[0])
    found: list[IntVector] = []

    def search(later: IntVector, used: Fraction) -> None:
        k = len(basis) - len(later) - 1
        if k < 0:
            found.append([_dot(later, list(column)) for column in zip(*basis, strict=True)])
            return
        centre = -sum((c * shares[i][k] for i, c in enumerate(later, k + 1)), Fraction(0))
        for side in (count(math.floor(centre), -1), count(math.floor(centre) + 1)):
            for c in side:
                if (size := used + (c - centre) ** 2 * sizes[k]) > limit:
                    break
                search([c, *later], size)

    search([], Fraction(0))
    positive = (h for h in found if h > [0] * len(h))
    return min(positive, key=lambda h: (_dot(h, h), sum(map(abs, h)), h))
