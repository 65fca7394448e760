"""Making the keys of an object agree, by the rules for the columns of a table."""

import re
from collections.abc import Mapping

from rvgen.infer.json_schema.keywords import Parts, listed, said
from rvgen.infer.json_schema.scalars import field_of
from rvgen.infer.values.agree import agree
from rvgen.infer.values.choose import choose, read_names
from rvgen.infer.values.fields import Entity, Field

HIDDEN = re.compile(r"\bthe\d*_\w+")  # the name of a column that several keys read
_BINDING = ("pattern", "multipleOf", "doubt")


def agreeing(
    owner: str, keys: Mapping[str, tuple[Parts, str]], hidden: dict[str, str]
) -> dict[str, str]:
    """The expressions of those keys that rest on others. Each key has its schemas and its type.

    The columns that these read are added to `hidden`.
    """
    entity = Entity[Field](owner)
    for key, (parts, kind) in keys.items():
        plain = set(said(parts, "format")) <= {"date", "date-time", "email", "int32", "int64"}
        if plain and listed(parts) is None and not any(said(parts, x) for x in _BINDING):
            entity.columns[key] = field_of(parts, kind, key)
    read_names(entity)
    fields, prefix = {}, f"the{len(hidden) or ''}_"
    for key, field in entity.columns.items():
        is_text, formats = field.kind == "text", said(keys[key][0], "format")
        is_email = field.hint.value.startswith("email(") and field.hint.length[1] <= field.longest
        fits = formats == ["email"] and is_email if formats else field.shortest < field.longest
        if field.hint.kind and (fits or not is_text):
            field.name, fields[key] = prefix + key, field
    entity.columns = {field.name: field for field in fields.values()}
    shared = agree(entity, fields.values(), (), prefix)
    found = {}
    for key, field in fields.items():
        value = choose(entity, field)
        assert value
        if field.filled:
            shared[field.name] = value.expression
        if field.filled or HIDDEN.search(value.expression):
            found[key] = field.name if field.filled else value.expression
    hidden |= shared
    return found
