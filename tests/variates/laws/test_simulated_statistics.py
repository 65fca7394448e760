"""SciPy's laws of test statistics, which are simulated, against SciPy's own cdf."""

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.core.source import Supply
from rvgen.language.parse import parse_law
from rvgen.variates.laws.model import law_model

ALARM = 1e-4  # for each case


@pytest.mark.parametrize(
    ("name", "shapes", "wrong"),
    [
        ("ksone", (1,), (2,)),
        ("ksone", (30,), (33,)),
        ("kstwo", (10,), (11,)),
        ("studentized_range", (3, 10), (3.3, 10)),
        ("studentized_range", (2.5, 1.5), (2.5, 2)),
    ],
)
def test_a_simulated_statistic_follows_its_law(name, shapes, wrong):
    x = rvgen.sample(f"scipy.{name}({', '.join(map(str, shapes))})", 40_000, seed=1)
    cuts = np.quantile(x[:100], [0.1, 0.3, 0.5, 0.7, 0.9])
    counts = np.bincount(cuts.searchsorted(x[100:]))

    def p_value(arguments):
        shares = np.diff([0, *getattr(stats, name).cdf(cuts, *arguments), 1])
        return stats.chisquare(counts, shares * counts.sum()).pvalue

    assert p_value(shapes) > ALARM > p_value(wrong)


@pytest.mark.parametrize("text", ["ksone(1000)", "kstwo(10)", "studentized_range(3, 10)"])
def test_a_slow_quantile_has_small_blocks(text):
    assert law_model(parse_law(f"scipy.{text}"), Supply.NATIVE, "inverse").block_rows <= 64


@pytest.mark.parametrize("text", ["poisson(1e12)", "truncate(normal(), 100, 101)", "gamma(2)"])
def test_functions_of_no_points_are_empty(text):
    law, nothing = parse_law(text), np.empty(0)
    for function in (law.cdf, law.sf, law.log_density):
        assert function(nothing).shape == (0,)
    assert law.quantile(nothing).dtype == law.quantile(0.5).dtype
