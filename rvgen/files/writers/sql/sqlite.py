"""SQLite's dialect, which both scripts and database files use."""

from collections.abc import Iterator

import numpy as np

from rvgen.core import INT64_MAX, Array, Column, Kind, UsageError
from rvgen.core.byte_slots import Cells
from rvgen.core.schema import Table
from rvgen.files.writers.arrays import FLOAT_DIGITS
from rvgen.files.writers.sql.dialect import Dialect

# Each is written as a backslash and a letter, and put back by replace(), in this order.
_ESCAPES = {"\n": "n", "\r": "r", "\0": "0", "\\": "b"}
# SQLite reads a float this small in two rounded steps, so it is written as an exact product.
TINY, LIFT = 1e-250, 2.0**400


def _distances(texts: Array, values: Array) -> Array:
    """How far each text's exact number is from its float."""
    if np.finfo(np.longdouble).eps < np.finfo(float).eps:
        return np.asarray(np.abs(texts.astype(np.longdouble) - values))
    from decimal import Decimal  # Windows and Apple silicon have no wider float

    pairs = zip(texts.tolist(), values.tolist(), strict=True)
    return np.array([abs(Decimal(text.decode()) - Decimal(x)) for text, x in pairs], float)


class Sqlite(Dialect):
    title = "SQLite"
    most_columns = 2000
    specials = (b"9e999", b"-9e999", b"")
    types = {**Dialect.types, Kind.FLOAT: "REAL", Kind.INT: "INTEGER", Kind.UINT: "INTEGER"}
    types[Kind.JSON] = "TEXT"  # a column declared JSON would turn some texts into numbers

    def name(self, table: Table) -> str:
        """SQLite has no schemas, so a prefix is left out."""
        return self.quoted(table.bare_name)

    def folded(self, name: str) -> str:
        """Only ASCII letters have a case here."""
        return name.encode().lower().decode()

    def check_names(self, table: Table) -> None:
        if self.folded(table.bare_name).startswith("sqlite_"):
            raise UsageError(
                f"SQLite keeps table names that begin with sqlite_ for itself; rename {table.name}"
            )

    def set_up(self) -> Iterator[str]:
        """What comes before the rows, inside the transaction."""
        yield "PRAGMA defer_foreign_keys = ON;"
        if not self.data_only:
            yield from (self.create(table, table.foreign_keys) + ";" for table in self.tables)
        for name, target in self._indexes():
            yield f"CREATE INDEX {name} ON {target};"

    def tidy_up(self) -> Iterator[str]:
        return (f"DROP INDEX {name};" for name, _ in self._indexes())

    def _indexes(self) -> Iterator[tuple[str, str]]:
        """While any row lacks its parent, each new row is sought in its table's child tables.

        Without an index on their keys, a cycle would take time by the square of its rows.
        """
        for group in self.groups:
            keys = [(table, key) for table in group for key in table.foreign_keys]
            for number, (table, key) in enumerate(keys if len(group) > 1 else ()):
                name = f"rvgen_loading_{self.places[table.name]}_{number}"
                yield name, f"{self.name(table)} ({self.listed(key.columns)})"

    # The sqlite3 shell carries on after an error, and would commit the rest. So a script counts
    # the rows that arrive, and rolls back unless all did. `.bail on` would tie it to that shell.
    def opening(self) -> Iterator[str]:
        yield "PRAGMA foreign_keys = ON;"
        yield "BEGIN;"
        yield "CREATE TEMP TABLE rvgen_check (added CONSTRAINT every_row_in CHECK (added <> ''));"
        if self.data_only:
            yield "INSERT INTO rvgen_check VALUES (0);"
        else:  # If a table exists already, the count starts as NULL, and so never comes right.
            names = ", ".join(self.literal(self.folded(each.bare_name)) for each in self.tables)
            yield (
                "INSERT INTO rvgen_check SELECT nullif(count(*) > 0, 1) FROM sqlite_master\n"
                f"  WHERE type <> 'trigger' AND lower(name) IN ({names});"
            )
        yield from self.set_up()

    def before(self, table: Table) -> Iterator[str]:
        if self.data_only:
            yield self._count("-", table)

    def after(self, table: Table) -> Iterator[str]:
        yield self._count("+", table)

    def _count(self, sign: str, table: Table) -> str:
        rows = f"(SELECT count(*) FROM {self.name(table)})"
        return f"UPDATE rvgen_check SET added = added {sign} {rows};"

    def closing(self, rows: int) -> Iterator[str]:
        yield from self.tidy_up()
        yield f"UPDATE OR ROLLBACK rvgen_check SET added = '' WHERE added IS NOT {rows};"
        yield "DROP TABLE temp.rvgen_check;"
        yield "COMMIT;"

    def literal(self, text: str) -> str:
        """The shell ends a line at a NUL, and drops a carriage return before a line feed."""
        sql = "'" + text.replace("'", "''") + "'"
        if "\n" in text or "\r" in text or "\0" in text:
            used = {each: "\\" + letter for each, letter in _ESCAPES.items() if each in text}
            sql = sql.translate(str.maketrans(used))
            for each, escape in used.items():
                sql = f"replace({sql}, '{escape}', char({ord(each)}))"
        return sql

    def floats(self, values: Array, decimals: int | None) -> Cells:
        """SQLite may misread text that is nearly halfway between floats, so that gets 18 digits."""
        cells = super().floats(values, decimals)
        if decimals is not None:
            return cells
        with np.errstate(all="ignore"):
            size = np.abs(values)
            error = _distances(cells.texts(), values)
            gap = size - np.nextafter(size, 0)
            rows = np.flatnonzero((error > 0.48 * gap) | ((size < TINY) & (size > 0)))
        texts = [
            b"%.17e" % x if abs(x) >= TINY else b"%.17e / %.17e" % (x * LIFT, LIFT)
            for x in values[rows].tolist()
        ]
        return cells.replaced(rows, Cells.of(texts)) if texts else cells

    def misfit(self, column: Column, values: Array) -> str | None:
        if column.kind is Kind.UINT and int(values.max()) > INT64_MAX:
            return "an integer of 2^63 or more"
        if column.type.scale and np.abs(values).max() >= 10**FLOAT_DIGITS:
            return f"a decimal of more than {FLOAT_DIGITS} digits"
        return None
