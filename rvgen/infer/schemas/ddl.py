"""The statements that create and alter tables.

sqlglot's parser gives up on a whole statement for one clause that it does not know, and dumps are
full of those. So statements are read here word by word, and such clauses are passed over.
"""

import re
from collections.abc import Iterator
from copy import copy, deepcopy

from rvgen.infer.schemas.definitions import Definitions, set_default
from rvgen.infer.schemas.existing import note_rows
from rvgen.infer.schemas.model import DumpedRows, Schema, SqlColumn, SqlTable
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
_INSERT = re.compile(
    rf"\b(?:(?:insert|replace)\s+(?:\w+\s+){{0,2}}into|(?P<copy>copy))\s+(?P<table>{_NAME})"
    r"\s*(?P<columns>\([^)]*\))?\s*(?:overriding\s+\w+\s+value\s+)?(?P<rows>values?|from stdin;)?",
    re.IGNORECASE,
)
_DELETE = re.compile(rf"(?i)(?:delete\s+from|truncate(?:\s+table)?)\s+({_NAME})\s*(where)?")
# What FTS and R-Tree tables keep in tables of their own.
_SHADOWS = "data|idx|content|docsize|config|segments|segdir|stat|node|parent|rowid"


def read_schema(chunks: Iterator[str], dialect: str) -> Schema:
    reader = _Reader(Schema(dialect))
    for sql in statements(chunks, dialect):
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
        self.heirs: dict[str, list[SqlTable]] = {}

    def read(self, sql: str) -> None:
        try:
            if _WANTED.match(sql):
                self._statement(words_in(sql, self.schema.dialect))
            elif re.match(r"(?i)create\s+schema", sql):
                self._create_schema(words_in(sql, self.schema.dialect))
            elif match := _FUNCTION.match(sql):
                self.functions[self._named(match[1])] = sql
            elif match := _TRIGGER.match(sql):
                table = self._found(match[3])
                if table and "insert" in match[2].lower():
                    table.triggers[self._named(match[1])] = match[4]
            elif match := _INSERT.match(sql):
                self._insert(sql, match)
            elif (match := _DELETE.match(sql)) and (table := self._found(match[1])):
                table.dumped, table.has_rows = [], table.has_rows and bool(match[2])
            elif match := re.match(r"(?is)do\s+(\$\w*\$)(.*)\1", sql):
                for inner in statements(iter([match[2]]), self.schema.dialect):
                    self.read(re.sub(r"(?is)^(begin\s+)?(if\s.*?\sthen\s+)?", "", inner))
        except (ValueError, IndexError) as error:
            why = error if type(error) is ValueError else "something is missing"
            self.schema.problems.append(f"cannot read `{' '.join(sql.split())[:70]}`: {why}")

    def _insert(self, sql: str, head: re.Match[str]) -> None:
        table, dialect = self._found(head["table"]), self.schema.dialect
        if table and head["rows"]:
            columns = [column for column in table.columns.values() if not column.generated]
            if head["columns"]:
                names = (x.name() for x in words_in(head["columns"], dialect).group().items())
                columns = [table.column(name) or SqlColumn(name) for name in names]
            rows = DumpedRows(columns, sql.replace(head[0], ""), bool(head["copy"]))
            note_rows(table, rows, dialect)
        elif table and not re.search(r"(?i)\bfrom\b", sql):
            table.may_break("a key", "an INSERT adds rows that cannot be read; give a dump")

    def _found(self, name: str) -> SqlTable | None:
        return self.schema.table(self._named(name))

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
        while words.take("concurrently", "if not exists", "if exists"):
            pass
        only = words.take("only")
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
            case "alter", "type" | "domain":
                self.definitions.alter_type(words, self.schema.tables.values())
            case "alter", "table":
                # pg_dump sets the owners of views and sequences in this way too.
                if table := self.schema.table(self.definitions.table_name(words)):
                    for action in words.items():
                        passed_on = not only and action.at("alter", "add column", "rename column")
                        for heir in self.heirs.get(table.name, []) if passed_on else ():
                            self._alter(heir, copy(action))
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
            rest = copy(words)
            for item in rest.group().items() if rest.skip_past("inherits") else ():
                self._copy(parent := self._table(item), table, keys=False)
                self.heirs.setdefault(parent.name, []).append(table)
            for item in words.group().items() if words.at("(") else [words]:
                if item.take("like"):
                    self._copy(self._table(item), table, keys=True)
                else:
                    self.definitions.add(table, item)
        else:
            raise ValueError("its columns are not listed")
        while clause := words.skip_past("auto_increment =", "partition by", "strict"):
            if clause == "auto_increment =":
                table.existing = int(words.pop().text) - 1
                for column in (column for column in table.columns.values() if column.numbered):
                    column.highest = table.existing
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
        if words.take("add column if not exists", "add column", "add", "modify column", "modify"):
            self.definitions.add(table, words)
        elif words.take("attach partition"):
            self.partitions.attach(table, self._table(words), words)
        elif words.take("alter column", "alter"):
            if column := table.column(words.name()):
                if change := words.take("set not null", "drop not null"):
                    column.required = change == "set not null"
                elif words.take("set default", "add generated"):
                    set_default(column, words)
                elif words.take("drop default"):
                    column.has_default, column.default = False, None
                elif words.take("type", "set data type"):
                    new = self.definitions.column(table, column.name, words.until("using"))
                    kept = ("required", "has_default", "default", "highest")
                    vars(column).update(vars(new) | {x: vars(column)[x] for x in kept})
        elif words.take("drop primary key"):
            table.keys = [key for key in table.keys if not key.primary]
        elif words.take("drop"):
            constraint = words.take("constraint", "foreign key", "index", "key", "check")
            while words.take("column", "if exists"):
                pass
            self._drop(table, words.name(), is_column=not constraint)
        elif words.take("rename to", "rename as"):
            self._rename(table, self.definitions.table_name(words))
        elif words.take("rename constraint", "rename index", "rename key"):
            old, _, name = words.name(), words.pop(), words.name()
            table.keys = [x._replace(name=name) if x.name == old else x for x in table.keys]
            keys = table.foreign_keys
            table.foreign_keys = [x._replace(name=name) if x.name == old else x for x in keys]
        elif verb := words.take("rename column", "rename", "change column", "change"):
            column, _ = table.column(words.name()), words.take("to")
            self._rename_column(table, column or SqlColumn("?"), copy(words).name())
            if verb.startswith("change"):
                self.definitions.add(table, words)

    def _rename_column(self, table: SqlTable, column: SqlColumn, new: str) -> None:
        old, column.name = column.name, new
        mark = "`" if self.schema.dialect == "mysql" else '"'

        def among(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(new if name.lower() == old.lower() else name for name in names)

        def inside(sql: str) -> str:
            word = rf"""(?i)('[^']*')|["`]?\b{re.escape(old)}\b["`]?(?!\()"""
            return re.sub(word, lambda match: match[1] or f"{mark}{new}{mark}", sql)

        table.columns = {each.name: each for each in table.columns.values()}
        table.keys = [
            x._replace(columns=among(x.columns), where=inside(x.where)) for x in table.keys
        ]
        table.foreign_keys = [x._replace(columns=among(x.columns)) for x in table.foreign_keys]
        table.checks = [
            x._replace(value=among((x.value,))[0]) if x.value else x._replace(sql=inside(x.sql))
            for x in table.checks
        ]
        for keys in (other.foreign_keys for other in self.schema.tables.values()):
            for place, key in enumerate(keys):
                if key.parent.lower() == table.name.lower():
                    keys[place] = key._replace(targets=among(key.targets))

    def _drop(self, table: SqlTable, name: str, is_column: bool) -> None:
        if is_column and (column := table.column(name)):
            del table.columns[column.name]
            if self.schema.dialect != "mysql":  # which keeps the rest of a key
                table.keys = [key for key in table.keys if column.name not in key.columns]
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
                    other = self._found(target)
                    if other and other.checks and other is not table:
                        other.may_break("a CHECK", f"the trigger {name} updates them")
                for insert in _INSERT.finditer(code):
                    if (filled := self._found(insert["table"])) and filled is not table:
                        self.schema.left_out[filled.name] = f"the trigger {name} fills it"
