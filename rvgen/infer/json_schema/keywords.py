"""What several schemas, which must all hold, say together."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from rvgen.infer.json_schema.documents import TYPES
from rvgen.infer.json_schema.graph import Schema, UnfitError, accepts

Parts = tuple[Schema, ...]


def flat(schemas: Iterable[Schema], before: Parts = ()) -> Parts:
    """With all that their `allOf` brings."""
    found, waiting = dict.fromkeys(before), list(schemas)[::-1]
    while waiting:
        if (schema := waiting.pop()) not in found:
            found[schema] = None
            waiting += schema.get("allOf", [])[::-1]
    return tuple(found)


def said(parts: Parts, keyword: str) -> list[Any]:
    return [part[keyword] for part in parts if keyword in part]


def keys_in(parts: Parts, keyword: str) -> list[str]:
    return list(dict.fromkeys(key for keys in said(parts, keyword) for key in keys))


def types_of(parts: Parts) -> list[str]:
    """Here a number is one that is not whole."""
    found = list(TYPES)
    for given in said(parts, "type"):
        names = [given] if isinstance(given, str) else given
        found = [x for x in found if x in names or (x == "integer" and "number" in names)]
    return found


def listed(parts: Parts) -> list[Any] | None:
    lists = [*([x] for x in said(parts, "const")), *said(parts, "enum")]
    lists += [[True, False]] if said(parts, "not") and types_of(parts) == ["boolean"] else []
    return min(lists, key=len, default=None)


def of_key(parts: Parts, key: str) -> Parts:
    """The schemas of a key's value."""
    found = []
    for part in parts:
        own = [x for regex, x in part.get("patternProperties", {}).items() if re.search(regex, key)]
        own += [part["properties"][key]] if key in part.get("properties", ()) else []
        found += own or said((part,), "additionalProperties")
    return tuple(found)


def clash(parts: Parts, depth: int = 2) -> UnfitError | None:
    """Why no value can keep all these. None proves nothing."""
    if not (types := types_of(parts)):
        return UnfitError("type", next(x for x in parts[::-1] if "type" in x))
    with suppress(UnfitError):
        if (values := listed(parts)) is not None and not any(accepts(parts, x) for x in values):
            return blamed(parts, "const", "enum")
    for key in keys_in(parts, "required") if depth and types == ["object"] else ():
        if error := clash(flat(of_key(parts, key)), depth - 1):
            return error
    return None


def blamed(parts: Parts, *keywords: str) -> UnfitError:
    """For the first of these keywords that is there."""
    found = ((key, part) for key in keywords for part in parts if key in part)
    return UnfitError(*next(found, (keywords[-1], parts[0])))
