"""Joins a law and one of its methods into a `Model`, which commands can draw from."""

from typing import Any

from rvgen.core.blocks import INT64_MAX, Block, Column, rows_per_block
from rvgen.core.errors import UsageError
from rvgen.core.model import Model, RowModel
from rvgen.core.source import Source, Streams, Supply
from rvgen.core.theory import Theory
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.overflow_watch import GLANCE, Watched
from rvgen.variates.methods.sampler import Dealt, Sampler


def checked_sampler(law: Law, supply: Supply, method: str = "auto", **options: Any) -> Sampler:
    """The law's sampler, watched for values that float64 or int64 cannot hold."""
    sampler = law.sampler(supply, method, **options)
    return Watched(law, sampler) if law.watched else sampler


def law_model(
    law: Law, supply: Supply, method: str = "auto", *, show_u: bool = False, **options: Any
) -> Model:
    if not law.replace:
        from rvgen.variates.laws.urn import urn_model

        return urn_model(law, supply, method, show_u or bool(options))
    return LawModel(law, supply, method, show_u, options)


class LawModel(RowModel):
    def __init__(
        self, law: Law, supply: Supply, method: str, show_u: bool, options: dict[str, Any]
    ) -> None:
        chosen = law.method(method, supply)
        self.law = law = law.for_method(chosen.name, **chosen.checked(options))
        self.sampler = checked_sampler(law, supply, chosen.name, **options)
        self.method = chosen.name if chosen.exact else f"{chosen.name} (approximate)"
        if show_u and self.sampler.width != 1:
            raise UsageError(
                f"--show-u needs a method with one uniform a value, such as inverse, "
                f"or else rejection; not {chosen.name}"
            )
        self.bare = not show_u
        value = Column("x", law.kind, law.labels)
        self.columns = (Column("u"), value) if show_u else (value,)
        self.block_rows = rows_per_block(self.sampler.cost)
        self.warnings = law.warnings
        self.by_row = self.sampler.by_row

    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        """So many values are enough to notice rounding."""
        return super().block(index, streams, max(wanted, GLANCE))

    def draw(self, source: Source, n: int) -> Block:
        if self.bare:
            return Block(self.sampler.draw(source, n))
        u = source.rows(n, 1)
        return Block([u[:, 0], self.sampler.draw(Dealt(u, source.supply, source.log), n)])

    def facts(self) -> dict[str, str]:
        return {"law": str(self.law), "method": self.method, **self.sampler.notes}

    def theory(self) -> list[Theory]:
        return [self.law.theory()] if self.bare else [Theory(), self.law.theory()]
