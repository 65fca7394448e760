"""What a process needs of a rate that is given as a formula in t."""

from typing import Protocol

from rvgen.core.blocks import Array, Floats


class Formula(Protocol):
    text: str

    def __call__(self, t: Array, /) -> Floats: ...

    def bounds(self, low: Floats, high: Floats, /) -> tuple[Floats, Floats]:
        """The least and the most that it can be between each pair of times."""

    def most(self, low: Floats, high: Floats, /) -> Floats: ...
