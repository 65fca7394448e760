"""A base for discrete laws whose mass may fit in a table, with the methods that tables allow."""

from abc import abstractmethod
from functools import cached_property, partial

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.source import Supply
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.methods.alias import AliasTable
from rvgen.variates.methods.guide import GuideTable, SequentialSearch, cumulative
from rvgen.variates.methods.sampler import Converted, Inversion, Sampler

MAX_TABLE = 1 << 21
# Terms this far below the greatest are left out: together they are far below 2^-53.
NEGLIGIBLE = 1e-33
FITS = f"a distribution whose mass fits in a table of {MAX_TABLE:,} values"


class PmfTable:
    """Values in rising order, with weights."""

    def __init__(self, values: Array, weights: Floats) -> None:
        self.values = values
        self.weights = weights
        whole = values.dtype.kind == "i"
        self.consecutive = whole and int(values[-1]) - int(values[0]) == len(values) - 1

    @cached_property
    def guide(self) -> GuideTable:
        return GuideTable(self.weights)

    @cached_property
    def sums(self) -> tuple[Floats, Floats]:
        """Both tails below the first value, and then at each value."""
        cdf, sf = cumulative(self.weights)
        return np.append(0.0, cdf), np.append(1.0, sf)

    def tails(self, x: Array) -> tuple[Floats, Floats]:
        places = np.searchsorted(self.values, x, side="right")
        return self.sums[0][places], self.sums[1][places]

    def at(self, positions: Array) -> Array:
        """The values at these positions, which it may overwrite."""
        if not self.consecutive:
            return self.values.take(positions)
        if self.values[0]:
            positions += self.values[0]
        return positions

    def quantile(self, u: Floats) -> Array:
        return self.at(self.guide(u))


_table_method_of = partial(method_of, valid=FITS, when=lambda law: law.table is not None)


class Tabled(Law):
    """A discrete law that may fit in a table.

    A subclass gives `tabulate`, which is called only for fixed parameters. It gets `table`, and
    where there is one, the methods `guide`, `alias`, `sequential` and `sorted`.
    """

    discrete = True

    @abstractmethod
    def tabulate(self) -> PmfTable | None:
        """The table for fixed parameters, if the mass fits in one."""

    @cached_property
    def table(self) -> PmfTable | None:
        with np.errstate(all="ignore"):
            return None if self.varies else self.tabulate()

    def listing(self) -> tuple[Array, Floats]:
        """The values and their weights, in the order that a sequential search tries them."""
        assert self.table is not None
        return self.table.values, self.table.weights

    @_table_method_of("Chen and Asau (1974)", inverts=True)
    def by_guide(self, supply: Supply) -> Sampler:
        """Inversion, with a table that says where to start the search."""
        assert self.table is not None
        # A native uniform never lies beyond the table; another may, and `quantile` sees to that.
        return Inversion(self.table.quantile if supply.native else self.quantile)

    @_table_method_of("Walker (1977); Vose (1991)")
    def by_alias(self, supply: Supply) -> Sampler:
        """One uniform picks a column, then the column's own value or its alias."""
        assert self.table is not None
        return Converted(self.table.at, Inversion(AliasTable(self.table.weights)))

    @_table_method_of("Devroye (1986), ch. III.2")
    def by_sequential(self, supply: Supply) -> Sampler:
        """Compares u with the running sum of the probabilities, in their order."""
        return SequentialSearch(*self.listing())

    @_table_method_of("Devroye (1986), ch. III.2")
    def by_sorted(self, supply: Supply) -> Sampler:
        """The sequential search with the likeliest value first."""
        values, weights = self.listing()
        # Single precision keeps rounding from deciding between equally likely values.
        order = np.argsort(-(weights / weights.max()).astype(np.float32), kind="stable")
        return SequentialSearch(values[order], weights[order])
