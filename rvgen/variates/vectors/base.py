"""What the models of vectors share."""

from abc import abstractmethod
from functools import lru_cache

import numpy as np

from rvgen.core import RowModel, RunError, Source, Supply, UsageError
from rvgen.core.blocks import Array, Block, Column, Floats, Kind
from rvgen.variates.laws import Law
from rvgen.variates.laws.continuous import Shifted
from rvgen.variates.laws.families.gamma import Gamma
from rvgen.variates.methods.gammas import SAFE_SHAPE
from rvgen.variates.methods.gaussian import standard_normal
from rvgen.variates.methods.sampler import in_rows
from rvgen.variates.vectors.covariance import Names

# For models that hold no matrix.
MAX_COLUMNS = 1_000_000
# The logarithm of the least positive float64.
LOG_TINY = -744.4
# If more than this share of the values underflows, the user is warned.
NOTICEABLE = 1e-6
# A model that holds no matrix gives the correlations of at most this many columns.
MAX_CORRELATED = 1000


class VectorModel(RowModel):
    """Independent rows that form a matrix of one dtype.

    A subclass sets `columns`, `block_rows` and `width`, and writes `vectors`. That may make several
    whole-column draws in turn: `draw` sees to it that each row still gets consecutive uniforms.
    """

    # The uniforms that one row takes from a supply that is not native. None if `vectors` already
    # takes its uniforms row by row.
    width: int | None = None

    @abstractmethod
    def vectors(self, source: Source, n: int) -> Array:
        """`n` rows as a matrix."""

    def draw(self, source: Source, n: int) -> Block:
        if self.width is None:
            return Block(self.vectors(source, n))
        return Block(in_rows(source, n, self.width, self.vectors))


def named_columns(dim: int, names: Names = None, kind: Kind = Kind.FLOAT) -> tuple[Column, ...]:
    if dim > MAX_COLUMNS:
        raise UsageError(f"a vector may have {MAX_COLUMNS:,} entries, not {dim:,}")
    if names:
        return tuple(Column(name, kind) for name in names)
    return (_recent_columns if dim <= MAX_CORRELATED else _numbered)(dim, kind)


def _numbered(dim: int, kind: Kind) -> tuple[Column, ...]:
    return tuple(Column(f"x{number}", kind) for number in range(1, dim + 1))


_recent_columns = lru_cache(8)(_numbered)


def checked_finite(values: Array, source: Source) -> Array:
    """The values, or an error if a sequential engine's 0 or 1 has made one infinite."""
    if source.supply.sequential and not np.isfinite(values).all():
        raise RunError(
            "a uniform of exactly 0 or 1 came up, and it has no finite normal or gamma variate; "
            "use an engine that never gives one, such as minstd"
        )
    return values


class LocationScale(Shifted):
    """The law of one column, for its theory."""

    def __init__(self, law: Law, loc: float, scale: float) -> None:
        self.name, self.inner, self.loc, self.scale = law.name, law, loc, scale


class Normals:
    """Rows of `count` standard normals."""

    def __init__(self, supply: Supply, count: int) -> None:
        self.count = count
        self.sampler = standard_normal(supply)
        self.width = count * (self.sampler.width or 1)

    def draw(self, source: Source, n: int) -> Floats:
        values = self.sampler.draw(source, n * self.count)
        return checked_finite(values, source).reshape(n, self.count)


class Gammas:
    """Rows of gamma variates with scale 1, one of each shape."""

    def __init__(self, shapes: Floats) -> None:
        self.shapes = shapes
        self.width = shapes.shape[-1]

    def draw(self, source: Source, n: int) -> Floats:
        same = self.shapes.ndim == 1 and self.shapes.min() == self.shapes.max()
        law = Gamma(self.shapes[0] if same else np.full((n, self.width), self.shapes).ravel())
        values = law.sampler(source.supply).draw(source, n * self.width)
        return checked_finite(values, source).reshape(n, self.width)


class LogGammas:
    """Rows of `unit` times the logarithms of gamma variates, for shapes at which they underflow.

    G(a) is G(a + 1) U^(1/a) (Stuart 1962). `unit` keeps log(U) / a finite for any a.
    """

    def __init__(self, shapes: Floats) -> None:
        self.unit = max(float(shapes.min()) if shapes.ndim == 1 else 0, 1e-290)
        self.weights = self.unit / shapes
        self.boosted = Gammas(shapes + 1)
        self.width = 2 * self.boosted.width

    def draw(self, source: Source, n: int) -> Floats:
        logs = np.log(self.boosted.draw(source, n))
        logs *= self.unit
        logs += np.log(source.rows(n, self.boosted.width)) * self.weights
        return checked_finite(logs, source)


def gammas_for(shapes: Floats) -> Gammas | LogGammas:
    """With a row of shapes for each vector, one row's shapes must not decide another's method."""
    return Gammas(shapes) if shapes.ndim == 1 and shapes.min() >= SAFE_SHAPE else LogGammas(shapes)
