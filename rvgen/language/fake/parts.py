"""A fake value is a row of parts, each picked from a list, and then joined."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import Array, Floats
from rvgen.core.byte_slots import Cells
from rvgen.language import Frame
from rvgen.variates.methods.alias import AliasTable


class Part:
    """Different ASCII texts, with weights unless all are equally likely.

    `unique` keeps to the first `common` of them for as long as it can. A text with no weight is
    there only to give `unique` more values.
    """

    def __init__(self, texts: Any, weights: Any = None, common: int | None = None) -> None:
        self.texts, self.size = np.asarray(texts, "S"), len(texts)
        self.weights = None if weights is None else np.asarray(weights).astype(float)
        self.common = common or self.size
        self.cells = Cells.of_text(self.texts)
        self.varies = self.size > 1 and (self.weights is None or bool(self.weights[1:].any()))

    @cached_property
    def _alias(self) -> AliasTable:
        # Several guide tables of this size would not stay in the processor's cache together.
        return AliasTable(self.weights)

    def positions(self, u: Floats) -> Array:
        if self.weights is None:
            return np.minimum((u * self.size).astype(np.intp), self.size - 1)
        return self._alias(u)

    def pick(self, u: Floats) -> Cells:
        return self.cells.take(self.positions(u))


def picks(parts: Sequence[Part], frame: Frame) -> list[Cells]:
    """A text of each part for each row. Only a part that varies takes a uniform."""
    width = sum(part.varies for part in parts)
    u = iter(frame.uniforms(width).T if width else ())
    return [
        part.pick(next(u)) if part.varies else Cells.of(part.texts[:1].tolist()) for part in parts
    ]


def weighted(shares: Mapping[str, float]) -> Part:
    return Part(list(shares), list(shares.values()))


def optional(texts: Sequence[Any], chance: float, otherwise: str = "") -> Part:
    """One of `texts` with this chance. `unique` comes to them last."""
    weights = np.append(1 - chance, np.full(len(texts), chance / len(texts)))
    return Part([otherwise, *texts], weights, common=1)


def stages(parts: Sequence[Part]) -> list[list[range]]:
    """Every combination of positions once, in stages that each give a range for every part.

    The first stage has the common texts. Each later one opens up the rest of one more part.
    """
    opened = [range(part.common) for part in parts]
    found = [list(opened)]
    for i in sorted(range(len(parts)), key=lambda i: -parts[i].common):
        if parts[i].common < parts[i].size:
            found.append([*opened[:i], range(parts[i].common, parts[i].size), *opened[i + 1 :]])
            opened[i] = range(parts[i].size)
    return found
