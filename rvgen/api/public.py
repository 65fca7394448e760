"""What every public function shares: its errors and warnings name keywords, not flags.

Messages below the front ends mark a parameter by writing it as a flag, such as `--rate-max`. The
command line prints that as it is, and `spelled` turns it into `rate_max` for Python.
"""

import keyword
import os
import re
import sys
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextvars import ContextVar
from functools import partial, wraps
from types import FrameType, GeneratorType
from typing import Any, ParamSpec, TypeVar, cast

from rvgen.core.errors import RvgenError, RvgenWarning, unknown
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
