"""Every word that can be completed, gathered from the commands and the registry.

The tables are keyed as the scripts in `shells/` look them up: `words/COMMAND`, `flags/COMMAND`,
`flags/law/LAW`, `value/[COMMAND or LAW/]FLAG`, `after/COMMAND` for what follows a law, and
`name/ALIAS` for a law's own name.
"""

import re
from collections import Counter
from typing import Any, NamedTuple

from rvgen.cli.app.command_list import COMMANDS, subcommands
from rvgen.cli.app.router import function_of, load, takes_law
from rvgen.files.readers import options as reading
from rvgen.files.writers.binary import DTYPES
from rvgen.files.writers.formats import FORMATS
from rvgen.files.writers.sql.options import DIALECTS
from rvgen.language.entries import Form
from rvgen.language.expression import Expression
from rvgen.language.registry import ENTRIES
from rvgen.tables.copula import COPULAS
from rvgen.variates.engines.registry import ENGINE_NAMES, PRESET_NAMES
from rvgen.variates.laws.derived.custom_density import ByDensity
from rvgen.variates.laws.derived.custom_pmf import ByPmf
from rvgen.variates.laws.registry import LAWS, find_law
from rvgen.variates.vectors.factors import DECOMPOSITIONS

Entries = dict[str, str]  # word: description
SHELLS = ("bash", "zsh", "fish")
FILES = {"@files": ""}
# Entries under this word stand for all those of another table.
INCLUDE = "@include "
_FILE_METAVARS = ("FILE", "M", "V", "W", "LIST", "RATE", "A,B=RHO")
_OTHER_METHODS = {
    "custom": (*ByDensity.methods(), *ByPmf.methods()),
    "expression": tuple(Expression.methods()),
}
# Forms that need no arguments may stand where a law's name does.
_BARE_FORMS = {
    name: entry.summary
    for name, entry in ENTRIES.items()
    if isinstance(entry, Form) and not entry.least and name.isidentifier() and name != "place"
}
_CHOICES = {
    "--engine": ENGINE_NAMES,
    "--format": FORMATS,
    "--dialect": DIALECTS,
    "--dtype": DTYPES,
    "--input-format": reading.FORMATS,
    "--decimal": ("point", "comma"),
    "--decomp": ("auto", *DECOMPOSITIONS),
    "--copula": COPULAS,
    "--preset": PRESET_NAMES,
}


class Vocabulary(NamedTuple):
    tables: dict[str, Entries]
    switches: list[str]  # the flags that take no value
    commands: list[str]
    law_commands: list[str]


def _flags(params: list[Any]) -> Entries:
    """A flag's first long name with the start of its help, and its negation if it has one."""
    return {
        flag: re.split(r"[.;:] ", param.help or "")[0].replace("\\[", "[").rstrip(".")
        for param in params
        for flag in (param.opts[0], *param.secondary_opts)
        if flag.startswith("--")
    }


def _values(param: Any) -> Entries:
    if param.opts[0] in _CHOICES:
        return dict.fromkeys(_CHOICES[param.opts[0]], "")
    if param.metavar == "LAW":
        return {INCLUDE + "laws": ""}
    if "|" in (param.metavar or "") and param.metavar.islower():
        return dict.fromkeys(param.metavar.split("|"), "")
    return (
        FILES
        if param.metavar in _FILE_METAVARS and param.opts[0] not in ("--method", "--m")
        else {}
    )


def _method_entries(names: tuple[str, ...]) -> Entries:
    return dict.fromkeys(("auto", *names), "")


def vocabulary() -> Vocabulary:
    tables: dict[str, Entries] = {
        "words/": {name: entry.summary for name, entry in subcommands("").items()},
        "flags/": {"--help": "Show the help", "--version": "Show the version"},
        "laws": {name: find_law(name).summary for name in LAWS},
    }
    switches = {"-h", "--help"}

    def add(scope: str, flags_key: str, params: list[Any]) -> None:
        tables[flags_key] = _flags(params)
        for param in params:
            if getattr(param, "is_flag", False):
                switches.update(param.opts, param.secondary_opts)
            elif param.opts[0].startswith("-") and (values := _values(param)):
                everywhere = param.opts[0] in _CHOICES or param.metavar in ("FILE", "LAW")
                for flag in param.opts:
                    tables[f"value/{flag}" if everywhere else f"value/{scope}/{flag}"] = values

    law_commands = []
    for words, entry in COMMANDS.items():
        key = words.replace(" ", "/")
        tables[f"words/{key}"] = {name: each.summary for name, each in subcommands(words).items()}
        if not entry.target:
            continue
        params = load(words, ["--help"])[0].params
        reads = FILES if any("FILE" in p.metavar for p in params if p.opts[0][0] != "-") else {}
        if takes_law(function_of(words)):
            law_commands.append(key)
            tables[f"words/{key}"] |= {INCLUDE + "laws": "", "custom": "A law by formula"}
            tables[f"words/{key}"] |= _BARE_FORMS if words == "sample" else {}
            tables[f"after/{key}"] = reads
            params = [p for p in params if p.opts[0] not in ("--low", "--high")]
        else:
            tables[f"words/{key}"] |= reads
            if any("--method" in param.opts for param in params):
                names = getattr(function_of(words), "methods", ())
                tables[f"value/{key}/--method"] = _method_entries(names)
        add(key, f"flags/{key}", params)
        tables[f"flags/{key}"]["--help"] = "Show the help"
    tables["words/completions"] = dict.fromkeys(SHELLS, "")
    for law in (*LAWS, "custom", "expression"):
        params = load("info", ["1+1" if law == "expression" else law, "--help"])[0].params
        add(law, f"flags/law/{law}", [p for p in params if p.opts[0] not in tables["flags/info"]])
        names = find_law(law).methods() if law in LAWS else _OTHER_METHODS[law]
        tables[f"value/{law}/--method"] = _method_entries((*names, "rejection"))
        for alias in (law, *LAWS.get(law, ("", ()))[1]):
            tables[f"name/{alias}"] = {law: ""}
    _share_common_flags(tables)
    commands = [words.replace(" ", "/") for words in COMMANDS]
    return Vocabulary(
        {k: v for k, v in tables.items() if v}, sorted(switches), commands, law_commands
    )


def _share_common_flags(tables: dict[str, Entries]) -> None:
    """List the options of every generating command once."""
    owners = [key for key in tables if key.startswith("flags/") and "--shard" in tables[key]]
    counts = Counter(flag for key in owners for flag in tables[key])
    common = {f: text for f, text in tables["flags/sample"].items() if counts[f] == len(owners)}
    for key in owners:
        own = {flag: text for flag, text in tables[key].items() if flag not in common}
        tables[key] = {**own, INCLUDE + "common": ""}
    tables["common"] = common
