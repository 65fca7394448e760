"""Every law by name, and as plain data for help, `list`, `info` and the manual.

A law's file is imported only when the law is used.
"""

import shlex
from typing import Any

from rvgen.core import format_number, unknown
from rvgen.variates.laws import REQUIRED, Law, Method, Param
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
    "bernoulli": ("counts.Bernoulli", ("bern",)),
    "binomial": ("counts.Binomial", ("binom",)),
    "geometric": ("counts.Geometric", ("geom",)),
    "negbinomial": (
        "overdispersed.NegBinomial",
        ("nbinom", "negbin", "negbinom", "negativebinomial"),
    ),
    "poisson": ("counts.Poisson", ("pois",)),
    "hypergeometric": ("counts.Hypergeometric", ("hypergeom", "hyper")),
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


def describe(law: type[Law]) -> dict[str, Any]:
    return {
        "name": law.name,
        "aliases": list(LAWS[law.name][1]) if law.name in LAWS else [],
        "summary": law.summary,
        "definition": law.__doc__ if law.name in LAWS else "",
        "discrete": law.discrete,
        "parameters": [_parameter(param) for param in law.params],
        "methods": [describe_method(method) for method in law.methods().values()],
        "example": example_flags(law),
    }


def _parameter(param: Param) -> dict[str, Any]:
    return {
        "name": param.name,
        "meaning": param.meaning,
        "domain": param.domain.text,
        "required": param.default is REQUIRED,
        "default": None if param.default is REQUIRED else param.default,
        "aliases": list(param.aliases),
        "instead_of": param.instead_of,
    }


def describe_method(method: Method) -> dict[str, Any]:
    return {
        "name": method.name,
        "description": method.description,
        "citation": method.citation,
        "valid": method.valid,
        "exact": method.exact,
        "from_uniforms": not method.native,
        "options": [_parameter(option) for option in method.options],
    }


def example_flags(law: type[Law]) -> str:
    """The law's typical parameters, as they are typed."""
    words = []
    for name, value in law.example.items():
        typed = ",".join(map(format_number, value if isinstance(value, list | tuple) else [value]))
        words += [f"--{name}", "observations.csv" if name == "data" else typed]
    return shlex.join(words)


def signature(law: type[Law]) -> str:
    """The parameters in positional order, as in `shape, rate=1 or scale`."""
    parts: dict[str, str] = {}
    for param in law.params:
        if param.instead_of:
            parts[param.instead_of] += f" or {param.name}"
        elif param.default is REQUIRED or param.default is None:
            parts[param.name] = param.name
        else:
            parts[param.name] = f"{param.name}={format_number(param.default).lower()}"
    return ", ".join(parts.values())


def method_names(law: type[Law]) -> list[str]:
    """With ~ after each approximate one."""
    return [method.name + ("" if method.exact else "~") for method in law.methods().values()]
