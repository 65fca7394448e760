"""Foreign keys that no constraint declares, but that a name such as `user_id` implies."""

import re

from rvgen.infer.names import is_one_of, known, noun_of, words_of
from rvgen.infer.schemas.model import Schema, SqlColumn, SqlForeignKey, SqlTable


def infer_keys(schema: Schema) -> None:
    # Each table by its whole name, and by its last words: auth_user is also a user.
    by_noun: dict[str, list[SqlTable]] = {}
    for table in sorted(schema.tables.values(), key=lambda table: len(table.name)):
        for noun in _endings(noun_of(table.name)) if len(table.primary_key) == 1 else ():
            by_noun.setdefault(noun, []).append(table)
    for table in schema.tables.values():
        declared = {name.lower() for key in table.foreign_keys for name in key.columns}
        names = set(map(words_of, table.columns))
        for column in table.columns.values():
            if not (match := re.fullmatch(r"(\w+?)_?id|(\w+_by)", words_of(column.name))):
                continue
            stem = match[1] or match[2]
            is_bound = column.name.lower() in declared or column.generated or column.numbered
            # With a type beside it, a key may be that of any table.
            if is_bound or f"{stem}_type" in names or is_one_of("elsewhere", stem.split("_")[0]):
                continue
            parent = table if stem == "parent" else _parent(by_noun, table, stem)
            is_own = table.primary_key == (column.name,) and noun_of(table.name).endswith(stem)
            if not parent or is_own:
                continue
            if len(key := parent.primary_key) == 1 and _can_hold(column, parent.columns[key[0]]):
                text = f"the inferred key {column.name}"
                link = SqlForeignKey((column.name,), parent.name, key, text, inferred=True)
                table.foreign_keys.append(link)


def _endings(words: str) -> list[str]:
    parts = words.split("_")
    return ["_".join(parts[start:]) for start in range(len(parts))]


def _parent(by_noun: dict[str, list[SqlTable]], table: SqlTable, stem: str) -> SqlTable | None:
    """The table that the stem names. One with a prefix must share it, or be the only such."""
    is_user = re.fullmatch(known()["words"]["users"], stem)
    for noun in (*_endings(stem), *(["user"] if is_user else [])):
        found = by_noun.get(noun, [])
        if noun == stem:  # muted_users.muted_user_id is a user
            found = [each for each in found if each is not table]
        prefixes = [(noun_of(each.name).removesuffix(noun), each) for each in found]
        near = [(x, each) for x, each in prefixes if noun_of(table.name).startswith(x)]
        near.sort(key=lambda pair: pair[1].name.rpartition(".")[0] != table.name.rpartition(".")[0])
        if near:
            return near[0][1]
        if len(found) == 1 and noun == "user":
            return found[0]
    return None


def _can_hold(column: SqlColumn, key: SqlColumn) -> bool:
    if column.array or column.choices or key.generated or column.longest < min(key.longest, 36):
        return False
    return column.kind == key.kind or (column.kind, key.kind) == ("text", "uuid")
