"""A schema of any draft as linked schemas of draft 2020-12, and whether a value is valid."""

import re
import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin

from jsonschema import Draft202012Validator, FormatChecker, ValidationError
from jsonschema.validators import extend, validator_for
from referencing import Registry, Resource
from referencing.exceptions import Unresolvable
from referencing.jsonschema import DRAFT202012, specification_with

from rvgen.core import UsageError
from rvgen.files.readers import InputFile
from rvgen.infer.json_schema.documents import TYPES, plain, schema_in

MAX_APPLIED = 20_000
_INNER = {"items", "contains", "additionalProperties", "propertyNames", "not", "if", "then", "else"}
_INNER |= {"unevaluatedItems", "unevaluatedProperties"}
_COUNTED = ("Length", "Items", "Properties", "Contains")
# What each keyword may hold. Any other keyword is only a note.
_HOLDS: dict[str, Any] = {
    **dict.fromkeys(_INNER, dict | bool),
    **dict.fromkeys(("allOf", "anyOf", "oneOf", "prefixItems", "enum", "required"), list),
    **dict.fromkeys(("properties", "patternProperties"), dict),
    **dict.fromkeys(("dependencies", "dependentRequired", "dependentSchemas"), dict),
    **{end + what: int for end in ("min", "max") for what in _COUNTED},
    **dict.fromkeys(("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"), int | float),
    "multipleOf": int | float,
    "uniqueItems": bool,
    "type": str | list,
    "const": object,
    "pattern": str,
    "format": str,
    "$ref": str,
    "$dynamicRef": (),
    "$recursiveRef": (),
}
_HALF = r"\\ud[89a-f]"  # half of a surrogate pair
_URI = re.compile(r"[a-zA-Z][\w+.-]*:[\w/?#@!$&'()*+,;=.~:-]*", re.ASCII)


class Schema(dict[str, Any]):
    """Keywords, and where they stand. `unknown` names one that cannot be judged."""

    __hash__, __eq__ = object.__hash__, object.__eq__  # type: ignore[assignment]

    def __init__(self, path: str, **keywords: Any) -> None:
        super().__init__(keywords)
        self.path = path

    def __repr__(self) -> str:
        return self.path

    @property
    def applied(self) -> list["Schema"]:
        """The schemas in it that are for the same value."""
        inner = [x for key in ("allOf", "anyOf", "oneOf") for x in self.get(key, ())]
        return inner + [self[key] for key in ("if", "then", "else", "not") if key in self]


class UnfitError(Exception):
    """No value is known that is sure to keep a keyword."""

    def __init__(self, keyword: str, schema: Schema) -> None:
        super().__init__(f"{keyword} at {schema.path}")


def linked(document: dict[str, Any], pointer: str, folder: Path | None) -> Schema:
    """Follows each $ref, within the document or to a file in `folder`. Nothing is fetched."""
    made: dict[int, Schema] = {}
    waiting: list[tuple[Schema, dict[str, Any], Any, str]] = []

    @cache
    def beside(address: str) -> Resource[Any]:
        name = address.removeprefix(urljoin(base, "."))
        path = Path(folder or "", unquote(name)).resolve()
        if not (folder and name != address and path.is_relative_to(folder) and path.is_file()):
            raise LookupError(address)
        other = plain(schema_in(InputFile(str(path)), surely=True))
        return _resource(other, other.get("$schema"))

    def inner(raw: Any, path: str, resolver: Any, draft: str, *, entered: bool = False) -> Schema:
        if isinstance(raw, bool):
            return Schema(path) if raw else Schema(path, type=[])
        if not isinstance(raw, dict):
            return Schema(path, unknown="something that is no schema")
        if id(raw) not in made:
            made[id(raw)], draft = Schema(path), str(raw.get("$schema", draft))
            if not entered and isinstance(raw.get("$id", raw.get("id")), str):
                resolver = resolver.in_subresource(_resource(raw, draft))
            waiting.append((made[id(raw)], raw, resolver, draft))
        return made[id(raw)]

    def followed(ref: str, source: str, resolver: Any, draft: str) -> Schema:
        try:
            found = resolver.lookup(ref)
        except (Unresolvable, ValueError, TypeError, AttributeError):
            return Schema(source, unknown=f"$ref {ref}, which is not here and is never fetched,")
        path = source.partition("#")[0] + ref if ref.startswith("#") else ref
        return inner(found.contents, path, found.resolver, draft, entered=True)

    is_modern_api = re.match(r"3\.[1-9]", str(document.get("openapi")))
    newest = Draft202012Validator.META_SCHEMA["$id"]
    draft = newest if is_modern_api else str(document.get("$schema"))
    own = str(document.get("$id", document.get("id", "")))
    base = urljoin("file:///schemas/", own.partition("#")[0])
    top = _resource(document, draft)
    registry = Registry(retrieve=beside).with_resource(base, top)  # type: ignore[call-arg]
    root = followed(pointer, "#", registry.resolver(base), draft)
    for schema, raw, *scope in waiting:  # it grows meanwhile
        for key, value in _modern(raw, scope[1]).items():
            path = f"{schema.path}/{key}"
            if not _is_sound(key, value):
                schema["unknown"] = f"{key}, whose value cannot be read,"
            elif key in ("properties", "patternProperties"):
                schema[key] = {k: inner(x, f"{path}/{k}", *scope) for k, x in value.items()}
            elif key in ("allOf", "anyOf", "oneOf", "prefixItems"):
                found = [inner(x, f"{path}/{i}", *scope) for i, x in enumerate(value)]
                schema.setdefault(key, []).extend(found)
            elif key == "$ref":
                schema.setdefault("allOf", []).append(followed(value, schema.path, *scope))
            elif key.startswith("dependen"):
                for name, needs in value.items():
                    then = {"required": needs} if isinstance(needs, list) else needs
                    rule = Schema(path, then=inner(then, f"{path}/{name}", *scope))
                    rule["if"] = Schema(path, type="object", required=[name])
                    schema.setdefault("allOf", []).append(rule)
            else:
                schema[key] = inner(value, path, *scope) if key in _INNER else value
        schema |= {key: raw[key] for key in ("default", "example", "examples") if key in raw}
    reach: Any = cache(lambda schema: 1 + sum(map(reach, schema.applied)))
    if max(map(reach, [root, *made.values()])) > MAX_APPLIED:
        raise UsageError(f"a value may have {MAX_APPLIED:,} schemas, with each $ref written out")
    return root


def _resource(raw: Any, draft: object) -> Resource[Any]:
    return specification_with(str(draft), DRAFT202012).create_resource(raw)


def _modern(raw: dict[str, Any], draft: str) -> dict[str, Any]:
    """The keywords that count in this draft, as draft 2020-12 spells them."""
    if "$ref" in raw and "draft-0" in draft:
        return {"$ref": raw["$ref"]}
    dialect = validator_for({"$schema": draft}, None)
    counted = {*dialect.VALIDATORS, "then", "else"} if dialect else _HOLDS.keys()
    found = {k: x for k, x in raw.items() if k in _HOLDS and (k in counted or "Contains" in k)}
    for end in ("minimum", "maximum"):
        if isinstance(is_open := raw.get(key := f"exclusive{end.title()}"), bool):
            found.pop(key, None)
            found |= {key: found.pop(end)} if is_open and end in found else {}
    if isinstance(found.get("items"), list):
        found |= {"prefixItems": found["items"], "items": raw.get("additionalItems", True)}
    if raw.get("nullable") is True and not dialect and isinstance(found.get("type"), str):
        found["type"] = [found["type"], "null"]
    return found


def _is_sound(key: str, value: Any) -> bool:
    """Whether a keyword's value has the right form, with patterns that Python can read."""
    if not isinstance(value, _HOLDS[key]) or value != value:  # NaN
        return False
    if isinstance(value, bool) and _HOLDS[key] in (int, int | float):
        return False
    if key == "multipleOf":
        return bool(0 < value < 1e18)
    if key == "type":
        return all(x in TYPES for x in ([value] if isinstance(value, str) else value))
    try:
        with warnings.catch_warnings(action="ignore"):
            list(map(re.compile, {"pattern": [value], "patternProperties": value}.get(key, ())))
    except (re.error, OverflowError):
        return False
    return key != "required" or all(isinstance(name, str) for name in value)


def _doubt(validator: Any, keyword: str, value: Any, schema: Schema) -> None:
    raise UnfitError(keyword, schema)


_FORMATS = FormatChecker(["date", "email", "ipv4", "ipv6", "uuid", "regex"])
_FORMATS.checks("uri")(lambda x: not isinstance(x, str) or _URI.fullmatch(x))
_SURE = extend(Draft202012Validator, {"unknown": _doubt})({})
_Strict = extend(Draft202012Validator, {"unknown": lambda *_: [ValidationError("")]})
STRICT = _Strict({}, format_checker=_FORMATS)


def accepts(schemas: Iterable[Schema], value: Any) -> bool:
    """Formats are not judged. It raises `UnfitError` if the answer rests on what is unknown."""
    return not any(any(_SURE.descend(value, schema)) for schema in schemas)


def valid(schemas: tuple[Schema, ...], values: Iterable[Any]) -> list[Any]:
    """Those that pass whether or not formats are judged, and that UTF-8 can hold."""
    passed = (x for x in values if accepts(schemas, x) and not re.search(_HALF, ascii(x)))
    return [x for x in passed if not any(any(STRICT.descend(x, each)) for each in schemas)]
