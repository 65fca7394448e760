"""Commands that take a law: find its name among the words, and give the command its flags."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, NamedTuple

from rvgen.cli.app.command_list import command_named
from rvgen.cli.app.typer_command import Flags, build, option
from rvgen.cli.options.reading import Reading
from rvgen.commands.shared import laws
from rvgen.commands.shared.run_record import Record
from rvgen.core.errors import UsageError, format_number
from rvgen.language.arguments import accepted_params
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.moment_params import target_params
from rvgen.variates.laws.params import REQUIRED, Param
from rvgen.variates.laws.registry import is_law

FORMULAS = {
    "pdf": "A density in x, which need not integrate to 1",
    "cdf": "A distribution function in x",
    "quantile": "A quantile function in u",
    "pmf": "Probabilities in k, which need not sum to 1",
}
SOLVED = "In place of parameters"
_METAVARS = {"real": "X", "whole": "N", "numbers": "LIST", "values": "LIST", "text": "C"}


class LawArgument(NamedTuple):
    """The law as the user typed it. A command takes it as its parameter `law`."""

    word: str
    given: dict[str, Any]

    def resolve(self, reading: Reading) -> Law:
        return laws.build_law(self.word, self.given, reading.options())

    def method_options(self) -> dict[str, Any]:
        return laws.method_options(self.word, self.given)


def law_named(word: str) -> type[Law] | None:
    """As `laws.law_named`, but it points to the command that has this name, if there is one."""
    if (words := command_named(word.lower())) and not is_law(word):
        raise UsageError(f"unknown law {word.lower()!r}; it is a command of its own: rvgen {words}")
    return laws.law_named(word)


def _text_field(name: str, help: str, metavar: str, panel: str = "Parameters") -> tuple[Any, Any]:
    return Annotated[str | None, option(f"--{name}", help=help, metavar=metavar, panel=panel)], None


def _field(param: Param) -> tuple[Any, Any]:
    name, domain = param.name.replace("_", "-"), param.domain
    meaning = param.meaning[0].upper() + param.meaning[1:]
    if domain.form == "switch":
        return Annotated[bool | None, option(f"--{name}/--no-{name}", help=meaning)], None
    if param.default is REQUIRED:
        note = ". Required"
    else:
        note = "" if param.default is None else f". Default: {format_number(param.default)}"
    flags = [f"--{flag.replace('_', '-')}" for flag in (name, *param.aliases)]
    metavar = _METAVARS.get(domain.form, "|".join(domain.choices))
    metavar = "FILE" if name == "data" else metavar
    info = option(*flags, help=f"{meaning}; {domain.text}{note}", metavar=metavar)
    return Annotated[str | None, info], None


def law_fields(word: str, args: Sequence[str] = ()) -> dict[str, tuple[Any, Any]]:
    """The flags that a law, `custom` or an expression takes, with the percentiles in `args`."""
    fields = {}
    if law_class := law_named(word):
        fields = {param.name: _field(param) for param in accepted_params(law_class)}
        typed = [arg[2:].partition("=")[0] for arg in args if arg.startswith("--")]
        for param in target_params(law_class, ["p5", "p95", *typed]):
            flags = (
                f"--{name}"
                for name in dict.fromkeys(
                    (*param.aliases, param.name, param.name.replace("_", "-"))
                )
            )
            info = option(*flags, help=param.meaning.capitalize(), metavar="X", panel=SOLVED)
            fields[param.name] = Annotated[str | None, info], None
    elif word.lower() == "custom":
        fields = {name: _text_field(name, text, "FORMULA") for name, text in FORMULAS.items()}
    for end, text in (("low", "least"), ("high", "greatest")):
        bound = _text_field(end, f"The {text} value allowed, itself included", "X", "Truncation")
        fields.setdefault(end, bound)
    return fields


def _split(args: list[str], switches: set[str]) -> tuple[str, list[str]]:
    """The first word that is not an option or its value, and the other words."""
    position = 0
    while position < len(args):
        arg = args[position]
        if arg == "--" and position + 1 < len(args):
            return args[position + 1], args[:position] + args[position + 2 :]
        if not arg.startswith("-") or ("(" in arg and not arg.startswith("--")):
            return arg, args[:position] + args[position + 1 :]
        joined = "=" in arg if arg.startswith("--") else len(arg) > 2
        position += 1 if joined or arg.lower() in switches or arg.startswith("--no-") else 2
    return "", args


def _command(
    function: Callable[..., Any], word: str, record: Record, helping: bool, args: Sequence[str] = ()
) -> Any:
    def choose(**given: Any) -> LawArgument:
        return LawArgument(
            word, {name: value for name, value in given.items() if value is not None}
        )

    doc = function.__doc__
    names: tuple[str, ...] = ("inverse", "rejection")
    if word.lower() == "custom":
        names += ("unuran (--pdf)", "alias and guide (--pmf)")
    if helping and (law_class := law_named(word)):
        from rvgen.cli.options.law_help import help_for

        doc, names = help_for(function, law_class)
    return build(
        function, record, {"law": Flags(law_fields(word, args), choose)}, doc, names, helping
    )


def build_for_law(
    function: Callable[..., Any], words: str, args: list[str], line: str, helping: bool
) -> tuple[Any, str, list[str], str]:
    """As `router.load`, for a command that takes the flags of the law in `args`."""
    switches = {"-h", "--help", "--replace"}
    if args and args[0].startswith("-"):
        params = _command(function, "", Record(line, {}), False).params
        switches |= {flag for p in params if getattr(p, "is_flag", False) for flag in p.opts}
    word, rest = _split(args, switches)
    if not word and any(arg.partition("=")[0].removeprefix("--") in FORMULAS for arg in args):
        word = "custom"
    if not word.strip() and not helping:
        raise UsageError(
            f"name a law or an expression, as in: rvgen {words} normal. `rvgen list` shows the laws"
        )
    name = f"{words} {word if word.lower() == 'custom' or law_named(word) else 'LAW'}"
    record = Record(line, {"law": word, "command": f"rvgen {name}"})
    return _command(function, word, record, helping, rest), name, rest, word
