"""Uniform points on a sphere, or in the ball inside it."""

import math

import numpy as np

from rvgen.core import Source, Supply, Theory, UsageError, format_number
from rvgen.core.blocks import Array, Floats, rows_per_block
from rvgen.variates.laws import find_law
from rvgen.variates.methods.sampler import Trials
from rvgen.variates.vectors import base

METHODS = ("normal", "rejection")
# The ball fills a 3,000th of its cube here, and less than half as much in each further dimension.
MAX_REJECTION_DIM = 12


class Sphere(base.VectorModel):
    """`normal` scales a row of normals (Muller 1959); `rejection` keeps points of the cube."""

    def __init__(
        self, dim: int, radius: float, ball: bool, supply: Supply, method: str = "auto"
    ) -> None:
        if not 1e-300 <= radius <= 1e300:
            raise UsageError(f"--radius must be from 1e-300 to 1e300, not {format_number(radius)}")
        self.dim, self.radius, self.ball = dim, radius, ball
        self.columns = base.named_columns(dim)
        self.trials = _in_cube(dim, supply) if method == "rejection" else None
        self.normals = base.Normals(supply, dim)
        self.width = None if self.trials else self.normals.width + (1 if ball else 0)
        self.block_rows = rows_per_block(max(dim, self.trials.cost if self.trials else 1))
        self.by_row = supply.native and not (self.trials or ball)

    def vectors(self, source: Source, n: int) -> Array:
        x = (self.trials or self.normals).draw(source, n)
        if not (self.trials and self.ball):
            lengths = np.sqrt(np.einsum("ij,ij->i", x, x))
            if not lengths.all():
                # Uniforms of exactly 1/2 point nowhere.
                x[lengths == 0, 0] = 1.0
                lengths[lengths == 0] = 1.0
            x /= lengths[:, np.newaxis]
            if self.ball:
                x *= source.rows(n, 1) ** (1 / self.dim)
        if self.radius != 1:
            x *= self.radius
        return x

    def facts(self) -> dict[str, str]:
        shape = "in a ball" if self.ball else "on a sphere"
        law = f"uniform {shape} of radius {format_number(self.radius)} in {self.dim} dimensions"
        if self.trials:
            return {"law": law, "method": "rejection"} | self.trials.notes
        return {"law": law, "method": "normal"}

    def theory(self) -> list[Theory]:
        # A point in a ball is a point on the sphere in two more dimensions, less two entries.
        dim, radius = self.dim + 2 if self.ball else self.dim, self.radius
        law = find_law("categorical")([-radius, radius])
        if dim > 1:
            share = find_law("beta")((dim - 1) / 2, (dim - 1) / 2)
            law = base.LocationScale(share, -radius, 2 * radius)
        return [Theory(law, 0.0, radius * radius / dim)] * self.dim

    def correlations(self) -> Array | None:
        return np.eye(self.dim) if self.dim <= base.MAX_CORRELATED else None


def _in_cube(dim: int, supply: Supply) -> Trials:
    if supply is Supply.POINTS:
        designed = "designed points, which need the same number of uniforms for every row"
        raise UsageError(f"--method rejection would be biased on {designed}; use --method normal")
    if dim > MAX_REJECTION_DIM:
        problem = f"--method rejection is limited to {MAX_REJECTION_DIM} dimensions, not {dim}"
        cause = "beyond that the ball is almost none of its cube"
        raise UsageError(f"{problem}: {cause}; use --method normal")
    return Trials(_trial, dim, (math.pi / 4) ** (dim / 2) / math.gamma(dim / 2 + 1))


def _trial(u: Floats) -> tuple[Array, Array]:
    x = 2 * u - 1
    return x, np.einsum("ij,ij->i", x, x) <= 1
