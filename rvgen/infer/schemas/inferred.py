"""Foreign keys that no constraint declares, but that a name such as `user_id` implies."""

import re

from rvgen.infer.names import is_one_of, known, noun_of, words_of
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlForeignKey, SqlTable


def infer_keys(schema: Schema) -> None:
    # Each table by its whole name, and by its last words: auth_user is also a user.
    by_noun: dict[str, list[SqlTable]] = {}
    for table in sorted(schema.tables.values(), key=lambda table: len(table.name)):
        for noun in _endings(noun_of(table.name)) if _key(table) else ():
            by_noun.setdefault(noun, []).append(table)
    for table in schema.tables.values():
        declared = {name.lower() for key in table.foreign_keys for name in key.columns}
        names = set(map(words_of, table.columns))
        for column in table.columns.values():
            if not (match := re.fullmatch(r"(\w+?)_?id|(\w+_by)", words_of(column.name))):
                continue
            stem = match[1] or match[2]
            is_bound = column.name.lower() in declared or column.generated or column.numbered
            # With a type beside it, a key may be that of any table. With a secret, it is a login.
            is_foreign = names & {f"{stem}_type", f"{stem}_secret"}
            is_own = table.primary_key == (column.name,) and noun_of(table.name).endswith(stem)
            if is_bound or is_foreign or is_own or is_one_of("elsewhere", stem.split("_")[0]):
                continue
            parent = table if stem == "parent" else _parent(by_noun, table, noun_of(stem))
            if parent and (key := _key(parent)) and _can_hold(column, key):
                text = f"the inferred key {column.name}"
                link = SqlForeignKey((column.name,), parent.name, (key.name,), text, inferred=True)
                table.foreign_keys.append(link)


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


def _can_hold(column: SqlColumn, key: SqlColumn) -> bool:
    is_alike = column.kind == key.kind or (column.kind, key.kind) == ("text", "uuid")
    is_free = not (column.array or column.choices or key.generated)
    return is_alike and is_free and column.longest >= min(key.longest, 36)
