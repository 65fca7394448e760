"""Values for the types that only databases have: arrays, bytes, ranges and the like."""

import math
import re
from dataclasses import replace

from rvgen.infer.names import Hint
from rvgen.infer.schemas.model import SqlColumn, SqlTable
from rvgen.infer.values.choose import Value, choose, code_of, finished
from rvgen.language import quoted

# Types that their databases read from text. A range is one point, so that different ones are apart.
_AS_TEXT = {
    "uuid": Value("uuid()"),
    "json": Value('"{}"', 0),
    "inet|inet4|cidr": Value("ipv4()"),
    "inet6": Value("ipv6()"),
    "macaddr": Value('pattern("02(:[0-9a-f]{2}){5}")'),
    "interval.*": Value("randint(1, 600)", 600, "{} minutes"),
    "tsvector|ltree": Value("word()", 400),
    "xml": Value('"<a/>"', 0),
    "hstore": Value("word()", 400, "{}=>1"),
    "point": Value("randint(-124, -67)", 58, "({},40)"),
    "(int4|int8|num)range": Value("randint(1, 10000)", 10_000, "[{0},{0}]"),
    "(date|ts|tstz)range": Value('date("2023-01-01", "2025-12-31")', 1096, "[{0},{0}]"),
}


def sql_value(table: SqlTable, column: SqlColumn, unique: bool) -> Value | None:
    """None if no value of the column's type is known."""
    is_opaque = column.array or (column.kind == "json" and not column.choices)
    if is_opaque and column.default is not None and not (unique or column.filled):
        return Value(quoted(column.default))
    if column.array:
        return _array(table, column, unique)
    if value := choose(table, column, unique):
        return value
    if column.kind in ("binary", "bit"):
        value = code_of(column, "[01]" if column.kind == "bit" else "[0-9a-f]", 16)
    elif column.kind in ("vector", "halfvec"):
        size = 3 if math.isinf(column.longest) else int(column.longest)
        value = Value(f'"[1" + pattern("(,[0-9]){{{size - 1}}}") + "]"', 0)
        return value if size <= 500 and not unique else None
    else:
        value = next((x for kinds, x in _AS_TEXT.items() if re.fullmatch(kinds, column.kind)), None)
    return value and finished(value, unique)


def _array(table: SqlTable, column: SqlColumn, unique: bool) -> Value | None:
    item = replace(column, array=False, default=None, hint=Hint())
    is_text = column.kind == "text"
    if is_text and column.choices:
        escaped = tuple(re.sub(r'["\\]', r"\\\g<0>", text) for text in column.allowed)
        item = SqlColumn(column.name, "text", choices=escaped)
    if (value := sql_value(table, item, unique)) and column.kind != "json":
        template = '{{"{}"}}' if is_text or "range" in column.kind else "{{{}}}"
        return finished(value._replace(template=template), False)
    return None if unique else Value('"{NULL}"')
