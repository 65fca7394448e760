"""Every law by name. A law's file is imported only when the law is used."""

from rvgen.core.errors import unknown
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.families import load_family

# name: (module.Class, other names)
LAWS: dict[str, tuple[str, tuple[str, ...]]] = {
    "uniform": ("uniform.Uniform", ("unif",)),
    "exp": ("exponential.Exponential", ("exponential", "expon")),
    "normal": ("normal.Normal", ("gaussian", "gauss", "norm")),
    "halfnormal": ("halfnormal.HalfNormal", ("halfnorm",)),
    "lognormal": ("lognormal.LogNormal", ("lognorm", "lnorm")),
    "gamma": ("gamma.Gamma", ()),
    "erlang": ("erlang.Erlang", ()),
    "beta": ("beta.Beta", ()),
    "chisq": ("chisq.ChiSquared", ("chi2", "chisquare", "chisquared")),
    "t": ("student.StudentT", ("student", "studentt", "studentst")),
    "f": ("fisher.FisherF", ("fisher", "snedecor")),
    "cauchy": ("cauchy.Cauchy", ("lorentz",)),
    "laplace": ("laplace.Laplace", ("doubleexponential",)),
    "triangular": ("triangular.Triangular", ("triang", "triangle")),
    "power": ("power.Power", ()),
    "weibull": ("weibull.Weibull", ()),
    "pareto": ("pareto.Pareto", ()),
    "frechet": ("frechet.Frechet", ("invweibull",)),
    "loglogistic": ("loglogistic.LogLogistic", ("fisk",)),
    "invgamma": ("invgamma.InverseGamma", ("inversegamma",)),
    "logistic": ("logistic.Logistic", ("logis",)),
    "gumbel": ("gumbel.Gumbel", ()),
    "landau": ("landau.Landau", ()),
    "gev": ("gev.ExtremeValue", ()),
    "gpd": ("gpd.GeneralisedPareto", ("genpareto",)),
    "skewnormal": ("skewnormal.SkewNormal", ("skewnorm",)),
    "exppow": ("exppow.ExponentialPower", ("gennorm",)),
    "stable": ("stable.Stable", ("levystable",)),
    "rayleigh": ("rayleigh.Rayleigh", ()),
    "invgauss": ("invgauss.InverseGaussian", ("wald", "inversegaussian")),
    "vonmises": ("vonmises.VonMises", ()),
    "pert": ("pert.Pert", ("betapert",)),
    "loguniform": ("loguniform.LogUniform", ("reciprocal",)),
    "bernoulli": ("bernoulli.Bernoulli", ("bern",)),
    "binomial": ("binomial.Binomial", ("binom",)),
    "geometric": ("geometric.Geometric", ("geom",)),
    "negbinomial": (
        "negbinomial.NegativeBinomial",
        ("nbinom", "negbin", "negbinom", "negativebinomial"),
    ),
    "poisson": ("poisson.Poisson", ("pois",)),
    "hypergeometric": ("hypergeometric.Hypergeometric", ("hypergeom", "hyper")),
    "randint": ("randint.RandInt", ("integers", "discreteuniform")),
    "zipf": ("zipf.Zipf", ("zeta", "zipfian")),
    "logarithmic": ("logarithmic.Logarithmic", ("logseries", "logser")),
    "betabinomial": ("betabinomial.BetaBinomial", ("betabinom",)),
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
