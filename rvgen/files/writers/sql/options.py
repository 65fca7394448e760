"""The names of the dialects. This is on the start-up path, so it imports next to nothing."""

from rvgen.core.errors import unknown

DIALECTS = ("sqlite", "postgres", "mysql")
_OTHER_NAMES = {"sqlite3": "sqlite", "postgresql": "postgres", "pg": "postgres", "mariadb": "mysql"}


def find_dialect(name: str | None) -> str:
    wanted = (name or "sqlite").lower()
    wanted = _OTHER_NAMES.get(wanted, wanted)
    if wanted not in DIALECTS:
        raise unknown("--dialect", str(name), DIALECTS)
    return wanted
