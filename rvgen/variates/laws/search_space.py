"""What the two searches for parameters share: the fit to data, and the one for percentiles."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rvgen.core import Floats, expit
from rvgen.variates.laws import Facts, Params, Start

# Parameters that are in the data's own units and may have either sign.
LOCATIONS = ("loc", "mean", "low", "mode", "high")


def facts_of(x: Floats, counts: Floats) -> Facts:
    """The facts of distinct, rising values that occur so many times each."""
    shares = counts / counts.sum()
    mean = shares @ x
    centred = x - mean
    variance = shares @ centred**2
    points = x[np.searchsorted(np.cumsum(shares), [0.01, 0.25, 0.5, 0.75, 0.99])]
    spread = (points[3] - points[1]) / 1.349 or np.sqrt(variance)
    logs, log_shares = np.log(x[x > 0]), shares[x > 0] / shares[x > 0].sum()
    log_mean = log_shares @ logs
    return Facts(
        low=x[0],
        high=x[-1],
        mean=mean,
        variance=variance,
        skew=shares @ (centred**2 * (centred / variance)) / np.sqrt(variance),
        median=points[2],
        spread=spread,
        reach=((points[2] - points[0]) / spread, (points[4] - points[2]) / spread),
        log_mean=log_mean,
        log_sd=np.sqrt(log_shares @ (logs - log_mean) ** 2),
        fixed={},
    )


def with_fixed(params: Params, start: Start, fixed: Mapping[str, Any]) -> Start:
    """The start with the fixed values, less any that they replace, as `scale` does `rate`."""
    replaced = {param.instead_of for param in params if param.name in fixed}
    values = {name: value for name, value in start.values.items() if name not in replaced}
    return start._replace(values=values | dict(fixed))


class SearchSpace:
    """Maps unbounded coordinates to the `free` parameters. The origin is the start.

    A coordinate has no unit, so a search takes the same path whatever the unit of the data.
    """

    def __init__(self, params: Params, start: Start, free: Sequence[str], spread: float) -> None:
        self.start, self.free, self.spread = start.values, free, spread
        ends = {param.name: param.domain.ends for param in params} | dict(start.ends)
        self.ends = [ends[name] for name in free]

    def values(self, point: Floats) -> dict[str, Any]:
        """Every parameter at this point."""
        values = dict(self.start)
        for name, (low, high), z in zip(self.free, self.ends, point, strict=True):
            start = np.float64(values[name])
            if high < np.inf:
                odds = np.log((start - low) / (high - start))
                values[name] = low + (high - low) * float(expit(np.array([odds + z]))[0])
            elif low > -np.inf:
                values[name] = low + (start - low) * np.exp(z)
            elif name.rstrip("0123456789") in LOCATIONS:
                values[name] = start + self.spread * z
            else:
                values[name] = start + np.sinh(z)
        return values
