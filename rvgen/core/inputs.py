"""The files that the running command or call has read, none of which it may write over."""

import os
import stat
from contextlib import suppress
from contextvars import ContextVar

from rvgen.core.errors import UsageError

_read: ContextVar[list[os.stat_result] | None] = ContextVar("files_read", default=None)


class noting_inputs:
    """The span of one command, or of one call from Python."""

    def __enter__(self) -> None:
        self.token = _read.set([])

    def __exit__(self, *outcome: object) -> None:
        _read.reset(self.token)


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


def source_name(path: str) -> str:
    return "stdin" if path == "-" else path


def unreadable(path: str, error: OSError) -> UsageError:
    """The error for a file that cannot be opened, with the nearest name if it is missing."""
    if not isinstance(error, FileNotFoundError):
        return UsageError(f"cannot read {path}: {(error.strerror or str(error)).lower()}")
    nearest = nearest_file(path)
    guess = f"; did you mean {nearest}?" if nearest else ""
    return UsageError(f"cannot read {path}: no such file{guess}")


def nearest_file(path: str) -> str | None:
    """A file in the same folder whose name is much like this one."""
    from difflib import get_close_matches

    folder, name = os.path.split(path)
    try:
        names = sorted(entry.name for entry in os.scandir(folder or ".") if entry.is_file())
    except (OSError, ValueError):
        return None
    stems = [other for other in names if os.path.splitext(other)[0] == name]
    nearest = stems or get_close_matches(name, names, n=1, cutoff=0.8)
    return os.path.join(folder, nearest[0]) if nearest else None
