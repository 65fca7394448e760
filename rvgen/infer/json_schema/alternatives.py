"""A schema as a few alternatives, each of them plain keywords that all hold.

A branch of `oneOf` needs the others to fail, and `else` needs `if` to. So to each is added one way
of failing, such as a key that is absent. Then no row is valid only by luck.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count, islice
from typing import Any

from rvgen.infer.json_schema.documents import TYPES
from rvgen.infer.json_schema.graph import Schema, UnfitError, accepts

Parts = tuple[Schema, ...]
Task = tuple[str, Schema]
MOST_ALTERNATIVES, MOST_STEPS = 100, 2000
# How the keywords of each type begin or end.
SIGNS = {
    "object": "[pP]ropert|required",
    "array": "[iI]tems|[cC]ontains",
    "string": "Length|^pattern$",
    "number": "imum|multipleOf",
}
_OPPOSITES = {"minimum": "exclusiveMaximum", "maximum": "exclusiveMinimum"}
_OPPOSITES |= {b: a for a, b in _OPPOSITES.items()}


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


def _not(schema: Schema, source: Schema, cause: str = "not") -> Schema:
    return Schema(source.path, cause=cause, **{"not": schema})


def _ways(schema: Schema) -> Iterator[Schema]:
    """Schemas whose values all fail this one. Those with `doubt` need each value to be tried."""

    def way(**keywords: Any) -> Schema:
        return Schema(schema.path, **keywords)

    for part in flat([schema]):
        for key in part.get("required", ()):
            yield way(type="object", properties={key: way(type=[])})
        for key, inner in part.get("properties", {}).items():
            yield way(type="object", required=[key], properties={key: _not(inner, schema)})
        for key in (key for key in ("anyOf", "oneOf") if key in part):
            yield way(allOf=[_not(branch, schema) for branch in part[key]])
        for key in ("then", "else") if "if" in part else ():
            test = part["if"] if key == "then" else _not(part["if"], schema)
            yield way(allOf=[test, _not(part.get(key, way()), schema)])
        yield from said((part,), "not")
        if "items" in part and "prefixItems" not in part:
            yield way(type="array", minItems=1, items=_not(part["items"], schema))
        if "contains" in part and part.get("minContains", 1):
            yield way(type="array", items=_not(part["contains"], schema))
        for key in (key for key in _OPPOSITES if key in part):
            yield way(type="number", **{_OPPOSITES[key]: part[key]})
        for kind, what in (("string", "Length"), ("array", "Items"), ("object", "Properties")):
            for end, other, step in (("min", "max", -1), ("max", "min", 1)):
                if end + what in part and part[end + what] + step >= 0:
                    yield way(type=kind, **{other + what: part[end + what] + step})
        if others := [x for x in TYPES if x not in types_of((part,))]:
            yield way(type=others, doubt="number" in others and "integer" not in others)
        if part.keys() & {"enum", "const", "pattern", "multipleOf"}:
            yield way(doubt=True)


class Search:
    """Finds alternatives, among which each branch turns up once. There are not all their mixes."""

    def __init__(self) -> None:
        self.known: dict[Parts, list[Parts] | UnfitError] = {}

    def alternatives(self, schemas: Parts) -> list[Parts]:
        if schemas not in self.known:
            self.known[schemas] = [flat(schemas)]  # for a schema that leads back to itself
            walk = _Walk(self)
            found = list(islice(walk.grown((), [], schemas), MOST_ALTERNATIVES))
            self.known[schemas] = found or walk.error or blamed(flat(schemas), "anyOf", "oneOf")
        if isinstance(result := self.known[schemas], UnfitError):
            raise result.with_traceback(None)
        return result


class _Walk:
    def __init__(self, search: Search) -> None:
        self.search, self.seen, self.steps = search, set[tuple[Task, int]](), count()
        self.error: UnfitError | None = None

    def grown(self, before: Parts, tasks: list[Task], more: Parts) -> Iterator[Parts]:
        parts = flat(more, before)
        new = parts[len(before) :]
        unknown = (UnfitError(part["unknown"], part) for part in new if "unknown" in part)
        if error := next(unknown, None) or clash(parts):
            self.error = self.error or error
            return
        choices = [(k, x) for x in new for k in ("type", "anyOf", "oneOf", "if", "not") if k in x]
        # What must fail comes last, when it is known whether it fails anyway.
        tasks = sorted([*choices, *tasks], key=lambda task: task[0] == "not")
        while tasks and self._is_settled(parts, *tasks[0]):
            del tasks[0]
        if not tasks:
            yield parts
            return
        task, found = tasks[0], False
        for number, (branch, is_wanted) in enumerate(self._branches(parts, *task)):
            if next(self.steps) > MOST_STEPS:
                break
            if not found or (is_wanted and (task, number) not in self.seen):
                for result in self.grown(parts, tasks[1:], branch):
                    found = True
                    self.seen.add((task, number))
                    yield result
        if not found and (task[0] == "not" or not self.error):
            self.error = UnfitError(task[1].get("cause", task[0]), task[1])

    def _is_settled(self, parts: Parts, keyword: str, part: Schema) -> bool:
        if keyword == "type":
            return isinstance(part["type"], str) or "doubt" in part
        if keyword != "not":
            return False
        return listed(parts) is not None or bool(clash(flat([part["not"]], parts)))

    def _branches(self, parts: Parts, keyword: str, part: Schema) -> Iterator[tuple[Parts, bool]]:
        """Each with whether it should turn up even if another does."""
        given = part[keyword]
        if keyword == "type":
            yield from (((Schema(part.path, type=name),), True) for name in given)
        elif keyword == "if":
            then, otherwise = (said((part,), key) for key in ("then", "else"))
            # An absent key passes the test too, but that is seldom what was meant.
            present = Schema(part.path, required=list(given.get("properties", ())))
            yield (given, present, *then), True
            yield (_not(given, part, "if"), *otherwise), True
            yield (given, *then), False
        elif keyword == "not":
            yield from (((way,), False) for way in self._ways(parts, given))
        else:
            for number, branch in enumerate(given):
                others = given[:number] + given[number + 1 :] if keyword == "oneOf" else []
                yield (branch, *(_not(other, part, keyword) for other in others)), True

    def _ways(self, parts: Parts, schema: Schema) -> Iterator[Schema]:
        """The ways to fail a schema, with those first that take the least from the rest."""
        required, declared = keys_in(parts, "required"), keys_in(parts, "properties")
        ways = list(_ways(schema))
        for key in declared:
            if any(x.get("type") == [] for x in of_key(flat([schema]), key)):
                ways.append(Schema(schema.path, type="object", required=[key]))

        def loss(way: Schema) -> int:
            if "required" in way:
                return 0 if set(way["required"]) <= set(required) else 2
            return 1 if any(key in declared for key in way.get("properties", ())) else 0

        for way in sorted(ways, key=loss):
            with suppress(UnfitError):
                for key in way.get("required", ()):
                    self.search.alternatives(of_key((*parts, way), key))
                yield way
