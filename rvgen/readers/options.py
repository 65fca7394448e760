"""How a file is to be read."""

from collections.abc import Callable
from typing import NamedTuple


def _ignore(message: str) -> None:
    """Drop a warning."""


class ReadOptions(NamedTuple):
    """What the user has said about a file. Whatever is None is found from the file itself."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    format: str | None = None
    dtype: str | None = None
    warn: Callable[[str], None] = _ignore
