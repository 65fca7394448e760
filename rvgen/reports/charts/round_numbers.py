"""Round decimal numbers, each as the float that its text would be read as."""

import math
import sys
from collections.abc import Iterator
from itertools import count

import numpy as np

from rvgen.core.blocks import Floats

LARGEST = sys.float_info.max
EXACT_INTEGERS = 2**53
EXACT_POWER = 22  # the highest power of ten that a float holds exactly
MAX_DECIMALS = 15


def multiples(first: int, last: int, power: int, step: int = 1) -> Floats:
    """m * 10^power for m from `first` to `last`, correctly rounded and kept finite."""
    if abs(power) <= EXACT_POWER and max(abs(first), abs(last)) <= EXACT_INTEGERS:
        whole: Floats = np.arange(first, last + 1, step).astype(float)
        scale = float(10 ** abs(power))
        return whole * scale if power >= 0 else whole / scale
    values = np.array([float(f"{m}e{power}") for m in range(first, last + 1, step)])
    return np.asarray(np.clip(values, -LARGEST, LARGEST))


def units_below(value: float, power: int) -> int:
    """The greatest m with m * 10^power at most the value as it is written: 3 for 0.3 and -1."""
    mantissa, _, exponent = repr(float(value)).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits, shift = int(whole + fraction), int(exponent or 0) - len(fraction) - power
    return int(digits * 10**shift if shift >= 0 else digits // 10**-shift)


def magnitude(value: float) -> int:
    """The power of ten of a positive number's first digit."""
    return int(f"{min(value, LARGEST):.15e}".partition("e")[2])


def round_widths(least: float) -> Iterator[tuple[int, int]]:
    """The numbers 1, 2 or 5 times a power of ten, as (step, power), rising from `least`."""
    for power in count(magnitude(least)):
        yield from ((step, power) for step in (1, 2, 5) if float(f"{step}e{power}") >= least)


def finest_width(low: float, high: float) -> float:
    """The narrowest bin whose edges are still distinct floats between these two."""
    return 2 * math.ulp(max(abs(low), abs(high)))


def round_ticks(low: float, high: float, most: int) -> Floats:
    """Up to about `most` evenly spaced round numbers between two values."""
    step, power = next(round_widths(max(high / most - low / most, finest_width(low, high))))
    first = -(units_below(-low, power) // step) * step
    return multiples(first, units_below(high, power), power, step)


def fewest_decimals(values: Floats) -> int | None:
    """The fewest decimals that write every value, if few enough to tell from chance."""
    rest = values[np.abs(values) < EXACT_INTEGERS]
    for decimals in range(MAX_DECIMALS):
        # The first few settle most attempts.
        if all(np.array_equal(part.round(decimals), part) for part in (rest[:16], rest)):
            return decimals if np.abs(rest).max(initial=0) * 10**decimals < 1e15 else None
    return None
