"""Calling a command from Python, where errors and warnings name keywords, not flags.

Messages below the front ends mark a parameter by writing it as a flag, such as `--rate-max`. The
command line prints that as it is, and `spelled` turns it into `rate_max` for Python.
"""

import keyword
import os
import re
import reprlib
import sys
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextvars import ContextVar
from functools import partial, wraps
from types import FrameType, GeneratorType
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from rvgen.commands.registry import work_of
from rvgen.commands.shared import FORMAT_OPTIONS, NO_FILE, READING_OPTIONS, Call, ReadingKeywords
from rvgen.commands.shared.laws import LawArgument, parameter_names
from rvgen.commands.shared.randomness import EngineKeywords
from rvgen.commands.shared.run_options import MAX_JOBS, OutputKeywords, RowKeywords, ShowKeywords
from rvgen.commands.shared.run_record import NO_EFFECT_ON_ROWS, Record
from rvgen.core import RvgenError, RvgenWarning, UsageError, unknown
from rvgen.core.inputs import noting_inputs

P = ParamSpec("P")
R = TypeVar("R")

_SHORT_FLAGS = {"-n": "n", "--count": "n", "-o": "output", "-f": "format"}
_FLAG = r"(?<![^\s(])(?:--[a-zA-Z]\w*(?:-\w+)*|-[nof])(?![\w(/-]|\.\w)"
_QUOTED = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*"|`[^`\n]*`)"""
# The arguments of the public function now running.
_arguments: ContextVar[tuple[Any, ...]] = ContextVar("arguments", default=())


def keyword_of(flag: str) -> str:
    """`--rate-max` is `rate_max`, and `--from`, a reserved word, is `from_`."""
    name = _SHORT_FLAGS.get(flag) or flag.lstrip("-").replace("-", "_")
    return f"{name}_" if keyword.iskeyword(name) or name == "where" else name


def spelled(message: str) -> str:
    """The message with keywords for flags. Quotations and the caller's own text stay unchanged."""

    def spell(match: re.Match[str]) -> str:
        flag = match["flag"]
        if flag is None:
            return match[0]
        if flag.startswith("--no-"):
            return f"{keyword_of(flag[5:])}=False{match['gap'] or ''}"
        return f"{keyword_of(flag)}=" if match["gap"] else keyword_of(flag)

    kept = "|".join([*map(re.escape, _texts_with_flags(_arguments.get())), _QUOTED])
    return re.sub(rf"{kept}|(?P<flag>{_FLAG})(?P<gap> (?=-?\d))?", spell, message)


def warn(message: str, topic: str = "") -> None:
    """Give an `RvgenWarning` that points at the caller's line. It suits `Log` and `ReadOptions`."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("rvgen."):
        frame, level = frame.f_back, level + 1
    warnings.warn(spelled(message), RvgenWarning, stacklevel=level)


def check_keywords(given: Iterable[str], *known: Collection[str]) -> None:
    """Refuse a mistyped keyword, which `**options` would otherwise take in silence."""
    for name in given:
        if not any(name in names for names in known):
            raise unknown("keyword", name, [each for names in known for each in names])


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Declare a public function. If it returns a generator, that one's messages are spelled too."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        arguments = (*args, *kwargs.values())
        with noting_inputs():
            result = _spelling(arguments, partial(function, *args, **kwargs))
        return cast(R, _each(result, arguments)) if isinstance(result, GeneratorType) else result

    return call


def _texts_with_flags(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, Mapping):
            yield from _texts_with_flags([*value, *value.values()])
        elif isinstance(value, str | os.PathLike) and re.search(_FLAG, str(value)):
            yield str(value)


def _spelling(arguments: tuple[Any, ...], action: Callable[[], R]) -> R:
    token = _arguments.set(arguments)
    try:
        return action()
    except RvgenError as error:
        error.args = (spelled(str(error)),)
        raise
    finally:
        _arguments.reset(token)


def _each(items: Iterator[R], arguments: tuple[Any, ...]) -> Iterator[R]:
    while (item := _spelling(arguments, lambda: next(items, None))) is not None:
        yield item


# How a file's record of a call shows an argument: whole, unless it is a long list of data.
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxlong = _SHORT.maxdict = 10_000
_SHORT.maxlist = _SHORT.maxtuple = 100
_SHORT.maxother = 1000


def law_argument(law: str, keywords: Mapping[str, Any]) -> LawArgument:
    """A distribution with its keywords. Other names of a parameter count, such as `lambda_`."""
    given = {name.rstrip("_"): value for name, value in keywords.items() if value is not None}
    names = parameter_names(law, keywords) if given else {}
    check_keywords(given, names)
    parameters = {names[name]: value for name, value in given.items()}
    if len(parameters) < len(given):
        raise UsageError(f"{law} is given one parameter by two names, among {', '.join(given)}")
    return LawArgument(law, parameters)


class RunKeywords(
    RowKeywords, EngineKeywords, OutputKeywords, ShowKeywords, ReadingKeywords, total=False
):
    """The keywords of every generating function. Each is the flag of that name."""

    method: str


RUN_KEYWORDS = RunKeywords.__annotations__.keys()
_FOR_A_FILE = {"format", "bytes", *FORMAT_OPTIONS}
DATA_KEYWORDS = ("data", "like", "uniforms")


def _is_data(value: Any) -> bool:
    """Whether this is an array, a series or a frame, and not a parameter that was typed out."""
    return bool(getattr(value, "shape", ())) or hasattr(value, "__arrow_c_stream__")


def call_of(words: str, arguments: Mapping[str, Any], keywords: Collection[str] = ()) -> Call:
    """`arguments` are a function's `locals()`, where `options` may hold only the `keywords`."""
    own = dict(arguments)
    options = own.pop("options", {})
    check_keywords(options, keywords, own)
    return Call(work_of(words), own | options, Record("", {}), warn)


def run_call(words: str, arguments: Mapping[str, Any], name: str = "") -> Call:
    """As `call_of` for a generating function, whose `name` may differ from its command's."""
    options = dict(arguments["options"])
    if isinstance(jobs := options.get("jobs"), int):
        options["jobs"] = min(jobs, MAX_JOBS)
    if isinstance(dtype := options.get("dtype"), type | np.dtype):
        options["dtype"] = np.dtype(dtype).name
    call = call_of(words, {**arguments, "options": options}, RUN_KEYWORDS)
    if call.given.keys() & {"output", "plot", "hist", "summary", "percentiles"}:
        call.record = _record(name or words.replace("-", "_"), {**arguments, **options})
    for key, value in call.values(_FOR_A_FILE).items() if options else ():
        picks_table = key == "table" and "spec" in call.given
        if not (picks_table or value is False or "output" in call.given):
            raise UsageError(f"{key} is for a file: give output too")
    if "delimiter" not in call.options:
        call.no_effect(call.values(READING_OPTIONS), NO_FILE.why)
    return call


def _record(name: str, arguments: Mapping[str, Any]) -> Record:
    given = {k: value for k, value in arguments.items() if k != "options" and value is not None}
    flags = {key: "--count" if key == "n" else f"--{key.replace('_', '-')}" for key in given}
    shown = [k for k, x in given.items() if flags[k] not in NO_EFFECT_ON_ROWS and x is not False]
    text = ", ".join(f"{key}={_SHORT.repr(given[key])}" for key in shown)
    options = {"command": f"rvgen.{name}", **{flags[key]: value for key, value in given.items()}}
    has_data = any(key in DATA_KEYWORDS or _is_data(value) for key, value in given.items())
    return Record(f"rvgen.{name}({text})", options, has_data=has_data)
