"""Exact arithmetic modulo any m up to 2^64: on arrays, and on the factors of m."""

import math
from collections import Counter
from itertools import count

import numpy as np

from rvgen.core.blocks import Array, Floats

BELOW_ONE = 1 - 2.0**-53
LOW_HALF = 2**32 - 1
# As Miller-Rabin bases, these decide every number below 2^64 (Sorenson and Webster 2017).
SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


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
