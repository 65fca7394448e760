"""Laws made of other laws, at their far ends and narrow places: samples, then moments."""

import json
import math

import numpy as np
import pytest
from scipy import special, stats

import rvgen
from rvgen.core.theory import Estimate
from rvgen.language.parse import parse_law
from rvgen.variates.laws.derived.rejection import default_proposal
from tests.goodness import ALPHA, fit_p

N = 5000


def finite(values, probabilities):
    return stats.rv_discrete(values=(values, probabilities))


def far_poisson(low):
    k = np.arange(low, low + 20)
    return finite(k, special.softmax(stats.poisson.logpmf(k, 2)))


def least_of_two_beyond_40(x):
    return -np.expm1(2 * (stats.norm.logsf(x) - stats.norm.logsf(40)))


ROUNDED = np.diff(stats.norm.cdf([-np.inf, 1.5, 2.5, 3.5, 4.5, np.inf], 3))
SAMPLES = [
    ("where(normal()/2 > 0.5, 10, 0)", "inverse", finite([0, 10], stats.norm.cdf([1, -1]))),
    (
        "max_of(2, mix([.5, .5], normal()/2, normal(3, 1)))",
        "auto",
        lambda x: (stats.norm.cdf(2 * x) + stats.norm.cdf(x - 3)) ** 2 / 4,
    ),
    ("clip(round(normal(3, 1)), 1, 5)", "rejection", finite([1, 2, 3, 4, 5], ROUNDED)),
    ("truncate(normal() + 1, high=1)", "auto", stats.truncnorm(-np.inf, 0, 1)),
    ("truncate(1 - normal(), low=1)", "rejection", stats.halfnorm(1)),
    ("truncate(1 - normal(), high=1)", "rejection", stats.truncnorm(-np.inf, 0, 1)),
    ("truncate(mix([.5, .5], 100, normal()), 7.3, 50)", "auto", stats.truncnorm(7.3, 50)),
    ("truncate(mix([.5, .5], 100, normal()), 40, 50)", "auto", stats.truncnorm(40, 50)),
    ("truncate(mix([.5, .5], 0, 2 * normal()), high=-90)", "auto", stats.truncnorm(-99, -45, 0, 2)),
    (
        "truncate(mix([.5, .25, .25], 0, normal(), normal()), low=40)",
        "auto",
        stats.truncnorm(40, 99),
    ),
    ("truncate(max_of(3, poisson(2)), low=200)", "auto", far_poisson(200)),
    ("truncate(mix([.5, .5], 0, poisson(2)), low=300)", "auto", far_poisson(300)),
    ("truncate(order_of(2, 3, normal()), low=40)", "auto", least_of_two_beyond_40),
]


@pytest.mark.parametrize(("text", "method", "law"), SAMPLES)
def test_a_composed_law_is_right_at_its_far_ends(text, method, law):
    x = rvgen.sample(text, N, seed=1, method=method)
    assert fit_p(x, law) > ALPHA
    assert hasattr(law, "pmf") or len(np.unique(x)) == N


def test_a_tail_whose_fall_is_lost_in_rounding_is_refused():
    with pytest.raises(rvgen.UsageError, match="too far out for float64"):
        rvgen.sample("truncate(normal(-1e8, 1), low=0)")


def test_a_mixture_of_atoms_is_inverted_without_a_search():
    law = parse_law(
        "mix([0.5, round(bernoulli(0.1), 1), ceil(erfc(binomial(1, 0.25)/4))], weights=[5, 1, 2])"
    ).known
    assert law.quantile(np.array([0.11, 0.12, 0.73, 0.74])).tolist() == [0, 0.5, 0.5, 1]
    assert "_inverters" not in vars(law)


def test_rejection_proposes_a_rare_atom_between_common_ones():
    law = parse_law("mix(0.5, 1.25, 1.5, 2.5, weights=[1e8, 1, 1, 2e8])")
    assert default_proposal(law).items.tolist() == [0.5, 1.25, 1.5, 2.5]


def test_a_rare_parameter_widens_the_support():
    assert parse_law("stable(uniform(0.3, 1.001), 1)").support == (-np.inf, np.inf)
    assert parse_law("stable(uniform(0.3, 0.9), 1)").support == (0, np.inf)


HALF = math.sqrt(2 / math.pi)


@pytest.mark.parametrize(
    ("text", "mean", "variance"),
    [
        ("normal() == 0", 0, 0),
        ("max(normal(), 0) != 0", 0.5, 0.25),
        ("randint(1, 100000) == 50003", 1e-5, 1e-5 - 1e-10),
        ("randint(1, 1e12) == 7", 1e-12, 1e-12),
        ("randint(1, 100000) % 10", 4.5, 8.25),
        (
            "truncate(mix([.999, .001], normal(), normal(1e4, 1)), low=0)",
            (mean := (0.4995 * HALF + 10) / 0.5005),
            1 + 1e5 / 0.5005 - mean**2,
        ),
        ("sum_of(zipf(2.5), normal())", 0, special.zeta(1.5) / special.zeta(2.5)),
        ("truncate(zipf(2.5), low=2)", special.zetac(1.5) / special.zetac(2.5), np.inf),
        ("abs(normal())", HALF, 1 - HALF**2),
        ("2 * abs(normal()) + uniform()", 2 * HALF + 0.5, 4 * (1 - HALF**2) + 1 / 12),
        ("exp(normal())", math.exp(0.5), math.e * (math.e - 1)),
        ("exp(t(30))", np.inf, np.inf),
        ("exp(t(1000))", np.inf, np.inf),
        ("exp(exponential(1))", np.inf, np.inf),
        ("exp(exponential(2))", 2, np.inf),
        ("exp(gamma(0.5, 5))", 1.25**0.5, (5 / 3) ** 0.5 - 1.25),
        ("normal() % 1", 0.5, 1 / 12),
    ],
)
def test_the_digits_of_a_moment_are_right(text, mean, variance):
    for found, right in zip(parse_law(text).moments(), (mean, variance), strict=True):
        digits = found.digits if isinstance(found, Estimate) else 11
        assert found == pytest.approx(right, rel=5 * 10.0**-digits, abs=0)


def test_a_mean_that_diverges_only_far_out_is_left_out():
    assert parse_law("2 ^ t(30)").moments() == (None, None)


def test_a_tail_that_changes_hands_far_out_is_not_called_endless():
    mean = parse_law("exp(mix([.5, .5], normal(), exponential(15)))").moments()[0]
    assert mean == pytest.approx(math.exp(0.5) / 2 + 15 / 28)


def test_info_marks_an_estimate(cli):
    assert "about 0.79788" in cli("info 'abs(normal())'").out
    facts = json.loads(cli("info zipf --a 1.5 --high 1e7 --json").out)
    assert facts["mean"] == pytest.approx(2421.03, abs=0.005)
    assert json.loads(cli("info 'abs(normal())' --json").out)["estimated"] == ["mean", "variance"]
    assert json.loads(cli("info normal --json").out)["estimated"] == []
