"""What the terminal can show."""

import codecs
import os
import sys
from contextlib import suppress

from rvgen.reports import Screen

LEAST_WIDTH = 20


def _terminal_size(to_stderr: bool) -> os.terminal_size:
    """COLUMNS and LINES if set, else the size of the terminal that the text may end up on."""
    found = (80, 24)
    for descriptor in (1, 2) if to_stderr else (2, 1):
        with suppress(OSError):
            found = size if all(size := os.get_terminal_size(descriptor)) else found
    given = (os.environ.get(name, "").lstrip("0") for name in ("COLUMNS", "LINES"))
    columns, lines = (
        int(text) if text.isdecimal() and len(text) < 6 else default
        for text, default in zip(given, found, strict=True)
    )
    return os.terminal_size((max(LEAST_WIDTH, columns), lines))


def find_screen(to_stderr: bool = False) -> Screen:
    stream, setting = sys.stderr if to_stderr else sys.stdout, os.environ.get
    terminal = os.isatty(2 if to_stderr else 1)
    capable = terminal and setting("TERM") != "dumb"
    colour = not setting("NO_COLOR") and (capable or setting("FORCE_COLOR", "0") not in "0")
    # Python writes UTF-8 even in the C locale, so its stream alone cannot tell.
    locale = setting("LC_ALL") or setting("LC_CTYPE") or setting("LANG") or "UTF-8"
    unicode = locale not in ("C", "POSIX") and ("." not in locale or "utf" in locale.lower())
    encoding = codecs.lookup(getattr(stream, "encoding", None) or "ascii").name
    width, height = _terminal_size(to_stderr)
    bounded = terminal or setting("COLUMNS", "").isdecimal()
    low = terminal or setting("LINES", "").isdecimal()
    return Screen(width, unicode and encoding == "utf-8", colour, bounded, height, low)
