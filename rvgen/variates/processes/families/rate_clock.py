"""Poisson arrivals at a changing rate, as the clock of a queue."""

import math

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.source import Source
from rvgen.variates.processes.base import State, Tile, delayed
from rvgen.variates.processes.families.poisson import InvertedPoisson, mass_at
from rvgen.variates.processes.rates.piecewise import Periodic, Piecewise


class RateClock:
    """As `Renewal`, for gaps drawn at rate 1. A tile's second column holds the true gaps."""

    def __init__(self, arrivals: InvertedPoisson) -> None:
        self.arrivals = arrivals

    def mean_gap(self) -> float:
        """Over the whole run, or else a table's cycle or last rate. NaN if that is not known."""
        rate, begin, end = self.arrivals.driver, self.arrivals.begin, self.arrivals.until
        if end == math.inf:
            if isinstance(rate, Piecewise) and rate.masses[-1] == math.inf:
                return 1 / float(rate.levels[-1])
            if not isinstance(rate, Periodic):
                return math.nan
            end = begin + rate.period
        mass = mass_at(rate, end) - mass_at(rate, begin)
        return (end - begin) / mass if mass > 0 else math.inf

    def start(self, source: Source, paths: int) -> State:
        """The state of the arrivals, and the time of the latest."""
        return *self.arrivals.start(source, paths), np.full(paths, self.arrivals.begin)

    def advance(self, state: State, gaps: Floats, offset: int) -> Tile:
        tile = self.arrivals.advance(state[:2], gaps, offset)
        # Once the rate has died away the times are infinite. Those rows are never written.
        times = np.where(np.isfinite(tile.columns[0]), tile.columns[0], -np.inf)
        times = np.maximum(np.maximum.accumulate(times, axis=1), state[2][:, np.newaxis])
        columns = [times, times - delayed(state[2], times)]
        return tile._replace(columns=columns, state=(*tile.state, times[:, -1]))
