"""The distribution that a command is given: its options, and the law that they make."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from rvgen.commands.shared import Call, Number, lists, number, real, text
from rvgen.commands.shared.options import Option, flags_of, group, option
from rvgen.core import UsageError, format_number
from rvgen.files.readers import ReadOptions
from rvgen.language.arguments import accepted_params, law_from, load_arguments, method_params
from rvgen.variates.laws import REQUIRED, Law, Param, example_flags, find_law, is_law, method_name
from rvgen.variates.laws.moment_params import target_params

FORMULAS = {
    "pdf": "A density in x, which need not integrate to 1",
    "cdf": "A distribution function in x",
    "quantile": "A quantile function in u",
    "pmf": "Probabilities in k, which need not sum to 1",
}
RANGE = re.compile(r"(0|-?[1-9][0-9]*)\.\.(0|-?[1-9][0-9]*)")


def law_named(word: str) -> type[Law] | None:
    """The registered law that a word names; None for `custom`, a form and an expression."""
    is_name = re.fullmatch(r"(?i:scipy\.)?[^\W\d]\w*(-[^\W\d]\w*)*", word)
    if not is_name or word.lower() == "custom":
        return None
    if not is_law(word):
        from rvgen.language.compiler import unknown_law
        from rvgen.language.registry import find
        from rvgen.language.syntax.parser import DICE
        from rvgen.variates.laws.families.from_scipy import scipy_names

        is_file = word.isidentifier() and os.path.isfile(word)
        if find(word) or DICE.fullmatch(word.partition("-")[0]) or is_file:
            return None
        if (meant := f"scipy.{word.lower()}") in scipy_names():
            raise UsageError(f"unknown distribution {word.lower()!r}; did you mean {meant!r}?")
        raise unknown_law(word)
    return find_law(word.replace("-", ""))


def parameter_names(word: str, typed: Iterable[str] = ()) -> dict[str, str]:
    """Every name that may be given with `word`, and the parameter that it stands for.

    Of the percentiles, it has those among the `typed` names.
    """
    law_class = law_named(word)
    formulas = FORMULAS if word.lower() == "custom" else ()
    names = {name: name for name in (*formulas, "low", "high")}
    params = (*accepted_params(law_class), *target_params(law_class, typed)) if law_class else ()
    for param in params:
        names |= dict.fromkeys((param.name, *param.aliases), param.name)
    return names


def build_law(word: str, given: Mapping[str, Any], reading: ReadOptions) -> Law:
    """The law that `word` names or spells out. `given` has its parameters, `low` and `high`."""
    given = dict(given)
    law_class = law_named(word)
    own = {param.name for param in law_class.params} if law_class else set()
    bounds = {end: given.pop(end) for end in ("low", "high") if end in given.keys() - own}
    low = number(bounds["low"], "--low") if "low" in bounds else -math.inf
    high = number(bounds["high"], "--high") if "high" in bounds else math.inf
    if not law_class:
        from rvgen.language.parse import custom_law, parse_law

        if word.lower() == "custom":
            return custom_law({k: text(v, f"--{k}") for k, v in given.items()}, low, high)
        if ends := RANGE.fullmatch(word):
            word = f"randint({ends[1]}, {ends[2]})"
        return parse_law(word, low, high, reading)
    if "column" in given and hasattr(given.get("data"), "columns"):
        if "weight" in given:
            given["weights"] = list(lists.column_of(given["data"], given.pop("weight")))
        given["data"] = lists.column_of(given["data"], given.pop("column"))
    if law_class.name == "categorical":
        _match_weights_by_name(given, reading)
    time_kind = None
    for name in given.keys() & {"values", "data"}:
        if times := lists.as_times(given[name]):
            time_kind, given[name] = times
    named = _values(accepted_params(law_class), given, reading)
    targets = _values(target_params(law_class, given), given, reading)
    if not targets:
        _check_complete(law_class, named)
    loaded = load_arguments(law_class, (), named | targets, reading, prefix="--")
    law = law_from(law_class, loaded.targets, **loaded.parameters)
    if time_kind:
        if bounds or not law.replace:
            raise UsageError("times are drawn with replacement, and take no --low or --high")
        from rvgen.language.parse import law_of_times

        return law_of_times(law, time_kind)
    if not bounds:
        return law
    from rvgen.variates.laws.derived.truncated import truncate

    return truncate(law, low, high)


def with_rejection(law: Law, method: str, proposal: str | None, bound: Number | None) -> Law:
    """The law itself, or one that draws it by rejection if any of these asks for that."""
    if proposal is None and bound is None and method_name(method) != "rejection":
        return law
    from rvgen.language.parse import for_rejection

    candidates = None if proposal is None else text(proposal, "--proposal")
    return for_rejection(law, method, candidates, None if bound is None else real(bound, "--bound"))


def _match_weights_by_name(given: dict[str, Any], reading: ReadOptions) -> None:
    """Weights in a dict or a series go with the values of their names, or else name the values."""
    for name in given.keys() & {"probs", "weights"}:
        if isinstance(given[name], str | os.PathLike):
            continue
        weights, labels = lists.vector(given[name], f"--{name}", reading)
        if labels is None:
            continue
        if "data" in given:
            raise UsageError(f"--{name} has names, so it goes with --values, not --data")
        keys = list(dict(given[name])) if hasattr(given[name], "keys") else list(labels)
        if "values" not in given:
            index = getattr(given[name], "index", None)
            given["values"], given[name] = index if lists.as_times(index) else keys, weights
            continue
        # Two series pair up by their index.
        wanted = list(lists.names_along(given["values"], "index") or ())
        if wanted == list(labels):
            given[name] = weights
            continue
        if sorted(wanted) != sorted(labels) or len(set(labels)) < len(labels):
            wanted = list(map(str, lists.values(given["values"], "--values", reading)))
        if sorted(wanted) != sorted(labels):
            raise UsageError(f"--{name} has names, so it needs one for each of --values")
        given[name] = weights[[labels.index(label) for label in wanted]]


def _check_complete(law_class: type[Law], arguments: dict[str, Any]) -> None:
    """Name a missing parameter by its flag, which the law itself knows nothing of."""
    for param in law_class.params:
        if param.default is REQUIRED and param.name not in arguments:
            flags = example_flags(law_class)
            what = "a file or a list" if param.name == "data" else param.domain.text
            raise UsageError(
                f"{law_class.name} needs --{param.name} ({param.meaning}), {what}"
                + (f". For example: {law_class.name} {flags}" if flags else "")
            )


def _values(params: list[Param], given: Mapping[str, Any], reading: ReadOptions) -> dict[str, Any]:
    return {p.name: _value(p, given[p.name], reading) for p in params if p.name in given}


def _value(param: Param, given: Any, reading: ReadOptions) -> Any:
    flag = f"--{param.name}"
    match param.domain.form:
        case "real" | "whole":
            return number(given, flag)
        case "numbers":
            return lists.vector(given, flag, reading).values
        case "values" if param.name == "data":
            return lists.file_or_values(given, flag, reading)
        case "values":
            return lists.values(given, flag, reading)
    return given


_SOLVED = "In place of parameters"
_METAVARS = {"real": "X", "whole": "N", "numbers": "LIST", "values": "LIST", "text": "C"}


class LawArgument(NamedTuple):
    """A name or an expression, and the parameters that were given with it."""

    word: str
    given: dict[str, Any]

    def resolve(self, reading: ReadOptions) -> Law:
        return build_law(self.word, self.given, reading)

    def method_options(self) -> dict[str, Any]:
        """Those of `given` that are for a method, such as `terms`."""
        law_class = law_named(self.word)
        return _values(method_params(law_class) if law_class else [], self.given, ReadOptions())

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
        options = {name: Option(meaning, "FORMULA") for name, meaning in FORMULAS.items()}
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
