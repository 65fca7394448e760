"""Every law by name. A law's file is imported only when the law is used."""

from importlib import import_module

from rvgen.core.errors import unknown
from rvgen.laws.base import Law

# name: (module.Class, other names)
LAWS: dict[str, tuple[str, tuple[str, ...]]] = {
    "uniform": ("uniform.Uniform", ("unif",)),
    "exp": ("exponential.Exponential", ("exponential", "expon")),
    "normal": ("normal.Normal", ("gaussian", "gauss", "norm")),
    "gamma": ("gamma.Gamma", ()),
    "erlang": ("erlang.Erlang", ()),
    "beta": ("beta.Beta", ()),
    "chisq": ("chisq.ChiSquared", ("chi2", "chisquare", "chisquared", "chi-square", "chi-squared")),
    "pareto": ("pareto.Pareto", ()),
    "bernoulli": ("bernoulli.Bernoulli", ("bern",)),
    "binomial": ("binomial.Binomial", ("binom",)),
    "poisson": ("poisson.Poisson", ("pois",)),
    "randint": ("randint.RandInt", ("integers", "dunif", "discrete-uniform")),
    "categorical": ("categorical.Categorical", ("choice", "discrete")),
}
_NAMES = {alias: name for name, (_, aliases) in LAWS.items() for alias in (name, *aliases)}


def is_law(name: str) -> bool:
    return name.lower() in _NAMES or name.lower().startswith("scipy.")


def law_names() -> list[str]:
    """Every name of a registered law, aliases too."""
    return list(_NAMES)


def find_law(name: str) -> type[Law]:
    if name.lower() not in _NAMES:
        raise unknown("law", name, _NAMES, "`rvgen list` shows them all.")
    module, class_name = LAWS[_NAMES[name.lower()]][0].split(".")
    law: type[Law] = getattr(import_module(f"rvgen.laws.{module}"), class_name)
    return law
