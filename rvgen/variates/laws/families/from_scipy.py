"""`scipy.NAME`: any univariate law of `scipy.stats`, with SciPy's names for its parameters."""

from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

import numpy as np

from rvgen.core import INT64_MAX, Array, Kind, Supply, add_counts, pick, unknown
from rvgen.core.quiet import silently
from rvgen.variates.laws import INTEGER, POSITIVE, REAL, Domain, Law, Param, Value, method_of
from rvgen.variates.laws.continuous import Shifted
from rvgen.variates.laws.families import load_family
from rvgen.variates.laws.scipy_forms import ContinuousForm, DiscreteForm
from rvgen.variates.methods.sampler import Converted, Sampler

NUMBER = Domain("a number that SciPy allows")
# Laws that rvgen has too, as (its class, its arguments from SciPy's). SciPy's samplers for these
# are NumPy's, which go wrong at extreme parameters, or its quantiles are slow.
TWINS: dict[str, tuple[str, Callable[..., tuple[Any, ...]]]] = {
    "beta": ("beta.Beta", lambda a, b: (a, b)),
    "betabinom": ("overdispersed.BetaBinomial", lambda n, a, b: (n, a, b)),
    "binom": ("counts.Binomial", lambda n, p: (n, p)),
    "chi2": ("chisq.ChiSquared", lambda df: (df,)),
    "f": ("chisq.FisherF", lambda dfn, dfd: (dfn, dfd)),
    "gamma": ("gamma.Gamma", lambda a: (a,)),
    "geom": ("counts.Geometric", lambda p: (p,)),
    "hypergeom": (
        "counts.Hypergeometric",
        lambda total, good, draws: (good, total - good, draws),
    ),
    "invgauss": ("skewed.InvGauss", lambda mu: (mu, 1.0)),
    "levy_stable": ("stable.Stable", lambda alpha, beta: (alpha, beta)),
    "logser": ("ranks.Logarithmic", lambda p: (p,)),
    "nbinom": ("overdispersed.NegBinomial", lambda n, p: (n, p)),
    "ncx2": ("chisq.ChiSquared", lambda df, nc: (df, nc)),
    "poisson": ("counts.Poisson", lambda mu: (mu,)),
    "randint": ("randint.RandInt", lambda low, high: (low, high - 1)),
    "skewnorm": ("skewed.SkewNormal", lambda a: (a,)),
    "t": ("chisq.StudentT", lambda df: (np.minimum(df, 1e300)[()],)),
    "vonmises": ("vonmises.VonMises", lambda kappa: (0.0, kappa)),
    "vonmises_line": ("vonmises.VonMises", lambda kappa: (0.0, kappa)),
    "zipf": ("ranks.Zipf", lambda a: (a,)),
    "zipfian": ("ranks.Zipf", lambda a, n: (a, n)),
}


def scipy_names() -> list[str]:
    import scipy.stats

    kinds = (scipy.stats.rv_continuous, scipy.stats.rv_discrete)
    return [f"scipy.{key}" for key, value in vars(scipy.stats).items() if isinstance(value, kinds)]


@cache
def scipy_law(name: str) -> type[Law]:
    import scipy.stats

    if f"scipy.{name}" not in (known := scipy_names()):
        hint = "Any univariate distribution of scipy.stats will do."
        raise unknown("distribution", f"scipy.{name}", known, hint)
    family = getattr(scipy.stats, name)
    discrete = isinstance(family, scipy.stats.rv_discrete)
    shapes = (family.shapes or "").replace(",", " ").split()
    params = [Param(shape, _domain(family, shape), "a shape parameter") for shape in shapes]
    params.append(Param("loc", INTEGER if discrete else REAL, "the location", 0))
    if not discrete:
        params.append(Param("scale", POSITIVE, "the scale", 1.0))
    members = {
        "__module__": __name__,
        "name": f"scipy.{name}",
        "summary": f"The distribution scipy.stats.{name}",
        "params": tuple(params),
        "family": family,
        "discrete": discrete,
        "kind": Kind.INT if discrete else Kind.FLOAT,
    }
    return type(f"Scipy_{name}", (FromScipy,), members)


def __getattr__(name: str) -> type[Law]:
    """Lets pickle find the classes that `scipy_law` makes."""
    if not name.startswith("Scipy_"):
        raise AttributeError(name)
    return scipy_law(name.removeprefix("Scipy_"))


def _domain(family: Any, shape: str) -> Domain:
    if family.name == "poisson_binom":
        return Domain("a list of probabilities", form="numbers")
    infos: list[Any] = getattr(family, "_shape_info", list)()
    whole = any(info.name == shape and info.integrality for info in infos)
    takes_any = (family.name, shape) in {("nbinom", "n"), ("erlang", "a")}
    return INTEGER if whole and not takes_any else NUMBER


class FromScipy(Shifted):
    """Its `inner` law is one of rvgen's own, or else SciPy's standard form."""

    family: ClassVar[Any]

    def prepare(self) -> None:
        names = [param.name for param in self.params if param.name not in ("loc", "scale")]
        shapes = [self.arguments[name] for name in names]
        try:
            valid = ~np.isnan(silently(self.family.support, *shapes)[0] + 0.0)
        except (TypeError, ValueError):
            valid = np.False_
        self.require(valid, "the parameters must be in the range that SciPy documents", *names)
        short = self.name.removeprefix("scipy.")
        if short in TWINS:
            twin, arguments = TWINS[short]
            self.inner = load_family(twin)(*arguments(*shapes))
        else:
            base = DiscreteForm if self.discrete else ContinuousForm
            self.inner = base(short, shapes, self.size if any(map(np.ndim, shapes)) else 0)
        self.inversion_cost = self.inner.inversion_cost
        if short == "levy_stable":
            drift = pick(shapes[0] == 1, 2 / np.pi * shapes[1] * np.log(self.scale), 0.0)
            self.loc = self.loc + drift * self.scale

    def outward(self, z: Array) -> Array:
        if not self.discrete:
            return super().outward(z)
        if not np.any(self.loc):
            return z
        # The ends of int64 stand for infinity, which no shift moves.
        shifted = add_counts(z, np.maximum(self.loc, 0)) + np.minimum(self.loc, 0)
        return np.where((z == INT64_MAX) | (z == -INT64_MAX - 1), z, shifted)

    def edge(self, x: Array) -> Value:
        if self.discrete:
            return (x if np.all(np.abs(x + 0.0) < 2.0**62) else x + 0.0) - self.loc
        return super().edge(x)

    def past_int64(self) -> float:
        return self.inner.past_int64() if np.max(self.loc) < 2**60 else super().past_int64()

    @property
    def fastest(self) -> str:
        return "inverse" if self.inner.fastest == "inverse" else "direct"

    @method_of("Virtanen et al. (2020), SciPy 1.0", native=True)
    def by_direct(self, supply: Supply) -> Sampler:
        """rvgen's own sampler where it has one; otherwise a guide table or SciPy's sampler."""
        return Converted(self.outward, self.inner.sampler(supply))
