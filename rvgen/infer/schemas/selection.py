"""Which tables get rows, and how those keep clear of the rows that are there."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

from rvgen.core import UsageError, unknown
from rvgen.infer.names import Hint, is_one_of, known, noun_of
from rvgen.infer.schemas.existing import first_rows
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlForeignKey, SqlTable
from rvgen.infer.schemas.values import sql_value
from rvgen.infer.values.choose import COUNTLESS
from rvgen.infer.values.fields import measured

MOST_KEYS = 100  # that a spec lists for one column
_HAS_ROWS, _NOT_ASKED = "it has rows already", "--only does not name it"


def select_tables(schema: Schema, only: Iterable[str], exclude: Iterable[str]) -> None:
    """Drop the tables that get no rows. A reference to their rows becomes a choice of keys."""
    tables, left_out = schema.tables, schema.left_out
    asked, excluded = _tables(schema, only, "--only"), _tables(schema, exclude, "--exclude")
    if both := asked & excluded:
        raise UsageError(f"{min(both)} is given to both --only and --exclude")
    is_dump = any(table.has_rows for table in tables.values())
    # Where few tables have rows, those are settings that the migrations came with.
    is_fresh = 2 * sum(table.has_rows for table in tables.values()) < len(tables)
    for name, table in tables.items():
        noun, own = noun_of(name), name.rpartition(".")[2]
        signs = [own.lower(), *(f"{own}.{column}".lower() for column in table.columns)]
        grows = is_one_of("people", noun) or is_one_of("tenants", noun) or table.existing > 1000
        if all(column.generated for column in table.columns.values()):
            left_out[name] = "it has no columns to fill"
        elif name in asked or name in left_out:
            continue
        elif name in excluded:
            left_out[name] = "--exclude names it"
        elif any(re.fullmatch(known()["words"]["machinery"], sign) for sign in signs):
            left_out[name] = "a framework keeps it"
        elif table.has_rows and (is_one_of("lookups", noun) or (is_fresh and not grows)):
            left_out[name] = _HAS_ROWS
        elif asked:
            left_out[name] = _NOT_ASKED
    for name, table in tables.items():
        old = {x for key in table.foreign_keys if _old_keys(schema, key) for x in key.columns}
        # A table that pairs rows which stay has few free keys, if any.
        pairs = any(key.columns[1:] and {*key.columns} <= old for key in table.keys)
        if table.has_rows and pairs and name not in asked:
            left_out.setdefault(name, _HAS_ROWS)
        for key in (key for key in table.foreign_keys if is_dump and not schema.table(key.parent)):
            left_out.setdefault(key.parent, "the dump has no such table")
    while any([_meet_needs(schema, table) for table in tables.values()]):  # noqa: C419
        pass
    for table in (table for table in tables.values() if table.name not in left_out):
        keys = table.foreign_keys
        table.foreign_keys = [key for key in keys if not _takes_old_rows(schema, table, key)]
    schema.tables = {name: table for name, table in tables.items() if name not in left_out}
    schema.left_out = {name: why for name, why in left_out.items() if why != _NOT_ASKED}


def _tables(schema: Schema, words: Iterable[str], flag: str) -> set[str]:
    names = [x for word in words for x in ([word] if schema.table(word) else word.split(","))]
    for name in (name for name in names if not schema.table(name)):
        raise unknown(f"table in {flag}", name, schema.tables)
    return {table.name for name in names if (table := schema.table(name))}


def _meet_needs(schema: Schema, table: SqlTable) -> bool:
    """Bring back a parent that the table cannot do without, or else drop it. True if either."""
    for key in () if table.name in schema.left_out else table.foreign_keys:
        parent = schema.table(key.parent)
        why = schema.left_out.get(parent.name if parent else key.parent)
        is_taken = table.has_rows and any(x.columns == key.columns for x in table.keys)
        if not why or (_old_keys(schema, key) and not is_taken):  # one to one needs free parents
            continue
        if all(table.columns[name].required for name in key.columns):
            if parent and why in (_HAS_ROWS, _NOT_ASKED):
                del schema.left_out[parent.name]
                parent.remarks.append(f"{table.name} needs it")
                return True
            if not key.inferred:
                schema.left_out[table.name] = why = f"it needs {key.parent}, which is left out"
                schema.problems.append(f"{table.name} gets no rows: {why}")
                return True
    return False


def _old_keys(schema: Schema, key: SqlForeignKey) -> list[list[str]]:
    """The known values that a key can have in a table which gets no rows."""
    if not (parent := schema.table(key.parent)) or parent.name not in schema.left_out:
        return []
    names = parent.spelled(key.targets or parent.primary_key)
    rows = ([row.get(name) for name in names] for row in first_rows(parent, schema.dialect))
    # The mark of a byte that was no text shows that a value is not whole.
    found = ([x for x in row if x is not None and "\ufffd" not in x] for row in rows)
    return [row for row in found if len(row) == len(key.columns)]


def _takes_old_rows(schema: Schema, table: SqlTable, key: SqlForeignKey) -> bool:
    rows, columns = _old_keys(schema, key), [table.columns[name] for name in key.columns]
    if not rows:
        return False
    if len(columns) > 1:
        rows = rows[:1]  # its columns are chosen one by one, and so must each have one value
        if any({*x.columns} & {*key.columns} for x in table.foreign_keys if x is not key):
            table.may_break(key.text, "another key shares a column with it")
    with suppress(ValueError, ArithmeticError):
        for place, column in enumerate(columns):
            values = sorted({measured(column, row[place]) for row in rows})
            column.hint, column.default = Hint("key"), None
            if column.kind == "integer" and values[-1] - values[0] + 1 == len(values) > 1:
                column.low, column.high = values[0], values[-1]
                column.hint = Hint("key", range=(int(values[0]), int(values[-1])))
            else:
                column.choices = tuple(values[:MOST_KEYS])
        how = "is inferred to be" if key.inferred else "is"
        table.remarks.append(f"{', '.join(key.columns)} {how} a key of the rows in {key.parent}")
        return True
    return False


def start_past_old_rows(table: SqlTable, column: SqlColumn, dialect: str) -> None:
    """Keep a unique column from the values that it has already, or say that it may repeat them."""
    if column.kind != "integer":
        value = sql_value(table, column, True)
        is_new = bool(value and (value.room >= COUNTLESS or "row()" in value.expression))
    elif column.choices is not None or column.hint.kind == "key":
        is_new = column.highest is not None and column.allowed == [column.highest + 1]
    else:
        if column.highest is None and len(rows := first_rows(table, dialect)) >= table.existing:
            cells = (row.get(column.name) or "" for row in rows)
            column.highest = max((int(x) for x in cells if x.isdecimal()), default=0)
        if column.highest is not None:
            column.low = max(column.low, Decimal(column.highest + 1))
        is_new = column.highest is not None
    if not is_new:
        table.may_break(f"a key on {column.name}", "the rows that are there may have its values")
