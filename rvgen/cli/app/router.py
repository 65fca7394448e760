"""Find the command that the first words name, and run it or show its help."""

import os
import shlex
from contextlib import suppress

from rvgen.cli.app.usage import HELP_FLAGS, Usage, usage_of
from rvgen.cli.terminal.messages import say
from rvgen.commands.registry import COMMANDS, RUNNABLE, command_named, subcommands
from rvgen.commands.shared.run_record import NO_EFFECT_ON_ROWS
from rvgen.core import UsageError, unknown
from rvgen.core.other_words import MEANT
from rvgen.core.version import __version__


def dispatch(args: list[str]) -> int:
    typed = args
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
    if words in RUNNABLE:
        return _run(usage_of(words, args), _recorded_line(typed))
    if args and args[0] not in HELP_FLAGS:
        raise _unknown_command(words, args[0])
    from rvgen.cli.app.help_page import overview

    say(overview(words))
    return 0


def _run(usage: Usage, line: str) -> int:
    if asked := usage.help_flags():
        from rvgen.cli.app.help_page import command_help

        say(command_help(usage, everything="--help-all" in asked))
        return 0
    if usage.law is not None and not usage.law.strip():
        wanted = f"name a distribution or an expression, as in: rvgen {usage.words} normal"
        raise UsageError(f"{wanted}. `rvgen list` shows them")
    from rvgen.cli.app.parser import parse

    call, ready = parse(usage, line)
    # A reader that has had enough is no failure, but it must not hide a failed test.
    with suppress(BrokenPipeError):
        if work := call.invoke(**ready):
            work.run(call)
    return int(call.failed)


def _recorded_line(args: list[str]) -> str:
    """The command line as files record it: without the options that change no row."""
    left_out = (*NO_EFFECT_ON_ROWS, "-j", "-o")
    kept, is_value = [], False
    for word in args:
        if not (is_value or word.partition("=")[0] in left_out or word[:2] in left_out):
            kept.append(word)
        is_value = not is_value and word in left_out and word not in ("--explain", "--verbatim")
    return shlex.join(["rvgen", *kept]).encode(errors="replace").decode()


def _described(name: str) -> str | None:
    """The command that `info` should describe, for a name that is not a distribution's."""
    from rvgen.variates.laws.registry import is_law

    if name == "custom":
        return "sample custom"
    return None if is_law(name) else command_named(name)


def _check_is_file(arg: str) -> None:
    """Bytes that are not text may name a file, but could not be written as a label."""
    if not os.path.exists(arg) and not os.path.splitext(arg)[1][1:].isalnum():
        raise UsageError(f"the argument {arg!a} is not valid text in this locale")


def _unknown_command(words: str, given: str) -> UsageError:
    from rvgen.language.entries import Form
    from rvgen.language.registry import find
    from rvgen.language.syntax.parser import DICE
    from rvgen.variates.laws.registry import is_law

    meant = MEANT.get(given.lower(), given)
    if not words and meant not in COMMANDS:
        if is_law(meant) or isinstance(find(meant), Form) or "(" in given or DICE.match(given):
            line = f"rvgen sample {shlex.quote(meant)}"
            return UsageError(f"{given!r} is a distribution, not a command; try: {line}")
        if meant in subcommands("process"):
            return UsageError(f"{given!r} is a process; try: rvgen process {meant}")
    if given.startswith("-"):
        return UsageError(f"the command comes before {given}; `rvgen --help` lists the commands")
    return unknown(words or "command", given, subcommands(words))
