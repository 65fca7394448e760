"""What is known of an expression beside its draws: support, moments, and a law to stand in."""

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.language.parse import parse_law
from tests.goodness import ALPHA, fit_p

INF = np.inf
SUPPORTS = {
    "poisson(gamma(4, 3))": (0, INF),
    "binomial(10, beta(2, 3))": (0, 10),
    "binomial(randint(1, 7), 0.5)": (0, 7),
    "uniform(0, uniform(1, 3))": (0, 3),
    "uniform(0, mix([0.999999, 0.000001], 1, 5))": (0, INF),
    "poisson(bernoulli(1e-6))": (0, INF),
    "normal(gamma(2), 1)": (-INF, INF),
    "normal()^2 + normal()^2": (0, INF),
    "uniform() - uniform()": (-1, 1),
    "(randint(0, 48) + bernoulli(0.5)) // 49": (0, 1),
    "gamma(2) / gamma(3)": (0, INF),
    "sum_of(poisson(3), lognormal())": (0, INF),
    "sum_of(3, randint(1, 6))": (3, 18),
    "max_of(3, uniform() + uniform())": (0, 2),
    "truncate(normal() + normal(), low=1)": (1, INF),
    "mix([0.5, 0.5], -1, uniform() * uniform())": (-1, 1),
    "normal() > normal()": (0, 1),
}


@pytest.mark.parametrize(("text", "support"), SUPPORTS.items())
def test_the_support_is_known_without_a_cdf(text, support):
    assert parse_law(text).support == support


def test_check_finds_one_impossible_value_without_a_cdf(cli):
    law = "poisson(gamma(4, 3))"
    values = "\n".join(map(str, rvgen.sample(law, 2000, seed=1)))
    assert cli("check", law, stdin=values).code == 0
    assert cli("check", law, stdin=values + "\n-1").code == 1


@pytest.mark.parametrize(
    ("text", "moments"),
    [
        ("poisson(gamma(4, 3))", stats.nbinom(4, 0.75).stats()),
        ("binomial(10, beta(2, 3))", stats.betabinom(10, 2, 3).stats()),
        ("binomial(poisson(6), 0.5)", (3, 3)),
        ("normal(normal(1, 2), gamma(3))", (1, 4 + 12)),
        ("sum_of(2, poisson(gamma(4, 3)))", stats.nbinom(8, 0.75).stats()),
        ("exponential(gamma(2))", (1, None)),
        ("log(poisson(2))", (None, None)),
        ("round(log(poisson(2)), 1)", (None, None)),
        ("normal(cauchy(), 1)", (None, None)),
        ("1 / uniform(-2, 3)", (None, None)),
    ],
)
def test_moments_under_random_parameters_and_poles(text, moments):
    found, wanted = (np.array(pair, float) for pair in (parse_law(text).moments(), moments))
    assert found == pytest.approx(wanted, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("law", ["randint(-50, 50)", "randint(-50, 50) / 4"])
def test_a_function_that_rounding_makes_fall_loses_no_atom(law):
    atoms = np.cbrt(np.unique(rvgen.sample(law, 5000, seed=1)))
    assert parse_law(f"cbrt({law})").density(atoms) == pytest.approx(np.full(101, 1 / 101))


@pytest.mark.parametrize(
    ("text", "offsets"),
    [
        ("randint(2^60, 2^60 + 2) + 1", {1, 2, 3}),
        ("2^60 + bernoulli(0.5)", {0, 1}),
        ("mix([0.5, 0.5], 2^60 + 1, randint(2^60 + 2, 2^60 + 3))", {1, 2, 3}),
        ("truncate(randint(2^60, 2^60 + 4) + 1, low=2^60 + 4)", {4, 5}),
        ("max_of(2, 2^60 + bernoulli(0.5))", {0, 1}),
    ],
)
def test_integers_past_2_to_the_53_stay_exact_under_inversion(text, offsets):
    assert set(rvgen.sample(text, 500, seed=1, method="inverse") - 2**60) == offsets


@pytest.mark.parametrize(
    ("text", "problem"),
    [("1 / randint(0, 3)", "divides by zero"), ("clip(normal(), 2, 1)", "wrong order")],
)
def test_inversion_refuses_what_composition_does(text, problem):
    with pytest.raises(UsageError, match=problem):
        rvgen.sample(text, seed=1, method="inverse")


@pytest.mark.parametrize(
    "text",
    [
        "max_of(1e20, cdf(1 - exp(-x), 0, inf))",
        "max_of(1e15, pdf(exp(-x), 0, inf))",
        "max_of(1e9, max_of(1e9, 2 * quantile(-log(1 - u))))",
        "max_of(1e18 + poisson(3), mix([0.5, 0.5], quantile(u), uniform()))",
        "truncate(quantile(-log(1 - u)), 34, 50)",
        "truncate(cdf(1 - exp(-x), 0, inf), 30, 60)",
    ],
)
def test_a_tail_that_a_formula_cannot_resolve_is_refused(text):
    with pytest.raises(UsageError, match=r"too far out|too little to tell from rounding"):
        rvgen.sample(text, seed=1)


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("max_of(1e12, pdf(exp(-x), 0, inf))", stats.gumbel_r(np.log(1e12))),
        ("truncate(quantile(-log(1 - u)), 20, 50)", stats.truncexpon(30, 20)),
        ("cdf(x / sqrt(2 + x^2))", stats.t(2)),
        ("mix([0.5, 0.5], [uniform(0, 1), uniform(1, 2)])", stats.uniform(0, 2)),
    ],
)
def test_laws_near_a_refusal_are_right(text, law):
    assert fit_p(rvgen.sample(text, 5000, seed=1), law) > ALPHA


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1 if normal() > 0 else 2", r"write where\("),
        ("pdf(x(1 - x), 0, 1)", r"to multiply, write \*"),
        ("pdf(|x|, -1, 1)", r"abs\(x\)"),
        ("pmf(1 / k!, 0, 9)", r"factorial\(k\)"),
        ("truncate(2 * poisson(3), 3, 3)", r"2 \* poisson\(3\) to \[3, 3\]"),
    ],
)
def test_a_newcomers_mistake_gets_advice(text, advice):
    with pytest.raises(UsageError, match=advice):
        rvgen.sample(text)


def test_a_gap_in_a_proposal_is_not_called_a_tail():
    gapped = "mix([0.5, 0.5], uniform(0, 0.4), uniform(0.6, 1))"
    with pytest.raises(UsageError, match=r"can give 0\.[45].*no mass there"):
        rvgen.sample("uniform()", proposal=gapped)
