"""Telling a JSON Schema from data, and reading its JSON or YAML within limits."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain, count, takewhile
from typing import Any

from rvgen.core import UsageError, require
from rvgen.files.readers import InputFile, encoding_of

MAX_BYTES, MAX_VALUES, MAX_DEPTH = 20_000_000, 1_000_000, 100
TYPES = ("object", "string", "integer", "number", "boolean", "array", "null")
_TOO_DEEP = f"a schema may be nested {MAX_DEPTH} deep"
_MERGE = "\0<<"  # YAML's merge key, apart from a property with the name <<
_HOLDERS, _JOINS = ("properties", "$defs", "definitions"), ("allOf", "anyOf", "oneOf")
_KEYS = r"\$schema|\$ref|\$defs|openapi|swagger|type|properties|definitions|(all|any|one)Of"
_JSON = re.compile(rf'\s*\{{(?!.*\}}\s*\n\{{).*"({_KEYS})"\s*:', re.DOTALL)  # but not JSON Lines
_YAML = re.compile(r"""(\s*#.*\n)*+\s*(---|%YAML|[\w$"'-]+:\s)""")
_DECLARED = re.compile(r"""\$schema\W+https?://json-schema\.org|(openapi|swagger)"?: *["']?\d\.""")
_OTHERS = {
    "an Avro": r'[\s\[]*\{(?=[^{}]*"type"\s*:\s*"record")[^{}]*"fields"\s*:\s*\[\s*\{',
    "a Prisma": r"(\s*//.*\n)*+\s*(datasource|generator|model|enum) +\w+ *\{",
}


def is_schema(value: Any) -> bool:
    """Whether it has a keyword with a value that no column of data would be."""
    if not isinstance(value, Mapping):
        return False
    said = {key: x for key, x in value.items() if isinstance(x, str | float)}
    held = (value[key] for key in _HOLDERS if isinstance(value.get(key), Mapping))
    return (
        bool(said.keys() & {"$ref", "openapi", "swagger"} or value.keys() & set(_JOINS))
        or "json-schema.org" in str(said.get("$schema"))
        or said.get("type") in TYPES
        or any(isinstance(x, Mapping) for each in held for x in each.values())
    )


def schema_in(source: InputFile, surely: bool = False, encoding: str | None = None) -> Any:
    """The file's schema; or None if it has none, and it can then be read as something else."""
    encoding = encoding or encoding_of(source.start) or "utf-8"
    start = source.start.decode(encoding, "ignore").lstrip("\ufeff")
    for name, sign in _OTHERS.items():
        if re.match(sign, start):
            raise UsageError(f"{source.name} is {name} schema; give a JSON Schema, SQL or data")
    is_yaml = _YAML.match(start) and re.search(rf"""(?m)^["']?({_KEYS})["']?:""", start)
    if not (surely or is_yaml or _JSON.match(start)) or source.extension in ("csv", "tsv", "sql"):
        return None
    surely = surely or bool(_DECLARED.search(start))
    data = bytearray()
    while len(data) <= MAX_BYTES and (chunk := next(source.chunks, b"")):
        data += chunk
    source.chunks = chain([bytes(data)], source.chunks)
    try:
        if len(data) > MAX_BYTES:
            raise UsageError(f"a schema may have {MAX_BYTES // 10**6} MB")
        document = _parsed(data.decode(encoding).lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        if surely or is_yaml or isinstance(error, RecursionError):
            why = _TOO_DEEP if isinstance(error, RecursionError) else error
            raise UsageError(f"{source.name}: {why}") from None
        return None
    return document if surely or is_schema(document) else None


def plain(value: Any, numbers: Iterator[int] | None = None, depth: int = 0) -> Any:
    """A copy within the limits, in which YAML's aliases and merges are written out."""
    numbers = numbers or count(1)
    if depth > MAX_DEPTH:
        raise UsageError(_TOO_DEEP)
    if next(numbers) > MAX_VALUES:
        raise UsageError(f"a schema may have {MAX_VALUES:,} values, with its aliases written out")
    if isinstance(value, Mapping):
        own = {str(key): plain(x, numbers, depth + 1) for key, x in value.items()}
        merged = own.pop(_MERGE, [])
        others = merged if isinstance(merged, list) else [merged]
        return {k: x for y in (*others[::-1], own) if isinstance(y, dict) for k, x in y.items()}
    if isinstance(value, list | tuple):
        return [plain(x, numbers, depth + 1) for x in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, int | float | None) else str(value)


def _parsed(text: str) -> Any:
    if re.match(r"\s*\{\s*[\"}]", text):
        return json.loads(text)
    yaml = require("yaml", "PyYAML", "reading YAML")
    # Only the parser is used, so no tag can make an object, and `no` and dates stay text.
    events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    anchors: dict[str, Any] = {}

    def built(event: Any, is_key: bool = False) -> Any:
        inside = takewhile(lambda x: not isinstance(x, yaml.CollectionEndEvent), events)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise UsageError(f"the alias *{event.anchor} names nothing that is before it")
            return anchors[event.anchor]
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event.value, is_key) if event.implicit[0] else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [built(x) for x in inside]
        else:
            value = {built(key, True): built(next(events)) for key in inside}
        anchors[event.anchor] = value
        return value

    try:
        return next((built(x) for x in events if isinstance(x, yaml.NodeEvent)), None)
    except (yaml.YAMLError, TypeError) as error:  # the second, for a list as a key
        problem = str(error).replace('in "<unicode string>",', "at")
        raise UsageError(" ".join(problem.split())) from None


def _scalar(text: str, is_key: bool) -> Any:
    """Text without quotes, as YAML 1.2 reads it."""
    if is_key:
        return _MERGE if text == "<<" else text
    with suppress(ValueError):
        if re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", text):
            return int(text) if text.lstrip("+-").isdigit() else float(text)
    return {"true": True, "false": False, "null": None, "~": None, "": None}.get(text.lower(), text)
