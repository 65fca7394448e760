"""Tables as their user describes them, whether on the command line, in a spec file or in Python."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from rvgen.core import UsageError, unknown

if TYPE_CHECKING:
    from rvgen.files.readers.table import Table
    from rvgen.tables.scans import Given


# The column that numbers the paths, and the one that holds the condition of --where.
PATH, WHERE = "path", "--where"


# Spearman's rho by pair of names, each pair in sorted order.
Pairs = Mapping[tuple[str, str], float]


def clock() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def parse_now(given: object, what: str) -> datetime:
    """A date or a time, or its ISO 8601 text, in UTC."""
    try:
        text = given.isoformat() if isinstance(given, date) else str(given).strip()
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        examples = "2026-12-31 or 2026-12-31T09:30:00"
        raise UsageError(f"{what} must be a time such as {examples}, not {given!r}") from None


class ColumnText(NamedTuple):
    """File names in the expression are relative to `folder`. A column of the input has none."""

    expression: str
    hidden: bool = False
    decimals: int | None = None
    folder: str = ""
    path: tuple[str, ...] = ()  # the keys that lead to it in the input's JSON


class Definition(NamedTuple):
    columns: Mapping[str, ColumnText] = {}
    correlations: Pairs = {}
    copula: str | None = None
    df: float | None = None
    decimals: int | None = None
    rows: int | None = None
    seed: int | None = None
    # Whether correlations that cannot be reached give way to the nearest that can.
    nearest: bool | None = None
    # What now() gives: a time in UTC, with no zone.
    now: datetime | None = None
    paths: int | None = None
    where: ColumnText | None = None
    last: bool | None = None
    # The file or the data to start from, and once that is open, the columns that are read from it.
    input: "str | Table | None" = None
    given: "Sequence[Given]" = ()
    input_names: Sequence[str] = ()
    # Names to hide that are no columns so far, each with what gave it, and the spec file that did.
    hidden: Mapping[str, str] = {}
    file: str | None = None

    def hiding(self, names: Iterable[str], where: str) -> "Definition":
        """This table with the columns that `where` names left out of its output."""
        columns, hidden = dict(self.columns), dict(self.hidden)
        for name in names:
            if name in columns:
                columns[name] = columns[name]._replace(hidden=True)
            else:
                hidden[name] = where
        return self._replace(columns=columns, hidden=hidden)

    def with_hidden(self) -> "Definition":
        """For when all the columns are known, those of an input too."""
        for name, where in self.hidden.items():
            if name not in self.columns:
                error = unknown(f"column in {where}", name, self.columns)
                in_file = self.file and where == "hidden"
                raise UsageError(f"{self.file}: {error}") if in_file else error
        return self._replace(hidden={}).hiding(self.hidden, "")

    def overridden(self, by: "Definition") -> "Definition":
        """This table with the settings and columns of `by`. A replaced column keeps its place."""
        columns = dict(self.columns)
        if by.decimals is not None:
            columns = {name: column._replace(decimals=None) for name, column in columns.items()}
        for name, column in by.columns.items():
            old = columns.get(name, column)
            columns[name] = old._replace(expression=column.expression, folder=column.folder)
        stated: dict[str, Any] = {"df": None} if by.copula == "gaussian" else {}
        stated |= {field: value for field, value in by._asdict().items() if value is not None}
        stated |= {"columns": columns, "correlations": {**self.correlations, **by.correlations}}
        stated |= {"hidden": self.hidden}
        return self._replace(**stated)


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
