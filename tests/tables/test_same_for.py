"""`same_for`: one draw for each key's text."""

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.tables.model import BLOCK_ROWS
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p
from tests.tables.related.specs import load, query, spec

ROWS = 2 * BLOCK_ROWS + 50
DRAWS = [
    "email()",
    "uuid()",
    'pattern("[a-z]{3,30}")',
    "gamma(c)",
    "missing(poisson(3), 0.5)",
    "mix([0.5, 0.5], normal(), sum_of(poisson(c), gamma(2)))",
    "sum_of(missing(poisson(c), 0.001), truncate(normal() + gamma(2), 3)) + uniform()",
    "same_for(randint(1, 9), normal()) + normal()",
    "median_of(5, normal(c))",
    'timestamp("2026-01-01", "2026-12-31", tz="Europe/Berlin")',
]
RECORDS = ["mvn(dim=5, rho=0.3, mean=c)", "dirichlet([c / 100, 1, 2])", "sphere(ball=true)"]


def column(x, key="row()", n=ROWS, **more):
    return list(rvgen.table(k=key, c="k % 7 + 0.5", x=x, n=n, **{"seed": 1, **more})["x"])


@pytest.mark.parametrize(
    "x",
    [
        *(f"same_for(k, {x})" for x in DRAWS),
        *(f"v = same_for(k, {x}); v.x2" for x in RECORDS),
        "v = same_for(k, multinomial(k, weights=[c - 0.5, 1, 2])); v.x2",
        "v = same_for(k, place()); v.city",
    ],
)
def test_a_value_rests_on_its_key_alone(x):
    n = BLOCK_ROWS + 50
    whole = column(x, n=n)
    assert column(x, f"{n + 1} - row()", n, jobs=2)[::-1] == whole
    assert [column(x, str(key), 1)[0] for key in (1, 2, 3, n)] == [*whole[:3], whole[-1]]
    assert column(x, n=60, skip=n - 60) == whole[-60:]
    assert column(x, n=60, seed=2) != whole[:60]


def test_a_key_that_cannot_be_empty_gives_an_array():
    assert rvgen.table(x="same_for(row(), normal())", n=3)["x"].dtype == float


def test_faker_goes_by_the_key():
    names = column("same_for(k, faker.name())", "row() % 10", 30)
    assert names[:10] * 3 == names
    assert len(set(names)) == 10


def test_keys_agree_by_their_text():
    keys = ["17", '"17"', "text(17)", 'trim(" 17")', '"017"', "17.0", '""', "missing(17, 1)"]
    values = [rvgen.table(x=f"same_for({key}, uuid())", n=1, seed=1)["x"][0] for key in keys]
    assert values[:4] == values[:1] * 4
    assert len(set(values[3:6])) == 3
    assert values[6:] == [None, None]


@pytest.mark.parametrize(
    ("x", "law", "wrong"),
    [
        ("normal()", stats.norm(), stats.norm(0.03)),
        ("gamma(2.5)", stats.gamma(2.5), stats.gamma(2.55)),
        ("poisson(4)", stats.poisson(4), stats.poisson(4.08)),
        ("sum_of(3, exp(rate=1))", stats.gamma(3), stats.gamma(3.06)),
        ("sum_of(poisson(8), bernoulli(0.5))", stats.poisson(4), stats.poisson(4.08)),
    ],
)
def test_fit(x, law, wrong):
    values = np.array(column(f"same_for(k, {x})", n=200_000))
    assert fit_p(values, wrong) < ALPHA < fit_p(values, law)


def _independent(a, b):
    cells = np.bincount((a * 30).astype(int) * 30 + (b * 30).astype(int), minlength=900)
    return stats.chisquare(cells).pvalue > ALPHA


@pytest.mark.parametrize("key", ["row()", 'format("customer-{:09d}@example.com", row())'])
def test_keys_columns_calls_and_seeds_are_independent(key):
    draw = "same_for(k, uniform())"
    columns = {"k": key, "a": draw, "b": draw, "c": f"({draw} - {draw}) % 1"}
    columns["d"] = "same_for(k, (uniform() - uniform()) % 1)"
    one, two = (rvgen.table(columns, n=100_000, seed=seed) for seed in (1, 2))
    a, b, c, d, other = map(np.array, (*(one[name] for name in "abcd"), two["a"]))
    assert all(_independent(a, x) for x in (b, c, d, other))
    assert all(_independent(a[: -lag : 2 * lag], a[lag :: 2 * lag]) for lag in (1, 10))
    assert not _independent(a, (a + b / 2) % 1)


def test_every_bit_of_a_uuid_is_free():
    ids = column("same_for(k, uuid())", n=200_000)
    octets = np.frombuffer(bytes.fromhex("".join(ids).replace("-", "")), np.uint8).reshape(-1, 16)
    bits = np.unpackbits(octets[:20_000], axis=1)
    free = bits[:, bits.std(axis=0) > 0]
    assert free.shape[1] == 122
    assert np.abs(np.corrcoef(free.T) - np.eye(122)).max() < 6.5 / len(free) ** 0.5
    # A stretch of 32 bits has 4.7 pairs on average.
    assert len(ids) - len(np.unique(octets[:, 12:].copy().view("u4"))) < 20


def test_a_name_joins_columns_tables_and_engines(cli):
    plain = list(rvgen.table(id="same_for(row(), uuid())", n=50, seed=3)["id"])
    other = 'same_for(row(), uuid(), name="id")'
    for more in ({"engine": "philox"}, {"engine": "sobol"}, {"stratified": True}):
        assert list(rvgen.table(x=other, n=50, seed=3, **more)["x"]) == plain
    users = {"rows": 50, "key": "id", "n": "row()", "id": "same_for(n, uuid())"}
    orders = {"per": "users", "rows": "poisson(2)", "user": other.replace("row()", "users.n")}
    load(cli, spec(users=users, orders=orders | {"n": "users.n"}))
    assert [id for (id,) in query("SELECT id FROM users ORDER BY n")] == plain
    assert all(plain[n - 1] == user for n, user in query("SELECT n, user FROM orders"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a=normal() x='same_for(1, a)'", "no draw of its own"),
        ("x='same_for(1, unique(uuid()))'", "go by the row"),
        ("x='same_for(1, normal(method=\"box-muller\"))'", "leave out method="),
        ("x='same_for(place(), normal())'", "a record has no text"),
        ("x='same_for(1, normal(), name=row())'", "in quotes"),
        ("x='same_for(1, normal())' --engine minstd", "leave out --engine"),
    ],
)
def test_refusals(cli, words, message):
    result = cli(f"table {words} --seed 1")
    assert (result.code, result.out) == (2, "")
    assert message in " ".join(result.err.split())


@pytest.mark.parametrize("x", DRAWS)
def test_pinned(cli, x):
    check_golden(cli, "keyed_and_sorted", f"table k=row() c=k%7+0.5 x='same_for(k, {x})'")
