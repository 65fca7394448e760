"""The spec of a schema: its tables, their columns, and comments on what may not hold."""

import os
import re
from collections.abc import Iterator

from rvgen.core.errors import UsageError
from rvgen.files.readers.io.decode import read_text
from rvgen.files.readers.io.input_file import InputFile
from rvgen.files.readers.options import ReadOptions
from rvgen.files.writers.sink import SQLITE_MARK
from rvgen.infer.draft import Section, Setting, named, to_toml
from rvgen.infer.names import PLACE, ends_with, words_of
from rvgen.infer.schemas.checks import keep_checks
from rvgen.infer.schemas.ddl import read_schema
from rvgen.infer.schemas.keys import KeyPlan, plan_tables, resolve_keys
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlForeignKey, SqlTable
from rvgen.infer.schemas.script import guess_dialect, script_of_database
from rvgen.infer.schemas.values import literal, value_of

EMPTY_SHARE = 0.1
_UNIQUE = re.compile(r"(missing\()?unique\(.*\)")
_MIGRATIONS = (
    "schema_migrations|ar_internal_metadata|django_migrations|alembic_version|_prisma_migrations"
    "|flyway_schema_history|databasechangelog(lock)?|knex_migrations(_lock)?|__efmigrationshistory"
)
# A time with one of these words in its name comes after that with the other word in its place.
_BEFORE = {"updated": "created", "modified": "created", "deleted": "created", "end": "start"}
_BEFORE |= {"ends": "starts", "ended": "started", "finished": "started", "to": "from"}
_BEFORE |= {"shipped": "order", "return": "rental", "closed": "opened", "last": "first"}


def spec_of_schema(source: InputFile, dialect: str | None, options: ReadOptions) -> str:
    name, warn = source.name, options.warn
    filled: list[str] = []
    if source.start.startswith(SQLITE_MARK):
        if dialect not in (None, "sqlite"):
            raise UsageError(f"{name} is an SQLite database, so --dialect cannot be {dialect}")
        (script, filled), dialect = script_of_database(source), "sqlite"
    else:
        script = read_text(source, options)
        dialect = dialect or guess_dialect(script)
    schema = read_schema(script, dialect or "sqlite")
    if not schema.tables:
        raise UsageError(f"{name}: {next(iter(schema.problems), 'there is no CREATE TABLE')}")
    schema.with_rows = {t.name for x in (*schema.with_rows, *filled) if (t := schema.table(x))}
    _leave_out(schema)
    for table in schema.tables.values():
        if schema.dialect == "sqlite":
            _read_names(table)
    resolve_keys(schema)
    for table in schema.tables.values():
        keep_checks(schema, table)
        _order_times(table)
    plans = plan_tables(schema)
    writers = {name: _TableSpec(plans[name]) for name in _parents_first(schema)}
    for writer in writers.values():
        writer.refer(writers)
    sections = [section for writer in writers.values() for section in writer.sections()]
    if not sections:
        raise UsageError(f"{name}: it has no table that a spec can fill")
    if filled := sorted(schema.with_rows & {*schema.tables}):
        some = ", ".join(filled[:3]) + (f" and {len(filled) - 3} more" if len(filled) > 3 else "")
        schema.problems.append(f"there are rows in {some}, whose keys the new rows may repeat")
    for problem in schema.problems:
        warn(f"{name}: {problem}")
    for table in schema.tables.values():
        for problem in dict.fromkeys(table.problems):
            warn(f"{table.name}: {' '.join(problem.split())}")
    top: list[Setting | str] = [
        f"From {os.path.basename(name)}. To fill its tables, pipe this into the database's client:",
        f"rvgen table --spec THIS_FILE -f sql --dialect {schema.dialect} --data-only",
        *(f"WARNING: {problem}" for problem in schema.problems),
        *(f"{table} is left out: {why}" for table, why in schema.left_out.items()),
        Setting("format", 2),
        Setting("seed", 1),
    ]
    return to_toml([Section((), top), *sections])


def _leave_out(schema: Schema) -> None:
    keys = (key for table in schema.tables.values() for key in table.foreign_keys)
    parents = {parent.name for key in keys if (parent := schema.table(key.parent))}
    # Where few tables have rows, those are settings that the schema comes with.
    settings = schema.with_rows - parents if 2 * len(schema.with_rows) < len(schema.tables) else ()
    for name, table in schema.tables.items():
        if re.fullmatch(_MIGRATIONS, name.lower()):
            schema.left_out[name] = "it records migrations"
        elif name in settings:
            schema.left_out[name] = "it has rows already"
        elif all(column.generated for column in table.columns.values()):
            schema.left_out[name] = "it has no columns to fill"
    schema.tables = {n: table for n, table in schema.tables.items() if n not in schema.left_out}


def _parents_first(schema: Schema) -> list[str]:
    seen: set[str] = set()

    def visit(name: str) -> Iterator[str]:
        if name not in seen:
            seen.add(name)
            for key in schema.tables[name].foreign_keys:
                yield from visit(key.parent)
            yield name

    return [name for table in schema.tables for name in visit(table)]


def _read_names(table: SqlTable) -> None:
    """SQLite has no types for times, and keeps them as text."""
    for column in table.columns.values():
        if column.kind == "text" and column.longest > 30:
            if ends_with("at|timestamp|datetime", column.name):
                column.kind = "timestamp"
            elif ends_with("date|birthday|dob", column.name):
                column.kind = "date"


def _order_times(table: SqlTable) -> None:
    """Put times in the order that their names suggest, where no constraint has a say."""
    times = {
        words_of(column.name): column
        for column in table.columns.values()
        if column.kind in ("date", "timestamp") and not (column.generated or column.left_out)
        if not (column.empty or column.array or column.choices)
        if column.low.is_infinite() and column.high.is_infinite()
    }
    for name, later in times.items():
        earlier = times.get("_".join(_BEFORE.get(word, word) for word in name.split("_")))
        is_bound = later.name in table.keyed or later.after
        if not earlier or is_bound or earlier.follows(later.name, table):
            continue
        if (earlier.kind, earlier.zoned) == (later.kind, later.zoned):
            earlier.filled = earlier.leads = True
            later.after = ((earlier.name, False),)


class _TableSpec:
    def __init__(self, plan: KeyPlan) -> None:
        self.plan, self.table = plan, plan.table
        self.given: dict[str, str] = {}  # the expressions of the columns in foreign keys
        self.helpers: dict[str, str] = {}
        self.rows: int | str = plan.rows
        if plan.per:
            self.rows = f"randint(1, {plan.children})" if plan.children > 1 else plan.children

    def helper(self, name: str, expression: str) -> str:
        """Add a hidden column, and give its name."""
        while self.table.column(name) or self.helpers.get(name, expression) != expression:
            name += "_"
        self.helpers[name] = expression
        return name

    @property
    def key(self) -> tuple[str, ...]:
        """The primary key, if the spec fills it and keeps it."""
        key = next((key for key in self.table.keys if key.primary), None)
        if not key or key.text in self.plan.unkept:
            return ()
        return () if any(self.table.columns[x].generated for x in key.columns) else key.columns

    def refer(self, writers: dict[str, "_TableSpec"]) -> None:
        # The parent's values come first, where keys share a column.
        for link in sorted(self.plan.links, key=lambda link: link is not self.plan.per):
            names = [name for name in link.columns if name not in self.given]
            if names:
                self.given |= self._link(link, names, writers[link.parent])

    def _link(self, link: SqlForeignKey, names: list[str], parent: "_TableSpec") -> dict[str, str]:
        plan, columns = self.plan, self.table.columns
        if link is plan.per:
            return {name: named(link.parent, link.target_of(name)) for name in names}
        optional = all(columns[name].optional for name in link.columns)
        ref = f"ref({named(link.parent)}{', distinct=true' if link in plan.apart else ''})"
        is_key = len(link.columns) == 1 and link.targets == parent.key
        if link is plan.earlier:
            row = parent.helper("earlier", ref)
            if not is_key:
                row = parent.helper("earlier_value", named(row, link.targets[0]))
            self.rows = f"where(is_missing({named(link.parent, row)}), 0, 1)"
            return {names[0]: named(link.parent, row)}
        if parent is self and (link in plan.unique or not is_key):
            # Each row refers to the one before, or else to itself.
            own = {name: named(link.target_of(name)) for name in names}
            if len(link.columns) == 1 and optional:
                return {names[0]: f"lag({own[names[0]]})"}
            return {x: f"missing({own[x]}, 1)" if columns[x].optional else own[x] for x in names}
        if parent is self and not optional:
            return {names[0]: f"coalesce({ref}, {named(link.targets[0])})"}
        ref = f"unique({ref})" if link in plan.unique else ref
        ref = f"missing({ref}, {EMPTY_SHARE})" if optional and link not in plan.apart else ref
        if is_key:
            return {names[0]: ref}
        row = self.helper(f"{words_of(names[-1]).removesuffix('_id')}_row", ref)
        return {name: named(row, link.target_of(name)) for name in names}

    def sections(self) -> list[Section]:
        table, plan = self.table, self.plan
        columns = [self._column(column) for column in table.columns.values()]
        if not any(isinstance(entry, Setting) for entry in columns):
            table.problems.append("it is left out, since none of its columns can be filled")
            return []
        place = re.compile(rf"\b{PLACE}\.")
        helpers = [Setting(x, {"expr": text, "hidden": True}) for x, text in self.helpers.items()]
        if any(isinstance(entry, Setting) and place.search(entry.value) for entry in columns):
            helpers.append(Setting(PLACE, "place()"))
        head: list[Setting | str] = [f"WARNING: {text}" for text in dict.fromkeys(table.problems)]
        head += table.remarks
        head += [Setting("per", plan.per.parent)] if plan.per else []
        head.append(Setting("rows", self.rows))
        if key := self.key:
            head.append(Setting("key", key if len(key) > 1 else key[0]))
        # `table` checks these, and finds foreign keys by them. It knows a unique(...) column.
        written = {x.key: x.value for x in columns if isinstance(x, Setting)}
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

    def _column(self, column: SqlColumn) -> Setting | str:
        name, plan = column.name, self.plan
        if name in self.given:
            return Setting(name, self.given[name])
        if column.generated:
            return f"{name} is generated"
        if column.left_out or (column.empty and not column.has_default):
            return f"{name} is left " + ("empty" if column.empty else "to its default")
        if name in plan.apart and name not in plan.unique:
            return Setting(name, _by_position(column, plan.children))
        if not (value := value_of(self.table, column, name in plan.unique)):
            if column.required and not column.has_default:
                self.table.may_break(f"{name} NOT NULL", f"write a value of the type {column.type}")
            return f"{name} is left out: no value is known for the type {column.type}"
        if column.empty:
            return Setting(name, f"missing({value.expression}, 1)")
        if column.optional and not column.has_default and not ends_with("(cre|upd)ated_at", name):
            share = 1 - EMPTY_SHARE if ends_with("(deleted|cancell?ed)_at", name) else EMPTY_SHARE
            return Setting(name, f"missing({value.expression}, {share})")
        return Setting(name, value.expression)


def _by_position(column: SqlColumn, children: int) -> str:
    if column.choices is None:
        return "position()"
    *first, last = (literal(column, value) for value in column.allowed[:children])
    cases = "".join(f"{place}, {value}, " for place, value in enumerate(first, 1))
    return f"case(position(), {cases}{last})" if first else last
