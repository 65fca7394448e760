"""Finding values that a law cannot give, of which one is enough to fail the data."""

import math

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.theory import Distribution
from rvgen.reports.goodness.data_rounding import Rounding
from rvgen.reports.goodness.reference_sample import Reference
from rvgen.reports.number_format import LARGEST
from rvgen.reports.statistics.sorted_runs import Groups

SUSPECTS = 256


def restored(value: float) -> float:
    """The value as it was given: tests store an infinite one as the greatest float."""
    return value * math.inf if abs(value) == LARGEST else value


def off_atoms(
    values: Floats, law: Distribution, rounding: Rounding, whole: bool
) -> tuple[Floats, Array]:
    """The atoms that distinct values stand for, as 0.333 does for 1/3, and a mask of the rest."""
    if whole:
        low, high = law.support
        wrong = (values != np.rint(values)) | (values < float(low)) | (values > float(high))
        if not isinstance(law, Reference):
            wrong[~wrong] = law.density(values[~wrong]) == 0
        return values, wrong
    atoms, wrong = values.copy(), law.density(values) == 0
    if not wrong.any():
        return atoms, wrong
    odd = values[wrong]
    slack = rounding.slack(odd) if rounding.decimals else rounding.blur(odd)
    below, above = law.cdf(odd - slack), law.cdf(odd + slack)
    near = np.flatnonzero(wrong)[above > below]
    if len(near):
        atoms[near] = law.quantile(((below + above) / 2)[above > below])
    wrong[near] = False
    return atoms, wrong


def off_support(groups: Groups, law: Distribution, rounding: Rounding) -> Array:
    """A mask of the groups that lie beyond the ends of a law, or in a gap of it."""
    least, greatest = (float(end) for end in law.support)
    low, high = groups.low - rounding.slack(groups.low), groups.high + rounding.slack(groups.high)
    wrong = (high < least) | (low > greatest)
    if isinstance(law, Reference):
        return np.asarray(wrong)
    # Try the values beside the widest spaces, in case few lie in a gap, and an even spread.
    room = np.argsort(high[:-1] - low[1:])[:SUSPECTS]
    suspects = np.unique([*room, *(room + 1), *range(0, len(low), len(low) // SUSPECTS + 1)])
    suspects = suspects[law.density(groups.low[suspects]) == 0]
    if len(suspects):
        below, above = law.cdf(low[suspects]), law.cdf(high[suspects])
        # In a far tail the density only underflows; the test of extremes covers that case.
        wrong[suspects] |= (above <= below) & (below > 0) & (above < 1)
    return np.asarray(wrong)
