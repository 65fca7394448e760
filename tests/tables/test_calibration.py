import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.core.errors import RvgenWarning

BASE = {"age": "randint(18, 90)", "z": "normal()"}


def rho(rows, a, b):
    both = [(x, y) for x, y in zip(rows[a], rows[b], strict=True) if None not in (x, y)]
    return stats.spearmanr(np.array(both, float)).statistic


@pytest.mark.slow
@pytest.mark.parametrize(
    ("x", "asked", "options"),
    [
        ("lognormal(9 + 0.02 * age, 0.5)", 0.6, {}),
        ("poisson(age / 20)", -0.5, {"copula": "t"}),
        ("decimal(age - 40 * gamma(2) + normal())", 0.7, {}),
        ("normal(missing(age, 0.2), 30)", 0.4, {}),
        ("missing(bernoulli(age / 100), 0.1)", 0.4, {"engine": "sobol", "joint": True}),
    ],
)
def test_the_rho_is_the_one_asked_for(x, asked, options):
    rows = rvgen.table(BASE | {"x": x}, corr={"x,z": asked}, n=100_000, seed=1, **options)
    assert rho(rows, "x", "z") == pytest.approx(asked, abs=0.01)


def test_the_column_keeps_its_distribution_given_the_columns_it_uses():
    pairs = {"x,z": 0.7, "age,z": 0.3}
    rows = rvgen.table(BASE | {"x": "normal(age, 20)"}, corr=pairs, n=100_000, seed=2)
    assert [rho(rows, "x", "z"), rho(rows, "age", "z")] == pytest.approx([0.7, 0.3], abs=0.01)
    for part in (rows["age"] < 50, rows["age"] >= 50):
        noise = (rows["x"] - rows["age"])[part] / 20
        assert stats.kstest(noise, "norm").pvalue > 1e-3 > stats.kstest(noise + 0.04, "norm").pvalue


def test_other_columns_and_the_row_count_change_nothing():
    columns, pairs = BASE | {"x": "normal(age + row() % 7, 20)"}, {"x,z": 0.3}
    few = rvgen.table(columns, corr=pairs, n=5, skip=40_000, seed=1)
    many = rvgen.table({"a": "normal()", **columns}, corr=pairs, n=40_005, seed=1)
    assert few["x"].tolist() == many["x"][-5:].tolist()


def test_a_correlation_with_a_column_that_is_used_is_met_with_a_warning():
    with pytest.warns(RvgenWarning, match="no longer the one written"):
        rows = rvgen.table(BASE | {"x": "normal(z)"}, corr={"x,z": 0.9}, n=50_000, seed=1)
    assert rho(rows, "x", "z") == pytest.approx(0.9, abs=0.01)


def test_a_rho_out_of_reach_is_refused_or_moved():
    columns = BASE | {"x": "normal(age, 2)"}
    with pytest.raises(ValueError, match=r"at best x,z is 0\.08 and not 0\.5"):
        rvgen.table(columns, corr={"x,z": 0.5})
    with pytest.warns(RvgenWarning, match="moved the correlations"):
        rvgen.table(columns, corr={"x,z": 0.5}, nearest=True)
