"""Keeping a table's CHECK constraints, which sqlglot parses, and naming those that may not hold."""

import logging
from contextlib import suppress
from decimal import Decimal

from sqlglot import exp, parse_one
from sqlglot.errors import SqlglotError

from rvgen.infer.schemas.conditions import Narrower, Node, bare, columns_in
from rvgen.infer.schemas.model import Schema, SqlTable
from rvgen.infer.values.choose import span
from rvgen.infer.values.fields import NUMBERS

# What sqlglot cannot read gets a warning of ours, so it need not print its own.
logging.getLogger("sqlglot").addHandler(logging.NullHandler())


def keep_checks(schema: Schema, table: SqlTable) -> None:
    conditions: list[Node] = []
    for check in table.checks:
        try:
            tree = parse_one(check, read=schema.dialect).unnest()
            conditions += tree.flatten() if isinstance(tree, exp.And) else [tree]
        except (SqlglotError, RecursionError):
            table.may_break(f"CHECK ({check})")
    # Floats get a digit more than the numbers that they are compared with.
    for condition in conditions:
        numbers = (Decimal(x.name) for x in condition.find_all(exp.Literal) if x.is_number)
        digits = max((1 - int(x.normalize().as_tuple().exponent) for x in numbers), default=0)
        for column in (x for x in columns_in(table, condition) if x.kind == "float"):
            column.scale = max(column.scale, min(digits, 12))
    # Those with a choice or with several columns come last, so that they can suit the others.
    conditions.sort(key=lambda x: (bool(x.find(exp.Or, exp.If)), len(columns_in(table, x))))
    narrower = Narrower(schema, table)
    unkept = [each for each in conditions if not narrower.attempt(each, True)]
    for condition in (each for each in unkept if not _keep_below(table, each)):
        # A default should pass its own table's checks, and a check that is NULL passes.
        spare = {
            column.name: column
            for column in columns_in(table, condition)
            if column.has_default or column.optional
            if not (
                column.generated or column.name in table.keyed or column in dict(narrower.changes)
            )
        }
        for column in spare.values():
            column.left_out, column.empty = True, not column.has_default
        way = f"to avoid it, the spec leaves out {', '.join(spare)}" if spare else ""
        # pg_dump adds casts everywhere, which would hide the check from its author.
        plain = condition.transform(lambda x: x.this.unnest() if x.key == "cast" else x)
        table.may_break(f"CHECK ({plain.sql(schema.dialect, normalize_functions='lower')})", way)
    # A partial index holds if it is kept for all rows. With few values, it must be avoided.
    for key in [key for key in table.keys if key.where]:
        if all(table.columns[x].choices or table.columns[x].kind == "boolean" for x in key.columns):
            with suppress(SqlglotError):
                if narrower.attempt(parse_one(key.where, read=schema.dialect), False):
                    table.keys.remove(key)


def fit_generated(table: SqlTable, dialect: str) -> None:
    for column in (x for x in table.columns.values() if x.generated and x.kind in NUMBERS):
        with suppress(SqlglotError, ValueError):
            formula = parse_one(column.generated, read=dialect)
            if not _lower(table, formula, column.capacity[1] + column.step / 2):
                table.may_break(f"the type of the generated column {column.name}")


def _keep_below(table: SqlTable, check: Node) -> bool:
    """Make a check such as `x + width <= 1` hold, if it is one."""
    is_free = not any(column.name in table.keyed for column in columns_in(table, check))
    with suppress(ValueError):
        if is_free and check.key in ("lt", "lte") and bare(check.expression).key == "literal":
            return _lower(table, check.this, _largest(table, check.expression))
    return False


def _lower(table: SqlTable, formula: Node, limit: Decimal) -> bool:
    """Lower the columns of a formula, the largest first, until its result is below the limit."""
    free = (x for x in columns_in(table, formula) if x.name not in table.keyed)
    floors = {x: max(x.bounds[0], Decimal(0)) for x in free if not (x.choices or x.generated)}
    while _largest(table, formula) >= limit:
        if not (wide := [x for x in floors if span(table, x)[1] - floors[x] > x.step]):
            return False
        column = max(wide, key=lambda x: span(table, x)[1])
        low, high = span(table, column)
        column.high = (floors[column] + high) / 2 // column.step * column.step
        column.low = low if low < column.high else floors[column]
    return True


def _largest(table: SqlTable, node: Node) -> Decimal:
    """A bound on the size of a formula of sums and products. ValueError for any other."""
    if node.key in ("paren", "cast", "neg", "round", "abs"):
        return _largest(table, node.this)
    if node.key == "literal" and node.is_number:
        return Decimal(node.name)
    if node.key == "column" and (column := table.column(node.name)) and column.kind in NUMBERS:
        ends = column.capacity if column.generated else column.allowed or span(table, column)
        return Decimal(max(map(abs, ends)))
    if node.key not in ("add", "sub", "mul", "div"):
        raise ValueError
    left, right = _largest(table, node.this), _largest(table, node.expression)
    if node.key == "div":
        return left if node.expression.find(exp.Column) or not right else left / right
    return left * right if node.key == "mul" else left + right
