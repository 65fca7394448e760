"""What every public function shares: its errors and warnings name keywords, not flags.

Messages below the front ends mark a parameter by writing it as a flag, such as `--rate-max`. The
command line prints that as it is, and `spelled` turns it into `rate_max` for Python.
"""

import keyword
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from types import FrameType, GeneratorType
from typing import Any, ParamSpec, TypeVar, cast

from rvgen.core.errors import RvgenError, RvgenWarning, unknown
from rvgen.core.inputs import noting_inputs

P = ParamSpec("P")
R = TypeVar("R")

_SHORT_FLAGS = {"-n": "n", "--count": "n", "-o": "output", "-f": "format"}
_FLAG = r"(?<![^\s(])(?:--[a-zA-Z]\w*(?:-\w+)*|-[nof])(?![\w(/-]|\.\w)"
_QUOTED = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*"|`[^`\n]*`)"""
# The text that the caller passed to the public function now running.
_own_texts: ContextVar[tuple[str, ...]] = ContextVar("own_texts", default=())


def keyword_of(flag: str) -> str:
    """`--rate-max` is `rate_max`, and `--from`, a reserved word, is `from_`."""
    name = _SHORT_FLAGS.get(flag) or flag.lstrip("-").replace("-", "_")
    return f"{name}_" if keyword.iskeyword(name) else name


def spelled(message: str) -> str:
    """The message with keywords for flags. Quotations and the caller's own text stay unchanged."""

    def spell(match: re.Match[str]) -> str:
        flag = match["flag"]
        if flag is None:
            return match[0]
        if flag.startswith("--no-"):
            return f"{keyword_of(flag[5:])}=False{match['gap'] or ''}"
        return f"{keyword_of(flag)}=" if match["gap"] else keyword_of(flag)

    kept = "|".join([*map(re.escape, _own_texts.get()), _QUOTED])
    return re.sub(rf"{kept}|(?P<flag>{_FLAG})(?P<gap> (?=-?\d))?", spell, message)


def warn(message: str, topic: str = "") -> None:
    """Give an `RvgenWarning` that points at the caller's line. It suits `Log` and `ReadOptions`."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("rvgen."):
        frame, level = frame.f_back, level + 1
    warnings.warn(spelled(message), RvgenWarning, stacklevel=level)


def check_keywords(given: Iterable[str], known: Iterable[str]) -> None:
    """Refuse a mistyped keyword, which `**options` would otherwise take in silence."""
    names = list(known)
    for name in given:
        if name not in names:
            raise unknown("keyword", name, names)


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Declare a public function. If it returns a generator, that one's messages are spelled too."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        texts = tuple(_texts_with_flags([*args, *kwargs.values()]))
        with _spelling(texts), noting_inputs():
            result = function(*args, **kwargs)
        return cast(R, _each(result, texts)) if isinstance(result, GeneratorType) else result

    return call


def _texts_with_flags(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, Mapping):
            yield from _texts_with_flags([*value, *value.values()])
        elif isinstance(value, str | os.PathLike) and re.search(_FLAG, str(value)):
            yield str(value)


@contextmanager
def _spelling(texts: tuple[str, ...]) -> Iterator[None]:
    token = _own_texts.set(texts)
    try:
        yield
    except RvgenError as error:
        error.args = (spelled(str(error)),)
        raise
    finally:
        _own_texts.reset(token)


def _each(items: Iterator[R], texts: tuple[str, ...]) -> Iterator[R]:
    while True:
        with _spelling(texts):
            try:
                item = next(items)
            except StopIteration:
                return
        yield item
