"""A finite mixture: one of several laws, each with its probability."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from rvgen.core import Array, Floats, Kind, UsageError
from rvgen.variates.laws import Law, Moment, Value
from rvgen.variates.laws.derived.base import Inverted, likely_atoms_of, log_mass, two_sided_quantile
from rvgen.variates.laws.derived.moments import Nodes, mixed_moments, nodes_of
from rvgen.variates.laws.derived.on_interval import LEAST_MASS, TruncatedByCdf
from rvgen.variates.laws.derived.truncated import truncate


class Mixture(Inverted):
    def __init__(self, name: str, weights: Floats, parts: Sequence[Law]) -> None:
        self.parts = [(w / weights.sum(), law) for w, law in zip(weights, parts, strict=True) if w]
        laws = [law for _, law in self.parts]
        whole = all(law.kind is not Kind.FLOAT for law in parts)
        super().__init__(name, Kind.INT if whole else Kind.FLOAT, all(p.discrete for p in laws))
        self.mixed = not self.discrete and any(p.discrete or p.mixed for p in laws)
        self.resolution = max(law.resolution for law in laws)

    @property
    def support(self) -> tuple[Value, Value]:
        lows, highs = zip(*(law.support for _, law in self.parts), strict=True)
        return min(lows), max(highs)

    def moments(self) -> tuple[Moment, Moment]:
        return mixed_moments([(weight, *law.moments()) for weight, law in self.parts])

    def nodes(self, count: int) -> Nodes | None:
        return Nodes.joined([(weight, nodes_of(law, count)) for weight, law in self.parts])

    def likely_atoms(self) -> Floats:
        return np.unique(np.concatenate([likely_atoms_of(law) for _, law in self.parts]))

    def conditioned(self, low: Value, high: Value) -> Law | None:
        """The mixture of the truncated parts, each of which knows its own far tails."""
        parts, logs = [], []
        for weight, law in self._grouped():
            try:
                part = truncate(law, low, high)
            except UsageError:
                if log_mass(law, np.nextafter(float(low), -np.inf), high) > -np.inf:
                    return None
                continue
            parts.append(part)
            logs.append(np.log(weight) + _log_share(law, part))
        top = max(logs, default=-np.inf)
        # A share that underflowed is nothing only beside one that is far from doing so.
        if not parts or (min(logs) == -np.inf and top < np.log(LEAST_MASS)):
            return None
        weights = np.exp(np.array(logs) - top)
        build = Mixture if np.count_nonzero(weights) > 1 else Adjoining
        mixture = build(self.name, weights, parts)
        mixture.kind = self.kind
        return mixture

    def _grouped(self) -> list[tuple[float, Law]]:
        """The parts; beside atoms, those with a density count as one, to be integrated at once."""
        smooth = [(w, law) for w, law in self.parts if not (law.discrete or law.mixed)]
        if not 1 < len(smooth) < len(self.parts):
            return self.parts
        weights, laws = zip(*smooth, strict=True)
        rest = [part for part in self.parts if part not in smooth]
        return [(sum(weights), Mixture(self.name, np.array(weights), laws)), *rest]

    def log_density(self, x: Array) -> Array:
        return reduce(np.logaddexp, (np.log(w) + law.log_density(x) for w, law in self.parts))

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return np.minimum(sum(weight * law.tail_mass(x, upper) for weight, law in self.parts), 1.0)


def _log_share(law: Law, part: Law) -> float:
    """The log of the mass of `law` that its truncation `part` holds."""
    rescaled = TruncatedByCdf(law, *part.support)
    if not rescaled.sound:
        median = part.quantile(0.5)
        if np.isfinite(log := law.log_density(median) - part.log_density(median)):
            return float(log)
    return float(np.log(np.maximum(rescaled.mass, 0)))


class Adjoining(Mixture):
    """Parts that lie one after another, so that a quantile is one part's own."""

    def _invert(self, u: Floats, q: Floats) -> Array:
        weights = np.array([weight for weight, _ in self.parts])
        below, above = np.cumsum(weights) - weights, np.cumsum(weights[::-1])[::-1] - weights
        which = np.maximum(np.searchsorted(below, u) - 1, 0)
        x = np.empty(len(u), float if self.kind is Kind.FLOAT else np.int64)
        for i, (weight, law) in enumerate(self.parts):
            rows = np.flatnonzero(which == i)
            tails = (u[rows] - below[i]) / weight, (q[rows] - above[i]) / weight
            x[rows] = two_sided_quantile(law, *np.clip(tails, 0, 1))
        return x
