"""The parts of each fake value, under the name of its form. Seeded values rest on all of this.

Different picks must never join to the same text, or `unique` would repeat one.
"""

import tomllib
from collections.abc import Sequence
from functools import cache
from string import ascii_uppercase
from typing import Any

import numpy as np

from rvgen.language.fake.frozen import FOLDER, entries, table
from rvgen.language.fake.parts import Part, optional, weighted

# Reserved for examples, and so nobody's.
DOMAINS = ("example.com", "example.org", "example.net")


@cache
def parts_of(name: str) -> tuple[Part, ...]:
    """From a function here, or else from `recipes.toml`. Columns share them, and their tables."""
    if name in globals():
        return tuple(globals()[name]())
    listed = tomllib.loads((FOLDER / "recipes.toml").read_text("ascii"))[name]
    return tuple(part for entry in listed for part in _described(entry))


def _described(entry: dict[str, Any]) -> Sequence[Part]:
    if "like" in entry:
        return parts_of(entry["like"])
    if name := entry.get("table"):
        return [Part(table(name)["name"], table(name)["weight"], entry.get("common"))]
    words = entry.get("texts") or entries(entry["list"])
    texts = [entry.get("form", "{}").format(x.title() if "titled" in entry else x) for x in words]
    chance = entry.get("chance")
    return [optional(texts, chance) if chance else Part(texts, entry.get("weights"))]


def _each(form: str, name: str) -> list[str]:
    return [form.format(entry) for entry in entries(name)]


def full_name() -> list[Part]:
    initials = [f" {letter}. " for letter in ascii_uppercase]
    return [*parts_of("first_name"), optional(initials, 0, " "), *parts_of("last_name")]


def company() -> list[Part]:
    surnames = table("last_names")["name"]
    return [
        Part(surnames, common=2000),
        optional(np.strings.add(b" & ", surnames).tolist(), 0.15),
        Part(_each(" {}", "trades")),
        weighted({"": 8, " Inc.": 4, " LLC": 4, " Group": 2, " Co.": 1, " Corp.": 1}),
    ]


def street_address() -> list[Part]:
    numbers = np.arange(1, 10_000)
    kinds = {"St": 6, "Ave": 5, "Rd": 4, "Dr": 4, "Ln": 2, "Ct": 1, "Blvd": 1, "Way": 1, "Pl": 1}
    units = [f" {kind} {number}" for kind in ("Apt", "Unit") for number in range(1, 41)]
    return [
        Part(numbers.astype("S4"), 1 / (numbers + 300), common=3000),
        Part(_each(" {} ", "streets")),
        weighted(kinds),
        optional(units, 0.2),
    ]


def phone() -> list[Part]:
    """North America keeps 555-0100 to 555-0199 for fiction."""
    return [Part(_each("({}) 555-01", "area_codes")), Part([f"{i:02}" for i in range(100)])]


def url() -> list[Part]:
    hosts = ("www.", "", "app.", "blog.", "docs.", "help.", "news.", "shop.")
    sections = ("articles", "events", "guides", "pages", "posts", "products", "reviews", "topics")
    return [
        Part([f"https://{host}" for host in hosts], [8, 4, 1, 1, 1, 1, 1, 1]),
        Part([f"{domain}/{section}/" for domain in DOMAINS for section in sections]),
        Part(_each("{}-", "adjectives")),
        Part(entries("nouns")),
        optional([f"?page={page}" for page in range(2, 41)], 0.1),
    ]


def ipv4() -> list[Part]:
    """Public addresses: no first number that begins a private or special range."""
    special = (10, 100, 127, 169, 172, 192, 198, 203)
    first = Part([str(i) for i in range(1, 224) if i not in special])
    middle = Part([f".{i}" for i in range(256)])
    return [first, middle, middle, Part(middle.texts[1:-1])]


def in_network(first: bytes, last: bytes) -> list[Part]:
    """The IPv4 addresses of a network, given its ends, but none that ends as either of these."""
    *spans, hosts = (range(low, high + 1) for low, high in zip(first, last, strict=True))
    parts = [Part([f"{i}." for i in span]) for span in spans]
    return [*parts, Part([str(i) for i in hosts[1:-1] or hosts])]


def ipv6() -> list[Part]:
    """In the range kept for documentation. No group is 0, so none could be written shorter."""
    group = Part([f":{i:x}" for i in range(1, 1 << 16)])
    return [Part(["2001:db8"]), *[group] * 6]


def word() -> list[Part]:
    lists = ("nouns", "adjectives", "roles", "verbs")
    return [Part(list(dict.fromkeys(each for name in lists for each in entries(name))))]


def sentence() -> list[Part]:
    days = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
    times = ("today", "yesterday", "last week", "this morning", "in time", "again", "at last")
    endings = [f" {time}." for time in (*times, *(f"on {day}" for day in days))]
    others = [f" {link} the {role}." for link in ("for", "with") for role in entries("roles")]
    return [
        weighted({"The ": 6, "Our ": 3, "Their ": 1, "Your ": 1, "Another ": 1, "One ": 1}),
        Part(_each("{} ", "roles")),
        Part(_each("{} ", "verbs")),
        weighted({"the ": 7, "this ": 1, "that ": 1, "our ": 1, "your ": 1}),
        optional(_each("{} ", "adjectives"), 0.6),
        Part(entries("nouns")),
        Part([".", *endings, *others], [40] + [3] * len(endings) + [0.4] * len(others)),
    ]


@cache
def hex_digits(count: int) -> Part:
    return Part([f"{i:0{count}x}" for i in range(16**count)])


def color() -> list[Part]:
    return [Part(["#"]), hex_digits(3), hex_digits(3)]
