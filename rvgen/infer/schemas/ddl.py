"""The statements that create and alter tables.

sqlglot's parser gives up on a whole statement for one clause that it does not know, and dumps are
full of those. So statements are read here from its tokens, and such clauses are passed over.
"""

import re
from copy import deepcopy
from dataclasses import replace

from sqlglot.errors import SqlglotError

from rvgen.infer.schemas.definitions import Definitions
from rvgen.infer.schemas.model import Schema, SqlTable
from rvgen.infer.schemas.partitions import Partitions
from rvgen.infer.schemas.script import SqlWords, statements, words_in

_WANTED = re.compile(
    r"(create|alter|drop)\s+((or\s+replace|temp\w*|global|unlogged|virtual|unique)\s+)*"
    r"(table|index|type|domain)\b|set\s+search_path",
    re.IGNORECASE,
)
_NAME = r"""(?:(?:"[^"]+"|`[^`]+`|\[[^\]]+\]|'[^']+'|[\w$]+)\.?)+"""
_TRIGGER = re.compile(
    rf"create\s[^(]*?\btrigger\s+(?:if\s+not\s+exists\s+)?({_NAME})\s+(.*?)\bon\s+({_NAME})(.*)",
    re.IGNORECASE | re.DOTALL,
)
_FUNCTION = re.compile(rf"create\s+(?:or\s+replace\s+)?function\s+({_NAME})", re.IGNORECASE)
_INSERT = re.compile(rf"\b(?:insert\s+(?:\w+\s+){{0,2}}into|copy)\s+({_NAME})", re.IGNORECASE)
# What FTS and R-Tree tables keep in tables of their own.
_SHADOWS = "data|idx|content|docsize|config|segments|segdir|stat|node|parent|rowid"


def read_schema(script: str, dialect: str) -> Schema:
    reader = _Reader(Schema(dialect))
    for sql in statements(script, dialect):
        reader.read(sql)
    reader.finish()
    return reader.schema


class _Reader:
    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.definitions = Definitions(schema.dialect)
        self.partitions = Partitions()
        self.functions: dict[str, str] = {}
        self.virtual: list[str] = []

    def read(self, sql: str) -> None:
        try:
            if _WANTED.match(sql):
                self._statement(words_in(sql, self.schema.dialect))
            elif re.match(r"(?i)create\s+schema", sql):
                self._create_schema(words_in(sql, self.schema.dialect))
            elif match := _FUNCTION.match(sql):
                self.functions[self._named(match[1])] = sql
            elif match := _TRIGGER.match(sql):
                table = self.schema.table(self._named(match[3]))
                if table and "insert" in match[2].lower():
                    table.triggers[self._named(match[1])] = match[4]
            elif match := _INSERT.match(sql):
                self.schema.with_rows.add(self._named(match[1]))
            elif match := re.match(r"(?is)do\s+(\$\w*\$)(.*)\1", sql):
                for inner in statements(match[2], self.schema.dialect):
                    self.read(re.sub(r"(?is)^(begin\s+)?(if\s.*?\sthen\s+)?", "", inner))
        except (ValueError, SqlglotError) as error:
            why = error if type(error) is ValueError else "a quote is not closed"
            self.schema.problems.append(f"cannot read `{' '.join(sql.split())[:70]}`: {why}")

    def _create_schema(self, words: SqlWords) -> None:
        """The statement may hold those that create the schema's tables."""
        words.take("create schema if not exists", "create schema")
        before, self.definitions.prefix = self.definitions.prefix, words.name()
        while words.skip_past("create"):
            self.read(f"create {words.until('create').text}")
        self.definitions.prefix = before

    def _named(self, text: str) -> str:
        return self.definitions.table_name(words_in(text, self.schema.dialect))

    def _statement(self, words: SqlWords) -> None:
        verb = words.take("create", "alter", "drop", "set")
        if verb == "set":
            words.skip_past("=", "to")
            self.definitions.prefix = words.name()
            return
        how = words.until("table", "index", "type", "domain").text.lower()
        what = words.pop().text.lower()
        while words.take("concurrently", "if not exists", "if exists", "only"):
            pass
        match verb, what:
            case "create", "table" if "virtual" in how:
                self.virtual.append(self.definitions.table_name(words))
                self.schema.left_out[self.virtual[-1]] = "a virtual table"
            case "create", "table" if "temp" not in how:
                self._create(words)
            case "create", "index" if "unique" in how:
                name = words.until("on", "using").rest
                words.skip_past("on only", "on")
                self.definitions.add_key(self._table(words), words, name[-1].text if name else "")
            case "create", "type" | "domain":
                self.definitions.add_type(words, is_domain=what == "domain")
            case "alter", "domain":
                self.definitions.alter_domain(words)
            case "alter", "table":
                # pg_dump sets the owners of views and sequences in this way too.
                if table := self.schema.table(self.definitions.table_name(words)):
                    for action in words.items():
                        self._alter(table, action)
            case "drop", "table":
                for item in words.items():
                    if table := self.schema.table(self.definitions.table_name(item)):
                        del self.schema.tables[table.name]
            case "drop", "index":
                index = words.path()[-1]
                on = [self._table(words)] if words.take("on") else self.schema.tables.values()
                for each in on:
                    each.keys = [key for key in each.keys if key.name != index]

    def _table(self, words: SqlWords) -> SqlTable:
        """A table that is not known, such as a materialised view, gets a stand-in."""
        name = self.definitions.table_name(words)
        return self.schema.table(name) or SqlTable(name)

    def _create(self, words: SqlWords) -> None:
        table = SqlTable(self.definitions.table_name(words))
        if words.take("partition of"):
            parent = self._table(words)
            table.columns = parent.columns
            self.partitions.attach(parent, table, words)
        elif words.at("like", "("):
            for item in words.group().items() if words.at("(") else [words]:
                if item.take("like"):
                    self._copy(self._table(item), table, keys=True)
                else:
                    self.definitions.add(table, item)
        else:
            raise ValueError("its columns are not listed")
        while clause := words.skip_past("inherits", "partition by", "strict"):
            if clause == "inherits":
                for item in words.group().items():
                    self._copy(self._table(item), table, keys=False)
            elif clause == "partition by":
                self.partitions.divide(table, words)
            else:  # it takes no text for bytes
                for column in table.columns.values():
                    column.kind = "other" if column.kind == "binary" else column.kind
        self.schema.tables[table.name] = table

    def _copy(self, source: SqlTable, table: SqlTable, keys: bool) -> None:
        table.columns = deepcopy(source.columns) | table.columns
        table.checks += source.checks
        if keys:
            table.keys += source.keys

    def _alter(self, table: SqlTable, words: SqlWords) -> None:
        text = words.text
        if words.take("add column if not exists", "add column", "add", "modify column", "modify"):
            self.definitions.add(table, words)
        elif words.take("attach partition"):
            self.partitions.attach(table, self._table(words), words)
        elif words.take("alter column", "alter"):
            if column := table.column(words.name()):
                if change := words.take("set not null", "drop not null"):
                    column.required = change == "set not null"
                elif change := words.take("set default", "add generated", "drop default"):
                    column.has_default = change != "drop default"
                elif words.take("type", "set data type"):
                    new = self.definitions.column(table, column.name, words.until("using"))
                    table.columns[column.name] = replace(new, required=column.required)
        elif words.take("drop primary key"):
            table.keys = [key for key in table.keys if not key.primary]
        elif words.take("drop"):
            constraint = words.take("constraint", "foreign key", "index", "key", "check")
            while words.take("column", "if exists"):
                pass
            self._drop(table, words.name(), is_column=not constraint)
        elif words.take("rename to", "rename as"):
            self._rename(table, self.definitions.table_name(words))
        elif words.at("rename", "change") and not words.at("rename constraint", "rename index"):
            table.problems.append(f"`{text}` is not followed; give a dump of the finished schema")

    def _drop(self, table: SqlTable, name: str, is_column: bool) -> None:
        if is_column and (column := table.column(name)):
            del table.columns[column.name]
        elif not is_column:
            table.keys = [key for key in table.keys if key.name != name]
            table.foreign_keys = [key for key in table.foreign_keys if key.name != name]
            table.checks = [check for check in table.checks if check.name != name]

    def _rename(self, table: SqlTable, name: str) -> None:
        for other in self.schema.tables.values():
            other.foreign_keys = [
                key._replace(parent=name) if key.parent == table.name else key
                for key in other.foreign_keys
            ]
        self.schema.tables[name] = self.schema.tables.pop(table.name)
        table.name = name

    def finish(self) -> None:
        self.partitions.merge(self.schema)
        for table in list(self.schema.tables.values()):
            shadows = (f"{re.escape(name)}_({_SHADOWS})" for name in self.virtual)
            if re.fullmatch("|".join([*shadows, "sqlite_.*"]), table.name):
                del self.schema.tables[table.name]
            for name, code in table.triggers.items():
                if call := re.search(rf"(?i)execute\s+(?:function|procedure)\s+({_NAME})", code):
                    code = self.functions.get(self._named(call[1]), "")
                if re.search(r"(?i)\braise\s*(exception|'|\((?!\s*ignore))|\bsignal\s", code):
                    table.may_break(f"the trigger {name}")
                for target in re.findall(rf"(?i)\bupdate\s+({_NAME})\s+set\b", code):
                    other = self.schema.table(self._named(target))
                    if other and other.checks and other is not table:
                        other.may_break("a CHECK", f"the trigger {name} updates them")
                for target in _INSERT.findall(code):
                    if (filled := self.schema.table(self._named(target))) and filled is not table:
                        self.schema.left_out[filled.name] = f"the trigger {name} fills it"
