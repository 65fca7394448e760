"""Dice and coins."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array
from rvgen.language import Call, Constant, Draw, Frame, Outcomes, Term, fixed_whole
from rvgen.language.forms.many_draws import Sum
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.laws.families.randint import RandInt

# The most multiplications spent on the chances of a total.
MOST_WORK = 2e8
MOST_SIDES_LISTED = 100_000


class Dice(Sum):
    """The total of some dice, each of which is rolled."""

    def __init__(self, call: Call, count: Term | None = None, sides: Term | None = None) -> None:
        place = call.place
        self.dice = fixed_whole(count, "the number of dice", INT64_MAX) if count else 1
        self.sides = fixed_whole(sides, "the number of sides", INT64_MAX) if sides else 6
        if not (self.dice and self.sides):
            raise place.error("a roll needs at least one die and one side, as in 2d6")
        if self.dice * self.sides > INT64_MAX:
            raise place.error("the total of these dice is past what int64 holds")
        super().__init__(place, Draw(place, RandInt(1, self.sides)), Constant(place, self.dice))

    @cached_property
    def outcomes(self) -> Outcomes | None:
        count, sides = self.dice, self.sides
        underflows = count * math.log10(sides) > 300
        if underflows or sides > MOST_SIDES_LISTED or count * (count - 1) * sides**2 > MOST_WORK:
            return None
        chances = one = np.full(sides, 1 / sides)
        for _ in range(count - 1 if sides > 1 else 0):
            chances = np.convolve(chances, one)
        return Outcomes(np.arange(count, count * sides + 1), chances)

    def compute(self, frame: Frame, *values: Any) -> Array:
        if self.dice == 1 and frame.way.supply.native:
            return frame.run(self.term).data
        return super().compute(frame, *values)

    def law(self) -> Law | None:
        return self.term.law() if self.dice == 1 else super().law()


def coin(call: Call) -> Term:
    return Draw(call.place, Categorical(["heads", "tails"]))
