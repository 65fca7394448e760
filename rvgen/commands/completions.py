"""`rvgen completions`: scripts that complete from tables of their own, without starting Python.

The tables are keyed as the scripts in `shells/` look them up: `words/COMMAND`, `flags/COMMAND`,
`flags/law/LAW`, `value/[COMMAND or LAW/]FLAG`, `after/COMMAND` for what follows a distribution,
and `name/ALIAS` for a distribution's own name.
"""

import re
import shlex
from collections.abc import Iterable
from importlib.resources import files
from typing import NamedTuple

from rvgen.commands.registry import COMMANDS, RUNNABLE, subcommands, work_of
from rvgen.commands.shared import CALL, Call, Option, declarations, flags_of, option, options_of
from rvgen.commands.shared.laws import LAW, law_flags, law_options
from rvgen.core import unknown
from rvgen.language.entries import Form
from rvgen.language.expression import Expression
from rvgen.language.registry import ENTRIES
from rvgen.reports import Finding
from rvgen.variates.laws import LAWS, find_law
from rvgen.variates.laws.derived.custom import ByDensity, ByPmf


def completions(
    call: Call = CALL,
    shell: str = option("bash, zsh or fish", "SHELL", default="", positional=True),
) -> None:
    """Print a shell's completion script. Save it where the shell looks for completions.

    Examples:
      rvgen completions bash > ~/.local/share/bash-completion/completions/rvgen
      rvgen completions zsh > ~/.zfunc/_rvgen    # with ~/.zfunc in fpath
      rvgen completions fish > ~/.config/fish/completions/rvgen.fish
    """
    call.show(Finding({}, lambda screen: script(shell.lower()).splitlines()))


def script(shell: str) -> str:
    if shell not in SHELLS:
        raise unknown("shell", shell, SHELLS)
    words = vocabulary()
    keys_of: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for key, entries in words.tables.items():
        keys_of.setdefault(tuple(entries.items()), []).append(key)
    cases = [_case(shell, keys, dict(items)) for items, keys in keys_of.items()]
    text = files("rvgen.commands").joinpath("shells", f"rvgen.{shell}").read_text("utf-8")
    text = text.replace("@SWITCHES@", " ".join(words.switches))
    text = text.replace("@COMMANDS@", " ".join(name.replace(" ", "/") for name in COMMANDS))
    text = text.replace("@LAW_COMMANDS@", " ".join(words.law_commands))
    return text.replace("@TABLES@", "\n".join(cases))


def _fish_quoted(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _case(shell: str, keys: list[str], table: dict[str, str]) -> str:
    """The branch of a script's lookup function for some keys with the same entries."""
    entries = {word: text for word, text in table.items() if not word.startswith(INCLUDE)}
    includes = [word.removeprefix(INCLUDE) for word in table if word not in entries]
    if shell == "fish":
        pairs = " ".join(f"{word} {_fish_quoted(text)}" for word, text in entries.items())
        lines = [f"printf '%s\\t%s\\n' {pairs}"] if entries else []
        lines += [f"__rvgen_list {key}" for key in includes]
        return "\n                ".join([f"            case {' '.join(keys)}", *lines])
    if shell == "bash":
        own = f"found+=' {' '.join(entries)}'"
    else:
        listed = (shlex.quote(f"{word}:{text}" if text else word) for word, text in entries.items())
        own = f"found+=({' '.join(listed)})"
    steps = [own] if entries else []
    steps += [f"_rvgen_add {key}" for key in includes]
    return f"            {'|'.join(keys)}) {'; '.join(steps)} ;;"


Entries = dict[str, str]  # word: description
SHELLS = ("bash", "zsh", "fish")
FILES = {"@files": ""}
# Entries under this word stand for all those of another table.
INCLUDE = "@include "
_OTHER_METHODS = {
    "custom": (*ByDensity.methods(), *ByPmf.methods()),
    "expression": tuple(Expression.methods()),
}
_FILE_METAVARS = ("FILE", "M", "V", "LIST", "RATE", "A,B=RHO")
_HELP = {"--help": "Show the help", "--help-all": "Show every option"}


class Vocabulary(NamedTuple):
    tables: dict[str, Entries]
    switches: list[str]  # the flags that take no value
    law_commands: list[str]


def _values(option: Option) -> Entries:
    if option.metavar == "DIST":
        return {INCLUDE + "laws": ""}
    if option.metavar in _FILE_METAVARS:
        return FILES
    spelled_out = "|" in option.metavar and option.metavar.islower()
    return dict.fromkeys(option.metavar.split("|") if spelled_out else option.choices, "")


def vocabulary() -> Vocabulary:
    tables: dict[str, Entries] = {
        "words/": subcommands(""),
        "words/process": subcommands("process"),
        "flags/": {"--help": "Show the help", "--version": "Show the version"},
        "laws": {name: find_law(name).summary for name in LAWS},
    }
    switches, law_commands = {"-h", *_HELP}, []
    values: dict[str, dict[str, Entries]] = {}  # by flag, then by command or distribution

    def add(scope: str, key: str, options: Iterable[tuple[list[str], Option]]) -> None:
        tables[key] = {}
        for flags, each in options:
            start_of_help = re.split(r"[.;:] ", each.help)[0].rstrip(".")
            tables[key] |= dict.fromkeys(flags if each.negates else flags[:1], start_of_help)
            switches.update(() if each.metavar else flags)
            for flag in flags:
                values.setdefault(flag, {})[scope] = _values(each)

    for words in RUNNABLE:
        key, work = words.replace(" ", "/"), work_of(words)
        options = options_of(work)
        named = [(flags_of(name, x), x) for name, x in options.items() if not x.positional]
        add(key, f"flags/{key}", named)
        tables[f"flags/{key}"] |= _HELP
        reads = FILES if any(x.positional and "FILE" in x.metavar for x in options.values()) else {}
        tables[f"words/{key}"] = subcommands(words)
        if declarations(work).get("law") is LAW:
            law_commands.append(key)
            tables[f"words/{key}"] |= {INCLUDE + "laws": "", "custom": "A formula of your own"}
            tables[f"after/{key}"] = reads
        else:
            tables[f"words/{key}"] |= reads
    # Forms that need no arguments may stand where a law's name does.
    bare = {name: x for name, x in ENTRIES.items() if isinstance(x, Form) and x.stands_alone}
    tables["words/sample"] |= {name: form.summary for name, form in bare.items()}
    tables["words/completions"] = dict.fromkeys(SHELLS, "")
    del values["--method"]["sample"]  # these depend on the distribution
    for law in (*LAWS, "custom", "expression"):
        options = law_options("1+1" if law == "expression" else law)
        add(law, f"flags/law/{law}", [(law_flags(name, x), x) for name, x in options.items()])
        names = find_law(law).methods() if law in LAWS else _OTHER_METHODS[law]
        values["--method"][law] = dict.fromkeys(("auto", *names, "rejection"), "")
        for alias in (law, *LAWS.get(law, ("", ()))[1]):
            tables[f"name/{alias}"] = {law: ""}
    for flag, by_scope in values.items():
        first, *others = by_scope.values()
        if all(entries == first for entries in others):
            tables[f"value/{flag}"] = first
        else:
            tables |= {f"value/{scope}/{flag}": entries for scope, entries in by_scope.items()}
    _share_common_flags(tables)
    filled = {key: entries for key, entries in tables.items() if entries}
    return Vocabulary(filled, sorted(switches), law_commands)


def _share_common_flags(tables: dict[str, Entries]) -> None:
    """List the options of every generating command once."""
    owners = [key for key in tables if key.startswith("flags/") and "--shard" in tables[key]]
    of_sample = tables["flags/sample"].items()
    common = {f: text for f, text in of_sample if all(f in tables[key] for key in owners)}
    for key in owners:
        own = {flag: text for flag, text in tables[key].items() if flag not in common}
        tables[key] = {**own, INCLUDE + "common": ""}
    tables["common"] = common
