"""The gamma law, and those that are a power of it."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from rvgen.core import Array, Floats, Generator, Supply, UsageError, format_number, patch, pick
from rvgen.core.numerics import gamma_beta, special
from rvgen.variates.laws import Law, continuous, method_of, native_method_of
from rvgen.variates.laws.continuous import LOC, SCALE, SHAPE, Solved, Symmetric, Transformed
from rvgen.variates.laws.params import NATURAL, POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gammas
from rvgen.variates.methods.sampler import MAX_TERMS, Converted, Inversion, Sampler, Summed

RATE = param(POSITIVE, "the rate, 1/scale", 1.0, ("lambda", "beta"))
OR_SCALE = param(POSITIVE, "the scale, 1/rate", None, ("theta",), instead_of="rate")


class FromGammas(Law):
    """A law whose fastest method is built on NumPy's gamma sampler."""

    @property
    def fastest(self) -> str:
        return "numpy"

    @native_method_of(
        gammas.CITATION, by_row=lambda law: isinstance(law, Gamma) and bool(law.shape >= 1)
    )
    @abstractmethod
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """Built on NumPy's gamma sampler, a compiled squeeze on ziggurat normals."""


class Gamma(FromGammas, Transformed):
    """The gamma distribution: density rate^shape x^(shape - 1) exp(-rate x)/Gamma(shape), x > 0."""

    summary = "Positive and skewed; a sum of exponential waits"
    shape: Value = SHAPE
    rate: Value = RATE
    scale: Value = OR_SCALE
    example = {"shape": 2.5, "rate": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        shape = data.fixed.get("shape", data.mean / data.variance * data.mean)
        return [Start({"shape": shape, "rate": shape / data.mean})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        return {"shape": mean / variance * mean, "rate": mean / variance}

    def prepare(self) -> None:
        if self.scale is None:
            self.scale = 1 / self.rate
            self.require(self.scale < np.inf, "1/rate must fit in float64", "rate")
        self.inner = LogGamma(self.shape)
        self.multiple, self.second_multiple = self.shape, self.scale

    def moments(self) -> tuple[Value, Value]:
        return self.shape * self.scale, self.shape * self.scale * self.scale

    def by_numpy(self, generator: Generator, n: int) -> Array:
        # A standard variate that has underflowed is lost only if the scale would have saved it.
        if np.min(self.shape) < gammas.SAFE_SHAPE and np.max(self.scale) > 1:
            return np.asarray(self.outward(gammas.native_log_gamma(generator, self.shape, n)))
        x = gammas.native_gamma(generator, self.shape, n)
        x *= self.scale
        return x

    @method_of(gammas.CITATION, rowwise=False)
    def by_marsaglia_tsang(self, supply: Supply) -> Sampler:
        """Rejection from a cubed normal; below shape 1, times u^(1/shape)."""
        return Converted(self.outward, gammas.marsaglia_tsang(self.shape, supply))

    @method_of(
        "Devroye (1986), ch. IX.3",
        f"a whole shape up to {MAX_TERMS:,}",
        lambda law: law.shape % 1 == 0 and law.shape <= MAX_TERMS,
    )
    def by_convolution(self, supply: Supply) -> Sampler:
        """A sum of exponentials, -log(u1 u2 ...) / rate."""
        return Converted(self._from_log_product, Summed(Inversion(np.log), int(self.shape)))

    def _from_log_product(self, log_product: Array) -> Array:
        return np.asarray(0.0 - log_product * self.scale)


class Erlang(Gamma):
    """The Erlang distribution: the gamma distribution with a whole shape k."""

    summary = "Waiting time for the k-th event at a constant rate"
    k: Value = param(NATURAL, "the number of stages", aliases=("shape",))
    rate: Value = RATE
    scale: Value = OR_SCALE
    example = {"k": 3, "rate": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        k = data.fixed.get("k", max(1, np.round(data.mean**2 / data.variance)))
        return [Start({"k": k, "rate": k / data.mean})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        stages = mean / variance * mean
        k = np.where(np.isclose(stages, np.round(stages), 1e-9, 0), np.round(stages), stages)
        return {"k": k, "rate": k / mean}

    def prepare(self) -> None:
        self.shape = self.k + 0.0
        super().prepare()


class InvGamma(FromGammas, Transformed):
    """The inverse gamma distribution: scale / G, for a gamma variate G with scale 1."""

    summary = "The reciprocal of a gamma variate; a prior for a variance"
    shape: Value = SHAPE
    scale: Value = param(POSITIVE, "the scale", 1.0, ("beta",))
    example = {"shape": 5, "scale": 2}
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        shape = 0.5 + 1 / data.log_sd**2
        return [Start({"shape": shape, "scale": shape * np.exp(data.log_mean)})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        shape = mean / variance * mean + 2
        return {"shape": shape, "scale": mean * (shape - 1)}

    def prepare(self) -> None:
        self.inner = LogGamma(self.shape)
        self.multiple, self.second_multiple = self.scale, 1 / self.shape

    def moments(self) -> tuple[Value, Value]:
        mean = pick(self.shape > 1, self.scale / (self.shape - 1), np.inf)
        return mean, pick(self.shape > 2, mean * mean / (self.shape - 2), np.inf)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        if np.min(self.shape) < gammas.SAFE_SHAPE:
            return np.asarray(self.outward(gammas.native_log_gamma(generator, self.shape, n)))
        x = gammas.native_gamma(generator, self.shape, n)
        return np.asarray(np.divide(self.scale, x, out=x))


class ExpPow(FromGammas, Symmetric):
    """The exponential power distribution: density proportional to exp(-|(x - loc)/scale|^shape)."""

    summary = "The generalised normal: Laplace at shape 1, normal at 2, flatter beyond"
    shape: Value = param(POSITIVE, "the exponent", aliases=("beta", "p"))
    loc, scale = LOC, SCALE
    example = {"shape": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        values = {"shape": 1.8, "loc": data.median, "scale": np.sqrt(2 * data.variance)}
        return [Start(values, rough=True)]

    def prepare(self) -> None:
        self.log_power = LogGamma(1 / self.shape)  # the law of log(shape * |Z|^shape)

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, np.exp(special.gammaln(3 / self.shape) - special.gammaln(1 / self.shape))

    def standard_log_density(self, z: Floats) -> Value:
        return -(np.abs(z) ** self.shape) - np.log(2) - special.gammaln(1 + 1 / self.shape)

    def standard_cdf(self, z: Floats) -> Array:
        return self.log_power.sf(self.shape * np.log(np.abs(z)) + np.log(self.shape)) / 2

    def lower_quantile(self, u: Floats) -> Array:
        y = self.log_power.upper_quantile(2 * np.minimum(u, 1 - u))
        return np.copysign(np.exp((y - np.log(self.shape)) / self.shape), u - 0.5)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        """A uniform on (-1, 1), times G(1 + 1/shape)^(1/shape)."""
        reach = generator.standard_gamma(1 + 1 / self.shape, n) ** (1 / self.shape)
        return self.place(reach * (2 * generator.random(n) - 1))


def check_shapes(*shapes: Value) -> None:
    """Below this, even the logarithm of a gamma variate overflows."""
    if (least := min(np.min(shape) for shape in shapes)) < 1e-301:
        shape = f"a shape of {format_number(least)} (or twice as many degrees of freedom)"
        raise UsageError(f"{shape} is too small for float64 to work with; the least is 1e-300")


class LogGamma(Solved):
    """log(G / shape) for a gamma variate G with scale 1. On this scale neither end underflows."""

    name = "gamma"
    shape: Value = param(POSITIVE, "the shape")

    def prepare(self) -> None:
        check_shapes(self.shape)

    @cached_property
    def _log_peak(self) -> Value:
        return np.log(self.shape) + gamma_beta.log_poisson(self.shape, self.shape)

    def standard_log_density(self, z: Floats) -> Value:
        fall = np.where(z > 600, np.exp(z + np.log(self.shape)), self.shape * _excess(z))
        return self._log_peak - fall

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        if np.all(self.shape > gamma_beta.SADDLEPOINT_SHAPE):
            # z has digits that shape * exp(z) would lose.
            z, spread = np.clip(z, -1, 1), np.sqrt(self.shape)
            root, score = np.sign(z) * spread * np.sqrt(2 * _excess(z)), spread * np.expm1(z)
            lower = gamma_beta.saddlepoint(root, score, 2 / spread)
            return lower, gamma_beta.saddlepoint(-root, -score, -2 / spread)
        log_x = z + np.log(self.shape)
        x = np.where(np.abs(z) < 600, self.shape * np.exp(z), np.exp(log_x))
        return gamma_beta.gamma_tails(self.shape, x, log_x)

    def guess(self, odds: Floats) -> Value:
        """The greater of Wilson and Hilferty's cube and the first term of the series."""
        shape = self.shape
        cube = 3 * np.log1p(continuous.normal_score(odds) / (3 * np.sqrt(shape)) - 1 / (9 * shape))
        series = (special.gammaln(shape + 1) - np.logaddexp(0, -odds)) / shape - np.log(shape)
        return np.fmax(cube, np.where(shape < 1e6, series, np.nan))


def _excess(z: Floats) -> Value:
    """exp(z) - 1 - z, without cancellation."""
    return patch(np.expm1(z) - z, np.abs(z) < 0.1, _small_excess, z)


def _small_excess(z: Floats) -> Value:
    return gamma_beta.deviance(1.0, np.exp(z), -np.expm1(z))
