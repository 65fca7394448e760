"""Numbers as reports write them."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rvgen.core.theory import Estimate
from rvgen.reports.charts.round_numbers import magnitude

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
