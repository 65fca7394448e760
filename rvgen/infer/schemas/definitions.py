"""The definitions of columns, constraints and types."""

import re
from collections.abc import Iterable
from dataclasses import replace

from rvgen.infer.schemas.model import Key, SqlColumn, SqlForeignKey, SqlTable
from rvgen.infer.schemas.script import SqlWords, renamed
from rvgen.infer.schemas.types import set_point, typed_column

_CONSTRAINTS = ("constraint", "primary key", "unique", "foreign key", "check")
_AFTER_TYPE = (
    *(*_CONSTRAINTS, "not", "null", "default", "references", "generated", "as", "collate", "key"),
    *("auto_increment", "comment", "character set", "charset", "on", "after", "first", "srid"),
    *("invisible", "storage", "compression", "compressed"),
)
# Two values that these make equal are equal but for their case, or else one is empty.
_HARMLESS = ("lower", "upper", "trim", "btrim", "coalesce", "ifnull", "md5")


class Definitions:
    def __init__(self, dialect: str) -> None:
        self.dialect = dialect
        self.prefix = "public"  # the schema that a name with no prefix is in
        self.types: dict[str, SqlTable] = {}  # each as a table with the one column `value`

    def table_name(self, words: SqlWords) -> str:
        prefix, name = [self.prefix, *words.path()][-2:]
        is_default = prefix in ("public", "$user") or self.dialect == "sqlite"
        return name if is_default else f"{prefix}.{name}"

    def add_type(self, words: SqlWords, is_domain: bool) -> None:
        holder = SqlTable(self.table_name(words).lower(), {"value": SqlColumn("value")})
        words.take("as")
        if is_domain or words.at("enum"):
            self._add_column(holder, "value", words)
        elif words.at("("):  # a row whose fields are all empty
            commas = "," * (len(list(words.group().items())) - 1)
            holder.columns["value"] = SqlColumn("value", "text", choices=[f"({commas})"])
        self.types[holder.name] = holder

    def alter_type(self, words: SqlWords) -> None:
        if not (holder := self.types.get(name := self.table_name(words).lower())):
            return
        value = holder.columns["value"]
        if words.take("rename to"):
            self.types[name[: name.rfind(".") + 1] + words.name().lower()] = self.types.pop(name)
        elif words.at("rename value", "add value") and isinstance(labels := value.choices, list):
            # The columns of this type share the list, so it is changed in place.
            first, *rest = (word.text for word in words.rest if word.form == "string")
            if words.at("rename"):
                labels[labels.index(first)] = rest[0]
            elif first not in labels:
                labels.append(first)
        else:
            self._clauses(holder, value, words)

    def add(self, table: SqlTable, words: SqlWords) -> None:
        """One of the items of CREATE TABLE."""
        name = words.name() if words.take("constraint") and not words.at(*_CONSTRAINTS) else ""
        text = words.text
        if kind := words.take("primary key", "unique key", "unique index", "unique"):
            if self.dialect == "mysql" and not words.at("(", "using"):
                name = words.name()
            self.add_key(table, words, name, kind == "primary key")
        elif words.take("foreign key"):
            columns = _listed(words)
            words.skip_past("references")
            self._add_reference(table, columns, words, name)
        elif words.take("check"):
            table.checks[words.group().text] = name
        elif words.at("exclude using", "exclude ("):
            # Each range is drawn as one point, so ranges that differ do not overlap.
            items = [x for x in words.group().items() if x.rest[-1].text in ("=", "&&")]
            table.keys.append(Key(_key_columns(table, items), text, name))
        elif words.take("not null"):
            (table.column(words.name()) or SqlColumn("")).required = True
        elif self.dialect != "mysql" or not words.at(
            "key", "index", "fulltext", "spatial", "period for", "partition", "system versioning"
        ):
            self._add_column(table, words.name(), words)

    def add_key(self, table: SqlTable, words: SqlWords, name: str, primary: bool = False) -> None:
        one_null = "not distinct" in words.text.lower()
        listed = words.group()
        text = f"{'PRIMARY KEY' if primary else 'UNIQUE'} ({listed.text})"
        columns = _key_columns(table, listed.items())
        for column in filter(None, map(table.column, columns if one_null else ())):
            column.filled = True
        words.skip_past("where")
        table.keys.append(Key(columns, text, name, primary, words.text))

    def column(self, table: SqlTable, name: str, words: SqlWords) -> SqlColumn:
        """A column of the type that is all of `words`."""
        text, spelled = words.text, words.until("[", "array")
        parts = (word.text.lower() for word in spelled.rest if word.form != "group")
        prefix, _, type = " ".join(parts).rpartition(" . ")
        items = spelled.group().items() if any(x.form == "group" for x in spelled.rest) else ()
        arguments = [item.constant() or item.rest[-1].text for item in items]
        if known := self.types.get(f"{prefix or self.prefix}.{type}".lower(), self.types.get(type)):
            column = replace(known.columns["value"], name=name)
            table.checks |= {renamed(x, "value", name, self.dialect): "" for x in known.checks}
        else:
            column = typed_column(name, type, arguments, self.dialect)
        column.type, column.array = text, bool(words) or column.array
        column.ignores_case = self.dialect == "mysql" or type == "citext"
        return column

    def _add_column(self, table: SqlTable, name: str, words: SqlWords) -> None:
        column = self.column(table, name, words.until(*_AFTER_TYPE))
        if old := table.column(name):  # it is inherited or modified, and dumped rows may name it
            column.required |= old.required and self.dialect != "mysql"
            vars(old).update(vars(column), name=old.name, highest=old.highest)
        column = table.columns.setdefault(old.name if old else name, column)
        if self.dialect == "mysql" and column.type.lower() == "serial":
            table.keys.append(Key((name,), f"UNIQUE ({name})"))
        column.required |= "serial" in column.type.lower()
        self._clauses(table, column, words)

    def _clauses(self, table: SqlTable, column: SqlColumn, words: SqlWords) -> None:
        name = ""
        while words:
            if words.take("constraint"):
                name = words.name()
            elif words.take("not null"):
                column.required = True
            elif kind := words.take("primary key", "unique key", "unique", "key"):
                primary = not kind.startswith("unique")
                text = f"{'PRIMARY KEY' if primary else 'UNIQUE'} ({column.name})"
                table.keys.append(Key((column.name,), text, name, primary))
                column.filled |= bool(words.at("nulls not distinct"))
            elif words.take("references"):
                self._add_reference(table, (column.name,), words, name)
            elif words.take("check"):
                table.checks[words.group().text] = name
            elif words.take("as identity", "auto_increment", "autoincrement"):
                column.has_default = column.required = True
            elif words.at("as (", "as row"):
                words.take("as")
                column.generated = words.pop().text
            elif words.take("srid"):
                set_point(column, int(words.pop().text))
            elif words.take("default"):
                set_default(column, words)
            elif words.take("collate"):
                column.ignores_case = True
            elif not words.take("set default"):
                words.pop()

    def _add_reference(
        self, table: SqlTable, columns: tuple[str, ...], words: SqlWords, name: str
    ) -> None:
        parent = self.table_name(words)
        targets = _listed(words) if words.at("(") else ()
        text = f"FOREIGN KEY ({', '.join(columns)}) REFERENCES {parent}"
        table.foreign_keys.append(SqlForeignKey(columns, parent, targets, text, name))


def _key_columns(table: SqlTable, items: Iterable[SqlWords]) -> tuple[str, ...]:
    """Those parts of a key that are a column, perhaps inside harmless functions."""
    names = []
    for words in items:
        rest, is_inside = "", False
        while words.at("(", *(f"{function} (" for function in _HARMLESS)):
            outer, words, is_inside = words, words.group().until(","), True
            rest += outer.text
        if column := table.column(name := words.name()):
            if is_inside or words.at("collate"):
                column.ignores_case = column.filled = True
            if words.at("(") and words.rest[0].text.strip().isdecimal():  # a prefix
                column.longest = min(column.longest, int(words.pop().text))
        if re.fullmatch(r"""(::|[\w\s."'=&])*""", words.text + rest):
            names.append(name)
    return tuple(names)


def set_default(column: SqlColumn, words: SqlWords) -> None:
    column.has_default = not words.at("null")
    column.default = words.until(*_AFTER_TYPE).constant()


def _listed(words: SqlWords) -> tuple[str, ...]:
    """The columns of a foreign key. The word PERIOD may come before the last."""
    return tuple(item.of(item.rest[-1:]).name() for item in words.group().items())
