"""Foreign keys that no constraint declares, but that a name such as `user_id` implies."""

import re

from rvgen.infer.names import ends_with, is_one_of, known, noun_of, words_of
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlForeignKey, SqlTable


def infer_keys(schema: Schema) -> None:
    # Each table by its whole name, and by its last words: auth_user is also a user.
    by_noun: dict[str, list[SqlTable]] = {}
    for table in sorted(schema.tables.values(), key=lambda table: len(table.name)):
        for noun in _endings(noun_of(table.name)) if _key(table) else ():
            by_noun.setdefault(noun, []).append(table)
    own = {name.rpartition(".")[2] for name in schema.tables}
    spelling = next((text for name, text in known()["classes"].items() if name in own), "")
    for table in schema.tables.values():
        declared = {name.lower() for key in table.foreign_keys for name in key.columns}
        names = {words_of(name): column for name, column in table.columns.items()}
        for column in table.columns.values():
            if not (match := re.fullmatch(r"(\w+?)_?id|(\w+_by)", words_of(column.name))):
                continue
            stem = match[1] or match[2]
            is_bound = column.name.lower() in declared or column.generated or column.numbered
            is_own = table.primary_key == (column.name,) and noun_of(table.name).endswith(stem)
            # With a secret beside it, it is a login.
            is_foreign = f"{stem}_secret" in names or is_one_of("elsewhere", stem.split("_")[0])
            if is_bound or is_foreign or is_own:
                continue
            parent = table if stem == "parent" else _parent(by_noun, table, noun_of(stem))
            if type := names.get(f"{stem}_type"):  # then it may be the key of any table
                is_free = spelling and stem not in by_noun and _is_free_text(table, type)
                parent = _any_parent(by_noun, table, stem) if is_free else None
            if parent and (key := _key(parent)) and _can_hold(column, key):
                if type:
                    type.choices = (spelling.format(noun_of(parent.name).title()),)
                    type.filled = True
                text = f"the inferred key {column.name}"
                link = SqlForeignKey((column.name,), parent.name, (key.name,), text, inferred=True)
                table.foreign_keys.append(link)


def _is_free_text(table: SqlTable, column: SqlColumn) -> bool:
    """Whether it takes the name of any class."""
    rules = [*table.checks, *(key.text for key in table.foreign_keys)]
    is_bound = column.choices or column.default or any(column.name in rule for rule in rules)
    return column.kind == "text" and column.longest >= 20 and not (is_bound or column.array)


def _key(table: SqlTable) -> SqlColumn | None:
    first, *more = table.primary_key or ("id",)
    return None if more else table.column(first)


def _endings(words: str) -> list[str]:
    parts = words.split("_")
    return ["_".join(parts[start:]) for start in range(len(parts))]


def _parent(by_noun: dict[str, list[SqlTable]], table: SqlTable, stem: str) -> SqlTable | None:
    """The table that the stem names. One with a prefix must share it, or be the only such."""
    is_user, home = re.fullmatch(known()["words"]["users"], stem), table.name.rpartition(".")[0]
    for noun in (*_endings(stem), *(["user", "person"] if is_user else [])):
        # muted_users.muted_user_id is a user.
        found = [x for x in by_noun.get(noun, []) if x is not table or noun != stem]
        near = [x for x in found if noun_of(table.name).startswith(noun_of(x.name)[: -len(noun)])]
        if near:  # best one in the same schema
            return min(near, key=lambda x: x.name.rpartition(".")[0] != home)
        if len(found) == 1 and noun == "user":
            return found[0]
    return None


def _any_parent(by_noun: dict[str, list[SqlTable]], table: SqlTable, stem: str) -> SqlTable | None:
    """For a key that may be that of any table: one whose class is sure from its name."""
    roles = [nouns for names, nouns in known()["any_table"].items() if ends_with(names, stem)]
    found = ((noun, x) for nouns in roles for noun in nouns for x in by_noun.get(noun, []))
    return next((x for noun, x in found if x is not table and noun_of(x.name) == noun), None)


def _can_hold(column: SqlColumn, key: SqlColumn) -> bool:
    is_alike = column.kind == key.kind or (column.kind, key.kind) == ("text", "uuid")
    is_free = not (column.array or column.choices or key.generated)
    return is_alike and is_free and column.longest >= min(key.longest, 36)
