"""The families of laws that a fit chooses among: registered laws, and small mixtures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rvgen.core import Floats, UsageError, format_number, unknown
from rvgen.infer.fitting.observations import Observations, Points
from rvgen.variates.laws import PROBABILITY, Facts, Law, Param, Start
from rvgen.variates.laws.continuous import LOC, SCALE
from rvgen.variates.laws.derived.mixture import Mixture
from rvgen.variates.laws.families.chisq import StudentT
from rvgen.variates.laws.registry import LAWS, find_law, is_law, law_names
from rvgen.variates.laws.search_space import SearchSpace

MIXTURES = {f"{part}-mix{k}": (part, k) for part in ("normal", "lognormal") for k in (2, 3)}
# These are the data itself, and have no parameters to rank them by.
NOT_FITTED = ("categorical", "empirical")
FITTED = [name for name in (*LAWS, *MIXTURES) if name not in NOT_FITTED]
VALUES_A_PART = 25
# By the number of parts, the shares of the data at which a search may first divide it.
_FIRST_CUTS = {2: [[0.5], [0.15], [0.85]], 3: [[0.33, 0.67], [0.1, 0.5], [0.5, 0.9]]}
ByName = Mapping[str, Any]  # the values of parameters


def call(name: str, values: ByName) -> str:
    typed = {k: f'"{v}"' if isinstance(v, str) else format_number(v) for k, v in values.items()}
    return f"{name}({', '.join(f'{k}={v}' for k, v in typed.items())})"


class _StableSpace(SearchSpace):
    """Holds the peak still as alpha and beta move. Near alpha 1, `loc` runs off to infinity."""

    def values(self, point: Floats) -> dict[str, Any]:
        first, values = super().values(0 * point), super().values(point)
        if "loc" in self.free:
            values["loc"] += self._peak_past_loc(first) - self._peak_past_loc(values)
        return values

    @staticmethod
    def _peak_past_loc(values: ByName) -> Any:
        alpha, scale = values["alpha"], values["scale"]
        turn = 2 / np.pi * np.log(scale) if alpha == 1 else np.tan(np.pi * alpha / 2)
        return values["beta"] * scale * turn


class Candidate:
    """A registered law. Subclasses give it other parameters."""

    def __init__(self, law: type[Law]) -> None:
        self.law, self.name, self.params = law, law.name, law.params
        self.typical = law(**law.example)
        self.space = _StableSpace if law.name == "stable" else SearchSpace

    def starts(self, facts: Facts, data: Observations, points: Points) -> list[Start]:
        return self.law.estimate(facts)

    def build(self, values: ByName) -> Law:
        return self.law(**values)

    def expression(self, values: ByName) -> str:
        return call(self.name, values)


class PlacedT(Candidate):
    """loc + scale * t(df): the law itself has no parameter that could follow the data's unit."""

    def __init__(self) -> None:
        super().__init__(StudentT)
        self.params = (*self.params, LOC, SCALE)

    def starts(self, facts: Facts, data: Observations, points: Points) -> list[Start]:
        place = {"loc": facts.median, "scale": facts.spread}
        return [Start(start.values | place) for start in self.law.estimate(facts)]

    def build(self, values: ByName) -> Law:
        law = StudentT(values["df"])
        law.loc, law.scale = values["loc"], SCALE.check(values["scale"], self.name)
        return law

    def expression(self, values: ByName) -> str:
        scale, df, loc = map(format_number, (values["scale"], values["df"], abs(values["loc"])))
        return f"{scale} * t(df={df}) {'-' if values['loc'] < 0 else '+'} {loc}"


class Mixed(Candidate):
    """Two or three normals or lognormals. The last one's weight is what the others leave."""

    def __init__(self, name: str) -> None:
        part, self.count = MIXTURES[name]
        super().__init__(find_law(part))
        own = self.law.params[:2]
        self.name, self.own = name, [param.name for param in own]
        weight = Param("weight", PROBABILITY, "the share of a part")
        self.params = tuple(
            param._replace(name=f"{param.name}{i}", aliases=())
            for i in range(1, self.count + 1)
            for param in ((weight, *own) if i < self.count else own)
        )

    def starts(self, facts: Facts, data: Observations, points: Points) -> list[Start]:
        """The best of several runs of expectation and maximisation, from different splits."""
        y, counts = points
        if self.law.name == "lognormal":
            if y[0] < 0:
                raise UsageError(f"it cannot give {format_number(y[0])}")
            y, counts = np.log(y[y > 0]), counts[y > 0]
        if data.n < VALUES_A_PART * self.count:
            raise UsageError(f"it needs {VALUES_A_PART * self.count} values")
        ranks = (np.cumsum(counts) - counts / 2) / counts.sum()
        even = np.arange(1, self.count) / self.count
        splits = [np.searchsorted(cuts, ranks) for cuts in _FIRST_CUTS[self.count]]
        splits += [np.searchsorted(even, x) for x in ((y - y[0]) / np.ptp(y), 2 * abs(ranks - 0.5))]
        runs = [_expect_and_maximise(Points(y, counts), split, self.count) for split in splits]
        if not (sound := [run for run in runs if run]):
            raise UsageError("one of its parts shrinks onto a few values")
        parts = max(sound, key=lambda run: run[0])[1]
        values: dict[str, Any] = {}
        for i, part in enumerate(parts[np.argsort(parts[:, 1])], 1):
            values.update(zip((f"{name}{i}" for name in ("weight", *self.own)), part, strict=True))
        return [Start({param.name: values[param.name] for param in self.params})]

    def _parts(self, values: ByName) -> tuple[list[float], list[dict[str, Any]]]:
        weights = [values[f"weight{i}"] for i in range(1, self.count)]
        parts = [{name: values[f"{name}{i + 1}"] for name in self.own} for i in range(self.count)]
        return [*weights, 1 - sum(weights)], parts

    def build(self, values: ByName) -> Law:
        weights, parts = self._parts(values)
        if min(weights) <= 0:
            raise UsageError("the weights must be above 0, and sum to less than 1")
        return Mixture(self.name, np.array(weights), [self.law(**part) for part in parts])

    def expression(self, values: ByName) -> str:
        weights, parts = self._parts(values)
        laws = ", ".join(call(self.law.name, part) for part in parts)
        return f"mix([{', '.join(f'{weight:.13g}' for weight in weights)}], {laws})"


def _expect_and_maximise(points: Points, split: Any, count: int) -> tuple[float, Any] | None:
    """The log-likelihood and each normal's weight, mean and sd; None if a part collapses."""
    y, counts = points
    belongs = np.eye(count)[:, split] * counts
    for _ in range(40):
        sizes = belongs.sum(axis=1, keepdims=True)
        means = belongs @ y[:, None] / sizes
        squares = (y - means) ** 2
        variances = (belongs * squares).sum(axis=1, keepdims=True) / sizes
        logs = np.log(sizes / np.sqrt(variances)) - squares / (2 * variances)
        top = logs.max(axis=0)
        belongs = np.exp(logs - top)
        total = belongs.sum(axis=0)
        belongs *= counts / total
    # A part that rests mostly on one repeated value has a likelihood without limit.
    if not ((sizes > 4).all() and (belongs.max(axis=1) < 0.5 * sizes[:, 0]).all()):
        return None
    parts = np.hstack([sizes / counts.sum(), means, np.sqrt(variances)])
    return float(counts @ (top + np.log(total))), parts


def candidate(name: str) -> Candidate:
    if (plain := name.lower().replace("_", "-")) in MIXTURES:
        return Mixed(plain)
    if not is_law(name):
        hint = f"Choose from `rvgen list`, or {', '.join(MIXTURES)}."
        raise unknown("distribution", name, [*law_names(), *MIXTURES], hint)
    law = find_law(name)
    if law.name not in FITTED:
        raise UsageError(f"{law.name} cannot be fitted to numbers: it has no estimator")
    return PlacedT() if law is StudentT else Candidate(law)
