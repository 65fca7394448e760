"""The values that applications store: codes, titles, slugs and identifiers that sort by time."""

import re
import uuid
import zoneinfo
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rvgen
from tests.golden import check_golden

TIME = 'timestamp("1970-01-01", "2200-01-01")'
SHAPES = {
    "currency()": "[A-Z]{3}",
    "country_code()": "[A-Z]{2}",
    "language()": "[a-z]{2}",
    "timezone()": r"\w+/\w+",
    "title()": "[A-Z][a-z]+( [A-Za-z]+)+",
    "paragraph()": r"([A-Z][A-Za-z ]+\. ?){3}",
    "product()": "[A-Z][a-z]+( [A-Z][a-z]+){2,3}",
    "color()": "#[0-9a-f]{6}",
    "domain()": r"[a-z-]+\.example\.(com|org|net)",
    "file_name()": r"\w+\.[a-z]{3,4}",
    "user_agent()": r"Mozilla/5\.0 \(.+",
    "hex(2)": "[0-9a-f]{2}",
    "hex(32)": "[0-9a-f]{32}",
    "slug(company())": "[a-z]+(-[a-z]+)+",
    f"uuid7({TIME})": "[0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}",
    f"ulid({TIME})": "[0-7][0-9A-HJKMNP-TV-Z]{25}",
}


def drawn(expression, n=2000):
    return list(rvgen.table({"x": expression}, n=n, seed=1)["x"])


@pytest.mark.parametrize("form", SHAPES)
def test_shapes_and_pins(cli, form):
    assert all(re.fullmatch(SHAPES[form], text) for text in drawn(form))
    check_golden(cli, "application_values", f"table x='{form}'")


@pytest.mark.parametrize("form", [x for x in SHAPES if "slug" not in x])
def test_unique(cli, form):
    assert len(set(drawn(f"unique({form})", 40))) == 40
    check_golden(cli, "application_values", f"table x='unique({form})'", skips=(0, 30))


def test_codes_are_real():
    faker = pytest.importorskip("faker.providers.currency").Provider
    assert set(drawn("unique(currency())", 47)) <= dict(faker.currencies).keys()
    assert set(drawn("unique(timezone())", 54)) <= zoneinfo.available_timezones()


def test_identifiers_hold_their_time_and_are_otherwise_random():
    made = rvgen.table({"t": TIME, "u": "uuid7(t)", "l": "ulid(t)"}, n=2000, seed=1)
    milliseconds = made["t"].astype("datetime64[ms]").astype(int).tolist()
    digits = str.maketrans("0123456789ABCDEFGHJKMNPQRSTVWXYZ", "0123456789abcdefghijklmnopqrstuv")
    ulids = [int(text.translate(digits), 32) for text in made["l"]]
    uuids = [uuid.UUID(text).int for text in made["u"]]
    for numbers, fixed in ((ulids, ()), (uuids, (62, 63, 76, 77, 78, 79))):
        assert [number >> 80 for number in numbers] == milliseconds
        # Six standard deviations: a false alarm once in three million runs.
        ones = (sum(x >> bit & 1 for x in numbers) for bit in range(80) if bit not in fixed)
        assert all(abs(count - 1000) < 135 for count in ones)
    zoned = drawn('uuid7(timestamp("2026-03-01T12:00", tz="Asia/Tokyo"))', 1)[0]
    assert uuid.UUID(zoned).int >> 80 == datetime(2026, 3, 1, 3, tzinfo=UTC).timestamp() * 1000


@settings(max_examples=40, deadline=None)
@given(st.lists(st.text("aZ9 -_.&é東", max_size=9), min_size=2, max_size=4, unique=True))
def test_slugs(texts):
    from anyascii import anyascii

    cases = "".join(f'{i}, "{text}", ' for i, text in enumerate(texts, 1))
    made = drawn(f'slug(case(row(), {cases}"") + left(word(), 0))', len(texts))
    assert made == ["-".join(re.findall("[a-z0-9]+", anyascii(text).lower())) for text in texts]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("hex(0)", "from 1 to 1,000"),
        ("hex(randint(1, 3))", "a fixed number"),
        ("slug(3)", "text or a label"),
        ("uuid7(5)", "a date or a timestamp"),
        ('ulid("1969-12-31")', "before 1970"),
    ],
)
def test_refusals(cli, expression, message):
    made = cli(f"table x='{expression}'")
    assert made.code == 2 and message in made.err


def test_a_function_that_faker_has_leads_to_it(cli):
    pytest.importorskip("faker")
    assert "faker.iban()" in cli("table x='iban()'").err
    assert "faker.iban()" in cli("sample iban").err
    assert "aker" not in cli("table x='seed_instance()'").err
