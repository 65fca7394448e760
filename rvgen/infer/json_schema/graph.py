"""A schema of any draft as linked schemas of draft 2020-12, and whether a value is valid."""

import re
import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin

from jsonschema import Draft202012Validator, FormatChecker, ValidationError, validators
from referencing import Registry, Resource
from referencing.exceptions import Unresolvable
from referencing.jsonschema import DRAFT202012, specification_with

from rvgen.core.errors import UsageError
from rvgen.files.readers.io.input_file import InputFile
from rvgen.infer.json_schema.documents import plain, schema_in

_ONE = "items contains additionalProperties propertyNames unevaluatedItems unevaluatedProperties"
_ONE += " not if then else"
_COUNTS = "Length Items Properties Contains"
# What each keyword may hold. Any other keyword is only a note.
_HOLDS: dict[str, Any] = {
    **dict.fromkeys(_ONE.split(), dict | bool),
    **dict.fromkeys(("allOf", "anyOf", "oneOf", "prefixItems", "enum", "required"), list),
    **dict.fromkeys(("properties", "patternProperties"), dict),
    **dict.fromkeys(("dependencies", "dependentRequired", "dependentSchemas"), dict),
    **{end + what: int for end in ("min", "max") for what in _COUNTS.split()},
    **dict.fromkeys(("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"), int | float),
    **{"multipleOf": int | float, "uniqueItems": bool, "type": str | list, "const": object},
    **{"pattern": str, "format": str, "$ref": str, "$dynamicRef": (), "$recursiveRef": ()},
}


class Schema(dict[str, Any]):
    """Keywords, and where they stand. One that `rvgen` made has the path of its cause.

    `unknown` is a keyword that cannot be judged, such as a $ref to the web.
    """

    def __init__(self, path: str, **keywords: Any) -> None:
        super().__init__(keywords)
        self.path = path

    __hash__, __eq__ = object.__hash__, object.__eq__  # type: ignore[assignment]

    def __repr__(self) -> str:
        return self.path


class UnfitError(Exception):
    """No value is known that is sure to keep a keyword."""

    def __init__(self, keyword: str, schema: Schema) -> None:
        super().__init__(f"{keyword} at {schema.path}")
        self.schema = schema


class Linker:
    """Follows each $ref, within the document or to a file in its folder. It fetches nothing."""

    def __init__(self, document: Any, folder: Path | None) -> None:
        self.folder, self.made, self.waiting = folder, dict[int, Schema](), list[Any]()
        self.draft = str(document.get("$schema"))
        root = self._resource(document)
        self.base = urljoin("file:///schemas/", root.id() or "")
        registry = Registry(retrieve=cache(self._beside))  # type: ignore[call-arg]
        self.resolver = registry.with_resource(self.base, root).resolver(self.base)

    def _resource(self, document: Any) -> Resource[Any]:
        return specification_with(str(document.get("$schema")), DRAFT202012).create_resource(
            document
        )

    def _beside(self, address: str) -> Resource[Any]:
        name = address.removeprefix(urljoin(self.base, "."))
        path = Path(self.folder or "", unquote(name)).resolve()
        if not (
            self.folder and name != address and path.is_relative_to(self.folder) and path.is_file()
        ):
            raise LookupError(address)
        return self._resource(plain(schema_in(InputFile(str(path)), surely=True)))

    def linked(self, pointer: str) -> Schema:
        try:
            found = self.resolver.lookup(pointer)
        except (Unresolvable, ValueError, TypeError):
            raise UsageError(f"there is no schema at {pointer}") from None
        root = self._schema(found.contents, pointer, found.resolver, self.draft)
        for each in self.waiting:  # it grows meanwhile
            self._fill(*each)
        return root

    def _schema(self, raw: Any, path: str, resolver: Any, draft: str) -> Schema:
        if not isinstance(raw, dict):
            unknown = {} if isinstance(raw, bool) else {"unknown": "what is no schema"}
            return Schema(path, type=[]) if raw is False else Schema(path, **unknown)
        if id(raw) not in self.made:
            self.made[id(raw)] = Schema(path)
            self.waiting.append((self.made[id(raw)], raw, resolver, str(raw.get("$schema", draft))))
        return self.made[id(raw)]

    def _fill(self, schema: Schema, raw: dict[str, Any], resolver: Any, draft: str) -> None:
        def inner(value: Any, *steps: object) -> Schema:
            path = "/".join([schema.path, *map(str, steps)])
            has_id = isinstance(value, dict) and isinstance(value.get("$id", value.get("id")), str)
            resource = specification_with(draft, DRAFT202012).create_resource(value)
            return self._schema(
                value, path, resolver.in_subresource(resource) if has_id else resolver, draft
            )

        also = []
        for key, value in _modern(raw, draft).items():
            if not _is_sound(key, value):
                schema["unknown"] = key
            elif key == "$ref":
                try:
                    found = resolver.lookup(value)
                    path = schema.path.partition("#")[0] + value if value[:1] == "#" else value
                    also.append(self._schema(found.contents, path, found.resolver, draft))
                except (Unresolvable, ValueError, TypeError, AttributeError):
                    schema["unknown"] = f"$ref to {value} (not found; nothing is fetched)"
            elif key.startswith("dependen"):
                for name, needs in value.items():
                    path = f"{schema.path}/{key}/{name}"
                    then = inner(
                        {"required": needs} if isinstance(needs, list) else needs, key, name
                    )
                    test = Schema(path, type="object", required=[name])
                    also.append(Schema(path, **{"if": test, "then": then}))
            elif key in ("properties", "patternProperties"):
                schema[key] = {name: inner(x, key, name) for name, x in value.items()}
            elif key in ("allOf", "anyOf", "oneOf", "prefixItems"):
                schema[key] = [inner(x, key, i) for i, x in enumerate(value)]
            else:
                schema[key] = inner(value, key) if key in _ONE.split() else value
        schema["allOf"] = [*also, *schema.get("allOf", ())]
        examples = raw["examples"] if isinstance(raw.get("examples"), list) else []
        schema["examples"] = [
            raw[k] for k in ("const", "default", "example") if k in raw
        ] + examples
        schema.update({"default": raw["default"]} if "default" in raw else {})


def _modern(raw: dict[str, Any], draft: str) -> dict[str, Any]:
    """The keywords that count in this draft, as draft 2020-12 spells them."""
    if "$ref" in raw and "draft-0" in draft:
        return {"$ref": raw["$ref"]}
    dialect = validators.validator_for({"$schema": draft}, None)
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
    if not isinstance(value, _HOLDS[key]) or (key == "multipleOf" and value <= 0):
        return False
    names = value if key in ("required", "type") else ()
    try:
        with warnings.catch_warnings(action="ignore"):
            for pattern in {"pattern": [value], "patternProperties": value}.get(key, ()):
                re.compile(pattern)
    except (re.error, OverflowError):
        return False
    return all(isinstance(name, str) for name in names)


def _doubt(validator: Any, keyword: str, value: Any, schema: Schema) -> None:
    raise UnfitError(keyword, schema)


def _fail(validator: Any, keyword: str, value: Any, schema: Schema) -> Iterator[ValidationError]:
    yield ValidationError(keyword)


_FORMATS = FormatChecker(["date", "email", "ipv4", "ipv6", "uuid", "regex"])
_FORMATS.checks("uri")(
    lambda x: (
        not isinstance(x, str)
        or re.fullmatch(r"[a-zA-Z][\w+.-]*:[\w/?#@!$&'()*+,;=.~:-]*", x, re.ASCII)
    )
)
_SURE = validators.extend(Draft202012Validator, {"unknown": _doubt})({})
STRICT = validators.extend(Draft202012Validator, {"unknown": _fail})({}, format_checker=_FORMATS)


def accepts(schemas: Iterable[Schema], value: Any) -> bool:
    """Formats are not judged. It raises `UnfitError` if the answer rests on what is unknown."""
    return all(next(_SURE.descend(value, schema), None) is None for schema in schemas)


def valid(schemas: Iterable[Schema], values: Iterable[Any]) -> list[Any]:
    """Those that pass whether or not formats are judged."""
    both = Schema("", allOf=list(schemas))
    return [x for x in values if accepts([both], x) and not any(STRICT.descend(x, both))]
