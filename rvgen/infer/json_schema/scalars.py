"""Expressions for text, numbers, booleans and listed values."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from rvgen.infer.json_schema.alternatives import Parts, blamed, said
from rvgen.infer.json_schema.graph import valid
from rvgen.infer.json_schema.trial import draws
from rvgen.infer.names import Hint
from rvgen.infer.values.choose import choose, span
from rvgen.infer.values.fields import Entity, Field
from rvgen.infer.values.patterns import drawable
from rvgen.language.syntax.parser import quoted

MOST_TRIED = 20  # the values that are listed where no rule for them is found
WIDTH = 80
# The expression for each format, and the fewest and the most characters that it gives.
_FORMATS = {
    "date": ('date("2023-01-01", "2025-12-31")', 10, 10),
    "date-time": ('timestamp("2023-01-01", "2025-12-31", tz="UTC")', 25, 25),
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
_LOOKS = r"\(\?<?[=!](\\.|[^()\\]|\((\\.|[^()\\])*\))*\)|\\b"  # what a match sees and leaves


def call(name: str, arguments: Iterable[str]) -> str:
    """On one line, or else with a line for each argument."""
    if len(line := f"{name}({', '.join(parts := list(arguments))})") <= WIDTH or len(parts) < 2:
        return line
    return f"{name}(\n" + ",\n".join("  " + x.replace("\n", "\n  ") for x in parts) + ")"


def either(branches: Iterable[str]) -> str:
    """One of these, each as it is: an integer beside a float stays one."""
    first, *rest = found = list(dict.fromkeys(branches))
    kept = (
        x if re.match(r"(object|list|list_of|map_of|json)\(", x) else f"json({x})" for x in found
    )
    return call("mix", [*kept, f"weights={[1] * len(found)}"]) if rest else first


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
    return valid(parts, (x for each in said(parts, "examples") for x in each))


def tried(parts: Parts, expressions: Iterable[str]) -> str:
    """A list of values that were found valid: of the first expression that has any, or examples."""
    for expression in expressions:
        if found := valid(parts, draws(expression)):
            return one_of(list({literal(x): x for x in found}.values())[:MOST_TRIED])
    if found := examples(parts):
        return one_of(found)
    raise blamed(
        parts, "not", "pattern", "multipleOf", "uniqueItems", "format", "minLength", "type"
    )


def field_of(name: str, kind: str, parts: Parts) -> Field:
    field = Field(name, {"string": "text", "number": "float"}.get(kind, kind))
    for default in valid(parts, said(parts, "default")):
        if type(default) in {"string": (str,), "boolean": (bool,)}.get(kind, (int, float)):
            field.default = str(default)
    formats = said(parts, "format")
    if kind == "string":
        field.shortest = max(said(parts, "minLength"), default=0)
        field.longest = min(said(parts, "maxLength"), default=math.inf)
        if formats in (["date"], ["date-time"]) and not _limits(parts) - {"format"}:
            field.kind, field.zoned = ("date", False) if "date" in formats else ("timestamp", True)
    elif kind != "boolean":
        bits = [int(x[1]) - 1 for each in formats if (x := re.fullmatch(r"u?int(8|16|32)", each))]
        # A float of this size still has all its decimals.
        most = Decimal(2 ** min(bits, default=63) - 1 if kind == "integer" else 10**12)
        field.capacity = -most, most
        for field.scale in range(2, 13) if kind == "number" else [0]:
            field.low, field.high = (
                -_top(parts, "minimum", -1, field.step),
                _top(parts, "maximum", 1, field.step),
            )
            if (
                field.high - field.low >= 10 * field.step
                or field.scale >= 6
                and field.high >= field.low
            ):
                break
        if field.bounds[0] > field.bounds[1]:
            raise blamed(parts, "minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum")
    return field


def _top(parts: Parts, end: str, sign: int, step: Decimal) -> Decimal:
    """The last multiple of `step` within the bounds at one end, times `sign`."""
    closed, open_ = (
        [sign * Decimal(str(x)) / step for x in said(parts, key) if abs(x) < 1e300]
        for key in (end, f"exclusive{end.title()}")
    )
    steps = [*map(math.floor, closed), *(math.ceil(x) - 1 for x in open_)]
    return min(steps) * step if steps else Decimal("inf")


def _limits(parts: Parts) -> set[str]:
    """The keywords that a `Field` does not keep, or keeps only for its own values."""
    keys = ("pattern", "format", "multipleOf", "minLength", "doubt")
    found = {key for part in parts for key in keys if part.get(key)}
    return found | ({"maxLength"} if min(said(parts, "maxLength"), default=99) < 25 else set())


def is_free(field: Field, parts: Parts) -> bool:
    """Whether its value may follow from another field's."""
    limits = _limits(parts) - ({"minLength"} if field.shortest < 2 else set())
    fits = _format(parts)[0] in ("", field.hint.value) or field.kind != "text"
    return fits and not limits - {"format"} and field.longest >= field.hint.length[1]


def _format(parts: Parts) -> tuple[str, int, int]:
    names = said(parts, "format")
    found = (x for key, x in _FORMATS.items() for name in names if re.fullmatch(key, name))
    return next(found, ("", 0, 0))


def scalar(entity: Entity[Field], field: Field, parts: Parts) -> str:
    if "$place" in field.hint.value:  # it has no place to share
        own = one_of(draws("p = place(); " + field.hint.value.replace("$place", "p"))[:MOST_TRIED])
        field.hint = field.hint._replace(value=own)
    if field.shortest == field.longest and not field.hint.code:
        field.hint = Hint()  # text that is cut to fit may lose a space at its end
    value = choose(entity, field)
    assert value
    text, is_sure = value.expression, not any(said(parts, "doubt"))
    if field.kind == "text" and (_format(parts)[0] or said(parts, "pattern")):
        options = list(_texts(field, parts, text))
        sure = (x for x, is_right in options[:1] if is_right and is_sure)
        return next(sure, "") or tried(parts, (x for x, _ in options))
    if field.kind in ("integer", "float") and (steps := said(parts, "multipleOf")):
        step = Decimal(str(max(steps)))
        step *= step.as_integer_ratio()[1] if field.kind == "integer" else 1
        (low, high), (least, most) = span(entity, field), field.bounds
        first = max(math.floor(low / step), math.ceil(least / step))
        last = min(max(math.ceil(high / step), first + 9), math.floor(most / step))
        if first > last:
            raise blamed(parts, "multipleOf")
        text = f"{step:f} * randint({first}, {last})"
        # Validators divide in floats, in which 0.07 is no multiple of 0.01.
        if not all(step % 1 == 0 == step % Decimal(str(x)) and x % 1 == 0 for x in steps):
            return tried(parts, [f"round({text}, 12)"])
    elif (value.guessed or not field.hint.kind) and field.kind == "text" and examples(parts):
        return one_of(examples(parts))
    return text if is_sure else tried(parts, [text])


def _texts(field: Field, parts: Parts, by_name: str) -> Iterator[tuple[str, bool]]:
    """Expressions for a format or a pattern, each with whether all its values are right."""
    (text, shortest, longest), patterns = _format(parts), said(parts, "pattern")
    if text:
        fits = field.shortest <= shortest and longest <= field.longest and not patterns
        yield by_name if is_free(field, parts) else text, fits
    for regex in patterns:
        bare = re.sub(_LOOKS, "", regex)
        inside = re.sub(r"\\[^AZ]|\[\^?\]?(\\.|[^\]\\])*\]|^\^|\$\Z", "", regex)
        is_plain = bare == regex and not re.search(r"[$^]|\\[AZ]", inside)
        is_sure = is_plain and len(patterns) == 1
        if not is_sure:
            yield by_name, False
        bare += "" if re.search(r"\$|\\Z", bare) else "[a-z]*"
        if found := drawable(bare, field.shortest, field.longest):
            yield f"pattern({quoted(found.regex)})", is_sure
    yield by_name, False
