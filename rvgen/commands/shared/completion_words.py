"""Every word that can be completed, gathered from the declarations.

The tables are keyed as the scripts in `shells/` look them up: `words/COMMAND`, `flags/COMMAND`,
`flags/law/LAW`, `value/[COMMAND or LAW/]FLAG`, `after/COMMAND` for what follows a distribution,
and `name/ALIAS` for a distribution's own name.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rvgen.commands.registry import COMMANDS, RUNNABLE, subcommands, work_of
from rvgen.commands.shared.law_options import law_flags, law_options, takes_law
from rvgen.commands.shared.options import Option, flags_of, options_of
from rvgen.language.entries import Form
from rvgen.language.expression import Expression
from rvgen.language.registry import ENTRIES
from rvgen.variates.laws.derived.custom import ByDensity, ByPmf
from rvgen.variates.laws.registry import LAWS, find_law

Entries = dict[str, str]  # word: description
SHELLS = ("bash", "zsh", "fish")
FILES = {"@files": ""}
# Entries under this word stand for all those of another table.
INCLUDE = "@include "
_OTHER_METHODS = {
    "custom": (*ByDensity.methods(), *ByPmf.methods()),
    "expression": tuple(Expression.methods()),
}
# Forms that need no arguments may stand where a law's name does.
_BARE_FORMS = {
    name: entry.summary
    for name, entry in ENTRIES.items()
    if isinstance(entry, Form) and entry.stands_alone
}
_FILE_METAVARS = ("FILE", "M", "V", "LIST", "RATE", "A,B=RHO")
_HELP = {"--help": "Show the help", "--help-all": "Show every option"}


class Vocabulary(NamedTuple):
    tables: dict[str, Entries]
    switches: list[str]  # the flags that take no value
    commands: list[str]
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
        for flags, option in options:
            start_of_help = re.split(r"[.;:] ", option.help)[0].rstrip(".")
            tables[key] |= dict.fromkeys(flags if option.negates else flags[:1], start_of_help)
            switches.update(() if option.metavar else flags)
            for flag in flags:
                values.setdefault(flag, {})[scope] = _values(option)

    for words in RUNNABLE:
        key, work = words.replace(" ", "/"), work_of(words)
        options = options_of(work)
        named = [(flags_of(name, x), x) for name, x in options.items() if not x.positional]
        add(key, f"flags/{key}", named)
        tables[f"flags/{key}"] |= _HELP
        reads = FILES if any(x.positional and "FILE" in x.metavar for x in options.values()) else {}
        tables[f"words/{key}"] = subcommands(words)
        if takes_law(work):
            law_commands.append(key)
            tables[f"words/{key}"] |= {INCLUDE + "laws": "", "custom": "A formula of your own"}
            tables[f"after/{key}"] = reads
        else:
            tables[f"words/{key}"] |= reads
    tables["words/sample"] |= _BARE_FORMS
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
    commands = [words.replace(" ", "/") for words in COMMANDS]
    filled = {key: entries for key, entries in tables.items() if entries}
    return Vocabulary(filled, sorted(switches), commands, law_commands)


def _share_common_flags(tables: dict[str, Entries]) -> None:
    """List the options of every generating command once."""
    owners = [key for key in tables if key.startswith("flags/") and "--shard" in tables[key]]
    counts = Counter(flag for key in owners for flag in tables[key])
    common = {f: text for f, text in tables["flags/sample"].items() if counts[f] == len(owners)}
    for key in owners:
        own = {flag: text for flag, text in tables[key].items() if flag not in common}
        tables[key] = {**own, INCLUDE + "common": ""}
    tables["common"] = common
