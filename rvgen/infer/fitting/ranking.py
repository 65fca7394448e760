"""Every law that suits a column, fitted and ranked."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Array, UsageError, format_number, unknown
from rvgen.infer.fitting.candidates import FITTED, MIXTURES, ByName, Candidate, candidate
from rvgen.infer.fitting.estimation import Estimator, Fitted, NotConverged, Unsuited, scores
from rvgen.infer.fitting.maximiser import Effort
from rvgen.infer.fitting.observations import Observations
from rvgen.language import quoted
from rvgen.variates.laws import find_param
from rvgen.variates.laws.moment_params import target_params

LEAST_VALUES = 5
MOST_LABELS = 1000
# What a more elaborate model must gain in AIC. Less is common by chance, among so many tries.
CLEAR_GAIN = 10
# Chance alone seldom puts a fitted law further from its data than this, over the root of n.
CHANCE_DISTANCE = 1.3
SLIGHT_DISTANCE = 0.01
LEAST_P = 0.002  # of the test for counts
# On data this long, a law this far behind in log-likelihood gets no slow polish.
LONG, FAR_BEHIND = 20_000, 200
# Squares of the values must fit in float64.
LARGEST = 1e150


class Ranking(NamedTuple):
    """`fits` is best first. `failed` and `skipped` give the reason for each other law."""

    n: float
    fits: list[Fitted]
    failed: dict[str, str]
    skipped: dict[str, str]
    rounding: float = 0.0  # the step, if values were fitted as the cells that they stand for

    @property
    def adequate(self) -> bool:
        """Whether the best law lies about as near to the data as a true one would."""
        best = self.fits[0]
        by_chance = best.distance <= CHANCE_DISTANCE / self.n**0.5 and best.count_p >= LEAST_P
        return by_chance or best.distance <= SLIGHT_DISTANCE


@np.errstate(all="ignore")
def fit_laws(
    values: Array, laws: Sequence[str] = (), fix: ByName | None = None, counts: Array | None = None
) -> Ranking:
    """Fit the named `laws`, or all that suit these finite numbers, by maximum likelihood.

    `fix` holds parameters at given values, in each law that has them. Each value may have
    its own number in `counts`.
    """
    families = plan(laws, fix or {})
    n = len(values) if counts is None else round(counts.sum())
    if n > 1 and values.min() == values.max():
        value = format_number(values[0])
        if laws or fix:
            raise UsageError(f"every value is {value}, so there is no spread to fit")
        only = {"value": values[0].item()}
        fit = Fitted("constant", f"categorical([{value}])", only, {"value": None}, 0, 0, 0, 0)
        return Ranking(n, [fit], {}, {})
    if n < (2 if laws else LEAST_VALUES):
        count = "1 value is" if n == 1 else f"{n} values are"
        raise UsageError(f"{count} too few to choose a distribution by")
    check_size(values)
    x, sizes = tallied(np.asarray(values, dtype=np.float64) + 0.0, counts)
    data = Observations(x, sizes.astype(float), len(x) < max(n, len(values)))
    if len(data.all.x) == 1:
        raise UsageError("the values differ by less than float64 can tell; subtract an offset")
    ranking = Ranking(n, [], {}, {}, data.step if data.coarse else 0.0)
    # Laws of counts come first, since the others are measured against them.
    for family, fixed in sorted(families, key=lambda pair: not pair[0].typical.discrete):
        effort = Effort()
        if not laws:
            lead = max((fit.loglik for fit in ranking.fits if n > LONG), default=-np.inf)
            effort = Effort(_needed(family, data, ranking.fits), lead - FAR_BEHIND)
        try:
            ranking.fits.append(_fit(family, data, fixed, bool(laws), effort))
        except Unsuited as reason:
            ranking.skipped[family.name] = str(reason)
        except NotConverged as reason:
            ranking.failed[family.name] = str(reason)
    ranking.fits.sort(key=lambda fit: fit.aic)
    return ranking


def tallied(values: Array, counts: Array | None) -> tuple[Array, Array]:
    """The distinct values in order, and how many each stands for."""
    found, places = np.unique(values, return_inverse=True)
    return found, np.bincount(places, counts)


def check_size(values: Array) -> None:
    if values.any() and not 1 / LARGEST < np.abs(values.astype(float)).max() < LARGEST:
        raise UsageError("fit takes values from 1e-150 to 1e150 in size; change their unit")


def plan(laws: Sequence[str], fix: ByName) -> list[tuple[Candidate, dict[str, Any]]]:
    """The families to try, each with its fixed parameters. It refuses a wrong name or value."""
    families = list({family.name: family for family in map(candidate, laws or FITTED)}.values())
    fixed: list[dict[str, Any]] = [{} for _ in families]
    for name, value in fix.items():
        refusal, used = None, False
        for family, own in zip(families, fixed, strict=True):
            try:
                param = find_param(family.params, name, family.name)
            except UsageError:
                continue
            if param.name in own:
                raise UsageError(f"--fix gives {param.name} of {family.name} twice")
            try:
                own[param.name], used = param.check(value, family.name), True
            except UsageError as error:
                if laws:
                    raise
                refusal = refusal or error
        if not used:
            known = (param.name for family in families for param in family.params)
            if not refusal and any(name == p.name for p in target_params(families[0].law, [name])):
                # The nearest name, such as meanlog for mean, is another quantity.
                own_names = ", ".join(dict.fromkeys(known))
                raise UsageError(f"--fix holds a parameter ({own_names}), and {name} is none")
            raise refusal or unknown("parameter in --fix", name, known)
    return list(zip(families, fixed, strict=True))


def _fit(family: Candidate, data: Observations, fix: ByName, named: bool, effort: Effort) -> Fitted:
    """The law's fit, with a share of extra zeros if the data clearly calls for one."""
    discrete = family.typical.discrete
    if discrete and not (data.whole or (named and data.integers)):
        raise Unsuited("the values are not counts" if data.integers else "the values are not whole")
    if not discrete and not named and len(data.all.x) < 4 and data.whole:
        raise Unsuited("the values are a few whole numbers")
    inflated = None
    # Someone who names a law of counts means that law's own zeros.
    zeros = data.zeros > 1 and len(data.all.x) > 3 and not (discrete and named)
    if zeros and family.typical.support[0] == 0:
        with suppress(Unsuited, NotConverged):
            inflated = Estimator(family, data, fix, True, effort).fit(named)
    if inflated and family.name in MIXTURES:
        return inflated  # without that share, one part would squeeze itself in among the zeros
    try:
        plain = Estimator(family, data, fix, False, effort).fit(named)
    except (Unsuited, NotConverged):
        if inflated is None:
            raise
        return inflated
    return inflated if inflated and inflated.aic < plain.aic - CLEAR_GAIN else plain


def _needed(family: Candidate, data: Observations, fits: list[Fitted]) -> float:
    """The log-likelihood that a mixture, or a continuous law on counts, needs to be listed."""
    parts = MIXTURES[family.name][1] if family.name in MIXTURES else 1
    if parts > 1:
        rivals = [fit for fit in fits if fit.law not in MIXTURES or MIXTURES[fit.law][1] < parts]
    elif data.counts and not family.typical.discrete:
        rivals = [fit for fit in fits if fit.discrete]
    else:
        rivals = []
    if not rivals:
        return -np.inf
    best = min(rivals, key=lambda fit: fit.aic)
    size = max(len(family.typical.example), 3 * parts - 1)
    return float(max(2 * size - best.aic + CLEAR_GAIN, size * np.log(data.n) - best.bic) / 2)


def fit_labels(codes: Array, labels: list[str], weights: Array | None = None) -> Ranking:
    """Each label with its share. `codes` are positions in `labels`, each of which occurs."""
    if len(labels) > MOST_LABELS:
        raise UsageError(f"{len(labels):,} distinct labels are too many to list")
    counts = np.bincount(codes, weights).astype(int if weights is None else weights.dtype)
    n = counts.sum().item()
    order = np.argsort(-counts, kind="stable")
    names, counts = [labels[place] for place in order], counts[order]
    shares, free = counts / n, len(labels) - 1
    scored = scores(float(counts @ np.log(shares)), free, n)
    expression = f"categorical([{', '.join(map(quoted, names))}], weights={counts.tolist()})"
    values = dict(zip(names, shares.tolist(), strict=True))
    errors = dict(zip(names, np.sqrt(shares * (1 - shares) / n).tolist(), strict=True))
    fit = Fitted("categorical", expression, values, errors, *scored, 0.0, discrete=True)
    return Ranking(n, [fit], {}, {})
