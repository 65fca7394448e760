"""Everything that goes to stderr, and plain text for stdout."""

import re
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress

from rvgen.core import RunError, printable
from rvgen.files.writers.sink import write_error

# Messages are written inside the last of these. A bar or a live chart adds one to clear itself.
ASIDES: list[Callable[[], AbstractContextManager[object]]] = [nullcontext]


def tell(text: str) -> None:
    """Write lines to stderr. A closed stderr is no reason to stop."""
    if sys.stderr is not None:
        with ASIDES[-1](), suppress(OSError, ValueError):
            sys.stderr.write("".join(printable(line) + "\n" for line in text.split("\n")))
            sys.stderr.flush()


def warn(message: str, topic: str = "") -> None:
    tell(f"rvgen: warning: {printable(message)}")


def complain(message: str) -> None:
    """An error is one line, apart from an expression that is shown with a caret under it."""
    line, *excerpt = re.split(r"\n(  .*\n +\^)\Z", message)
    tell("\n".join([f"rvgen: error: {printable(line)}", *excerpt[:1]]))


def say(text: str, to_stderr: bool = False) -> None:
    """Write a report and a line end. Letters that the stream cannot encode are spelled out."""
    stream, name = (sys.stderr, "stderr") if to_stderr else (sys.stdout, "stdout")
    if stream is None:
        raise RunError(f"cannot write to {name}: it is closed")
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        stream.flush()
    except OSError as error:
        raise write_error(error, 2 if to_stderr else 1, f"to {name}") from None
