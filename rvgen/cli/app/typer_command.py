"""From a plain function to a Typer command.

Besides Typer's own, a function's parameters may be option groups: NamedTuples whose fields are
options or further groups. A group is written once, and arrives whole in each command taking it.
A field of the type `Record` is no option: it gets the record of the command line.
The docstring is the help, and ends with a paragraph of examples, which is shown second.
"""

import inspect
from collections.abc import Callable, Iterator
from copy import copy
from typing import Annotated, Any, NamedTuple, TypeVar, get_args

import typer

from rvgen.cli.app.help_page import NarrowCommand
from rvgen.cli.options.unused import warn_of_unused
from rvgen.commands.shared.run_record import Record

Function = TypeVar("Function", bound=Callable[..., Any])
SETTINGS = {"help_option_names": ["-h", "--help"]}


class Flags(NamedTuple):
    """Options known only at run time, and how to make one argument of their values."""

    fields: dict[str, tuple[Any, Any]]  # name: (annotation, default)
    make: Callable[..., Any]


def option(*names: str, help: str, metavar: str | None = None, panel: str = "Parameters") -> Any:
    """`typer.Option`, for use in `Annotated`."""
    return typer.Option(
        *names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False
    )


def methods_of(builder: Any) -> Callable[[Function], Function]:
    """Decorate a command, so that its help and completions list its builder's methods."""

    def decorate(function: Function) -> Function:
        function.__dict__["methods"] = builder.methods
        return function

    return decorate


def group_making(make: Callable[..., Any], group: Any) -> Flags:
    """The options of a NamedTuple, which a command gets as `make(**options)`."""
    defaults, kinds, empty = group._field_defaults, group.__annotations__, inspect.Parameter.empty
    return Flags({name: (kinds[name], defaults.get(name, empty)) for name in kinds}, make)


def _as_flags(annotation: Any) -> Flags | None:
    if isinstance(annotation, Flags):
        return annotation
    if annotation is Record:
        return Flags({}, Record)
    is_group = isinstance(annotation, type) and hasattr(annotation, "_field_defaults")
    return group_making(annotation, annotation) if is_group else None


def _leaves(flags: Flags, prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    for name, (annotation, default) in flags.fields.items():
        if group := _as_flags(annotation):
            yield from _leaves(group, f"{prefix}{name}__")
        else:
            yield prefix + name, annotation, default


def _gather(flags: Flags, values: dict[str, Any], record: Record, prefix: str = "") -> Any:
    if flags.make is Record:
        return record
    arguments = {
        name: _gather(group, values, record, f"{prefix}{name}__")
        if (group := _as_flags(annotation))
        else values[prefix + name]
        for name, (annotation, _) in flags.fields.items()
    }
    return flags.make(**arguments)


def _literal(text: str) -> str:
    """Help text in which Rich finds no markup."""
    return text.replace("[", r"\[")


def _for_help(name: str, annotation: Any, method_names: tuple[str, ...]) -> Any:
    kind, *extras = get_args(annotation)
    if not extras or not getattr(extras[0], "help", None):
        return annotation
    info = copy(extras[0])
    if name == "run__method":
        info.help = f"The algorithm: {', '.join(('auto (default)', *method_names))}"
    info.help = _literal(info.help)
    return Annotated[kind, info]


def build(
    function: Callable[..., Any],
    record: Record,
    replacements: dict[str, Flags] | None = None,
    doc: str | None = None,
    method_names: tuple[str, ...] | None = None,
    helping: bool = False,
) -> Any:
    """The Typer command for `function`. `replacements` stand in for the named parameters.

    `record` is what is known of the command line before its options are parsed.
    """
    fields = {
        name: ((replacements or {}).get(name, parameter.annotation), parameter.default)
        for name, parameter in inspect.signature(function).parameters.items()
    }
    flags = Flags(fields, function)

    def callback(**values: Any) -> Any:
        options = dict(record.options)
        for name, annotation, default in _leaves(flags):
            if values[name] != default and values[name] != []:
                flag = getattr(get_args(annotation)[1], "default", None)
                options[flag if isinstance(flag, str) else name] = values[name]
        complete = record._replace(options=options)
        result = _gather(flags, values, complete)
        warn_of_unused(complete)
        return result

    # Flags may be typed in any case, unless case tells two apart, as SciPy's --n and --N.
    cased = {name.rpartition("__")[2] for name, _, _ in _leaves(flags) if not name.islower()}

    def normalise(word: str) -> str:
        return word if word in cased else word.lower()

    shown = method_names or getattr(function, "methods", ())
    callback.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                annotation=_for_help(name, annotation, shown) if helping else annotation,
                default=default,
            )
            for name, annotation, default in _leaves(flags)
        ]
    )
    callback.__annotations__ = {}
    text, _, examples = inspect.cleandoc(doc or function.__doc__ or "").rpartition("\n\nExample")
    # Typer keeps the line ends of all paragraphs but the first, and we want them reflowed.
    first, *rest = (p if p.startswith(" ") else p.replace("\n", " ") for p in text.split("\n\n"))
    app = typer.Typer(add_completion=False, rich_markup_mode="rich", pretty_exceptions_enable=False)
    app.command(
        cls=NarrowCommand,
        help=_literal("\n\n".join([first, "Example" + examples, *rest])),
        context_settings={**SETTINGS, "token_normalize_func": normalise},
    )(callback)
    return typer.main.get_command(app)
