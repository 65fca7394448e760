"""The options of SQL output. This is on the start-up path, so it imports next to nothing."""

from typing import NamedTuple

from rvgen.core.errors import unknown

DIALECTS = ("sqlite", "postgres", "mysql")
DEFAULT_TABLE = "data"
_OTHER_NAMES = {"sqlite3": "sqlite", "postgresql": "postgres", "pg": "postgres", "mariadb": "mysql"}


class SqlOptions(NamedTuple):
    """`file` asks for an SQLite database, and not a script."""

    dialect: str = "sqlite"
    data_only: bool = False
    file: bool = False
    gzip: bool = False
    decimals: int | None = None
    inf: str | None = None


def find_dialect(name: str | None) -> str:
    wanted = (name or "sqlite").lower()
    wanted = _OTHER_NAMES.get(wanted, wanted)
    if wanted not in DIALECTS:
        raise unknown("--dialect", str(name), DIALECTS)
    return wanted
