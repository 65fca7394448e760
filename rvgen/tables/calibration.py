"""Tuning a copula on trial rows, where a column's use of others leaves no formula for its rho."""

from collections.abc import Callable

import numpy as np

from rvgen.core import Array, Floats, Log, UsageError, format_number
from rvgen.language import ColumnId, Values
from rvgen.tables import BlockRows, Plan
from rvgen.tables.copula import NEAREST_HINT, Copula
from rvgen.tables.evaluator import Evaluator
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.vectors.covariance import factor, nearest_correlations

# Seeded values rest on all of these.
TRIAL_ROWS = 1 << 17
MOST_STEPS = 12
PROBE = 0.4
CLOSE_ENOUGH = 0.001
DIGITS = 4
# A rho that stays further off than this cannot be reached.
TOLERANCE = 0.005


def calibrate(plan: Plan) -> None:
    """Tune each copula that has `goals`, after any that its columns are computed from."""
    place = {name.column: i for i, name in enumerate(plan.terms)}
    tuned = [copula for copula in plan.copulas if copula.goals]
    for copula in tuned:
        copula.q = np.eye(len(copula.terms))
    for copula in sorted(tuned, key=lambda each: max(place[name] for name in each.terms)):
        _tune(plan, copula)
        copula.warnings += _changed_formulas(plan, copula)


def _tune(plan: Plan, copula: Copula) -> None:
    names, pairs = list(copula.terms), sorted(copula.goals)
    i, j = np.array([[names.index(name) for name in pair] for pair in pairs]).T
    goals = np.array([copula.goals[pair] for pair in pairs])
    matrix = np.eye(len(names))

    def misses(latent: Floats) -> Floats:
        matrix[i, j] = matrix[j, i] = latent
        possible = np.linalg.eigvalsh(matrix)[0] >= 0
        copula.q = factor(matrix if possible else nearest_correlations(matrix)).q
        streams = NativeEngine().open(0, Log())
        # With only row 1 wanted, a row that a column refuses just ends the trial.
        trial = Evaluator(plan, streams, BlockRows((0,), TRIAL_ROWS, 0), last_row=1)
        made = {name: trial.column(ColumnId(plan.table, name)) for name in names}
        rhos = [_rho(made[a], made[b], f"{a} and {b}") for a, b in pairs]
        return np.asarray(rhos - goals)

    left = _solve(misses, len(pairs))
    missed = []
    for (a, b), goal, miss in zip(pairs, goals, left, strict=True):
        if abs(miss) > TOLERANCE:
            missed.append(f"{a},{b} is {goal + miss:.2f} and not {format_number(goal)}")
    if np.linalg.eigvalsh(matrix)[0] < -TOLERANCE:
        missed.append("pairs that were not given are correlated too")
    if (misfits := "; ".join(missed)) and not copula.nearest:
        raise UsageError(
            f"the correlations among {', '.join(names)} cannot be reached: a column that uses "
            f"others has only its own draws to give, and at best {misfits}. {NEAREST_HINT}"
        )
    if missed:
        copula.warnings += (f"--nearest moved the correlations: {misfits}",)


def _solve(misses: Callable[[Floats], Floats], size: int) -> Floats:
    """What is left after Broyden's method within [-1, 1]. The last call is at its answer."""
    x = np.zeros(size)
    left = misses(x)
    slopes = np.transpose([(misses(PROBE * axis) - left) / PROBE for axis in np.eye(size)])
    for _ in range(MOST_STEPS):
        new = np.round(np.clip(x - np.linalg.lstsq(slopes, left)[0], -1, 1), DIGITS)
        step, before = new - x, left
        x, left = new, misses(new)
        if np.abs(left).max() < CLOSE_ENOUGH or not step.any():
            break
        slopes += np.outer(left - before - slopes @ step, step) / (step @ step)
    return left


def _rho(a: Values, b: Values, names: str) -> float:
    """Spearman's rho of the rows that have both values."""
    n = min(len(a.data), len(b.data))
    both = ~(a.empty[:n] | b.empty[:n])
    ranks = [_mid_ranks(x.data[:n][both]) for x in (a, b)]
    if not all(len(each) and np.ptp(each) for each in ranks):
        raise UsageError(f"{names} cannot be correlated: one is constant where both have a value")
    return float(np.asarray(np.corrcoef(ranks))[0, 1])


def _mid_ranks(values: Array) -> Floats:
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[places])


def _changed_formulas(plan: Plan, copula: Copula) -> tuple[str, ...]:
    """A warning for each column whose draws now lean on a column that it is computed from."""
    return tuple(
        f"{name} is computed from {used} and is also correlated with it, so its distribution "
        f"given {used} is no longer the one written"
        for name in copula.terms
        for used in sorted({each.column for each in plan.needs(ColumnId(plan.table, name))})
        if used != name and used in copula.terms
        if copula.df is not None or (min(name, used), max(name, used)) in copula.goals
    )
