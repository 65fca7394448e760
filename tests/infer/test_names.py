"""The entries of `names.toml` say what is true of their values, and are found as it describes."""

from string import Template

import pytest

import rvgen
from rvgen.infer.names import Hint, fake_for, hints, known, noun_of

KINDS = ("text", "number", "boolean", "time")
TEXTS = [Hint("text", **entry) for entry in known()["text"]]


@pytest.mark.parametrize("hint", TEXTS, ids=lambda hint: hint.value)
def test_lengths_and_numbers_of_values(hint):
    shared = known()["shared"]
    value, agreeing = (
        Template(text).substitute({name: name for name in shared})
        for text in (hint.value, hint.agreeing or hint.value)
    )
    columns = {"x": value, **({"y": f"unique({value})"} if hint.values else {})}
    n = int(min(hint.values or 5000, 5000))
    made = rvgen.table(shared | columns | {"z": agreeing}, n=n, seed=1)
    lengths = {len(text) for name in columns for text in made[name]}
    assert hint.length[0] <= min(lengths) and max(lengths) <= hint.length[1]
    assert max(map(len, made["z"])) <= hint.length[1]


@pytest.mark.parametrize("kind", KINDS)
def test_every_entry_can_be_read(kind):
    assert not list(hints((kind,), "qqq"))


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("users", "name", "full_name()"),
        ("user", "name", "full_name()"),
        ("Companies", "Name", "company()"),
        ("products", "name", "product()"),
        ("boards", "name", "title()"),
        ("boards", "user_name", "username()"),
        ("boards", "ipAddress", "ipv4()"),
        ("boards", "emailAddress2", "email()"),
        ("currencies", "code", "currency()"),
    ],
)
def test_the_longest_match_wins(table, column, value):
    assert next(hints(("text",), column, table))[0].value == value


def test_a_look_alike_takes_only_its_own_entries():
    assert fake_for("account_number") is None and fake_for("title").expression == "sentence()"


def test_nouns():
    tables = "sales.OrderEntries people statuses addresses boxes warehouses users status"
    nouns = "order_entry person status address box warehouse user status"
    assert list(map(noun_of, tables.split())) == nouns.split()
