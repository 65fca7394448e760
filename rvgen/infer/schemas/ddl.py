"""The statements that create and alter tables.

sqlglot's parser gives up on a whole statement for one clause that it does not know, and dumps are
full of those. So statements are read here word by word, and such clauses are passed over.
"""

import re
from collections.abc import Iterator
from copy import copy

from rvgen.infer.schemas.definitions import Definitions, set_default
from rvgen.infer.schemas.existing import note_rows
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlForeignKey, SqlTable
from rvgen.infer.schemas.partitions import Partitions
from rvgen.infer.schemas.script import SqlWords, renamed, statements, words_in

_DEFINITION = re.compile(
    r"(create|alter|drop)\s+(?:or\s+replace\s+)?(?:(unlogged|virtual|unique)\s+)?"
    r"(table|index|type|domain|schema)\b(?:\s+(?:concurrently|if\s+(?:not\s+)?exists)\b)*",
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
    reader = _Reader(dialect)
    for sql in statements(chunks, dialect):
        reader.read(sql)
    return reader.finish()


class _Reader(Definitions):
    def __init__(self, dialect: str) -> None:
        super().__init__(dialect)
        self.schema = Schema(dialect)
        self.partitions = Partitions()
        self.functions: dict[str, str] = {}
        self.heirs: dict[str, list[SqlTable]] = {}

    def read(self, sql: str) -> None:
        try:
            if match := _DEFINITION.match(sql):
                verb, how, what = map(str.lower, match.groups(""))
                self._define(verb, how, what, self._words(sql[match.end() :]))
            elif match := re.match(r"(?is)set\s+search_path\s*(?:=|to)(.*)", sql):
                self.prefix = self._words(match[1]).name()
            elif match := _FUNCTION.match(sql):
                self.functions[self._named(match[1])] = sql
            elif match := _TRIGGER.match(sql):
                if (table := self._found(match[3])) and "insert" in match[2].lower():
                    table.triggers[self._named(match[1])] = match[4]
            elif match := _INSERT.match(sql):
                self._insert(sql, match)
            elif (match := _DELETE.match(sql)) and (table := self._found(match[1])):
                table.dumped, table.has_rows = [], table.has_rows and bool(match[2])
            elif match := re.match(r"(?is)do\s+(\$\w*\$)(.*)\1", sql):
                for inner in statements(iter([match[2]]), self.dialect):
                    self.read(re.sub(r"(?is)^(begin\s+)?(if\s.*?\sthen\s+)?", "", inner))
        except (ValueError, IndexError) as error:
            why = error if type(error) is ValueError else "something is missing"
            self.schema.problems.append(f"cannot read `{' '.join(sql.split())[:70]}`: {why}")

    def _words(self, sql: str) -> SqlWords:
        return words_in(sql, self.dialect)

    def _named(self, text: str) -> str:
        return self.table_name(self._words(text))

    def _found(self, text: str) -> SqlTable | None:
        return self.schema.table(self._named(text))

    def _table(self, words: SqlWords) -> SqlTable:
        """A table that is not known gets a stand-in, since dumps alter views and sequences too."""
        name = self.table_name(words)
        return self.schema.table(name) or SqlTable(name)

    def _keys_to(self, table: SqlTable) -> list[SqlForeignKey]:
        keys = (key for other in self.schema.tables.values() for key in other.foreign_keys)
        return [key for key in keys if key.parent.lower() == table.name.lower()]

    def _insert(self, sql: str, head: re.Match[str]) -> None:
        if (table := self._found(head["table"])) and head["rows"]:
            columns = [column for column in table.columns.values() if not column.generated]
            if head["columns"]:
                names = (item.name() for item in self._words(head["columns"]).group().items())
                columns = [table.column(name) or SqlColumn(name) for name in names]
                sql = sql.replace(head[0], "")  # or each list of names would be taken for a row
            note_rows(table, columns, sql, bool(head["copy"]), self.dialect)
        elif table and not re.search(r"(?i)\bfrom\b", sql):
            table.may_break("a key", "an INSERT adds rows that cannot be read; give a dump")

    def _define(self, verb: str, how: str, what: str, words: SqlWords) -> None:
        match verb, what:
            case "create", "schema":  # it may hold the statements that create its tables
                before, self.prefix = self.prefix, words.name()
                while words.skip_past("create"):
                    self.read(f"create {words.until('create').text}")
                self.prefix = before
            case "create", "table" if how == "virtual":
                self.schema.left_out[self.table_name(words)] = "a virtual table"
            case "create", "table":
                self._create(words)
            case "create", "index" if how == "unique":
                name = words.until("on", "using").rest
                words.skip_past("on only", "on")
                self.add_key(self._table(words), words, name[-1].text if name else "")
            case "create", "type" | "domain":
                self.add_type(words, is_domain=what == "domain")
            case "alter", "type" | "domain":
                self.alter_type(words)
            case "alter", "table":
                only, table = words.take("only"), self._table(words)
                for action in words.items() if table.name in self.schema.tables else ():
                    passed_on = not only and action.at("alter", "add column", "rename column")
                    for each in (*self.heirs.get(table.name, []), table) if passed_on else [table]:
                        self._alter(each, copy(action))
            case "drop", "table":
                for item in words.items():
                    self.schema.tables.pop(self._table(item).name, None)
            case "drop", "index":
                index = words.path()[-1]
                on = [self._table(words)] if words.take("on") else self.schema.tables.values()
                for each in on:
                    each.keys = [key for key in each.keys if key.name != index]

    def _create(self, words: SqlWords) -> None:
        table = SqlTable(self.table_name(words))
        if words.take("partition of"):
            parent = self._table(words)
            table.columns = parent.columns
            self.partitions.attach(parent, table, words)
        elif words.at("like", "("):
            rest = copy(words)
            for item in rest.group().items() if rest.skip_past("inherits") else ():
                self.heirs.setdefault(self._copy(item, table).name, []).append(table)
            for item in words.group().items() if words.at("(") else [words]:
                if item.take("like"):
                    table.keys += map(copy, self._copy(item, table).keys)
                else:
                    self.add(table, item)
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

    def _copy(self, words: SqlWords, table: SqlTable) -> SqlTable:
        """Add the columns and checks of the table that is named, and give that table."""
        source = self._table(words)
        table.columns = {name: copy(x) for name, x in source.columns.items()} | table.columns
        table.checks |= source.checks
        return source

    def _alter(self, table: SqlTable, words: SqlWords) -> None:
        if words.take("add column if not exists", "add column", "add", "modify column", "modify"):
            self.add(table, words)
        elif words.take("attach partition"):
            self.partitions.attach(table, self._table(words), words)
        elif words.take("alter column", "alter") and (column := table.column(words.name())):
            if change := words.take("set not null", "drop not null"):
                column.required = change == "set not null"
            elif words.take("set default", "add generated"):
                set_default(column, words)
            elif words.take("drop default"):
                column.has_default, column.default = False, None
            elif words.take("type", "set data type"):
                new = self.column(table, column.name, words.until("using"))
                kept = ("required", "has_default", "default", "highest")
                vars(column).update(vars(new) | {x: vars(column)[x] for x in kept})
        elif words.take("drop primary key"):
            table.keys = [key for key in table.keys if not key.primary]
        elif words.take("drop"):
            self._drop(table, words)
        elif words.take("rename to", "rename as"):
            name = self.table_name(words)
            for link in self._keys_to(table):
                link.parent = name
            self.schema.tables[name], table.name = self.schema.tables.pop(table.name), name
        elif words.take("rename constraint", "rename index", "rename key"):
            old, _, name = words.name(), words.pop(), words.name()
            for key in table.all_keys:
                key.name = name if key.name == old else key.name
        elif verb := words.take("rename column", "rename", "change column", "change"):
            column, _ = table.column(words.name()), words.take("to")
            self._rename(table, column or SqlColumn("?"), copy(words).name())
            if verb.startswith("change"):
                self.add(table, words)

    def _rename(self, table: SqlTable, column: SqlColumn, new: str) -> None:
        old, column.name = column.name, new

        def among(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(new if name.lower() == old.lower() else name for name in names)

        table.columns = {each.name: each for each in table.columns.values()}
        table.checks = {renamed(x, old, new, self.dialect): y for x, y in table.checks.items()}
        for key in table.keys:
            key.columns, key.where = among(key.columns), renamed(key.where, old, new, self.dialect)
        for link in table.foreign_keys:
            link.columns = among(link.columns)
        for link in self._keys_to(table):
            link.targets = among(link.targets)

    def _drop(self, table: SqlTable, words: SqlWords) -> None:
        is_constraint = words.take("constraint", "foreign key", "index", "key", "check")
        words.take("column if exists", "column", "if exists")
        name = words.name()
        if is_constraint:
            table.keys = [key for key in table.keys if key.name != name]
            table.foreign_keys = [key for key in table.foreign_keys if key.name != name]
            table.checks = {sql: each for sql, each in table.checks.items() if each != name}
        elif column := table.column(name):
            del table.columns[column.name]
            if self.dialect != "mysql":  # which keeps the rest of a key
                table.keys = [key for key in table.keys if column.name not in key.columns]

    def finish(self) -> Schema:
        # So far only virtual tables are left out.
        shadows = [f"{re.escape(name)}_({_SHADOWS})" for name in self.schema.left_out]
        self.partitions.merge(self.schema)
        for table in list(self.schema.tables.values()):
            if re.fullmatch("|".join([*shadows, "sqlite_.*"]), table.name):
                del self.schema.tables[table.name]
            for name, code in table.triggers.items():
                if call := re.search(rf"(?i)execute\s+(?:function|procedure)\s+({_NAME})", code):
                    code = self.functions.get(self._named(call[1]), "")
                if re.search(r"(?i)\braise\s*(exception|'|\((?!\s*ignore))|\bsignal\s", code):
                    table.may_break(f"the trigger {name}")
                for target in re.findall(rf"(?i)\bupdate\s+({_NAME})\s+set\b", code):
                    if (other := self._found(target)) and other.checks and other is not table:
                        other.may_break("a CHECK", f"the trigger {name} updates them")
                for insert in _INSERT.finditer(code):
                    if (filled := self._found(insert["table"])) and filled is not table:
                        self.schema.left_out[filled.name] = f"the trigger {name} fills it"
        return self.schema
