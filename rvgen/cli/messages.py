"""Everything that goes to stderr, and plain text for stdout."""

import sys
from contextlib import suppress

from rvgen.core.screen import printable


def tell(text: str) -> None:
    """Write lines to stderr. A closed stderr is no reason to stop."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            sys.stderr.write("".join(printable(line) + "\n" for line in text.split("\n")))
            sys.stderr.flush()


def warn(message: str) -> None:
    tell(f"rvgen: warning: {message}")


def complain(message: str) -> None:
    tell(f"rvgen: error: {message}")


def say(text: str) -> None:
    """Write a report and a line end to stdout."""
    sys.stdout.write(text + "\n")
    sys.stdout.flush()
