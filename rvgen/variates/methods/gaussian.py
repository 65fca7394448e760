"""Ways to make a standard normal."""

from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Generator, Supply
from rvgen.core.numerics import special
from rvgen.variates.methods.sampler import Inversion, Native, Sampler, Transform, Trials

HALF_NORMAL_RATE = 0.7601734505331403  # sqrt(pi / 2e)


def standard_normal(supply: Supply) -> Sampler:
    """The normals that other methods are built from on this supply."""
    if supply.native:
        return Native(_ziggurat, by_row=True)
    return Transform(_r_inversion, 2) if supply is Supply.R else Inversion(_quantile)


def _ziggurat(generator: Generator, n: int) -> Array:
    return generator.standard_normal(n)


def _quantile(u: Floats) -> Any:
    return special.ndtri(u)


def _r_inversion(u: Floats) -> Any:
    return special.ndtri((np.floor(2.0**27 * u[:, 0]) + u[:, 1]) / 2.0**27)


def _box_muller(u: Floats) -> Array:
    radius = np.sqrt(-2 * np.log(u[:, 0]))
    angle = 2 * np.pi * u[:, 1]
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _polar(u: Floats) -> tuple[Array, Array]:
    v = 2 * u - 1
    square = v[:, 0] ** 2 + v[:, 1] ** 2
    v *= np.sqrt(-2 * np.log(square) / square)[:, np.newaxis]
    return v, (square > 0) & (square < 1)


def _half_normal_trial(u: Floats) -> tuple[Array, Array]:
    """An Exp(1) candidate -log(u1), kept if u2 <= exp(-(y - 1)^2 / 2)."""
    y = 0.0 - np.log(u[:, 0])
    return y, (u[:, 1] <= _half_normal_chance(y)) & (y < np.inf)


def _half_normal_chance(y: Floats) -> Floats:
    return np.exp(-0.5 * (y - 1) ** 2)


def signed(size: Array, u: Floats) -> Array:
    """Positive if u <= 1/2, as in Ross, Simulation, ch. 5.2."""
    return np.copysign(size, 0.5 - u)


BOX_MULLER = Transform(_box_muller, 2, yields=2)
POLAR = Trials(_polar, 2, np.pi / 4, yields=2)
HALF_NORMAL = Trials(_half_normal_trial, 2, HALF_NORMAL_RATE, chance=_half_normal_chance)
