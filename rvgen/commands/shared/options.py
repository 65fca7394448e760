"""Declaring options. One declaration gives the flag, its help, its check and its completion.

An option is the default of a parameter, and is named after it: `rate_max` is `--rate-max`. Options
that many commands share are the keys of a TypedDict, which also types their Python keywords.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, get_args

# Takes what was given, typed or from Python, and the flag to name in an error.
Parser = Callable[[Any, str], Any]
Work = Callable[..., Any]  # a function whose defaults declare options


class Idle(NamedTuple):
    """A case in which an option has nothing to act on, which the user is then told."""

    when: Callable[..., bool]  # given the call
    why: str


class Option(NamedTuple):
    help: str
    metavar: str = ""  # what stands for the value in the help; a switch has none
    parse: Parser | None = None
    default: Any = None  # as it would be typed; it goes through `parse` too
    also: str = ""  # other spellings, with spaces between
    panel: str = "Parameters"  # its heading in the help
    required: bool = False
    repeats: bool = False  # whether the command line gathers its values in a list
    negates: bool = False  # whether there is a --no- form, which gives False
    positional: bool = False
    choices: Sequence[str] = ()  # what a shell completes
    idle: Sequence[Idle] = ()


class Group(NamedTuple):
    """Options that a command takes as one argument, and how to make that argument."""

    options: Mapping[str, Option]
    make: Callable[..., Any]  # given the call


# As Any, these can be the default of a parameter of whatever type.
option: Callable[..., Any] = Option
group: Callable[..., Any] = Group


def switch(help: str, **more: Any) -> Any:
    return Option(help, default=False, **more)


@lru_cache(1024)
def flag_of(keyword: str) -> str:
    return "--count" if keyword == "n" else "--" + keyword.rstrip("_").replace("_", "-")


def flags_of(keyword: str, declared: Option, first: str = "") -> list[str]:
    """Every spelling of an option. The `first` is the one that records and messages use."""
    first = first or flag_of(keyword)
    opposite = [f"--no-{first[2:]}"] if declared.negates else []
    return list(dict.fromkeys([first, *opposite, *declared.also.split()]))


@lru_cache(256)
def declarations(function: Work) -> dict[str, Option | Group]:
    defaults = {name: each.default for name, each in inspect.signature(function).parameters.items()}
    return {name: each for name, each in defaults.items() if isinstance(each, Option | Group)}


@lru_cache(256)
def options_of(function: Work) -> dict[str, Option]:
    """Every option of a command, by keyword."""
    found: dict[str, Option] = {}
    for name, each in declarations(function).items():
        found |= each.options if isinstance(each, Group) else {name: each}
    return found


def keys_of(keywords: type, panel: str, *idle: Idle) -> dict[str, Option]:
    """The options that annotate the keys of a TypedDict."""
    options = {name: get_args(kind)[1] for name, kind in keywords.__annotations__.items()}
    return {name: x._replace(panel=panel, idle=(*idle, *x.idle)) for name, x in options.items()}


def group_of(make: Work) -> Any:
    """The options that a function or a NamedTuple declares, as a group that it makes."""
    return Group(options_of(make), lambda call: make(**call.arguments(make)))
