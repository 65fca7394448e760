"""Rejection as a stage of a longer method, and rejection with a law for each row."""

from collections.abc import Callable

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import RunError
from rvgen.core.source import Source
from rvgen.variates.methods.sampler import Trials
from rvgen.variates.methods.variable_width import Scanning, WidthScan

# Each user of `until_accepted` keeps over a fifth of its trials, so this many rounds cannot pass.
MAX_ROUNDS = 1000


def until_accepted(trial: Callable[[Array], tuple[Array, Array]], n: int) -> Array:
    """`n` values, where `trial(rows)` gives candidates for some rows and a mask of keepers."""
    values, accepted = trial(np.arange(n))
    rows = np.flatnonzero(~accepted)
    for _ in range(MAX_ROUNDS):
        if not len(rows):
            return values
        values[rows], accepted = trial(rows)
        rows = rows[~accepted]
    raise RunError("no candidate is accepted: the parameters are past what float64 can work with")


def scan_trials(ends: Array, candidates: Array, accepted: Array, source: Source) -> WidthScan:
    """The scan of a rejection, from the end and the outcome of a trial begun at each place."""
    places = np.arange(len(ends))
    final = accepted | (ends == len(ends) - 1)
    last, failures = np.where(final, places, ends), (~final).astype(np.intp)
    # Pointer doubling: each round skips twice as many failed trials.
    while not final[last].all():
        failures += failures[last]
        last = last[last]

    def values(starts: Array) -> Array:
        source.log.count(trials=len(starts) + failures[starts].sum(), accepted=len(starts))
        return np.asarray(candidates[last[starts]])

    return WidthScan(ends[last], values)


class ScannedTrials(Scanning):
    """`Trials` in the form that `Chained` needs."""

    def __init__(self, trials: Trials) -> None:
        super().__init__(trials.uniforms / trials.rate)
        self.trials = trials

    def scan(self, u: Floats, source: Source) -> WidthScan:
        width = self.trials.uniforms
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(u, (0, width + 1)), width)
        ends = np.minimum(np.arange(len(u) + 2) + width, len(u) + 1)
        return scan_trials(ends, *self.trials.trial(windows), source)
