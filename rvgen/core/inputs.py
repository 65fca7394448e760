"""The files that the running command or call has read, none of which it may write over."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from rvgen.core.errors import UsageError

_read: ContextVar[list[os.stat_result] | None] = ContextVar("files_read", default=None)


@contextmanager
def noting_inputs() -> Iterator[None]:
    """The span of one command, or of one call from Python."""
    token = _read.set([])
    try:
        yield
    finally:
        _read.reset(token)


def note_input(path: str) -> None:
    """Note that a file is being read. "-" is stdin, which may be a file too."""
    if (files := _read.get()) is not None:
        with suppress(OSError, ValueError):  # reading it will fail too, and say why
            files.append(os.stat(0 if path == "-" else path))


def any_input() -> bool:
    return bool(_read.get())


def refuse_input(path: str) -> None:
    """Refuse to write to a file that was read, under whatever name."""
    try:
        target = os.stat(path)
    except OSError:
        return
    was_read = any(os.path.samestat(target, file) for file in _read.get() or ())
    if was_read and stat.S_ISREG(target.st_mode):
        raise UsageError(f"this would write over {path}, which is an input; name another file")
