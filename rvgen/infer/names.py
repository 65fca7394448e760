"""What the name of a column or a table suggests. The knowledge is all in `names.toml`."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

# The helper column that a table needs, as `place()`, if it has a city, a state or a postcode.
PLACE = "us_place"


class Fake(NamedTuple):
    """Lengths are in characters. `values` is how many `unique` has, or 0 if it refuses."""

    expression: str
    longest: int
    values: float
    shortest: int = 0

    @property
    def is_one_name(self) -> bool:
        return self.expression in ("first_name()", "last_name()")

    @property
    def needs_place(self) -> bool:
        return self.expression.startswith(f"{PLACE}.")


class Hint(NamedTuple):
    """An entry of `names.toml`, which explains the fields. `prefix` is what precedes the match."""

    kind: str = ""
    names: str = ""
    value: str = ""
    length: tuple[int, int] = (0, 0)
    values: float = 0
    range: tuple[float, float] | tuple[str, str] | None = None
    code: bool = False
    guess: bool = False
    empty: float = 0.1
    about: str = ""
    agreeing: str = ""
    gives: str = ""
    in_data: bool = False
    prefix: str = ""


@cache
def known() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@cache
def words_of(name: str) -> str:
    """`billingAddress2` and `Billing Address` are both `billing_address`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", "_", name)
    return re.sub(r"(?<!ipv)(?<!md)_?\d+$", "", "_".join(re.findall(r"[^\W_]+", spaced.lower())))


@cache
def noun_of(table: str) -> str:
    """What a row is called: `sales.OrderEntries` holds an `order_entry`."""
    words = re.sub("ies$", "y", words_of(table.rpartition(".")[2]).replace("people", "person"))
    return re.sub(r"(?<=ss|us|ch|sh)(?<!ous)es$|(?<=x)es$|(?<![su])s$", "", words)


def ends_with(pattern: str, name: str) -> bool:
    """Whether the last words of a name match a regular expression."""
    return bool(re.search(rf"(^|_)({pattern})$", words_of(name)))


def is_one_of(group: str, noun: str) -> bool:
    """Whether a name ends in one of the `[words]` of this group."""
    return ends_with(known()["words"][group], noun)


@cache
def _entries(kind: str, with_table: bool) -> list[tuple[re.Pattern[str], Hint]]:
    return [
        (re.compile(entry["names"].format_map(known()["words"])), Hint(kind, **entry))
        for entry in known()[kind]
        if not with_table or "." in entry["names"]
    ]


@cache
def _matches(kind: str, words: str) -> list[Hint]:
    return [hint for pattern, hint in _entries(kind, "." in words) if pattern.fullmatch(words)]


def hints(kinds: tuple[str, ...], column: str, table: str = "") -> Iterator[list[Hint]]:
    """The entries that match each ending of `table.column`, from the longest ending down."""
    words = f"{noun_of(table)}.{words_of(column)}"
    for start in (0, *(match.end() for match in re.finditer("[._]", words))):
        if found := [hint for kind in kinds for hint in _matches(kind, words[start:])]:
            yield [hint._replace(prefix=words[:start].partition(".")[2]) for hint in found]


def fake_for(column: str, table: str = "") -> Fake | None:
    """The fake text for a column of real data."""
    for hint in (x for found in hints(("text",), column, table) for x in found if x.in_data):
        shortest, longest = hint.length
        return Fake(hint.value.replace("$place", PLACE), longest, hint.values, shortest)
    return None
