"""A command as it is typed: its name and flags, with those of the distribution that it names."""

import os
import re
from collections.abc import Callable
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

from rvgen.commands.registry import command_named, work_of
from rvgen.commands.shared import Group, Option, declarations, flags_of, options_of
from rvgen.core import UsageError

HELP_FLAGS = ("-h", "--help", "--help-all")


class Flag(NamedTuple):
    keyword: str
    spellings: list[str]  # none for an argument that has no flag
    option: Option
    of_law: bool = False

    @property
    def key(self) -> str:
        """Its name in a record, such as --count, --header/--no-header, or columns."""
        if self.option.negates:
            return "/".join(self.spellings[:2])
        return self.spellings[0] if self.spellings else self.keyword


class Usage(NamedTuple):
    words: str
    work: Callable[..., Any]
    flags: list[Flag]
    args: list[str]  # what follows the command's words and its distribution
    law: str | None = None  # None if the command takes none
    shown_law: str = ""  # a name, or else DIST for an expression

    @property
    def name(self) -> str:
        return f"rvgen {self.words} {self.shown_law}".strip()

    def help_flags(self) -> list[str]:
        """Those that were typed, and not as the value of another flag."""
        valued = {word for flag in self.flags if flag.option.metavar for word in flag.spellings}
        words = pairwise(["", *takewhile("--".__ne__, self.args)])
        unbound = [word.lower() for before, word in words if before not in valued]
        return [word for word in unbound if word in HELP_FLAGS]


def usage_of(words: str, args: list[str]) -> Usage:
    work = work_of(words)
    options = options_of(work).items()
    own = [Flag(name, [] if x.positional else flags_of(name, x), x) for name, x in options]
    if not isinstance(declarations(work).get("law"), Group):
        return Usage(words, work, own, args)
    from rvgen.commands.shared.laws import FORMULAS, RANGE, law_flags, law_named, law_options
    from rvgen.variates.laws.registry import is_law

    switches = {flag for each in own if not each.option.metavar for flag in each.spellings}
    switches |= {*HELP_FLAGS, "--replace"}
    word, rest = _split(args, switches)
    names_files = os.path.isfile(word) or _split(rest, switches)[0] or "-" in args[:2]
    if words == "compare" and not law_named(word) and "(" not in word and names_files:
        return usage_of("compare files", args)
    takes_places = all(each.spellings for each in own)
    if takes_places and (ends := RANGE.fullmatch(word)):
        word, rest = "randint", [*ends.groups(), *rest]
    typed = [arg[2:].partition("=")[0] for arg in rest if arg.startswith("--")]
    if not word and set(typed) & set(FORMULAS):
        word = "custom"
    if (command := command_named(word.lower())) and not is_law(word):
        problem = f"unknown distribution {word.lower()!r}"
        raise UsageError(f"{problem}; it is a command of its own: rvgen {command}")
    theirs = [Flag(k, law_flags(k, x), x, True) for k, x in law_options(word, typed).items()]
    # Of two options with one spelling the later counts: in `check`, --column is categorical's, but
    # --alpha is the test's.
    before = [each for each in own if each.keyword in ("column", "weight")]
    flags = [*before, *theirs, *(each for each in own if each not in before)]
    named = word.lower() == "custom" or law_named(word)
    if isinstance(named, type) and takes_places:
        places = [each for each in named.params if each.positional and not each.instead_of]
        if all(each.domain.form in ("real", "whole") for each in places):
            spellings = {flag.keyword: flag.spellings for flag in theirs}
            rest = _with_flags(rest, switches, {each.name: spellings[each.name] for each in places})
    return Usage(words, work, flags, rest, word, word if named else "DIST")


def _with_flags(args: list[str], switches: set[str], places: dict[str, list[str]]) -> list[str]:
    """The words, with a flag before each parameter of `places` that was given without one."""
    value, others = _split(args, switches)
    if "," in value:
        return args
    for name, spellings in places.items():
        if not value:
            break
        if any(arg.partition("=")[0].lower() in spellings for arg in others):
            raise UsageError(f"{name} is given twice: as {value}, and by its flag")
        args = [f"{spellings[0]}={value}", *others]
        value, others = _split(args, switches)
    if value:
        order = ", ".join(places) or "none"
        raise UsageError(f"unexpected argument {value!r}. The parameters, in order, are {order}")
    return args


def _split(args: list[str], switches: set[str]) -> tuple[str, list[str]]:
    """The first word that is not an option or its value, and the other words."""
    position = 0
    while position < len(args):
        arg = args[position]
        if arg == "--" and position + 1 < len(args):
            return args[position + 1], args[:position] + args[position + 2 :]
        if not arg.startswith("-") or re.match(r"-([\d.]|inf$|(?!-).*\()", arg):
            return arg, args[:position] + args[position + 1 :]
        joined = "=" in arg if arg.startswith("--") else len(arg) > 2
        position += 1 if joined or arg.lower() in switches or arg.startswith("--no-") else 2
    return "", args
