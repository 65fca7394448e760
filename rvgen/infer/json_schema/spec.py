"""The spec of a JSON Schema, which is given out only once its trial rows are valid."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jsonschema.exceptions import best_match

from rvgen.core import UsageError, unknown
from rvgen.files.readers import InputFile, ReadOptions
from rvgen.infer.draft import Section, Setting, to_toml
from rvgen.infer.json_schema.agreeing import HIDDEN
from rvgen.infer.json_schema.alternatives import Search
from rvgen.infer.json_schema.documents import plain
from rvgen.infer.json_schema.expressions import Place, TooLargeError, Writer
from rvgen.infer.json_schema.graph import STRICT, Schema, UnfitError, linked
from rvgen.infer.json_schema.scalars import as_json
from rvgen.infer.json_schema.trial import rows_of
from rvgen.language import MAX_LENGTH
from rvgen.tables import MAX_COLUMNS
from rvgen.tables.spec import parse_spec, read_spec

# Tried in turn until a spec fits: its levels of objects, and the longest text that it repeats.
SIZES = ((10, MAX_LENGTH), (10, 300), (5, 100), (3, 100), (2, 100), (1, 100), (1, 0), (0, 0))
TRIAL_TEXT = 500_000  # a long spec has long rows, so fewer of them are checked
# Keys that cannot name a column, or that would hide a word of the language.
_NO_COLUMN = re.compile(r"(?is)true|false|null|the\d*_.*|\.?|--.*|.*[^ -~].*").fullmatch
MOST_BANNED, MOST_SHOWN = 10, 5


def spec_of_json_schema(
    document: Any, source: InputFile | None, part: str | None, warn: Callable[[str], None]
) -> str:
    """A schema from Python has no `source`. `part` is the user's --schema."""
    name = source.name if source else "the schema"
    folder = Path(source.path).resolve().parent if source and source.path != "-" else None
    try:
        if not isinstance(document := plain(document), dict):
            raise UsageError("a schema must be an object of keywords")
        root = linked(document, _pointer(document, part), folder)
        title = part or str(document.get("title", ""))
        text, notes = _checked(root, title, Path(name).name, for_records=not source)
    except UnfitError as error:
        raise UsageError(f"{name}: no values were found that are sure to keep {error}") from None
    except RecursionError:
        raise UsageError(f"{name}: its $ref, allOf, anyOf or oneOf nest too deep") from None
    except ValueError as error:
        raise UsageError(f"{name}: {error}") from None
    for note in notes[:MOST_SHOWN]:
        warn(f"{name}: {note}")
    if notes[MOST_SHOWN:]:
        warn(f"{name}: the head of the spec lists {len(notes) - MOST_SHOWN:,} more")
    return text


def _pointer(document: dict[str, Any], part: str | None) -> str:
    components = document.get("components")
    holders = {key: document.get(key) for key in ("$defs", "definitions")}
    holders["components/schemas"] = isinstance(components, dict) and components.get("schemas")
    names = {x: at for at, each in holders.items() if isinstance(each, dict) for x in each}
    shown = ", ".join([*names][:30] or ["none"]) + (", and more" if len(names) > 30 else "")
    if part is None and document.keys() & {"openapi", "swagger"}:
        raise UsageError(f"name one of its schemas with --schema. It has {shown}")
    if part is None or part.startswith("#"):
        return part or "#"
    if part not in names:
        raise unknown("schema", part, names, f"It has {shown}.")
    return f"#/{names[part]}/{part.replace('~', '~0').replace('/', '~1').replace('%', '%25')}"


def _checked(root: Schema, title: str, name: str, for_records: bool) -> tuple[str, list[str]]:
    search, banned, sizes = Search(), dict[Schema, UnfitError](), list(SIZES)
    while sizes:
        (depth, repeatable), *smaller = sizes
        writer = Writer(search, banned, repeatable)
        try:
            expression = writer.value((root,), Place(title, "", depth))
        except TooLargeError:
            sizes = smaller
            continue
        notes = [f"left out, as no values are sure to keep it: {x}" for x in writer.left_out()]
        if len(sizes) < len(SIZES):
            notes.insert(0, "it is large, so optional keys that are deep or recur are left out")
        head = [f"From {name}. For documents: rvgen table --spec THIS_FILE -f jsonl", *notes]
        members = writer.objects.get(expression, {})
        # A record has every column, even one that a document leaves out.
        has_gaps = for_records and any(x.startswith("optional(") for x in members.values())
        if has_gaps or not 0 < len(members) <= MAX_COLUMNS or any(map(_NO_COLUMN, members)):
            members = {".": as_json(expression)}
        columns = [Setting(key, _kept(x)) for key, x in members.items()]
        read = set(HIDDEN.findall(" ".join([expression, *writer.hidden.values()])))
        helpers = ((name, x) for name, x in writer.hidden.items() if name in read)
        columns += [Setting(name, {"expr": _kept(x), "hidden": True}) for name, x in helpers]
        text = to_toml([Section((), [*head, Setting("format", 1)]), Section(("columns",), columns)])
        rows = rows_of(read_spec(parse_spec(text), ReadOptions()))
        del rows[TRIAL_TEXT // len(text) + 10 :]
        errors = [x for row in rows if (x := best_match(STRICT.descend(row, root)))]
        if not (failed := {x.schema: UnfitError(x.validator, x.schema) for x in errors}):
            return text, notes
        if failed.keys() <= banned.keys() or len(banned) > MOST_BANNED:
            raise next(iter(failed.values()))
        banned |= failed
    raise UsageError(f"what required asks for at {root.path} is more than a spec can hold")


def _kept(text: str) -> str:
    """A spec's accents are composed as it is read, so those that are apart go in as codes."""
    if unicodedata.is_normalized("NFC", text):
        return text
    return re.sub("[\x80-\uffff]", lambda match: f"\\u{ord(match[0]):04x}", text)
