"""Keeping a table's CHECK constraints, which sqlglot parses, and naming those that may not hold."""

import logging
from contextlib import suppress
from decimal import Decimal

from sqlglot import exp, parse_one
from sqlglot.errors import SqlglotError

from rvgen.infer.schemas.conditions import Narrower, Node, columns_in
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
        except (SqlglotError, RecursionError):
            table.may_break(f"CHECK ({check})")
            continue
        conditions += tree.flatten() if isinstance(tree, exp.And) else [tree]
    for condition in conditions:
        _add_digits(table, condition)
    # Those with a choice or with several columns come last, so that they can suit the others.
    conditions.sort(key=lambda x: (bool(x.find(exp.Or, exp.If)), len(columns_in(table, x))))
    narrower = Narrower(schema, table)
    for condition in [each for each in conditions if not narrower.attempt(each, True)]:
        # A default should pass its own table's checks, and a check that is NULL passes.
        spare = {
            column.name: column
            for column in columns_in(table, condition)
            if column.has_default or column.optional
            if not (column.generated or column.name in table.keyed or narrower.has_set(column))
        }
        for column in spare.values():
            column.left_out, column.empty = True, not column.has_default
        way = f"to avoid it, the spec leaves out {', '.join(spare)}" if spare else ""
        table.may_break(f"CHECK ({_shown(condition, schema.dialect)})", way)
    # A partial index holds if it is kept for all rows. With few values, it must be avoided.
    for key in [key for key in table.keys if key.where]:
        if all(table.columns[x].choices or table.columns[x].kind == "boolean" for x in key.columns):
            with suppress(SqlglotError):
                if narrower.attempt(parse_one(key.where, read=schema.dialect), False):
                    table.keys.remove(key)


def fit_generated(table: SqlTable, dialect: str) -> None:
    """Lower the columns of a formula, the largest first, until its result fits its type."""
    for column in table.columns.values():
        if not (column.generated and column.kind in NUMBERS):
            continue
        with suppress(SqlglotError, ValueError):
            tree = parse_one(column.generated, read=dialect)
            inputs = [x for x in columns_in(table, tree) if x.name not in table.keyed]
            while _largest(table, tree) > column.capacity[1]:
                spans = [(x, *span(table, x)) for x in inputs if not (x.choices or x.generated)]
                if not (wide := [x for x in spans if x[2] - x[1] > x[0].step]):
                    table.may_break(f"the type of the generated column {column.name}")
                    break
                widest, low, high = max(wide, key=lambda each: each[2])
                widest.low, widest.high = low, (low + high) / 2 // widest.step * widest.step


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


def _shown(condition: Node, dialect: str) -> str:
    """Without the casts of literals and the casts to text, which pg_dump adds."""

    def plain(node: Node) -> Node:
        added = node.key == "cast" and (node.this.key == "literal" or node.is_type("text"))
        return node.this.unnest() if added else node

    return str(condition.transform(plain).sql(dialect, normalize_functions="lower"))


def _add_digits(table: SqlTable, condition: Node) -> None:
    """Draw floats with a digit more than the numbers that they are compared with."""
    numbers = (Decimal(x.name) for x in condition.find_all(exp.Literal) if x.is_number)
    digits = max((1 - int(x.normalize().as_tuple().exponent) for x in numbers), default=0)
    for column in columns_in(table, condition):
        if column.kind == "float":
            column.scale = max(column.scale, min(digits, 12))
