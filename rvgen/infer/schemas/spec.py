"""The spec of a schema: its tables, their columns, and comments on what may not hold."""

import math
import os
import re
from codecs import iterdecode
from itertools import chain

from rvgen.core import UsageError
from rvgen.files.readers import InputFile, ReadOptions, read_lines
from rvgen.files.writers.sink import SQLITE_MARK
from rvgen.infer.draft import Section, Setting, to_toml
from rvgen.infer.names import Hint, ends_with
from rvgen.infer.schemas.checks import fit_generated, keep_checks
from rvgen.infer.schemas.ddl import read_schema
from rvgen.infer.schemas.existing import open_database, query_rows
from rvgen.infer.schemas.inferred import infer_keys
from rvgen.infer.schemas.keys import resolve_keys
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlTable
from rvgen.infer.schemas.plans import plan_tables
from rvgen.infer.schemas.references import References
from rvgen.infer.schemas.script import guess_dialect
from rvgen.infer.schemas.selection import select_tables
from rvgen.infer.schemas.values import sql_value
from rvgen.infer.values.choose import GUESSED, empty_share, literal, read_names

SIGNS_WITHIN = 1 << 19  # the characters from which a dialect is told
_TIME_NAMES = {"timestamp": "at|timestamp|datetime", "date": "date|birthday|dob"}
_UNIQUE = re.compile(r"(missing\()?unique\(.*\)")


def spec_of_schema(
    file: InputFile, dialect: str | None, options: ReadOptions, only: list[str], exclude: list[str]
) -> str:
    name, warn = file.name, options.warn
    schema = _read(file, dialect, options)
    if not schema.tables:
        raise UsageError(f"{name}: {next(iter(schema.problems), 'there is no CREATE TABLE')}")
    for table in schema.tables.values():
        table.spell_keys()
        _read_names(table, schema.dialect)
    infer_keys(schema)
    select_tables(schema, only, exclude)
    resolve_keys(schema)
    for table in schema.tables.values():
        keep_checks(schema, table)
        _read_names(table, schema.dialect)  # the checks may have changed what fits
        fit_generated(table, schema.dialect)
    tables = {name: References(plan) for name, plan in plan_tables(schema).items()}
    older = dict(tables)
    while older:  # children first, since they ask their parents to leave them time
        older.popitem()[1].refer(tables, older)
    sections = [section for references in tables.values() for section in _sections(references)]
    if not sections:
        why = "".join(f"; {x} is left out: {why}" for x, why in [*schema.left_out.items()][:3])
        raise UsageError(f"{name}: it has no table that a spec can fill{why}")
    found = [(table.name, x) for table in schema.tables.values() for x in table.problems]
    for where, problem in dict.fromkeys([*((name, x) for x in schema.problems), *found]):
        warn(f"{where}: {' '.join(problem.split())}")
    settings = [x for path, entries in sections if path[2:] for x in entries]
    comments = [x.comment for x in settings if isinstance(x, Setting) and isinstance(x.value, str)]
    if guessed := comments.count(GUESSED):
        share = f"{guessed:,} of {len(comments):,} columns"
        warn(f"{name}: values are guessed for {share}, which are marked # {GUESSED}")
    top: list[Setting | str] = [
        f"From {os.path.basename(name)}. To fill its tables, pipe this into the database's client:",
        f"rvgen table --spec THIS_FILE -f sql --dialect {schema.dialect} --data-only",
        *(f"WARNING: {problem}" for problem in schema.problems),
        *(f"{table} is left out: {why}" for table, why in schema.left_out.items()),
        Setting("format", 2),
        # The rows that are there may have come from an earlier spec, and so from its seed.
        Setting("seed", 1 + sum(table.existing for table in schema.tables.values())),
    ]
    return to_toml([Section((), top), *sections])


def _read(source: InputFile, dialect: str | None, options: ReadOptions) -> Schema:
    if source.start.startswith(SQLITE_MARK):
        if dialect not in (None, "sqlite"):
            raise UsageError(f"{source.name} is an SQLite file, so --dialect cannot be {dialect}")
        with open_database(source) as db:
            made = db.execute("SELECT sql || '\n;\n' FROM sqlite_master WHERE sql NOT NULL")
            schema = read_schema((sql for (sql,) in made), "sqlite")
            for table in schema.tables.values():
                query_rows(db, table)
        return schema
    if b"SET NAMES utf8" in source.start and not options.encoding:
        # mysqldump writes the bytes of blobs as they are, among its text.
        source.chunks = map(str.encode, iterdecode(source.chunks, "utf-8", "replace"))
        options = options._replace(encoding="utf-8")
    chunks = (chunk.data.decode() for chunk in read_lines(source, options))
    start = ""
    while len(start) < SIGNS_WITHIN and (more := next(chunks, "")):
        start += more
    return read_schema(chain([start], chunks), dialect or guess_dialect(start) or "sqlite")


def _read_names(table: SqlTable, dialect: str) -> None:
    for column in table.columns.values():
        # SQLite has no types for times, and keeps them as text.
        if (dialect, column.kind) == ("sqlite", "text") and column.longest > 30:
            found = (kind for kind, names in _TIME_NAMES.items() if ends_with(names, column.name))
            column.kind = next(found, "text")
    read_names(table)
    for column in table.columns.values():
        # Where there is no type for a UUID, its digits are kept in this one.
        if column.type.lower() == "char(32)" and not column.hint.about:
            column.hint = Hint("text", value="hex(32)", length=(32, 32))


def _sections(references: References) -> list[Section]:
    table, plan = references.table, references.plan
    columns = [_column(references, column) for column in table.columns.values()]
    if not (written := {x.key: x.value for x in columns if isinstance(x, Setting)}):
        table.problems.append("it is left out, since none of its columns can be filled")
        return []
    helpers = [Setting(x, {"expr": text, "hidden": True}) for x, text in references.helpers.items()]
    head: list[Setting | str] = [f"WARNING: {text}" for text in dict.fromkeys(table.problems)]
    head += table.remarks
    head += [Setting("per", plan.per.parent)] if plan.per else []
    head.append(Setting("rows", references.rows))
    head += [Setting("max_rows", plan.max_rows)] if math.isfinite(plan.max_rows) else []
    if key := references.key:
        head.append(Setting("key", key if len(key) > 1 else key[0]))
    # `table` checks these, and finds foreign keys by them. It knows a unique(...) column.
    others = dict.fromkeys(
        x.columns if len(x.columns) > 1 else x.columns[0]
        for x in table.keys
        if x.text not in plan.unkept and {*x.columns} <= written.keys()
        if not (key and {*key} <= {*x.columns})
        if len(x.columns) > 1 or not _UNIQUE.fullmatch(written[x.columns[0]])
    )
    head += [Setting("unique", [*others])] if others else []
    path = ("tables", table.name)
    return [Section(path, head), Section((*path, "columns"), [*columns, *helpers])]


def _column(references: References, column: SqlColumn) -> Setting | str:
    name, plan, table = column.name, references.plan, references.table
    if name in references.given:
        inferred = any(link.inferred and name in link.columns for link in plan.links)
        return Setting(name, references.given[name], "inferred" if inferred else "")
    if column.generated:
        return f"{name} is generated"
    if column.left_out or (column.empty and not column.has_default):
        return f"{name} is left " + ("empty" if column.empty else "to its default")
    if name in plan.apart and name not in plan.unique:
        return Setting(name, _by_position(column, plan.most) if column.choices else "position()")
    if not (value := sql_value(table, column, name in plan.unique)):
        if column.required and not column.has_default:
            table.may_break(f"{name} NOT NULL", f"write a value of the type {column.type}")
        return f"{name} is left out: no value is known for the type {column.type}"
    if column.empty:
        return Setting(name, f"missing({value.expression}, 1)")
    is_bound = name in table.keyed or column.filled or column.after or column.choices
    is_filler = value.guessed or column.kind == "json" or column.array
    # A default that is a formula cannot be copied. A table with a key has other columns to write.
    if is_filler and column.has_default and column.default is None and table.keyed and not is_bound:
        return f"{name} is left to its default"
    share = 0 if column.has_default else empty_share(column, value)
    text = f"missing({value.expression}, {share})" if share else value.expression
    return Setting(name, text, GUESSED if value.guessed else "")


def _by_position(column: SqlColumn, children: int) -> str:
    *first, last = (literal(column, value) for value in column.allowed[:children])
    cases = "".join(f"{place}, {value}, " for place, value in enumerate(first, 1))
    return f"case(position(), {cases}{last})" if first else last
