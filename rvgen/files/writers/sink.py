"""Where bytes go: stdout, a device, or a file that is replaced only when it is whole."""

import errno
import os
import select
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from rvgen.core import RunError, UsageError
from rvgen.core.inputs import refuse_input

STDOUT = 1
WINDOWS = os.name == "nt"
DRAFTS = ".rvgen-*.tmp"
SQLITE_MARK = b"SQLite format 3\0"
PIPE_BYTES = 1 << 20
WRITE_FLAGS = os.O_WRONLY | getattr(os, "O_BINARY", 0)


class FileSink:
    """An open descriptor, written without a buffer so that forked workers can share it."""

    def __init__(self, descriptor: int, name: str) -> None:
        self.descriptor, self.name = descriptor, name

    @property
    def is_terminal(self) -> bool:
        return os.isatty(self.descriptor)

    def write(self, data: Any) -> None:
        view = memoryview(data)
        view = view.cast("B") if view.nbytes else view[:0]
        while len(view):
            try:
                view = view[self._write_some(view) :]
            except BlockingIOError:
                select.select([], [self.descriptor], [])
            except OSError as error:
                raise write_error(error, self.descriptor, self.name) from None

    def _write_some(self, view: memoryview) -> int:
        if WINDOWS and self.is_terminal:
            # The console takes raw bytes in its own code page. Python's file gives it UTF-16.
            with open(self.descriptor, "wb", buffering=0, closefd=False) as console:
                return console.write(view)
        return os.write(self.descriptor, view)


def write_error(error: OSError, descriptor: int, name: str) -> Exception:
    """What to raise for a failed write. Windows reports a closed pipe as an invalid argument."""
    if isinstance(error, BrokenPipeError) or (
        WINDOWS and error.errno == errno.EINVAL and not stat.S_ISREG(os.fstat(descriptor).st_mode)
    ):
        return BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))
    return RunError(f"cannot write {name}: {error.strerror}")


@contextmanager
def open_sink(
    path: str | None,
    durable: bool = False,
    last_check: Callable[[], None] = lambda: None,
    moves: dict[str, str] | None = None,
) -> Iterator[FileSink]:
    """The sink for `-o path`. A file appears, whole, only if the block ends without an error.

    A `durable` file, and one that replaces another, is on the disk before it gets its name.
    `last_check` runs just before that, and may raise an error to keep the file from appearing.
    Given `moves`, the file stays a draft, which is noted there under the name that it should get.
    """
    if path is None or path == "-":
        _widen_pipe(STDOUT)
        yield FileSink(STDOUT, "to stdout")
        return
    refuse_input(path)
    if holds_database(path):
        problem = f"{path} is an SQLite database, and this would destroy its tables"
        raise UsageError(f"{problem}; give -f sqlite, or name another file")
    try:
        old = _status(path)
        direct = old is not None and (not stat.S_ISREG(old.st_mode) or _is_descriptor(path))
        target = os.path.realpath(path)
        append = WRITE_FLAGS | os.O_APPEND
        descriptor, draft = (os.open(path, append), None) if direct else _open_beside(target)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    try:
        yield FileSink(descriptor, path)
        if not direct:
            try:
                if old is not None:
                    _inherit(descriptor, old)
                if durable or old is not None:
                    sync(descriptor)
                if draft is None:
                    draft = draft_name(target)
                    _name_anonymous(descriptor, draft)
                closing, descriptor = descriptor, -1
                os.close(closing)
                refuse_input(path)  # which may have been opened since
                last_check()
                if moves is None:
                    os.replace(draft, target)
                else:
                    moves[target] = draft
                draft = None
            except OSError as error:
                raise RunError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if descriptor >= 0:
            os.close(descriptor)
        if draft is not None:
            with suppress(OSError):
                os.unlink(draft)


def _status(path: str) -> os.stat_result | None:
    """The status of what is at `path`, which must be something that may be written."""
    if not os.path.basename(path) or os.path.isdir(path):
        raise UsageError(f"cannot write {path!r}: it names a folder, not a file")
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not os.access(path, os.W_OK):
        raise UsageError(f"cannot write {path}: Permission denied")
    return status


def holds_database(path: str) -> bool:
    """Whether the path is an SQLite file."""
    with suppress(OSError):
        if os.path.isfile(path) and not _is_descriptor(path):
            with open(path, "rb") as file:
                return file.read(len(SQLITE_MARK)) == SQLITE_MARK
    return False


def _is_descriptor(path: str) -> bool:
    """Whether the path stands for a file that the shell has opened, as /dev/stdout does."""
    return os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))


def draft_name(target: str) -> str:
    return os.path.join(os.path.dirname(target), DRAFTS.replace("*", os.urandom(6).hex()))


def _open_beside(target: str) -> tuple[int, str | None]:
    """A new file in the target's folder. Linux leaves it nameless, so even SIGKILL leaves none."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(os.path.dirname(target), os.O_TMPFILE | WRITE_FLAGS, 0o666), None
    draft = draft_name(target)
    return os.open(draft, WRITE_FLAGS | os.O_CREAT | os.O_EXCL, 0o666), draft


def _name_anonymous(descriptor: int, name: str) -> None:
    # Python follows the link in /proc only when it is given a folder's descriptor.
    folder = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(descriptor), name, src_dir_fd=folder)
    finally:
        os.close(folder)


def sync(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # a file system that cannot
            raise


def _inherit(descriptor: int, old: os.stat_result) -> None:
    """Keep the owner and permissions of the file being replaced, as far as we may."""
    with suppress(OSError, AttributeError):
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
        os.fchown(descriptor, old.st_uid, old.st_gid)


def _widen_pipe(descriptor: int) -> None:
    """A pipe that holds a whole block lets the writer go on while the reader reads."""
    with suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
