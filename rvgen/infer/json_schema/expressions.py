"""The expression for a schema: its alternatives, with their objects and lists."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from rvgen.infer.json_schema.alternatives import (
    SIGNS,
    Parts,
    Search,
    blamed,
    flat,
    keys_in,
    listed,
    of_key,
    said,
    types_of,
)
from rvgen.infer.json_schema.graph import Schema, UnfitError, valid
from rvgen.infer.json_schema.scalars import (
    call,
    either,
    field_of,
    is_free,
    key_text,
    literal,
    one_of,
    scalar,
    tried,
)
from rvgen.infer.json_schema.trial import draws
from rvgen.infer.names import Hint, noun_of, words_of
from rvgen.infer.values.agree import agree
from rvgen.infer.values.choose import read_names
from rvgen.infer.values.fields import Entity, Field
from rvgen.language.forms.nested import canonical
from rvgen.language.syntax.parser import MAX_LENGTH, quoted

ABSENT, NULL, MOST_ITEMS, MOST_LEVELS = 0.2, 0.1, 3, 20
_SCALARS = ("string", "integer", "number", "boolean")


class TooLargeError(Exception):
    """An expression is past what a spec may have."""


class Place(NamedTuple):
    """A value's name, and that of its object. With no `depth` left, it has only what it must."""

    name: str
    owner: str
    depth: int
    above: tuple[Parts, ...] = ()
    repeats: bool = False  # whether a row may have several, so that no hidden column can serve

    def inside(self, name: str | None = None) -> "Place":
        """That of a key's value, or else that of an item."""
        if name is None:
            return self._replace(repeats=True)
        return self._replace(name=name, owner=self.name, depth=self.depth - 1)


def _kind(parts: Parts) -> str:
    """The type that was stated, or else the one that the keywords are for."""
    types, keywords = types_of(parts), [key for part in parts for key in part]
    signed = (x for x in SIGNS if any(re.search(SIGNS[x], key) for key in keywords))
    return next(x for x in (*signed, "string", "number", *types) if x in types)


def _evaluated(parts: Parts, top: Schema) -> Parts:
    """Those of the parts that `top` brought in, which its `unevaluatedProperties` can see."""
    found = [top]
    for part in found:
        inner = [x for key in ("allOf", "anyOf", "oneOf") for x in part.get(key, ())]
        inner += [part[key] for key in ("if", "then", "else") if key in part]
        found += [x for x in inner if x in parts and x not in found]
    return tuple(found)


def _of_key(parts: Parts, key: str) -> Parts:
    closed = (x for x in parts if "unevaluatedProperties" in x)
    rest = (x["unevaluatedProperties"] for x in closed if not of_key(_evaluated(parts, x), key))
    return (*of_key(parts, key), *rest)


class Writer:
    """`banned` schemas failed a trial. `left_out` has why, for each schema that was given up."""

    def __init__(self, search: Search, banned: dict[Schema, UnfitError]) -> None:
        self.search, self.banned = search, banned
        self.hidden: dict[str, str] = {}
        self.left_out: dict[Parts, UnfitError] = {}
        self.objects: dict[str, dict[str, str]] = {}  # the members of each object(...)
        self.is_cut = False

    def value(self, schemas: Parts, place: Place, ready: str = "") -> str:
        """`ready` is the expression for its one alternative besides null."""
        schemas = schemas or (Schema("#"),)
        if len(place.above) > MOST_LEVELS or place.above.count(schemas) > 3:
            raise UnfitError("a $ref or required that nests without end", schemas[0])
        depth = (
            min(place.depth, 1 - place.above.count(schemas))
            if schemas in place.above
            else place.depth
        )
        place = place._replace(depth=depth, above=(*place.above, schemas))
        found: dict[str, str] = {}
        errors, options = [], self.search.alternatives(schemas)
        for parts in sorted(options, key=lambda parts: _kind(parts) == "null"):
            if len(found) >= 4 ** max(depth + 1, 0) or (
                depth <= 0 and {*found.values()} - {*_SCALARS}
            ):
                break
            try:
                text = self._plain(parts, place, found, ready)
                found[text] = _kind(parts)
            except UnfitError as error:
                errors.append(error)
            if sum(map(len, found)) > MAX_LENGTH:
                raise TooLargeError
        if not found:
            raise errors[0]
        if len(found) > 1 and found.pop(literal(None), None):
            return f"missing({either(found)}, {NULL})"
        return either(found)

    def _plain(self, parts: Parts, place: Place, before: dict[str, str], ready: str) -> str:
        for part in self.banned.keys() & parts:
            raise self.banned[part]
        kind = _kind(parts)
        if (values := listed(parts)) is not None:
            if not (values := valid(parts, values[: 20 * 4 ** max(place.depth, 1)])):
                raise blamed(parts, "const", "enum")
            return one_of(values)
        if kind == "null":
            return tried(parts, [literal(None)])
        if kind in _SCALARS:
            entity = Entity(place.owner, {place.name: (field := field_of(place.name, kind, parts))})
            read_names(entity)
            if kind == "string" and list(before.values()) == ["number"]:
                # This is how Pydantic describes a Decimal.
                field.hint = Hint("text", value=f"text({next(iter(before))})", length=(1, 24))
            return ready or scalar(entity, field, parts)
        in_doubt = any(said(parts, "doubt"))
        place = place._replace(repeats=place.repeats or in_doubt)
        text = self._list(parts, place) if kind == "array" else either(self._objects(parts, place))
        return tried(parts, [text]) if in_doubt else text

    def _list(self, parts: Parts, place: Place) -> str:
        holders = tuple(part for part in parts if "contains" in part)
        least = max([0, *said(parts, "minItems"), *(x.get("minContains", 1) for x in holders)])
        most = min([least + MOST_ITEMS, *said(parts, "maxItems"), *said(holders, "maxContains")])
        fixed = max(map(len, said(parts, "prefixItems")), default=0)
        if fixed:
            most = min([max(fixed, least), *said(parts, "maxItems"), *said(holders, "maxContains")])
        elif place.depth < 0:
            most = min(least, most)
        if not most >= least <= 10_000:
            raise blamed(parts, "minItems", "contains")
        items = []
        try:
            for i in range(most if fixed else min(most, 1)):
                schemas = said(holders, "contains")
                for part in parts:
                    rest = said((part,), "items") or said((part,), "unevaluatedItems")
                    schemas += part.get("prefixItems", [])[i : i + 1] or rest
                items.append(self.value(tuple(schemas), place.inside()))
        except UnfitError as error:
            if not items and not least:
                self.left_out[parts[:1]] = error
            elif len(items) < least:
                raise
        is_unique = any(said(parts, "uniqueItems")) and most > 1
        if fixed or not items:
            return tried(parts, [call("list", items)]) if is_unique else call("list", items)
        if is_unique and least > (most := min(most, len({canonical(x) for x in draws(items[0])}))):
            raise blamed(parts, "uniqueItems")
        if "$" not in items[0] and not re.search(r"\w\(", items[0]):
            most = min(most, max(least, 1))  # a constant is not worth repeating
        return call(
            "list_of", [_count(least, most), items[0], *(["distinct=true"] if is_unique else [])]
        )

    def _new_keys(self, parts: Parts) -> dict[Parts, list[str]]:
        """Keys that are not listed, by the schemas of their values."""
        rules = tuple(said(parts, "propertyNames"))
        sources = [(Schema(parts[0].path, pattern=x),) for x in keys_in(parts, "patternProperties")]
        others = said(parts, "additionalProperties") + said(parts, "unevaluatedProperties")
        if (
            rules
            or any(said(parts, "minProperties"))
            or any(len(x) > 2 and x.get("type") != [] for x in others)
        ):
            sources.append(())
        groups: dict[Parts, list[str]] = {}
        for source in sources:
            with suppress(UnfitError):
                schemas = (Schema(parts[0].path, type="string"), *rules, *source)
                for key in dict.fromkeys(
                    draws(self.value(schemas, Place("tag", "", 1, repeats=True)))
                ):
                    if key not in keys_in(parts, "properties") + keys_in(parts, "required"):
                        groups.setdefault(_of_key(parts, key), []).append(key)
        return {k: keys for k, keys in groups.items() if types_of(flat(k))}

    def _objects(self, parts: Parts, place: Place) -> Iterator[str]:
        required, rules = keys_in(parts, "required"), tuple(said(parts, "propertyNames"))
        least = max([0, *said(parts, "minProperties")])
        most = min(said(parts, "maxProperties"), default=10**6)
        if len(required) > most or least > most or valid(rules, required) != required:
            raise blamed(parts, "maxProperties", "propertyNames")
        is_full = place.depth > 0
        self.is_cut |= (
            not is_full
            and place.above.count(place.above[-1]) == 1
            and bool({*keys_in(parts, "properties")} - {*required})
        )
        keys = valid(rules, dict.fromkeys([*keys_in(parts, "properties"), *required]))
        groups = self._new_keys(parts) if is_full or least > len(required) else {}
        if len(groups) == 1 and not keys and len(names := next(iter(groups.values()))) >= least:
            with suppress(UnfitError):
                value = self.value(next(iter(groups)), place.inside(place.name).inside())
                is_open = not (rules or said(parts, "patternProperties"))
                names = names[: max(least, 8)]
                size = _count(least, min(most, least + MOST_ITEMS, len(names)))
                yield call("map_of", [size, "word()" if is_open else one_of(names), value])
                return
        keys += [key for names in groups.values() for key in names[: max(least - len(keys), 1)]]
        wanted = {
            key: _of_key(parts, key)
            for key in keys
            if is_full or key in required or least > len(required)
        }
        members = self._members(wanted, required, place)
        spare, room = [key for key in members if key not in required], most - len(required)
        if len(members) < least:
            raise blamed(parts, "minProperties")
        # Where not all the keys may be there at once, each few get an object of their own.
        for start in range(0, max(len(spare), 1), room) if room and is_full else [0]:
            chosen = (spare[start:] + spare[:start])[:room]
            sure = [*required, *chosen[: max(least - len(required), 0)]]
            texts = {
                key: text if key in sure else f"optional({text}, {ABSENT})"
                for key, text in members.items()
                if key in sure or (is_full and key in chosen)
            }
            text = call("object", (f"{key_text(key)}={x}" for key, x in texts.items()))
            self.objects[text] = texts
            yield text

    def _members(
        self, wanted: dict[str, Parts], required: list[str], place: Place
    ) -> dict[str, str]:
        ready, members = {} if place.repeats else self._agreeing(wanted, place), {}
        size = 0
        for key, schemas in wanted.items():
            try:
                members[key] = self.value(schemas, place.inside(key), ready.get(key, ""))
            except UnfitError as error:
                if key in required:
                    raise
                if types_of(flat(schemas)):  # else it is forbidden
                    self.left_out[schemas[:1]] = error
            if (size := size + len(members.get(key, ""))) > MAX_LENGTH:
                raise TooLargeError
        return members

    def _agreeing(self, wanted: dict[str, Parts], place: Place) -> dict[str, str]:
        """Expressions for the fields that agree. One that others read is a hidden column."""
        entity, plain = Entity[Field](place.name), {}
        for key in filter(re.compile(r"\w+", re.ASCII).fullmatch, wanted):
            with suppress(UnfitError, ValueError):
                (parts,) = (x for x in self.search.alternatives(wanted[key]) if _kind(x) != "null")
                if _kind(parts) in _SCALARS and listed(parts) is None:
                    entity.columns[key], plain[key] = field_of(key, _kind(parts), parts), parts
        read_names(entity)
        noun = re.sub(r"[^a-z_]", "", words_of(place.name)) or "row"
        prefixes = (f"{noun}{n if n > 1 else ''}_" for n in count(1))
        prefix = next(x for x in prefixes if not any(y.startswith(f"the_{x}") for y in self.hidden))
        free = {key: x for key, x in entity.columns.items() if is_free(x, plain[key])}
        for key, field in free.items():
            field.name = f"the_{prefix}{key}"
            field.hint = field.hint._replace(prefix=prefix + field.hint.prefix)
        entity.columns = {field.name: field for field in free.values()}
        self.hidden |= agree(entity, free.values(), ())
        ready = {key: scalar(entity, field, plain[key]) for key, field in free.items()}
        for key in (key for key, field in free.items() if field.filled):
            self.hidden[free[key].name], ready[key] = ready[key], free[key].name
        return ready


def _count(least: int, most: int) -> str:
    return f"randint({least}, {most})" if least < most else str(most)
