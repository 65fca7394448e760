"""The distributions that users give for a process's steps and times, with their checks."""

import math

import numpy as np

from rvgen.core import Array, Floats, Kind, Source, Supply, UsageError, as_moment, rows_per_block
from rvgen.variates.engines.native import trial_source
from rvgen.variates.laws import Law, checked_sampler
from rvgen.variates.methods.sampler import Composed, Sampler
from rvgen.variates.processes.base import Fault, fault
from rvgen.variates.processes.paths.running_sums import ROUNDING

TRIAL_DRAWS = 4096


def together(*parts: Sampler) -> Sampler:
    """A float from each sampler for every step. From a sequence, a step takes its own in turn."""
    return Composed(_side_by_side, *parts)


def _side_by_side(*draws: Array) -> Floats:
    return np.array(draws, np.float64).T


class StepLaw(Sampler):
    """The law that was given for an option, which must be a law of numbers."""

    def __init__(self, law: Law, option: str, supply: Supply) -> None:
        if not (law.kind.numeric or law.kind is Kind.BOOL):
            found = f"{law} gives {law.kind.value}s"
            raise UsageError(f"{option} must be a distribution of numbers, and {found}")
        self.law, self.option = law, option
        self.sampler = checked_sampler(law, supply)
        self.tile_values = rows_per_block(self.sampler.cost)

    def draw(self, source: Source, n: int) -> Floats:
        return self.sampler.draw(source, n).astype(np.float64, copy=False)

    def moments(self) -> tuple[float | None, float | None]:
        """The mean and the variance, each None if it is unknown."""
        mean, variance = map(as_moment, self.law.moments())
        return mean, variance

    def trial(self) -> Floats:
        """Some draws under a fixed seed, to catch an unsuitable law before any row is made."""
        with np.errstate(all="ignore"):
            return self.draw(trial_source(), min(TRIAL_DRAWS, self.tile_values))


class Durations(StepLaw):
    """A law of times. It may reach below 0 in principle, as normal(60, 5) does, but no draw may."""

    def __init__(self, law: Law, option: str, supply: Supply, *, passing: bool = False) -> None:
        """With `passing`, time must pass: the draws may not all be 0."""
        super().__init__(law, option, supply)
        low, high = law.support
        if not low >= 0 and (least := self.trial().min()) < 0:
            raise self._negative(least)
        if passing and (high == 0 or (low <= 0 and not self.trial().any() and not self.mean())):
            raise UsageError(f"{option} {law} is always 0, so time would never pass")

    def mean(self) -> float:
        """The mean, or an estimate where it is not known."""
        known = self.moments()[0]
        return float(self.trial().mean()) if known is None or math.isnan(known) else known

    def repeats(self) -> bool:
        """Whether some times have a chance of their own, as they must if events are to coincide."""
        return self.law.discrete or not np.diff(np.sort(self.trial())).all()

    def slack(self) -> float:
        """The share of a sum of draws that may be rounding. Whole numbers have none."""
        return ROUNDING if self.law.kind is Kind.FLOAT else 0.0

    def faults(self, draws: Floats) -> list[Fault]:
        return fault(draws < 0, lambda path, step: self._negative(draws[path, step]))

    def _negative(self, value: float) -> UsageError:
        hint = f", such as 'truncate({self.law}, 0, inf)'" if self.law.support[1] > 0 else ""
        problem = f"{self.option} gave the negative time {value:.4g}"
        return UsageError(f"{problem}. Use a distribution that stays at or above 0{hint}")
