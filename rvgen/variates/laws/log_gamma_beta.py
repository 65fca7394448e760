"""The gamma and beta laws on a log scale, where neither end underflows.

They are not in the registry: gamma, beta, t, f and their kin are transforms of them.
"""

from functools import cached_property

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.core.numerics import gamma_beta_integrals, special
from rvgen.core.numerics.floats import expit, patch
from rvgen.variates.laws.bases.scaled import Solved
from rvgen.variates.laws.params import POSITIVE, Value, param


def check_shapes(*shapes: Value) -> None:
    """Below this, even the logarithm of a gamma variate overflows."""
    if (least := min(np.min(shape) for shape in shapes)) < 1e-301:
        raise UsageError(
            f"a shape of {format_number(least)} (or twice as many degrees of freedom) is too "
            "small for float64 to work with; the least is 1e-300"
        )


def normal_score(odds: Floats) -> Value:
    """The standard normal quantile at these log-odds."""
    return np.copysign(special.ndtri(expit(-np.abs(odds))), odds)


class LogGamma(Solved):
    """log(G / shape) for a gamma variate G with scale 1."""

    name = "gamma"
    shape: Value = param(POSITIVE, "the shape")

    def prepare(self) -> None:
        check_shapes(self.shape)

    @cached_property
    def _log_peak(self) -> Value:
        return np.log(self.shape) + gamma_beta_integrals.log_poisson(self.shape, self.shape)

    def standard_log_density(self, z: Floats) -> Value:
        return self._log_peak - np.where(
            z > 600, np.exp(z + np.log(self.shape)), self.shape * _excess(z)
        )

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        if np.all(self.shape > gamma_beta_integrals.SADDLEPOINT_SHAPE):
            # z has digits that shape * exp(z) would lose.
            z, spread = np.clip(z, -1, 1), np.sqrt(self.shape)
            root, score = np.sign(z) * spread * np.sqrt(2 * _excess(z)), spread * np.expm1(z)
            lower, upper = (
                gamma_beta_integrals.saddlepoint(s * root, s * score, s * 2 / spread)
                for s in (1, -1)
            )
            return lower, upper
        log_x = z + np.log(self.shape)
        x = np.where(np.abs(z) < 600, self.shape * np.exp(z), np.exp(log_x))
        return gamma_beta_integrals.gamma_tails(self.shape, x, log_x)

    def guess(self, odds: Floats) -> Value:
        """The greater of Wilson and Hilferty's cube and the first term of the series."""
        shape = self.shape
        cube = 3 * np.log1p(normal_score(odds) / (3 * np.sqrt(shape)) - 1 / (9 * shape))
        series = (special.gammaln(shape + 1) - np.logaddexp(0, -odds)) / shape - np.log(shape)
        return np.fmax(cube, np.where(shape < 1e6, series, np.nan))


def _excess(z: Floats) -> Value:
    """exp(z) - 1 - z, without cancellation."""
    return patch(np.expm1(z) - z, np.abs(z) < 0.1, _small_excess, z)


def _small_excess(z: Floats) -> Value:
    return gamma_beta_integrals.deviance(1.0, np.exp(z), -np.expm1(z))


class LogitBeta(Solved):
    """log(X / (1 - X)) for a beta variate X."""

    name = "beta"
    a: Value = param(POSITIVE, "the first shape")
    b: Value = param(POSITIVE, "the second shape")

    def prepare(self) -> None:
        check_shapes(self.a, self.b)

    def standard_log_density(self, z: Floats) -> Value:
        p, q = expit(z), expit(-z)
        near = gamma_beta_integrals.log_beta_kernel(self.a, self.b, p, q)
        far = np.minimum(p, q) * np.minimum(self.a + self.b, 1) < 1e-290
        return patch(near, far, _far_log_density, self.a, self.b, z)

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        return gamma_beta_integrals.logit_beta_tails(self.a, self.b, z)

    def guess(self, odds: Floats) -> Value:
        """A normal approximation, kept within the bounds that each tail's first term gives."""
        a, b = self.a, self.b
        normal = np.log(a) - np.log(b) + normal_score(odds) * np.sqrt(1 / a + 1 / b)
        log_beta = special.betaln(a, b)
        least = (np.log(a) + log_beta - np.logaddexp(0, -odds)) / a
        most = (np.logaddexp(0, odds) - np.log(b) - log_beta) / b
        tails = np.where(least < -2, least, np.where(most > 2, most, normal))
        return np.where(np.minimum(a, b) < 1, np.clip(tails, least, most), normal)


def _far_log_density(a: Value, b: Value, z: Floats) -> Value:
    return -a * np.logaddexp(0, -z) - b * np.logaddexp(0, z) - special.betaln(a, b)
