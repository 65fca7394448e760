"""A schema as a few alternatives, each of them plain keywords that all hold.

A branch of `oneOf` needs the others to fail, and `else` needs `if` to. So to each is added one way
of failing, such as a key that is absent. Then no row is valid only by luck.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import count, islice, takewhile

from rvgen.infer.json_schema import keywords
from rvgen.infer.json_schema.documents import TYPES
from rvgen.infer.json_schema.graph import Schema, UnfitError
from rvgen.infer.json_schema.keywords import Parts, clash, flat, keys_in, listed, of_key, said

Task = tuple[str, Schema]
MOST_ALTERNATIVES, MOST_STEPS = 100, 1000
# Keywords that some values fail by chance, so that such values can be looked for.
_TRIED = {"enum", "const", "pattern", "multipleOf", "minimum", "maximum", "contains", "if"}
_TRIED |= {"minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties"}


def _not(schema: Schema, source: Schema, cause: str = "not") -> Schema:
    return Schema(source.path, cause=cause, **{"not": schema})


def _ways(schema: Schema, parts: Parts) -> Iterator[Schema]:
    """Schemas whose values all fail this one. With `doubt`, each value must be tried."""
    way = partial(Schema, schema.path)
    for part in flat([schema]):
        for key in part.get("required", ()):
            yield way(type="object", properties={key: way(type=[])})
        for key in keys_in((part, *parts), "properties"):
            for inner in of_key((part,), key):
                yield way(type="object", required=[key], properties={key: _not(inner, schema)})
        for branches in said((part,), "anyOf") + said((part,), "oneOf"):
            yield way(allOf=[_not(branch, schema) for branch in branches])
        yield from said((part,), "not")
        if "items" in part and "prefixItems" not in part:
            yield way(type="array", minItems=1, items=_not(part["items"], schema))
        if others := [x for x in TYPES if x not in keywords.types_of((part,))]:
            yield way(type=others, doubt="number" in others and "integer" not in others)


def _branches(keyword: str, part: Schema) -> list[Parts]:
    given = part[keyword]
    if keyword == "type":
        return [(Schema(part.path, type=name),) for name in given]
    if keyword == "if":
        # An absent key passes the test too, but that is seldom what was meant.
        present = Schema(part.path, required=list(given.get("properties", ())))
        then, otherwise = said((part,), "then"), said((part,), "else")
        return [(_not(given, part, "if"), *otherwise), (given, present, *then), (given, *then)]
    rivals = [_not(branch, part, keyword) for branch in given] if keyword == "oneOf" else []
    return [(branch, *rivals[:i], *rivals[i + 1 :]) for i, branch in enumerate(given)]


def _tasks(parts: Parts) -> list[Task]:
    """The choices that these ask for."""
    found = [(key, x) for x in parts for key in ("anyOf", "oneOf", "if", "not") if key in x]
    mixed = (x for x in parts if isinstance(x.get("type"), list) and "doubt" not in x)
    return [*(("type", x) for x in mixed), *found]


class Search:
    """Finds alternatives among which each branch turns up, though not each mix of branches."""

    def __init__(self) -> None:
        self.known: dict[Parts, list[Parts]] = {}
        self.errors: dict[Parts, UnfitError] = {}
        self.steps = Counter[Parts]()
        self.branches = cache(_branches)

    def alternatives(self, schemas: Parts) -> list[Parts]:
        """If there are none, `errors` says why."""
        if schemas not in self.known:
            self.known[schemas] = [flat(schemas)]  # for a schema that leads back to itself
            found = self._every(schemas, (), [], schemas, set())
            self.known[schemas] = list(islice(found, MOST_ALTERNATIVES))
        return self.known[schemas]

    def _every(
        self, goal: Parts, before: Parts, tasks: list[Task], more: Parts, seen: set[Schema]
    ) -> Iterator[Parts]:
        """One that has `more`, unless that was `seen`; and then one for each branch within it."""
        if not seen.issuperset(more):
            if seen and self.steps[goal] > 5 * MOST_STEPS:
                return
            try:
                found = self._first(before, tasks, more, steps := count())
            except UnfitError as error:
                self.errors.setdefault(goal, error)
                return
            finally:
                self.steps[goal] += next(steps)
            seen.update(found)
            yield found
        parts = flat(more, before)
        for task in (own := _tasks(parts[len(before) :])):
            for branch in self.branches(*task) if task[0] != "not" else ():
                others = [x for x in (*tasks, *own) if x != task]
                yield from self._every(goal, parts, others, branch, seen)

    def _first(self, before: Parts, tasks: list[Task], more: Parts, steps: Iterator[int]) -> Parts:
        parts = flat(more, before)
        for part in (x for x in parts[len(before) :] if "unknown" in x):
            raise UnfitError(part["unknown"], part)
        if error := clash(parts):
            raise error
        # What must fail comes last, when it is known whether it fails anyway.
        tasks = sorted([*_tasks(parts[len(before) :]), *tasks], key=lambda task: task[0] == "not")
        while tasks and tasks[0][0] == "not" and _fails(tasks[0][1]["not"], parts):
            del tasks[0]
        if not tasks:
            return parts
        keyword, part = tasks[0]
        ways = self._failing(part["not"], parts) if keyword == "not" else self.branches(*tasks[0])
        for branch in takewhile(lambda _: next(steps) < MOST_STEPS, ways):
            try:
                return self._first(parts, tasks[1:], branch, steps)
            except UnfitError as failure:
                error = error or (None if keyword == "not" else failure)
        raise error or UnfitError(part.get("cause", keyword), part)

    def _failing(self, schema: Schema, parts: Parts) -> Iterator[Parts]:
        """The ways to fail a schema, with those first that take the least from the rest."""
        required, declared = keys_in(parts, "required"), keys_in(parts, "properties")

        def loss(way: Schema) -> int:
            if "required" in way:
                return 0 if set(way["required"]) <= set(required) else 2
            return 1 if any(key in declared for key in way.get("properties", ())) else 0

        for way in sorted(_ways(schema, parts), key=loss):
            if all(self.alternatives(of_key((*parts, way), k)) for k in way.get("required", ())):
                yield (way,)
        if any(part.keys() & _TRIED for part in flat([schema])):
            yield (Schema(schema.path, doubt=True),)


def _fails(schema: Schema, parts: Parts) -> bool:
    """Whether it needs no way to fail. Listed values are tried one by one in any case."""
    if listed(parts) is not None:
        return True
    if listed(flat([schema], parts)) is not None:
        # Its values would be tried against the very `not` that is still to be kept.
        parts = (Schema(schema.path, type=keywords.types_of(parts)),)
    return bool(clash(flat([schema], parts)))
