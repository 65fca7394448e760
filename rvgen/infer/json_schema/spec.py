"""The spec of a JSON Schema, which is given out only once its trial rows are valid."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jsonschema.exceptions import best_match

from rvgen.core.errors import UsageError, unknown
from rvgen.files.readers.options import ReadOptions
from rvgen.infer.draft import Section, Setting, to_toml
from rvgen.infer.json_schema.alternatives import Search
from rvgen.infer.json_schema.documents import plain
from rvgen.infer.json_schema.expressions import Place, TooLargeError, Writer
from rvgen.infer.json_schema.graph import STRICT, Linker, Schema, UnfitError
from rvgen.infer.json_schema.trial import rows_of
from rvgen.language.syntax.parser import MAX_LENGTH
from rvgen.tables.columns import MAX_COLUMNS
from rvgen.tables.spec import parse_spec, read_spec

DEPTHS = (10, 6, 4, 3, 2, 1, 0)  # the levels of objects that are tried in turn, until a spec fits
MOST_TRIALS, MOST_SHOWN = 10, 5


def spec_of_json_schema(
    document: Any, name: str, folder: Path | None, part: str | None, warn: Callable[[str], None]
) -> str:
    """`folder` has the files that a $ref may name, and `part` is the user's --schema."""
    try:
        if not isinstance(document := plain(document), dict):
            raise UsageError("a schema must be an object of keywords")
        root = Linker(document, folder).linked(_pointer(document, part))
        text, notes = _checked(root, part or str(document.get("title", "")), Path(name).name)
    except UnfitError as error:
        raise UsageError(f"{name}: no values were found that are sure to keep {error}") from None
    except RecursionError:
        raise UsageError(f"{name}: its $ref, allOf, anyOf or oneOf nest too deep") from None
    except UsageError as error:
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
    if part is None and document.keys() & {"openapi", "swagger"}:
        shown = ", ".join([*names][:30]) + (", ..." if len(names) > 30 else "")
        raise UsageError(f"name one of its schemas with --schema: {shown or 'it has none'}")
    if part is None or part.startswith("#"):
        return part or "#"
    if part not in names:
        raise unknown(
            "schema", part, names, f"There are {len(names):,}." if len(names) > 30 else ""
        )
    return f"#/{names[part]}/{part.replace('~', '~0').replace('/', '~1').replace('%', '%25')}"


def _checked(root: Schema, title: str, name: str) -> tuple[str, list[str]]:
    search, banned, depths = Search(), dict[Schema, UnfitError](), list(DEPTHS)
    while depths:
        writer = Writer(search, banned)
        try:
            expression = writer.value((root,), Place(title, "", depths[0]))
            if len(expression) > MAX_LENGTH:
                raise TooLargeError
        except TooLargeError:
            del depths[0]
            continue
        notes = [
            f"left out what needs {x}" for x in dict.fromkeys(map(str, writer.left_out.values()))
        ]
        if writer.is_cut:
            notes.insert(0, f"objects below level {depths[0]} have only the keys that they require")
        text = _toml(
            writer,
            expression,
            [f"From {name}. For documents: rvgen table --spec THIS_FILE -f jsonl", *notes],
        )
        rows = rows_of(read_spec(parse_spec(text), ReadOptions()))
        if not (errors := [x for row in rows if (x := best_match(STRICT.descend(row, root)))]):
            return text, notes
        failed = {x.schema: UnfitError(x.validator, x.schema) for x in errors}
        if failed.keys() <= banned.keys() or len(banned) > MOST_TRIALS:
            raise next(iter(failed.values()))
        banned |= failed
    raise UsageError(f"what required asks for at {root.path} is more than a spec can hold")


def _toml(writer: Writer, expression: str, comments: list[str]) -> str:
    columns = writer.objects.get(expression, {})
    # A key is a column only if no expression could mean something else by its name.
    odd = (
        x for x in columns if re.fullmatch(r"(?is)true|false|null|the_.*|\.?|--.*|.*[^ -~].*", x)
    )
    if not 0 < len(columns) <= MAX_COLUMNS // 2 or any(True for _ in odd):
        columns = {".": expression if expression in writer.objects else f"json({expression})"}
    used = set(re.findall(r"the_\w+", " ".join([expression, *writer.hidden.values()])))
    hidden = [
        Setting(key, {"expr": _kept(x), "hidden": True})
        for key, x in writer.hidden.items()
        if key in used
    ]
    shown = [Setting(key, _kept(x)) for key, x in columns.items()]
    return to_toml(
        [Section((), [*comments, Setting("format", 1)]), Section(("columns",), shown + hidden)]
    )


def _kept(text: str) -> str:
    """A spec's accents are composed as it is read, so those that are apart go in as codes."""
    if unicodedata.is_normalized("NFC", text):
        return text
    return re.sub("[\x80-\uffff]", lambda match: f"\\u{ord(match[0]):04x}", text)
