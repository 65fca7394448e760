"""The law of listed outcomes, and the checks of their weights."""

import math
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, STEP_TOLERANCE, Array, Floats, Kind, UsageError, format_number
from rvgen.variates.laws import REPLACE, Domain, Law, Value, param
from rvgen.variates.laws.discrete import PmfTable, Tabled

VALUES = Domain("a list of numbers or of labels", form="values")
PROBABILITIES = Domain("a list of probabilities that sum to 1", form="numbers")
WEIGHTS = Domain("a list of numbers >= 0", form="numbers")


class Categorical(Tabled):
    """A finite distribution: each of some numbers or labels with a probability of its own."""

    summary = "One of some numbers or labels, each with its own probability"
    values: Any = param(VALUES, "the outcomes; by default 1, 2, ...", None, ("labels", "choices"))
    probs: Any = param(PROBABILITIES, "their probabilities; by default equal", None, ("p", "prob"))
    weights: Any = param(WEIGHTS, "their relative weights", None, ("w",), instead_of="probs")
    replace: bool = REPLACE
    example = {"values": [1, 2, 5], "probs": [0.2, 0.5, 0.3]}
    fastest = "guide"
    table: PmfTable

    def prepare(self) -> None:
        name = "weights" if self.probs is None else "probs"
        given = getattr(self, name)
        if self.values is None and given is None:
            raise UsageError("categorical needs values, probs or weights")
        weights = None if given is None else checked_weights(given, name, self.name)
        if weights is not None and self.values is None:
            self.values = np.arange(1, len(weights) + 1)
        items = self._items(self.values)
        if weights is None:
            weights = np.ones(len(items))
        if len(weights) != len(items):
            problem = f"categorical has {len(items)} values but {len(weights)} {name}"
            raise UsageError(f"{problem}; give one for each value")
        # The outcomes as listed, less those that cannot come up.
        self.items, self.item_weights = items[weights > 0], weights[weights > 0] / weights.max()

    def _items(self, given: Any) -> Array:
        """The values as an array: int64, float64, or positions in `labels`."""
        if not (values := _as_list(given)):
            raise UsageError("categorical needs at least one value")
        types = set(map(type, values))
        if str in types:
            texts = [value if isinstance(value, str) else format_number(value) for value in values]
            self.kind, self.labels = Kind.LABEL, tuple(dict.fromkeys(texts))
            positions = {label: position for position, label in enumerate(self.labels)}
            return np.array([positions[text] for text in texts], dtype=np.int64)
        if types <= {int, bool}:
            for end in (min(values), max(values)):
                if not -INT64_MAX - 1 <= end <= INT64_MAX:
                    raise UsageError(f"categorical: the value {end} is past what int64 holds")
            self.kind = Kind.INT
            return np.array(values, dtype=np.int64)
        numbers = _numbers(values, "values", self.name)
        if not np.isfinite(numbers).all():
            bad = numbers[np.argmin(np.isfinite(numbers))]
            raise UsageError(f"categorical: values must be finite, not {format_number(bad)}")
        return numbers

    def __str__(self) -> str:
        return f"categorical({len(self.items)} value{'s' if len(self.items) > 1 else ''})"

    def tabulate(self) -> PmfTable:
        values, places = np.unique(self.items, return_inverse=True)
        return PmfTable(values, np.bincount(places, self.item_weights).astype(np.float64))

    def listing(self) -> tuple[Array, Floats]:
        return self.items, self.item_weights

    @property
    def support(self) -> tuple[Value, Value]:
        return self.table.values[0].item(), self.table.values[-1].item()

    def moments(self) -> tuple[Value, Value]:
        shares = self.item_weights / self.item_weights.sum()
        mean = (self.items * shares).sum()
        return mean, ((self.items - mean) ** 2 * shares).sum()

    def restricted(self, low: Value, high: Value) -> Law | None:
        if type(self) is not Categorical or np.ndim(low) or np.ndim(high):
            return None
        inside = (self.items >= low) & (self.items <= high)
        items, weights = self.items[inside], self.item_weights[inside]
        return Categorical(items, weights=weights, replace=self.replace) if len(items) else None

    def log_density(self, x: Array) -> Array:
        values, weights = self.table.values, self.table.weights
        places = np.minimum(np.searchsorted(values, x), len(values) - 1)
        return np.where(values[places] == x, np.log(weights[places] / weights.sum()), -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self.table.tails(x)[1 if upper else 0]

    def tail_point(self, p: Array, upper: bool) -> Array:
        if not upper:
            return self.table.quantile(p)
        return self.table.values[np.searchsorted(self.table.sums[1][1:] * (STEP_TOLERANCE - 1), -p)]


def _as_list(given: Any) -> list[Any]:
    if isinstance(given, np.ndarray):
        return list(np.atleast_1d(given).tolist())
    items = list(given) if isinstance(given, list | tuple | range) else [given]
    if set(map(type, items)) <= {int, float, str}:
        return items
    return [item.item() if isinstance(item, np.generic) else item for item in items]


def _numbers(items: list[Any], name: str, owner: str) -> Floats:
    for item in items:
        if not isinstance(item, int | float):
            raise UsageError(f"{owner}: {name} must be a list of numbers, and {item!r} is not one")
    try:
        return np.array(items, dtype=np.float64)
    except OverflowError:
        raise UsageError(f"{owner}: one of the {name} is past what float64 holds") from None


def checked_weights(given: Any, name: str, owner: str) -> Floats:
    """Weights as an array. If they are named `probs`, they must sum to 1 as typed."""
    weights = _numbers(_as_list(given), name, owner)
    if not (good := (weights >= 0) & (weights < np.inf)).all():
        place = int(np.argmin(good))
        bad = f"{format_number(weights[place])} (number {place + 1} in the list)"
        raise UsageError(f"{owner}: {name} must be finite and >= 0, not {bad}")
    if not weights.any():
        raise UsageError(f"{owner}: at least one of the {name} must be above 0")
    if name == "probs":
        total = math.fsum(np.minimum(weights, 1e290))
        if abs(total - 1) > 1e-6 and abs(total - 1) > _typing_error(weights):
            cure = "Correct them, or give them as weights to have them normalised"
            raise UsageError(f"{owner}: probs sum to {total:.12g}, not 1. {cure}")
    return weights


def _typing_error(probs: Floats) -> float:
    """How far from 1 rounding to the decimals typed can take a sum; at most 0.01."""
    decimals = next((d for d in range(2, 16) if (np.round(probs, d) == probs).all()), 16)
    most = int(np.count_nonzero(probs)) * 0.5 * 10.0**-decimals
    # 0.95 and 0.04 could be rounded only if both lay exactly halfway. A slip is likelier.
    return most - 1e-12 if decimals == 2 and most <= 0.01 else min(most, 0.01) + 1e-12
