"""The law of an angle."""

import numpy as np

from rvgen.core import Array, Floats, Generator, Supply
from rvgen.core.numerics import special
from rvgen.core.numerics.quadrature import log_integral
from rvgen.variates.laws import NON_NEGATIVE, REAL, Facts, Start, Value, method_of, param
from rvgen.variates.laws.continuous import Solved, normal_score
from rvgen.variates.methods.sampler import Converted, Native, Sampler, Trials, until_accepted


class VonMises(Solved):
    """The von Mises distribution: density in proportion to exp(kappa * cos(x - mean))."""

    summary = "An angle in radians, from mean - pi to mean + pi"
    mean: Value = param(REAL, "the mean direction", aliases=("mu", "loc"))
    kappa: Value = param(NON_NEGATIVE, "the concentration", aliases=("concentration",))
    example = {"mean": 0, "kappa": 4}
    standard_range = (-np.pi, np.pi)
    fastest = "best-fisher"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        circle = data.high - data.low > 5.5 and -np.pi <= data.low and data.high <= 2 * np.pi
        mean = np.clip(data.mean, data.high - 3.14159, data.low + 3.14159)
        values = {"mean": mean, "kappa": 1 / data.variance}
        return [Start(values, unless_named="" if circle else "the values do not go round a circle")]

    def prepare(self) -> None:
        self.loc = self.mean
        # Best and Fisher's constants in half-angle form, which keeps its digits for any kappa.
        self.least = 0.5 + 0.25 / (np.hypot(self.kappa, 0.5) + self.kappa)
        self.spread = np.sqrt(self.least / 2) / np.sqrt(self.least / 2 + self.kappa)

    def standard_moments(self) -> tuple[Value, Value]:
        def log_term(z: Floats) -> Value:
            return self.standard_log_density(z) + 2 * np.log(np.hypot(z, self.spread))

        half = np.exp(log_integral(log_term, np.pi + 0 * self.kappa, 4 * self.spread))
        return 0.0, 2 * half - self.spread**2

    def standard_log_density(self, z: Floats) -> Value:
        return self._log_height(z) - np.log(2 * np.pi * special.i0e(self.kappa))

    def _log_height(self, z: Floats) -> Value:
        return -2 * (np.sqrt(self.kappa) * np.sin(z / 2)) ** 2

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        size = np.abs(z)
        decay = 1 / (0.25 + np.sqrt(self.kappa) / 2 + self.kappa * np.sin(size) / 2)
        tail = np.exp(log_integral(lambda t: self._log_height(size + t), np.pi - size, decay))
        tail /= 2 * np.pi * special.i0e(self.kappa)
        return np.where(z < 0, tail, 1 - tail), np.where(z < 0, 1 - tail, tail)

    def guess(self, odds: Floats) -> Value:
        """The nearer to the mean of a normal approximation and the uniform law."""
        normal = 2 * np.arcsin(np.abs(normal_score(odds)) / (2 * np.sqrt(self.kappa)))
        return np.copysign(np.fmin(normal, np.pi * np.tanh(np.abs(odds) / 2)), odds)

    @method_of("Best and Fisher (1979)")
    def by_best_fisher(self, supply: Supply) -> Sampler:
        """Rejection from a wrapped Cauchy envelope, two uniforms a trial."""
        if self.varies:
            return Native(self._generate)
        return Converted(self._angle, Trials(self._trial, 2, float(self._acceptance())))

    def _acceptance(self) -> Value:
        if self.kappa >= 500:
            return 0.6577  # the limit as kappa grows; I0 would soon overflow
        # The envelope is the density over c exp(1 - c), so its mass is an integral of 1 / c.
        mass = np.exp(self.least - 1) * self.spread / self.least
        return min(1.0, np.i0(self.kappa) * np.exp(-self.kappa) / mass)

    def _trial(self, u: Floats) -> tuple[Array, Array]:
        """The candidate is the tangent of half the angle."""
        tangent = self.spread * np.tan(np.pi * (u[:, 0] - 0.5))
        square = tangent * tangent
        c = self.least + self.kappa * (2 * square / (1 + square))
        return tangent, u[:, 1] <= c * np.exp(1 - c)

    def _angle(self, tangent: Array) -> Array:
        return self.place(2 * np.arctan(tangent))

    def _generate(self, generator: Generator, n: int) -> Array:
        def trial(rows: Array) -> tuple[Array, Array]:
            return self.take(rows)._trial(generator.random((len(rows), 2)))

        return self._angle(until_accepted(trial, n))
