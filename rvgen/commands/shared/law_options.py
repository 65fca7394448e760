"""The options of a command that takes a distribution. Most depend on the one that is named."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from rvgen.commands.shared.call import Call
from rvgen.commands.shared.laws import build_law, law_named
from rvgen.commands.shared.options import Option, declarations, flags_of, group, option
from rvgen.core.errors import format_number
from rvgen.files.readers.options import ReadOptions
from rvgen.language.arguments import accepted_params, method_params
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.moment_params import target_params
from rvgen.variates.laws.params import REQUIRED, Param

_FORMULAS = {
    "pdf": "A density in x, which need not integrate to 1",
    "cdf": "A distribution function in x",
    "quantile": "A quantile function in u",
    "pmf": "Probabilities in k, which need not sum to 1",
}
_SOLVED = "In place of parameters"
_METAVARS = {"real": "X", "whole": "N", "numbers": "LIST", "values": "LIST", "text": "C"}


class LawArgument(NamedTuple):
    """A name or an expression, and the parameters that were given with it."""

    word: str
    given: dict[str, Any]

    def resolve(self, reading: ReadOptions) -> Law:
        return build_law(self.word, self.given, reading)

    def note_method_options(self, call: Call, command: str) -> None:
        """For a command that runs no method."""
        law_class = law_named(self.word)
        names = [param.name for param in method_params(law_class)] if law_class else []
        why = f"{command} is about the distribution itself, and not one of its methods"
        call.no_effect([name for name in names if name in self.given], why)


# The front end finds the distribution among its arguments, and passes it ready-made.
LAW = group({}, lambda call: None)
PROPOSAL = option(
    "The distribution of the candidates. Default: flat, or Cauchy on an infinite range",
    "DIST",
    panel="Rejection",
)
BOUND = option(
    "A c with density <= c * the proposal's density. Default: the least one", "C", panel="Rejection"
)


def takes_law(work: Callable[..., Any]) -> bool:
    return declarations(work).get("law") is LAW


def law_flags(name: str, declared: Option) -> list[str]:
    """As `flags_of`, but binomial's n is --n, and a percentile goes by its shortest name."""
    first = declared.also.split()[0] if declared.panel == _SOLVED else f"--{name}".replace("_", "-")
    return flags_of(name, declared, first)


def law_options(word: str, typed: Iterable[str] = ()) -> dict[str, Option]:
    """The options of a distribution, `custom` or an expression, with the `typed` percentiles."""
    options = {}
    if law_class := law_named(word):
        options = {param.name: _option(param) for param in accepted_params(law_class)}
        for param in target_params(law_class, ["p5", "p95", *typed]):
            also = " ".join(f"--{name}" for name in (*param.aliases, param.name))
            also += f" --{param.name.replace('_', '-')}"
            meaning = param.meaning.capitalize()
            options[param.name] = Option(meaning, "X", also=also, panel=_SOLVED)
    elif word.lower() == "custom":
        options = {name: Option(meaning, "FORMULA") for name, meaning in _FORMULAS.items()}
    for end, most in (("low", "least"), ("high", "greatest")):
        bound = Option(f"The {most} value allowed, itself included", "X", panel="Truncation")
        options.setdefault(end, bound)
    return options


def _option(param: Param) -> Option:
    meaning, domain = param.meaning[0].upper() + param.meaning[1:], param.domain
    if domain.form == "switch":
        return Option(meaning, negates=True)
    meaning += f"; {domain.text}"
    if param.default is REQUIRED:
        meaning += ". Required"
    elif param.default is not None:
        meaning += f". Default: {format_number(param.default)}"
    metavar = _METAVARS.get(domain.form, "|".join(domain.choices))
    also = " ".join(f"--{alias.replace('_', '-')}" for alias in param.aliases)
    return Option(meaning, "FILE" if param.name == "data" else metavar, also=also)
