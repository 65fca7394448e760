"""Expressions for text, numbers, booleans and listed values."""

import json
import math
import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

from rvgen.infer.json_schema.graph import valid
from rvgen.infer.json_schema.keywords import Parts, blamed, listed, said
from rvgen.infer.json_schema.trial import draws
from rvgen.infer.names import Hint, known
from rvgen.infer.values.choose import EMAILS, Value, choose, read_names, span
from rvgen.infer.values.fields import INFINITY, NUMBERS, Entity, Field
from rvgen.infer.values.patterns import drawable
from rvgen.language import quoted

MOST_TRIED = 20  # the values that are listed where no rule for them is found
MOST_LISTED, WIDTH = 300, 80
_YEARS = ", ".join(map(quoted, known()["recent"]))
# The expression for each format, and the fewest and the most characters that it gives.
_FORMATS = {
    "date": (f"date({_YEARS})", 10, 10),
    "date-time": (f'timestamp({_YEARS}, tz="UTC")', 25, 25),
    "date-?time": (f'format("{{:%Y-%m-%dT%H:%M:%SZ}}", timestamp({_YEARS}))', 20, 20),
    "time": ('pattern("([01][0-9]|2[0-3]):[0-5][0-9]:00Z")', 9, 9),
    "duration": ('pattern("PT[1-5][0-9]M")', 5, 5),
    "(idn-|name-)?email": ("email()", 14, 44),
    "(idn-)?hostname": ("domain()", 18, 35),
    "[ui]ri(-reference|-template)?|url": ("url()", 33, 62),
    "uuid4?|guid": ("uuid()", 36, 36),
    "ipv4|ipvanyaddress": ("ipv4()", 7, 15),
    "ipv6": ("ipv6()", 20, 38),
    "json-pointer": ('"/" + word()', 4, 12),
    "relative-json-pointer": ('"0/" + word()', 5, 13),
    "regex": ("word()", 3, 11),
    "byte|base64(url)?": ('pattern("([A-Z][A-Za-z][A-J][a-z]){4}")', 16, 16),
}
# A pattern that takes these, as Zod's do, takes all of their kind.
_EXTREMES = {
    "email()": EMAILS,
    "uuid()": [f"{x * 8}-{x * 4}-4{x * 3}-a{x * 3}-{x * 12}" for x in "0f"],
}
_LOOKS = r"\(\?<?[=!](\\.|[^()\\]|\((\\.|[^()\\])*\))*\)|\\b"  # what a match sees and leaves
_NO_ANCHORS = r"\\[^AZ]|\[\^?\]?(\\.|[^\]\\])*\]|^\^|\$\Z"  # or none that is inside


def call(name: str, arguments: Iterable[str]) -> str:
    """On one line, or else with a line for each argument."""
    if len(line := f"{name}({', '.join(parts := list(arguments))})") <= WIDTH or len(parts) < 2:
        return line
    return f"{name}(\n" + ",\n".join("  " + x.replace("\n", "\n  ") for x in parts) + ")"


def as_json(text: str) -> str:
    return text if text.startswith(("object(", "list", "map_of(", "json(")) else f"json({text})"


def either(branches: Iterable[str]) -> str:
    """One of these, each as it is: an integer beside a float stays one."""
    first, *rest = found = list(dict.fromkeys(branches))
    return call("mix", [*map(as_json, found), f"weights={[1] * len(found)}"]) if rest else first


def literal(value: Any) -> str:
    if isinstance(value, dict):
        return call("object", (f"{key_text(key)}={literal(x)}" for key, x in value.items()))
    if isinstance(value, list):
        return call("list", map(literal, value))
    if isinstance(value, str):
        return quoted(value)
    return "json(null)" if value is None else json.dumps(value)


def key_text(key: str) -> str:
    return key if re.fullmatch(r"(?!(and|or|not)\Z)[A-Za-z_]\w*", key, re.ASCII) else quoted(key)


def one_of(values: list[Any]) -> str:
    texts = list(dict.fromkeys(map(literal, values)))
    if len(texts) > 1 and {type(x) for x in values} in ({str}, {int}):
        return f"categorical([{', '.join(texts)}])"
    return either(texts)


def examples(parts: Parts) -> list[Any]:
    lists = (x for each in said(parts, "examples") if isinstance(each, list) for x in each)
    return valid(parts, [*said(parts, "default"), *said(parts, "example"), *lists])


@lru_cache(maxsize=4096)
def tried(parts: Parts, *expressions: str) -> str:
    """A list of values that were found valid: of the first expression that has any, or examples."""
    for values in chain(map(draws, expressions), [examples(parts)]):
        if found := valid(parts, list({literal(x): x for x in values}.values())[: 2 * MOST_TRIED]):
            return one_of(found[:MOST_TRIED])
    raise blamed(parts, "not", "pattern", "multipleOf", "uniqueItems", "format", "type")


@lru_cache(maxsize=4096)
def scalar(parts: Parts, kind: str, name: str, owner: str, number: str = "") -> str:
    """Text that stands beside a `number` is that number, as Pydantic means it for a Decimal."""
    if (values := listed(parts)) is not None:
        if not (values := valid(parts, values[:MOST_LISTED])):
            raise blamed(parts, "const", "enum")
        return one_of(values)
    if kind == "null":
        return tried(parts, literal(None))
    field = field_of(parts, kind, name)
    read_names(entity := Entity(owner, {name: field}))
    if number and kind == "string":
        field.hint = Hint("text", value=f"text({number})", length=(1, 24))
    elif "$place" in field.hint.value:  # only a column can share a place with others
        places = draws("p = place(); " + field.hint.value.replace("$place", "p"))
        field.hint = field.hint._replace(value=one_of(places[:MOST_TRIED]))
    elif field.shortest == field.longest and not field.hint.code:
        field.hint = Hint()  # text that is cut to fit may lose a space at its end
    value = choose(entity, field)
    assert value
    options, is_sure = [value.expression], True
    if field.kind == "text":
        options, is_sure = _texts(parts, field, value)
    elif field.kind in NUMBERS and (steps := said(parts, "multipleOf")):
        step = Decimal(str(max(steps)))
        step = Decimal(step.as_integer_ratio()[0]) if kind == "integer" else step
        (low, high), (least, most) = span(entity, field), field.bounds
        first = max(math.floor(low / step), math.ceil(least / step))
        last = min(max(math.ceil(high / step), first + 9), math.floor(most / step))
        if first > last:
            raise blamed(parts, "multipleOf")
        # Validators divide in floats, in which 0.07 is no multiple of 0.01.
        is_sure = all(x % 1 == 0 == step % int(x) for x in steps)
        text = f"{step:f} * randint({first}, {last})"
        options = [text if step % 1 == 0 else f"round({text}, 12)"]
    return options[0] if is_sure and not any(said(parts, "doubt")) else tried(parts, *options)


def field_of(parts: Parts, kind: str, name: str) -> Field:
    field = Field(name, {"string": "text", "number": "float"}.get(kind, kind))
    types: Any = {"string": [str], "boolean": [bool]}.get(kind, [int, float])
    defaults = (str(x) for x in valid(parts, said(parts, "default")) if type(x) in types)
    field.default, formats = next(defaults, None), said(parts, "format")
    if kind == "string":
        field.shortest = max([0, *said(parts, "minLength")])
        field.longest = min([math.inf, *said(parts, "maxLength")])
        if not field.shortest <= min(field.longest, 1000):
            raise blamed(parts, "minLength", "maxLength")
        is_free = field.shortest <= 10 and field.longest >= 25 and not said(parts, "pattern")
        if is_free and formats in (["date"], ["date-time"]):
            field.kind = "date" if "date" in formats else "timestamp"
            field.zoned = field.kind == "timestamp"
    elif kind != "boolean":
        bits = [int(x[1]) for each in formats if (x := re.fullmatch(r"u?int(8|16|32)", each))]
        # A float of this size still has all its decimals.
        most = Decimal(2 ** (min([64, *bits]) - 1) - 1 if kind == "integer" else 10**12)
        field.capacity = -most, most
        for field.scale in range(2, 13) if kind == "number" else [0]:
            field.low = -_last(parts, "minimum", -field.step)
            field.high = _last(parts, "maximum", field.step)
            if field.high - field.low >= (10 * field.step if field.scale < 6 else 0):
                break
        if field.bounds[0] > field.bounds[1]:
            raise blamed(parts, "minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum")
    return field


def _last(parts: Parts, end: str, step: Decimal) -> Decimal:
    """How far whole steps go from 0 within the bounds at one end."""
    keys = end, f"exclusive{end.title()}"
    closed, open_ = ([Decimal(str(x)) / step for x in said(parts, key)] for key in keys)
    ends = [x.to_integral(ROUND_FLOOR) for x in closed]
    ends += [x.to_integral(ROUND_CEILING) - 1 for x in open_]
    return min([INFINITY, *ends]) * abs(step)


def _texts(parts: Parts, field: Field, by_name: Value) -> tuple[list[str], bool]:
    """Expressions, from the best down, and whether all the values of the first are right."""
    patterns, names = said(parts, "pattern"), said(parts, "format")
    formats = [x for key, x in _FORMATS.items() if any(re.fullmatch(key, y) for y in names)]
    if not (patterns or formats):
        is_vague = by_name.guessed or by_name.expression == quoted(field.default or "")
        given = [x for x in examples(parts) if isinstance(x, str)] if is_vague else []
        return [one_of(given) if given else by_name.expression], True
    drawn, is_sure = [], len(patterns) + len({*names} if formats else ()) == 1
    for regex in patterns:
        bare = re.sub(_LOOKS, "", regex)
        is_sure &= bare == regex and not re.search(r"[$^]|\\[AZ]", re.sub(_NO_ANCHORS, "", regex))
        bare += "" if re.search(r"\$|\\Z", bare) else "[a-z]*"
        if found := drawable(bare, field.shortest, field.longest):
            drawn.append(f"pattern({quoted(found.regex)})")
    fits = [x for x, low, high in formats if field.shortest <= low and high <= field.longest]
    if fits and (ends := _EXTREMES.get(fits[0])):
        values = [*ends, *draws(fits[0])]
        if valid(parts, values) == values:
            return fits, True
    if is_sure and (drawn or fits):
        return drawn or fits, True
    return [*(x for x, _, _ in formats), *([] if formats else [by_name.expression]), *drawn], False
