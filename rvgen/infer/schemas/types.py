"""What a column's declared type can hold."""

import re
from decimal import Decimal

from rvgen.core import DAY_SECONDS
from rvgen.infer.schemas.model import SqlColumn
from rvgen.infer.values.fields import NUMBERS

MAX_SCALE = 6  # more digits than this are allowed, but not drawn
_BITS = {"tiny": 8, "small": 16, "int2": 16, "medium": 24, "big": 64, "int8": 64, "serial8": 64}
# A pattern matches the start of a type's name, and the first that matches wins. A type that is
# not here is its own kind, as `inet` is.
_KINDS = {
    r"(unsigned )?(tiny|small|medium|big)? ?(int(eger|[1248])?|serial[248]?)\b|year|oid": "integer",
    r"bool": "boolean",
    r"(dec(imal)?|numeric|number|fixed|money)\b": "decimal",
    r"real|float|double": "float",
    r"timestamp(tz)?\b|datetime": "timestamp",
    r"date\b": "date",
    r"time(tz)?\b": "time",
    r"(n|national |native |varying )?(var|bp)?char|(tiny|medium|long|ci|n)?text|clob|string|name"
    r"|enum|set\b|blob sub_type text": "text",
    r"(tiny|medium|long)?blob|bytea|(var)?binary": "binary",
    r"json": "json",
    r"(var)?bit": "bit",
}
# MySQL reads no shape from text. This is the point (2, 2), in the bytes that follow its SRID.
_MYSQL_POINT = "\1\1\0\0\0" + "\0\0\0\0\0\0\0@" * 2
_MYSQL_TWO = "\0\0\0@"  # as a vector holds it
# How SQLite takes a name that it does not know.
_AFFINITIES = {"int": "integer", "char|clob|text|any|^$": "text", "": "decimal"}


def typed_column(name: str, type: str, arguments: list[str], dialect: str) -> SqlColumn:
    kind = next((kind for start, kind in _KINDS.items() if re.match(start, type)), type)
    if dialect == "sqlite" and kind not in (*_KINDS.values(), "uuid", "guid"):
        kind = next(kind for part, kind in _AFFINITIES.items() if re.search(part, type))
    sizes = [int(argument) for argument in arguments if argument.removeprefix("-").isdecimal()]
    if (type.startswith("tinyint") and sizes == [1]) or (kind == "bit" and dialect != "postgres"):
        kind = "boolean"
    column = SqlColumn(name, kind="uuid" if kind == "guid" else kind)
    column.zoned = type.endswith("tz") or "with time zone" in type
    if dialect == "mysql" and kind in ("point", "geometry"):
        set_point(column, 0)
    elif dialect == "mysql" and kind == "vector":
        column.kind, column.choices = "text", [_MYSQL_TWO * (sizes or [1])[0]]
    elif type.split()[:1] in (["enum"], ["set"]):
        column.choices = arguments
    elif kind in NUMBERS:
        _set_capacity(column, type, sizes, dialect)
    elif kind == "timestamp" and (dialect, type) == ("mysql", "timestamp"):
        column.capacity = Decimal(DAY_SECONDS), Decimal(2**31 - DAY_SECONDS)
    elif kind == "time":
        column.capacity = Decimal(0), Decimal(DAY_SECONDS - 1)
    elif sizes:
        column.longest = sizes[0]
    elif dialect != "sqlite" and type in ("char", "character", "nchar", "binary", "bit"):
        column.longest = 1
    return column


def set_point(column: SqlColumn, srid: int) -> None:
    point = (srid % 2**32).to_bytes(4, "little").decode("latin-1") + _MYSQL_POINT
    column.kind, column.choices = "text", [point]


def _set_capacity(column: SqlColumn, type: str, sizes: list[int], dialect: str) -> None:
    unsigned = "unsigned" in type or "zerofill" in type
    if type == "year":
        low, high = Decimal(1901), Decimal(2155)
    elif column.kind == "integer":
        bits = next((bits for start, bits in _BITS.items() if type.startswith(start)), 32)
        bits = 63 if dialect == "sqlite" else min(63, bits if unsigned else bits - 1)
        high = Decimal(2**bits - 1)
        low = -high - 1
        column.has_default = "serial" in type
    else:
        if column.kind == "decimal" and (sizes or dialect == "mysql"):
            sizes = [*(sizes or [10]), 0]
        digits, scale = sizes[:2] if len(sizes) > 1 else (14, 2)
        column.scale = min(scale, MAX_SCALE)
        high = Decimal(10) ** min(digits - scale, 15 - column.scale) - column.step
        low = -high
        column.kind = column.kind if scale > 0 else "integer"
    column.capacity = Decimal(0) if unsigned else low, high
