import ipaddress
import re
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.language.fake import frozen, recipes

NAME = r"[A-Z][A-Za-z']+"
HANDLE = r"[a-z]+([._][a-z]+)?[0-9]*"
SHAPES = {
    "first_name": NAME,
    "last_name": NAME,
    "full_name": f"{NAME} {NAME}",
    "username": HANDLE,
    "email": HANDLE + r"@example\.(com|org|net)",
    "company": rf"{NAME}( & {NAME})? {NAME}( [A-Za-z]+\.?)?",
    "job": r"[A-Z][A-Za-z ]+",
    "street_address": r"[1-9]\d* [\w ]+",
    "phone": r"\([2-9]\d\d\) 555-01\d\d",
    "url": r"https://([a-z]+\.)?example\.(com|org|net)/[a-z]+/[a-z]+-[a-z]+(\?page=\d+)?",
    "ipv4": r"[\d.]+",
    "ipv6": r"2001:db8(:[0-9a-f]{1,4}){6}",
    "country": r"[A-Z][A-Za-z .-]+",
    "word": r"[a-z]+",
    "sentence": r"[A-Z][a-z]+( [A-Za-z]+){4,}\.",
}
LISTED = sorted(SHAPES.keys() - {"username", "email"})
LISTED += ["title", "product", "domain", "file_name", "user_agent", "timezone", "country_code"]
SMALL = {"first_name": 2000, "last_name": 5000, "job": 160, "country": 199, "phone": 25_900}


def values(expression, n=3000, **more):
    return rvgen.table({"x": expression}, n, seed=1, **more)["x"].tolist()


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("form", ["{}()", "unique({}())"])
def test_values_have_their_shape(name, form):
    found = values(form.format(name), 3000 if form == "{}()" else 150)
    assert [each for each in found if not re.fullmatch(SHAPES[name], each)] == []
    assert len(set(found)) >= 100


@pytest.mark.parametrize("name", ["ipv4", "ipv6"])
def test_addresses_are_written_as_python_writes_them(name):
    for text in values(f"{name}()"):
        address = ipaddress.ip_address(text)
        assert str(address) == text
        assert address.is_global == (name == "ipv4")


@pytest.mark.parametrize("name", ["first_name", "last_name"])
@pytest.mark.parametrize("engine", ["pcg64", "sobol"])
def test_names_follow_their_frequencies(name, engine):
    """A false alarm has a chance of 1e-4. Slightly flatter weights must be rejected."""
    listed, n = frozen.table(f"{name}s"), 2**18
    counts = Counter(values(f"{name}()", n, engine=engine))
    seen = [counts[each.decode()] for each in listed["name"]]
    right = listed["weight"].astype(float)
    p = [stats.chisquare(seen, n * w / w.sum()).pvalue for w in (right, right**0.9)]
    assert p[0] > 1e-4 > p[1]


@pytest.mark.parametrize(
    ("first", "last", "plain"),
    [
        ("Zoë", "Müller-Lüdenscheidt", "zoe.mullerludenscheidt"),
        ("Иван", "Петров", "ivan.petrov"),
        ("明", "王", "ming.wang"),
        ("Łukasz", "O'Neil 3rd", "lukasz.oneilrd"),
        ("A@b,\\n", "c\\x00d", "ab.cd"),
        ("Cher", "", "cher"),
        ("123", "!", "user"),
        ("a" * 50, "b" * 50, "a" * 20 + "." + "b" * 20),
    ],
)
def test_an_address_spells_any_name_in_ascii(first, last, plain):
    found = values(f'email("{first}", "{last}")', 200)
    assert all(re.fullmatch(SHAPES["email"], each) for each in found)
    assert f"{plain}@example.com" in found


def test_an_address_is_of_its_own_rows_names_and_empty_with_them():
    columns = {"a": "missing(first_name(), 0.2)", "b": "last_name()", "e": "unique(email(a, b))"}
    table = rvgen.table(columns, 2000, seed=2)
    for first, last, address in zip(*(list(table[name]) for name in columns), strict=True):
        if first is None:
            assert address is None
        else:
            a, b = first.lower(), last.lower().replace("'", "")
            assert re.match(f"({a}|{a[0]})[._]?({b}|{b[0]})[0-9]+@", address)


@pytest.mark.parametrize("name", LISTED)
def test_no_part_repeats_a_text(name):
    assert all(len(np.unique(part.texts)) == part.size for part in recipes.parts_of(name))


@pytest.mark.parametrize("name", SMALL)
def test_unique_gives_a_whole_list_and_no_more(name):
    assert len(set(values(f"unique({name}())", SMALL[name]))) == SMALL[name]
    with pytest.raises(UsageError, match=f"only {SMALL[name]:,} different"):
        values(f"unique({name}())", SMALL[name] + 1)


@pytest.mark.parametrize(
    "x", ["full_name()", 'email("a", "b")', "username()", "company()", "url()"]
)
def test_unique_holds_across_stages_and_far_apart(cli, x):
    found = []
    for skip, n in [(0, 2000), (280_000, 40_000), (1_990_000, 20_000), (99_990_000, 20_000)]:
        found += cli(f"table --seed 1 --skip {skip} -n {n}", f"x=unique({x})").lines[1:]
    assert len(set(found)) == len(found) == 82_000


def test_a_few_unique_values_are_plain_and_depend_on_the_seed():
    assert all(re.fullmatch(r"\D+\d\d", each) for each in values("unique(username())", 90))
    other = rvgen.table({"x": "unique(full_name())"}, 100, seed=2)["x"].tolist()
    assert len(set(other) & set(values("unique(full_name())", 100))) < 5


@pytest.mark.parametrize(
    ("text", "cause"), [('email("a")', "both names or none"), ("email(1, 2)", "not an integer")]
)
def test_refusals(text, cause):
    with pytest.raises(UsageError, match=cause):
        values(text)


@pytest.mark.parametrize("name", LISTED)
def test_no_two_parts_differ_in_case_alone(name):
    """`unique(lower(...))` rests on this."""
    for part in recipes.parts_of(name):
        assert len(set(np.strings.lower(part.texts).tolist())) == part.size


@pytest.mark.parametrize("network", ["192.0.2.64/27", "10.1.4.0/23", "10.0.0.7/32"])
def test_addresses_of_a_network(network):
    hosts = {str(host) for host in ipaddress.ip_network(network).hosts()}
    hosts -= {"10.1.4.255", "10.1.5.0"}
    assert set(values(f'unique(ipv4("{network}"))', len(hosts))) == hosts
    assert set(values(f'ipv4("{network}")')) <= hosts
    with pytest.raises(UsageError, match="write a network as"):
        values('ipv4("10.0.0.1/8")')
