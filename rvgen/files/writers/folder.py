"""Files that appear together, or not at all."""

import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from glob import glob

from rvgen.core import RunError, UsageError
from rvgen.core.inputs import refuse_input
from rvgen.core.signals import uninterrupted
from rvgen.files.writers.sink import DRAFTS, FileSink, draft_name, open_sink, sync


@contextmanager
def open_sinks(paths: Mapping[str, str]) -> Iterator[dict[str, FileSink]]:
    """As `open_sink` for each path, under the same keys."""
    moves: dict[str, str] = {}
    try:
        with ExitStack() as stack:
            yield {k: stack.enter_context(open_sink(x, moves=moves)) for k, x in paths.items()}
        _put_in_place(moves)
    finally:
        _remove(moves)


def _remove(drafts: Mapping[str, str]) -> None:
    for draft in drafts.values():
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def new_files(folder: str) -> Iterator[Callable[[str], str]]:
    """Gives, for a path in the folder, the path to write in its place. Other files are left alone.

    The files get their names only if the block ends without an error. A symbolic link is followed.
    """
    is_new = not os.path.exists(folder)
    drafts_in: dict[str, str] = {}  # by folder, since a link may lead to another disk
    moves: dict[str, str] = {}  # each file's draft

    def draft_of(path: str) -> str:
        if os.path.isdir(path) or (os.path.exists(path) and not os.access(path, os.W_OK)):
            raise UsageError(f"cannot write {path}: it is a folder, or may not be changed")
        if os.path.exists(path) and not os.path.isfile(path):
            return path  # a device or a FIFO
        refuse_input(path)
        home, name = os.path.split(target := os.path.realpath(path))
        if home not in drafts_in:
            drafts_in[home] = stack.enter_context(_drafts(home))
        moves[target] = os.path.join(drafts_in[home], name)
        if os.path.exists(moves[target]):
            raise UsageError(f"two tables need the file {path}")
        return moves[target]

    try:
        with ExitStack() as stack:
            drafts_in[os.path.realpath(folder)] = stack.enter_context(_drafts(folder))
            yield draft_of
            _put_in_place(moves)
    finally:
        if is_new:
            with suppress(OSError):
                os.rmdir(folder)


@contextmanager
def _drafts(folder: str) -> Iterator[str]:
    """A hidden subfolder for drafts. Any that a killed run has left behind is removed first.

    Every run holds a shared lock on the folder, so one that gets it alone finds no live drafts.
    """
    drafts = draft_name(os.path.join(folder, ""))
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # a new folder, or a system without such locks
            import fcntl

            os.makedirs(folder, exist_ok=True)
            stack.callback(os.close, lock := os.open(folder, os.O_RDONLY))
            with suppress(BlockingIOError):
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                for name in glob(DRAFTS.replace("*", "[0-9a-f]" * 12), root_dir=folder):
                    shutil.rmtree(os.path.join(folder, name), ignore_errors=True)
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        stack.callback(shutil.rmtree, drafts, ignore_errors=True)
        try:
            os.makedirs(drafts)
        except OSError as error:
            raise UsageError(f"cannot write in {folder}: {error.strerror}") from None
        yield drafts


def _put_in_place(moves: dict[str, str]) -> None:
    """Give each draft its name. If one cannot have it, the old files come back."""
    spares = {path: draft_name(moves[path]) for path in moves if os.path.exists(path)}
    done: list[str] = []
    try:
        for path, spare in spares.items():
            with open(moves[path], "rb+") as file:
                sync(file.fileno())
            shutil.copymode(path, moves[path])
            with suppress(OSError):  # a file system without hard links
                os.link(path, spare)
        with uninterrupted():
            try:
                for path, draft in moves.items():
                    os.replace(draft, path)
                    done.append(path)
            except OSError:
                for each in done:
                    with suppress(OSError):
                        os.replace(spares[each], each) if each in spares else os.unlink(each)
                raise
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    finally:
        _remove(spares)
