"""From the words on the command line to the one command that they name."""

import inspect
import re
import shlex
from collections import Counter
from importlib import import_module
from itertools import takewhile
from typing import Annotated, Any

import typer

from rvgen.cli.app.command_list import COMMANDS, command_named, subcommands
from rvgen.cli.app.typer_command import SETTINGS, build
from rvgen.cli.terminal.messages import say
from rvgen.commands.shared.run_record import NO_EFFECT_ON_ROWS, Record
from rvgen.core.errors import UsageError, unknown
from rvgen.core.other_words import MEANT, MEANT_OPTIONS
from rvgen.core.version import __version__

ABOUT = "Samples of any law, random vector or stochastic process, by the method that you name."
EXAMPLES = {
    "": (
        "rvgen sample 2d6+3 -n 5",
        "rvgen sample gamma --shape 3 --hist",
        "rvgen table name=full_name age='randint(18, 90)' -n 100",
        "rvgen sample exp --rate 2 --method inverse",
        "rvgen mvn --sigma '4,1;1,2' -n 1e6 --seed 1 -o out.npy",
    ),
    "process": ("rvgen process arma --ar 0.8 -n 100 --seed 1",),
}
# What other tools call -n.
ROW_WORDS = ("n", "num", "number", "size", "rows", "nrows", "samples", "nsamples", "n-samples")


def dispatch(args: list[str]) -> int:
    line = _recorded_line(args)
    for arg in args:
        if not arg.isascii() and any(0xD800 <= ord(letter) < 0xE000 for letter in arg):
            _check_is_file(arg)
    if args[:1] in (["--version"], ["-V"], ["version"]):
        say(f"rvgen {__version__}")
        return 0
    if args[:1] == ["help"]:
        args = [*args[1:], "--help"]
    if len(args) == 2 and args[0] == "info" and (named := _described(args[1])):
        args = [*named.split(), "--help"]
    words = ""
    while args and args[0].lower() in subcommands(words):
        words, args = f"{words} {args[0].lower()}".strip(), args[1:]
    if words and COMMANDS[words].target:
        command, words, args, law = load(words, args, line)
    elif args and args[0] not in ("-h", "--help"):
        raise _unknown_command(words, args[0])
    else:
        command, args, law = _overview(words), ["--help"], ""
    name = f"rvgen {words}".strip()
    try:
        _refuse_repeated_lists(command, args)
        return int(command.main(args, name, standalone_mode=False) or 0)
    except typer.TyperException as error:
        raise _reworded(error, command, name, law) from None


def _refuse_repeated_lists(command: Any, args: list[str]) -> None:
    """Of an option that is given twice the last counts, which would drop part of a list."""
    typed = Counter(arg.partition("=")[0].lower() for arg in takewhile("--".__ne__, args))
    for param in command.params:
        flag, shown = param.opts[0], param.metavar or ""
        is_list = (
            shown in ("LIST", "V") or "..." in shown or flag in ("--weights", "--column", "--by")
        )
        if is_list and not param.multiple and max(typed[each] for each in param.opts) > 1:
            cure = "one column" if flag in ("--column", "--by") else "one list, with commas between"
            raise UsageError(f"{flag} is given twice; it takes {cure}")


def _recorded_line(args: list[str]) -> str:
    """The command line as files record it: without the options that change no row."""
    left_out = (*NO_EFFECT_ON_ROWS, "-j", "-o")
    kept, is_value = [], False
    for word in args:
        if not (is_value or word.partition("=")[0] in left_out or word[:2] in left_out):
            kept.append(word)
        is_value = not is_value and word in left_out and word not in ("--explain", "--verbatim")
    return shlex.join(["rvgen", *kept]).encode(errors="replace").decode()


def function_of(words: str) -> Any:
    module, name = COMMANDS[words].target.rsplit(".", 1)
    return getattr(import_module(f"rvgen.cli.commands.{module}"), name)


def takes_law(function: Any) -> bool:
    return "law" in inspect.signature(function).parameters


def load(words: str, args: list[str], line: str = "") -> tuple[Any, str, list[str], str]:
    """The command for `words`, its full name, its remaining arguments, and its law if any."""
    function, helping = function_of(words), "--help" in args or "-h" in args
    if not takes_law(function):
        record = Record(line, {"command": f"rvgen {words}"})
        return build(function, record, helping=helping), words, args, ""
    from rvgen.cli.options.law_flags import build_for_law

    return build_for_law(function, words, args, line, helping)


def _described(name: str) -> str | None:
    """The command that `info` should describe, for a name that is not a law's."""
    from rvgen.variates.laws.registry import is_law

    if name == "custom":
        return "sample custom"
    return None if is_law(name) else command_named(name)


def _check_is_file(arg: str) -> None:
    """Bytes that are not text may name a file, but could not be written as a label."""
    import os

    if not os.path.exists(arg) and not os.path.splitext(arg)[1][1:].isalnum():
        raise UsageError(f"the argument {arg!a} is not valid text in this locale")


def _overview(words: str) -> Any:
    """A group that lists the commands below `words` without loading them."""
    about = COMMANDS[words].summary + "." if words else ABOUT
    app = typer.Typer(
        help="\n  ".join([f"{about}\n\nExamples:", *EXAMPLES[words]]),
        add_completion=False,
        context_settings=SETTINGS,
    )

    def top(
        version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
    ) -> None: ...

    if not words:
        app.callback()(top)
    for name, entry in subcommands(words).items():
        app.command(name, help=entry.summary, rich_help_panel=entry.panel)(lambda: None)
    return typer.main.get_command(app)


def _unknown_command(words: str, given: str) -> UsageError:
    from rvgen.language.entries import Form
    from rvgen.language.registry import find
    from rvgen.language.syntax.parser import DICE
    from rvgen.variates.laws.registry import is_law

    meant = MEANT.get(given.lower(), given)
    if not words and meant not in COMMANDS:
        if is_law(meant) or isinstance(find(meant), Form) or "(" in given or DICE.match(given):
            line = f"rvgen sample {shlex.quote(meant)}"
            return UsageError(f"{given!r} is a law, not a command; try: {line}")
        if meant in subcommands("process"):
            return UsageError(f"{given!r} is a process; try: rvgen process {meant}")
    if given.startswith("-"):
        return UsageError(f"the command comes before {given}; `rvgen --help` lists the commands")
    return unknown(words or "command", given, subcommands(words))


def _reworded(error: typer.TyperException, command: Any, name: str, law: str) -> UsageError:
    hint = f"`{name} --help` lists the options."
    if type(error).__name__ == "NoSuchOption":
        known = [flag for p in command.params for flag in (*p.opts, *p.secondary_opts)]
        own = [
            p.opts[0] for p in command.params if getattr(p, "rich_help_panel", "") == "Parameters"
        ]
        if own:
            hint = f"The parameters are {', '.join(own)}; {hint}"
        given = getattr(error, "option_name", "")
        if given.lstrip("-") in ROW_WORDS and "-n" in known:
            return UsageError(f"unknown option {given!r}. The number of rows is -n. {hint}")
        laws = [p.opts[0] for p in command.params if p.metavar == "LAW"]
        if (stem := given.removesuffix("-rate")) in laws:
            return unknown("option", given, [], f"For a rate, write {stem} 'exp(rate=...)'. {hint}")
        # For a law, --rate is far more likely to be meant as a parameter.
        if (meant := MEANT_OPTIONS.get(given)) in known and not (law and meant == "--pace"):
            return unknown("option", given, [], f"Did you mean {meant!r}? {hint}")
        if name.endswith(" LAW") and law:
            hint = f"An expression takes its parameters inside the quotes; {hint}"
        return unknown("option", given, [flag for flag in known if flag.startswith("--")], hint)
    message = error.format_message().rstrip(".")
    if extra := re.fullmatch(r"Got unexpected extra argument\S* \((.*)\)", message):
        message = f"unexpected argument {extra[1]!r}"
        if law and re.fullmatch(r"[\w.]+", law) and re.fullmatch(r"[-\d./e ,]+", extra[1]):
            called = {**MEANT, "exp": "exponential"}.get(law.lower(), law)
            call = f"{called}({', '.join(extra[1].replace(',', ' ').split())})"
            line = f"{name.rpartition(' ')[0]} {shlex.quote(call)}"
            hint = f"Parameters are flags, or go in a quoted call, as in: {line}. {hint}"
        elif law:
            hint = f"Quote an expression, and write a list without spaces, as a,b,c; {hint}"
    return UsageError(f"{message[0].lower()}{message[1:]}. {hint}")
