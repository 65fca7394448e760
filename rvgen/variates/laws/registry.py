"""Every law by name. A law's file is imported only when the law is used."""

from rvgen.core.errors import unknown
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.families import load_family

# name: (module.Class, other names)
LAWS: dict[str, tuple[str, tuple[str, ...]]] = {
    "uniform": ("uniform.Uniform", ("unif",)),
    "exp": ("exponential.Exponential", ("exponential", "expon")),
    "normal": ("normal.Normal", ("gaussian", "gauss", "norm")),
    "halfnormal": ("normal.HalfNormal", ("halfnorm",)),
    "lognormal": ("log_scale.LogNormal", ("lognorm", "lnorm")),
    "gamma": ("gamma.Gamma", ()),
    "erlang": ("gamma.Erlang", ()),
    "beta": ("beta.Beta", ()),
    "chisq": ("chisq.ChiSquared", ("chi2", "chisquare", "chisquared")),
    "t": ("chisq.StudentT", ("student", "studentt", "studentst")),
    "f": ("chisq.FisherF", ("fisher", "snedecor")),
    "cauchy": ("bells.Cauchy", ("lorentz",)),
    "laplace": ("bells.Laplace", ("doubleexponential",)),
    "triangular": ("uniform.Triangular", ("triang", "triangle")),
    "power": ("exponential.Power", ()),
    "weibull": ("extremes.Weibull", ()),
    "pareto": ("exponential.Pareto", ()),
    "frechet": ("extremes.Frechet", ("invweibull",)),
    "loglogistic": ("log_scale.LogLogistic", ("fisk",)),
    "invgamma": ("gamma.InvGamma", ("inversegamma",)),
    "logistic": ("bells.Logistic", ("logis",)),
    "gumbel": ("extremes.Gumbel", ()),
    "landau": ("stable.Landau", ()),
    "gev": ("extremes.Gev", ()),
    "gpd": ("extremes.Gpd", ("genpareto",)),
    "skewnormal": ("skewed.SkewNormal", ("skewnorm",)),
    "exppow": ("gamma.ExpPow", ("gennorm",)),
    "stable": ("stable.Stable", ("levystable",)),
    "rayleigh": ("exponential.Rayleigh", ()),
    "invgauss": ("skewed.InvGauss", ("wald", "inversegaussian")),
    "vonmises": ("vonmises.VonMises", ()),
    "pert": ("beta.Pert", ("betapert",)),
    "loguniform": ("log_scale.LogUniform", ("reciprocal",)),
    "bernoulli": ("trials.Bernoulli", ("bern",)),
    "binomial": ("trials.Binomial", ("binom",)),
    "geometric": ("trials.Geometric", ("geom",)),
    "negbinomial": (
        "overdispersed.NegBinomial",
        ("nbinom", "negbin", "negbinom", "negativebinomial"),
    ),
    "poisson": ("poisson.Poisson", ("pois",)),
    "hypergeometric": ("trials.Hypergeometric", ("hypergeom", "hyper")),
    "randint": ("randint.RandInt", ("integers", "discreteuniform")),
    "zipf": ("ranks.Zipf", ("zeta", "zipfian")),
    "logarithmic": ("ranks.Logarithmic", ("logseries", "logser")),
    "betabinomial": ("overdispersed.BetaBinomial", ("betabinom",)),
    "categorical": ("categorical.Categorical", ("choice", "discrete")),
    "empirical": ("empirical.Empirical", ()),
}
_NAMES = {alias: name for name, (_, aliases) in LAWS.items() for alias in (name, *aliases)}


def _plain(name: str) -> str:
    """A name as the registry spells it: `Log-Normal` and `log_normal` are `lognormal`."""
    return name.lower().replace("-", "").replace("_", "").replace("é", "e")


def is_law(name: str) -> bool:
    return _plain(name) in _NAMES or name.lower().startswith("scipy.")


def law_names() -> list[str]:
    """Every name of a registered law, aliases too."""
    return list(_NAMES)


def find_law(name: str) -> type[Law]:
    if name.lower().startswith("scipy."):
        from rvgen.variates.laws.families.from_scipy import scipy_law

        return scipy_law(name.lower().removeprefix("scipy.").removeprefix("stats."))
    if _plain(name) not in _NAMES:
        raise unknown("distribution", name, _NAMES, "`rvgen list` shows them all.")
    return load_family(LAWS[_NAMES[_plain(name)]][0])
