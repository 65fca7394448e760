"""The expression for a schema: its alternatives, with their objects and lists."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import NamedTuple

from rvgen.infer.json_schema import keywords, scalars
from rvgen.infer.json_schema.agreeing import agreeing
from rvgen.infer.json_schema.alternatives import Search
from rvgen.infer.json_schema.graph import Schema, UnfitError, valid
from rvgen.infer.json_schema.keywords import Parts, blamed, flat, keys_in, of_key, said, types_of
from rvgen.infer.json_schema.scalars import call, either, key_text, one_of, tried
from rvgen.infer.json_schema.trial import draws
from rvgen.language import MAX_LENGTH
from rvgen.language.forms.nested import canonical

ABSENT, NULL = 0.2, 0.1  # the chances of a key that may be left out, and of a null
SPARE_ITEMS, MOST_ITEMS, MOST_LEVELS = 3, 5000, 20
_ANYTHING = Schema("#")
_SIGNS = {"object": "ropert|required", "array": "tems|ontains", "number": "imum|multipleOf"}


class TooLargeError(Exception):
    """An expression is past what a spec may have."""


class Place(NamedTuple):
    """A value's name, and that of its object. With no `depth` left, it has only what it must."""

    name: str
    owner: str
    depth: int
    above: tuple[Parts, ...] = ()
    copies: int = 1  # how many of it the lists around it must hold
    alone: bool = True  # whether a row has just one of it, so that it may read hidden columns

    def inside(self, name: str) -> "Place":
        return self._replace(name=name, owner=self.name, depth=self.depth - 1)


def _kind(parts: Parts) -> str:
    """The type that was stated, or else the one that the keywords are for."""
    types, keywords = types_of(parts), " ".join(key for part in parts for key in part)
    signed = (kind for kind, sign in _SIGNS.items() if re.search(sign, keywords))
    return next(x for x in (*signed, "string", "number", *types) if x in types)


@lru_cache(maxsize=4096)
def _of_key(parts: Parts, key: str) -> Parts:
    """With `unevaluatedProperties`, which sees only the parts that its own schema brought in."""
    found = of_key(parts, key)
    for closed in (x for x in parts if "unevaluatedProperties" in x):
        for part in (seen := [closed]):
            seen += [x for x in part.applied if x in parts and x not in seen]
        found += () if of_key(tuple(seen), key) else (closed["unevaluatedProperties"],)
    return found


def _essence(schemas: Parts) -> Parts:
    """Without those that only refer to another, so that it is known wherever it is used."""
    found: list[Schema] = []
    for schema in schemas:
        found += _essence(tuple(schema["allOf"])) if schema.keys() == {"allOf"} else [schema]
    return tuple(found) or (_ANYTHING,)


def _count(least: int, most: int) -> str:
    return f"randint({least}, {most})" if least < most else str(most)


class Writer:
    """`banned` schemas failed a trial. An optional key recurs only up to `repeatable` long."""

    def __init__(self, search: Search, banned: dict[Schema, UnfitError], repeatable: int) -> None:
        self.search, self.banned, self.repeatable = search, banned, repeatable
        self.spent, self.new_keys = 0, cache(self._new_keys)
        self.failed: dict[Parts, UnfitError] = {}
        self.lengths: dict[Parts, int] = {}  # of the expressions so far
        self.hidden: dict[str, str] = {}
        self.objects: dict[str, dict[str, str]] = {}  # the members of each object(...)

    def left_out(self) -> list[str]:
        """What kept a schema from turning up anywhere."""
        return list(dict.fromkeys(str(x) for k, x in self.failed.items() if k not in self.lengths))

    def value(self, schemas: Parts, place: Place) -> str:
        schemas = _essence(schemas)
        # Work is counted as well as text, so that a spec that will not fit is given up early.
        self.spent += len(f"{place.name}=optional()")
        if self.spent > MAX_LENGTH:
            raise TooLargeError
        if len(place.above) > MOST_LEVELS or (turns := place.above.count(schemas)) > 3:
            raise UnfitError("$ref, which nests without end,", schemas[0])
        depth = min(place.depth, 2 - turns) if turns else place.depth
        place = place._replace(depth=depth, above=(*place.above, schemas))
        found: dict[str, str] = {}  # each expression's type
        errors = []
        for parts in self.search.alternatives(schemas):
            if len(found) >= 8**depth and {"object", "array"} & {*found.values(), _kind(parts)}:
                continue
            try:
                number = next((text for text, kind in found.items() if kind == "number"), "")
                found[self._plain(parts, place, number)] = _kind(parts)
            except UnfitError as error:
                errors.append(error)
        if not found:
            self.failed[schemas] = errors[0] if errors else self.search.errors[schemas]
            raise self.failed[schemas]
        has_null = len(found) > 1 and found.pop(scalars.literal(None), "")
        text = f"missing({either(found)}, {NULL})" if has_null else either(found)
        if len(text) > MAX_LENGTH:
            raise TooLargeError
        self.lengths[schemas] = len(text)
        return text

    def _plain(self, parts: Parts, place: Place, number: str) -> str:
        for part in (x for x in parts if x in self.banned):
            raise self.banned[part]
        if (kind := _kind(parts)) not in ("array", "object") or keywords.listed(parts) is not None:
            return scalars.scalar(parts, kind, place.name, place.owner, number)
        is_sure_object = kind == "object" and not any(said(parts, "doubt"))
        place = place._replace(alone=place.alone and is_sure_object)
        text = self._list(parts, place) if kind == "array" else either(self._objects(parts, place))
        return tried(parts, text) if any(said(parts, "doubt")) else text

    def _list(self, parts: Parts, place: Place) -> str:
        holders = tuple(part for part in parts if "contains" in part)
        least = max([0, *said(parts, "minItems"), *(x.get("minContains", 1) for x in holders)])
        fixed = max([0, *map(len, said(parts, "prefixItems"))])
        usual = max(least, fixed) if fixed or place.depth < 0 else least + SPARE_ITEMS
        limits = *said(parts, "maxItems"), *said(holders, "maxContains")
        most = min(usual, MOST_ITEMS // place.copies, *limits)
        if least > most:
            raise blamed(parts, "minItems", "contains", "maxItems")
        items: list[str] = []
        place = place._replace(copies=place.copies * max(least, 1))
        try:
            for i in range(most if fixed else min(most, 1)):
                schemas = said(holders, "contains")
                for part in parts:
                    rest = said((part,), "items") or said((part,), "unevaluatedItems")
                    schemas += part.get("prefixItems", [])[i : i + 1] or rest
                items.append(self.value(tuple(schemas), place))
        except UnfitError:
            if len(items) < least:
                raise
        is_unique = any(said(parts, "uniqueItems")) and most > 1
        if fixed or not items:
            return tried(parts, call("list", items)) if is_unique else call("list", items)
        if is_unique and items[0].count("=optional(") <= 2 * most:  # or else it has plenty
            most = min(most, len(set(map(canonical, draws(items[0])))))
        if least > most:
            raise blamed(parts, "uniqueItems")
        distinct = ["distinct=true"] if is_unique else []
        return call("list_of", [_count(least, most), items[0], *distinct])

    def _new_keys(self, parts: Parts) -> dict[Parts, list[str]]:
        """Keys that the schema does not list, by the schemas of their values."""
        rules, new = said(parts, "propertyNames"), partial(Schema, parts[0].path, type="string")
        sources = [new(pattern=regex) for regex in keys_in(parts, "patternProperties")]
        others = said(parts, "additionalProperties") + said(parts, "unevaluatedProperties")
        if rules or any(said(parts, "minProperties")) or any(others):
            sources.append(new())
        groups: dict[Parts, list[str]] = {}
        taken = {*keys_in(parts, "properties"), *keys_in(parts, "required")}
        for source in sources:
            with suppress(UnfitError):
                for key in draws(self.value((source, *rules), Place("tag", "", 1))):
                    if key not in taken:
                        taken.add(key)
                        groups.setdefault(_of_key(parts, key), []).append(key)
        return {schemas: keys for schemas, keys in groups.items() if types_of(flat(schemas))}

    def _objects(self, parts: Parts, place: Place) -> Iterator[str]:
        required, rules = keys_in(parts, "required"), tuple(said(parts, "propertyNames"))
        least = max([len(required), *said(parts, "minProperties")])
        most = min([MOST_ITEMS, *said(parts, "maxProperties")])
        if least > most or valid(rules, required) != required:
            raise blamed(parts, "maxProperties", "propertyNames", "minProperties")
        lacks = least > len(required)
        keys, groups = list(required), {}
        if place.depth > 0 or lacks:
            keys = valid(rules, dict.fromkeys([*keys_in(parts, "properties"), *required]))
            groups = self.new_keys(parts)
        if len(groups) == 1 and not keys and len(names := next(iter(groups.values()))) >= least:
            with suppress(UnfitError):
                inside = place.inside(place.name)._replace(alone=False)
                value = self.value(next(iter(groups)), inside)
                is_open = not (rules or said(parts, "patternProperties"))
                size = _count(least, min(most, least + SPARE_ITEMS, len(names)))
                key = "word()" if is_open else one_of(names[: least + 2 * SPARE_ITEMS])
                yield call("map_of", [size, key, value])
                return
        keys += [key for names in groups.values() for key in names[: max(least - len(keys), 1)]]
        members = self._members(parts, keys, place, lacks)
        if len(members) < least:
            raise blamed(parts, "minProperties")
        spare, room = [key for key in members if key not in required], most - len(required)
        # Where not all the keys may be there at once, each few get an object of their own.
        for start in range(0, len(spare), room) if room and spare and place.depth > 0 else [0]:
            chosen = [*required, *(spare[start:] + spare[:start])[:room]]
            texts = {
                key: text if key in chosen[:least] else f"optional({text}, {ABSENT})"
                for key, text in members.items()
                if key in chosen
            }
            text = call("object", (f"{key_text(key)}={x}" for key, x in texts.items()))
            self.objects[text] = texts
            yield text

    def _members(self, parts: Parts, keys: list[str], place: Place, lacks: bool) -> dict[str, str]:
        members, required = {}, keys_in(parts, "required")
        for key in keys:
            schemas = _of_key(parts, key)
            is_wanted = lacks or self.lengths.get(_essence(schemas), 0) <= self.repeatable
            if key in required:
                members[key] = self.value(schemas, place.inside(key))
            elif is_wanted and types_of(flat(schemas)):
                with suppress(UnfitError):
                    members[key] = self.value(schemas, place.inside(key))
        return members | self._agreeing(parts, members, place) if place.alone else members

    def _agreeing(self, parts: Parts, members: dict[str, str], place: Place) -> dict[str, str]:
        plain = {}
        for key in filter(re.compile(r"\w+", re.ASCII).fullmatch, members):
            ways = self.search.alternatives(_essence(_of_key(parts, key)))
            first, *others = sorted(ways, key=lambda way: _kind(way) == "null")
            has_one_kind = {*map(_kind, others)} <= {"null"}
            if has_one_kind and _kind(first) in ("string", "integer", "number"):
                plain[key] = first, _kind(first)
        found = agreeing(place.name, plain, self.hidden) if not self.banned else {}
        gaps = (key for key in found if members[key].startswith("missing("))
        return found | {key: f"missing({found[key]}, {NULL})" for key in gaps}
