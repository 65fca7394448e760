"""From the words of a command line to a call, by Typer's parser."""

import re
import shlex
from collections import Counter
from itertools import takewhile
from typing import Any

import typer
from typer.core import TyperCommand, TyperOption

from rvgen.cli.app.usage import Flag, Usage
from rvgen.cli.terminal.messages import warn
from rvgen.cli.terminal.typed_call import TypedCall
from rvgen.commands.shared.run_record import Record
from rvgen.core import UsageError, unknown
from rvgen.core.other_words import MEANT, MEANT_OPTIONS

# What other tools call -n.
ROW_WORDS = ("n", "num", "number", "size", "rows", "nrows", "samples", "nsamples", "n-samples")
_TAKES = {"column": "one column", "input": "one file", "where_": "one condition; join them by and"}


def parse(usage: Usage, line: str) -> tuple[TypedCall, dict[str, Any]]:
    """The call, and its distribution as a ready argument if it takes one."""
    _refuse_repeated_lists(usage)
    given: dict[str, Any] = {}
    parameters: dict[str, Any] = {}
    # A part folder holds these keys, so their form must stay as it is.
    recorded = {"command": re.sub(" DIST$", " LAW", usage.name)}
    if usage.law is not None:
        recorded["law"] = usage.law
    for flag, value in zip(usage.flags, _values(usage), strict=True):
        if value in (None, []) or value is flag.option.default:
            continue
        (parameters if flag.of_law else given)[flag.keyword] = value
        if value != flag.option.default:
            recorded[flag.key] = value
    if (path := given.get("output", "")).startswith("--"):
        raise UsageError(f"-o needs a file name, but the option {path} follows it")
    call = TypedCall(usage.work, given, Record(line, recorded), warn)
    if usage.law is None:
        return call, {}
    from rvgen.commands.shared.laws import LawArgument

    return call, {"law": LawArgument(usage.law, parameters)}


def _values(usage: Usage) -> list[Any]:
    """What was typed for each of the flags, or None."""
    # Flags may be typed in any case, unless case tells two apart, as SciPy's --n and --N.
    cased = {flag.keyword for flag in usage.flags if not flag.keyword.islower()}
    settings: dict[str, Any] = {"token_normalize_func": lambda x: x if x in cased else x.lower()}
    settings["allow_extra_args"] = True
    params: Any = [_parameter(f"p{i}", x) for i, x in enumerate(usage.flags) if x.spellings]
    command = TyperCommand(usage.name, params=params, add_help_option=False)
    try:
        context = command.make_context(usage.name, list(usage.args), **settings)
    except typer.TyperException as error:
        raise _reworded(error, usage) from None
    values, extra = [], list(context.args)
    for i, flag in enumerate(usage.flags):
        if flag.spellings:
            value = context.params[f"p{i}"]
            values.append(list(value or ()) if flag.option.repeats else value)
        elif flag.option.repeats:
            values.append(extra)
            extra = []
        else:
            values.append(extra.pop(0) if extra else None)
    if extra:
        raise _unexpected(" ".join(extra), usage)
    return values


def _parameter(name: str, flag: Flag) -> TyperOption:
    others = flag.spellings[2:] if flag.option.negates else flag.spellings[1:]
    is_switch = None if flag.option.metavar else True
    spellings = [name, flag.key, *others]
    return TyperOption(param_decls=spellings, is_flag=is_switch, multiple=flag.option.repeats)


def _refuse_repeated_lists(usage: Usage) -> None:
    """Of an option that is given twice the last counts, which would drop part of a list."""
    typed = Counter(arg.partition("=")[0].lower() for arg in takewhile("--".__ne__, usage.args))
    for keyword, spellings, option, _ in usage.flags:
        is_list = option.metavar in ("LIST", "V") or "..." in option.metavar
        cure = "one list, with commas between" if is_list else _TAKES.get(keyword)
        if cure and not option.repeats and any(typed[each] > 1 for each in spellings):
            raise UsageError(f"{spellings[0]} is given twice; it takes {cure}")


def _hint(usage: Usage) -> str:
    return f"`{usage.name} --help` lists the options."


def _reworded(error: typer.TyperException, usage: Usage) -> UsageError:
    known = [spelling for flag in usage.flags for spelling in flag.spellings]
    given, hint = getattr(error, "option_name", None), _hint(usage)
    if given is None or given in known or given.lower() in known:
        message = error.format_message().rstrip(".")
        return UsageError(f"{message[0].lower()}{message[1:]}. {hint}")
    named = [flag for flag in usage.flags if flag.spellings]
    if own := [flag.spellings[0] for flag in named if flag.option.panel == "Parameters"]:
        hint = f"The parameters are {', '.join(own)}; {hint}"
    if given.lstrip("-") in ROW_WORDS and "-n" in known:
        return UsageError(f"unknown option {given!r}. The number of rows is -n. {hint}")
    stem = given.removesuffix("-rate")
    if any(flag.spellings[0] == stem and flag.option.metavar == "DIST" for flag in named):
        return unknown("option", given, [], f"For a rate, write {stem} 'exp(rate=...)'. {hint}")
    # For a distribution, --rate is far more likely to be meant as a parameter.
    if (meant := MEANT_OPTIONS.get(given)) in known and not (usage.law and meant == "--pace"):
        return unknown("option", given, [], f"Did you mean {meant!r}? {hint}")
    if usage.shown_law == "DIST":
        hint = f"An expression takes its parameters inside the quotes; {hint}"
    return unknown("option", given, [flag for flag in known if flag.startswith("--")], hint)


def _unexpected(words: str, usage: Usage) -> UsageError:
    law, hint = usage.law, _hint(usage)
    if law and re.fullmatch(r"[\w.]+", law) and re.fullmatch(r"[-\d./e ,]+", words):
        called = {**MEANT, "exp": "exponential"}.get(law.lower(), law)
        call = f"{called}({', '.join(words.replace(',', ' ').split())})"
        line = f"rvgen {usage.words} {shlex.quote(call)}"
        hint = f"Parameters are flags, or go in a quoted call, as in: {line}. {hint}"
    elif law:
        hint = f"Quote an expression, and write a list without spaces, as a,b,c; {hint}"
    return UsageError(f"unexpected argument {words!r}. {hint}")
