"""`rvgen completions`: scripts that complete from tables of their own, without starting Python."""

import shlex
from importlib.resources import files

from rvgen.commands.shared.call import CALL, Call
from rvgen.commands.shared.completion_words import INCLUDE, SHELLS, vocabulary
from rvgen.commands.shared.options import option
from rvgen.core.errors import unknown
from rvgen.reports.finding import Finding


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
    cases = [
        _case(
            shell,
            keys,
            {word: text for word, text in items if not word.startswith(INCLUDE)},
            [word.removeprefix(INCLUDE) for word, _ in items if word.startswith(INCLUDE)],
        )
        for items, keys in keys_of.items()
    ]
    text = files("rvgen.commands").joinpath("shells", f"rvgen.{shell}").read_text("utf-8")
    for mark, filling in (
        ("@SWITCHES@", " ".join(words.switches)),
        ("@COMMANDS@", " ".join(words.commands)),
        ("@LAW_COMMANDS@", " ".join(words.law_commands)),
        ("@TABLES@", "\n".join(cases)),
    ):
        text = text.replace(mark, filling)
    return text


def _fish_quoted(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _case(shell: str, keys: list[str], entries: dict[str, str], includes: list[str]) -> str:
    """The branch of a script's lookup function for some keys with the same entries."""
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
