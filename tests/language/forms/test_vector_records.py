"""`mvn` and the other vectors, as records of a table."""

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.tables.model import BLOCK_ROWS
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p
from tests.tables.related.specs import spec

ROWS = 2 * BLOCK_ROWS + 50
VECTORS = [
    "mvn(sigma=[[4, 1], [1, 2]], mean=[a, 0])",
    "mvt(5, rho=0.5, sd=[a, 1])",
    "dirichlet([2, 3])",
    "dirichlet([a, 3])",
    "multinomial(10, [0.2, 0.8])",
    "multinomial(a, weights=[a - 1, 1, 2])",
    "sphere(2, a, ball=true)",
]


def draw(v, n=ROWS, **more):
    rows = rvgen.table(a="row() % 3 + 1", v=v, x="v.x1", y="v.x2", n=n, seed=1, **more)
    return rows["a"], rows["x"], rows["y"]


@pytest.mark.parametrize("engine", [None, "minstd", "r", "sobol"])
@pytest.mark.filterwarnings("ignore:each column")
@pytest.mark.parametrize(
    ("v", "statistic", "law"),
    [
        (VECTORS[0], lambda a, x, y: (x - a + y) / 8**0.5, stats.norm()),
        (
            "mvn(corr=[[1, -0.5], [-0.5, 1]], sd=[a, 2])",
            lambda a, x, y: x / a + y / 2,
            stats.norm(),
        ),
        ("mvn(dim=3, ar1=0.5, mean=7)", lambda a, x, y: x - y, stats.norm()),
        (VECTORS[1], lambda a, x, y: (x / a - y) / 0.6**0.5, stats.t(5)),
        (VECTORS[2], lambda a, x, y: x, stats.beta(2, 3)),
        (VECTORS[3], lambda a, x, y: stats.beta.cdf(x, a, 3), stats.uniform()),
        ("dirichlet(a / 10, dim=3)", lambda a, x, y: y[a == 1], stats.beta(0.1, 0.2)),
        (VECTORS[4], lambda a, x, y: x, stats.binom(10, 0.2)),
        (VECTORS[5], lambda a, x, y: y[a == 3], stats.binom(3, 0.2)),
        (VECTORS[6], lambda a, x, y: (x * x + y * y) / a**2, stats.uniform()),
        ("sphere()", lambda a, x, y: y, stats.uniform(-1, 2)),
    ],
)
@pytest.mark.slow
def test_fit(v, statistic, law, engine):
    values = statistic(*draw(v, 30_000, engine=engine))
    assert (
        fit_p(values + 0.1 * values.std() if law.dist.name != "binom" else values + 1, law) < ALPHA
    )
    assert fit_p(values, law) > ALPHA


@pytest.mark.parametrize("v", VECTORS)
def test_the_stream_contract(cli, v):
    whole = draw(v, jobs=2)[1].tolist()
    assert draw(v, 5)[1].tolist() == whole[:5]
    assert draw(v, 90, skip=ROWS - 90)[1].tolist() == whole[-90:]
    check_golden(cli, "vector_records", f"table a=row()%3+1 v='{v}' x=v.x1 y=v.x2")


def test_by_inversion():
    u = rvgen.table(v="uniform()", n=9, seed=1, method="inverse")["v"]
    x = rvgen.table(v="mvn(dim=1)", x="v.x1", n=9, seed=1, method="inverse")["x"]
    np.testing.assert_allclose(x, stats.norm.ppf(u))


def test_counts_add_up_and_a_weight_of_zero_gets_none():
    a, x, y = draw("multinomial(a * 100, weights=[a - 1, 1])")
    assert (x + y == a * 100).all()
    assert not x[a == 1].any()


def test_a_vector_goes_where_a_record_does(cli):
    rows = rvgen.table(
        v="where(row() % 2 == 0, mvn(mean=[100, 0]), sphere(2))",
        old="lag(v)",
        gap="mvn(mean=[missing(1, 0.5), 0])",
        x="v.x1",
        y="old.x1",
        z="gap.x2",
        n=BLOCK_ROWS + 9,
        seed=1,
    )
    assert rows["y"] == [None, *rows["x"][:-1]]
    assert ((rows["x"] > 50) == np.arange(len(rows["x"])) % 2).all()
    assert 0.4 < rows["z"].count(None) / len(rows["z"]) < 0.6
    shops = {"rows": 9, "id": "row()", "key": "id", "mix": "dirichlet([1, 1])", "p": "mix.x1"}
    days = {"per": "shops", "rows": "2", "p": "shops.mix.x1", "s": "ref(shops)", "q": "s.mix.x1"}
    path = spec(shops=shops, days=days)
    tables = {name: rvgen.table(spec=path, table=name) for name in ("shops", "days")}
    assert tables["days"]["p"].tolist() == tables["shops"]["p"].repeat(2).tolist()
    assert tables["days"]["q"].tolist() == tables["shops"]["p"][tables["days"]["s"] - 1].tolist()


@pytest.mark.parametrize(
    ("v", "message"),
    [
        ("mvn()", "give 1 to 256 entries"),
        ("mvn(dim=300)", "dim must be"),
        ("mvn([[1, 2], [2, 1]])", "eigenvalue"),
        ("mvn([1, 2])", "square matrix"),
        ('mvn("sigma.csv")', "square matrix"),
        ("mvn([[1, 0], [0, a]])", "fixed number"),
        ("mvn([[1, 0], [0, 1]], [1, 2, 3])", "for 2 and 3 entries"),
        ("mvn([[1]], sd=2)", "not both"),
        ("mvn(sd=[1, -a])", "must be >= 0"),
        ("mvn(mean=[1, inf])", "must be finite"),
        ("mvn(dim=2, rho=2)", ": rho must be"),
        ("mvt(2, sd=[1, 1])", "has no sd"),
        ("mvt(inf, sd=[1, 1])", "df must be a finite number"),
        ("dirichlet([a - 2, 1])", "alpha must hold numbers above 0"),
        ("dirichlet([])", "must be a number"),
        ("multinomial(5, [0.5, a])", "sum to 1"),
        ("multinomial(a / 2, [0.5, 0.5])", "whole number"),
        ("multinomial(5)", "either probs"),
        ("sphere(ball=1)", "true or false"),
    ],
)
def test_refusals(v, message):
    with pytest.raises(ValueError, match=message):
        draw(v, 5)
