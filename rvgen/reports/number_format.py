"""Decimal numbers in reports: round ones, and the text of any."""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

import numpy as np

from rvgen.core import Estimate, Floats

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


DIGITS = 4


def _tidy(text: str) -> str:
    """1.50e+06 as 1.5e6."""
    mantissa, _, exponent = text.partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def exact_text(value: float) -> str:
    """The shortest text that reads back as the value."""
    return _tidy(repr(value + 0))


def share_of(percentile: float) -> float:
    """0.999 for 99.9, which division by 100 would miss by a rounding."""
    digits, _, exponent = str(percentile).partition("e")
    return float(f"{digits}e{int(exponent or 0) - 2}")


def number(value: float | None, spread: float | None = None) -> str:
    """Four digits, or as many more as it takes to show three of `spread`; ~ marks an estimate."""
    if isinstance(value, Estimate):
        return "~" + number(float(f"{value:.{value.digits}g}"), spread)
    if value is None or math.isnan(value):
        return "-"
    if isinstance(value, int) or not math.isfinite(value) or not value:
        return str(value or 0)
    power = magnitude(abs(value))
    digits = max(DIGITS, power + 1) if power < 9 else DIGITS
    if spread is not None and math.isfinite(spread):
        digits = max(digits, power - magnitude(spread) + 3) if spread else 17
    if digits > 15:
        return exact_text(value)
    if -5 < power < digits:
        return _tidy(f"{value:.{max(0, digits - 1 - power)}f}")
    return _tidy(f"{value:.{digits - 1}e}")


def count_text(count: float) -> str:
    """A sum of weights may have a fraction."""
    return f"{round(count):,}" if isinstance(count, int) or count >= 1000 else number(count)


def percentage(share: float) -> str:
    """To a tenth, but never 0% for some, nor 100% for not all."""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{100 * share:.1f}%"


def expected_text(count: float) -> str:
    return "-" if math.isnan(count) else f"{count:,.0f}" if count >= 9.95 else f"{count:.1f}"


def edge_texts(edges: Sequence[float], log: bool = False) -> list[str]:
    """Edges in full, with the same decimals where that is short. Thirds and such are cut."""
    texts = [exact_text(edge) for edge in edges]
    if max(map(len, texts)) > 12:
        gap = min(high / 2 - low / 2 for low, high in pairwise(edges))
        texts = [
            text if len(text.strip("-0.")) < 15 else number(edge, gap / 10)
            for text, edge in zip(texts, edges, strict=True)
        ]
    if log or all(text.endswith("00000") or text == "0" or "e" in text for text in texts):
        return [_brief(text) for text in texts]
    if any("e" in text for text in texts):
        tiny = max(abs(edges[0]), abs(edges[-1])) < 1e-4
        if tiny or any("e" in text and "e-" not in text for text in texts):
            return texts
        from decimal import Decimal

        texts = [f"{Decimal(text):f}" for text in texts]
    decimals = max(len(text.partition(".")[2]) for text in texts)
    parts = (text.partition(".") for text in texts)
    return [f"{whole}.{part:0<{decimals}}" if decimals else whole for whole, _, part in parts]


def _brief(text: str) -> str:
    """2500000 as 2.5e6."""
    return _tidy(f"{float(text):.14e}") if text.endswith("0000") and len(text) > 6 else text
