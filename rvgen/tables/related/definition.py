"""Related tables as a spec describes them."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from rvgen.tables.definition import Definition


class TableText(NamedTuple):
    """With `per`, `rows_each` is the expression for the rows of each parent."""

    definition: Definition
    per: str | None = None
    rows_each: str = "1"
    key: tuple[str, ...] = ()
    unique: tuple[tuple[str, ...], ...] = ()
    folder: str = ""
    max_rows: int | None = None  # past which neither -n nor --scale takes it


class Related(NamedTuple):
    tables: Mapping[str, TableText]
    seed: int | None = None
    now: datetime | None = None

    def ancestors(self, table: str) -> list[str]:
        """Its parent, that one's parent, and so on."""
        parent = self.tables[table].per
        return [] if parent is None else [parent, *self.ancestors(parent)]

    def children(self, table: str | None) -> list[str]:
        """Those of None are the tables that have no parent."""
        return [name for name, text in self.tables.items() if text.per == table]


def split_name(word: str, names: Iterable[str]) -> tuple[str, str]:
    """The longest of `names` that is `word` or comes before a dot in it, and what follows that."""
    name = max((n for n in names if f"{word}.".startswith(f"{n}.")), key=len, default="")
    return name, word[len(name) + 1 :] if name else word
