"""Laws given by their moments or percentiles."""

import json

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.language.parse import parse_law
from rvgen.variates.laws.registry import LAWS, find_law

CONTINUOUS = [name for name in LAWS if find_law(name).kind.name == "FLOAT"]
SOLVABLE = [name for name in CONTINUOUS if name not in ("erlang", "categorical", "empirical")]
PERCENTS = {1: [90], 2: [5, 95], 3: [10, 60, 99], 4: [5, 30, 70, 95]}
FREE = {"chisq": 1, "gev": 3, "gpd": 2, "pareto": 2, "skewnormal": 3, "exppow": 3, "stable": 4}


@pytest.mark.slow
@pytest.mark.parametrize("name", SOLVABLE)
def test_a_laws_own_percentiles_give_it_back(name):
    law = find_law(name)(**find_law(name).example)
    percents = PERCENTS[FREE.get(name, len(law.example))]
    typed = ", ".join(f"p{p}={float(law.quantile(p / 100))!r}" for p in percents)
    assert parse_law(f"{name}({typed})").arguments == pytest.approx(law.arguments, 1e-4, 1e-4)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
@pytest.mark.parametrize("sd", [0.1, 20, 300])
@pytest.mark.parametrize(
    "name",
    [
        "lognormal",
        "gamma",
        "weibull",
        "frechet",
        "loglogistic",
        "invgamma",
        "invgauss",
        "pareto",
        "uniform",
        "logistic",
        "gumbel",
        "laplace",
        "loguniform",
    ],
)
def test_a_mean_and_an_sd_are_met_in_any_unit(name, sd, unit):
    mean, variance = parse_law(f"{name}(mean={100 * unit}, sd={sd * unit})").moments()
    assert (mean / unit, np.sqrt(variance) / unit) == pytest.approx((100, sd), 1e-6)


def test_scipy_agrees():
    assert stats.zipf(parse_law("zipf(mean=3)").a).mean() == pytest.approx(3)
    law = parse_law("weibull(mean=100, sd=20)")
    assert stats.weibull_min(law.shape, scale=law.scale).std() == pytest.approx(20)
    law = parse_law("beta(p2_5=0.01, p97_5=0.2)")
    assert stats.beta(law.a, law.b).ppf([0.025, 0.975]) == pytest.approx([0.01, 0.2])
    law = parse_law("negbinomial(mean=4, sd=3)")
    assert stats.nbinom(law.r, law.p).stats() == pytest.approx((4, 9))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("gamma(mean=100, sd=20)", "gamma(25, 0.25)"),
        ("gamma(2, mean=8)", "gamma(2, 0.25)"),
        ("gamma(scale=2, mean=8)", "gamma(4, scale=2)"),
        ("binomial(10, mean=3)", "binomial(10, 0.3)"),
        ("binomial(mean=5, variance=2.5)", "binomial(10, 0.5)"),
        ("geometric(mean=4)", "geometric(0.25)"),
        ("negbinomial(r=2, mean=6)", "negbinomial(2, 0.25)"),
        ("uniform(low=0, median=3)", "uniform(0, 6)"),
        ("triangular(low=0, high=6, mean=3)", "triangular(0, 3, 6)"),
        ("halfnormal(sd=2)", "halfnormal(2)"),
        ("normal(median=0, sd=2)", "normal(0, 2)"),
        ("exp(mean=2)", "exp(scale=2)"),
    ],
)
def test_given_parameters_are_kept(typed, meant):
    assert parse_law(typed).arguments == parse_law(meant).arguments


def test_flags_expressions_and_keywords_agree(cli):
    wanted = rvgen.sample("lognormal(p5=10, p99_9=200)", 5, seed=1)
    assert np.array_equal(rvgen.sample("lognormal", 5, seed=1, p5=10, p99_9=200), wanted)
    assert np.array_equal(
        cli("sample lognormal --p5 10 --p99.9=200 -n 5 --seed 1").numbers(), wanted
    )
    shown = json.loads(cli("info gamma --mean 100 --sd 20 --json").out)
    assert shown["law"] == "gamma(shape=25, rate=0.25)"


def test_moments_may_differ_by_row():
    made = rvgen.table(m="10 * row()", x="gamma(mean=m, sd=0.001)", n=5, seed=1)
    assert made["x"] == pytest.approx(made["m"], abs=0.01)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("beta(mean=0.5, sd=0.6)", "below mean"),
        ("beta(mean=2, sd=0.1)", "above 0 and below 1"),
        ("negbinomial(mean=4, sd=1)", "above the mean"),
        ("lognormal(p5=-1, p95=3)", "above 0"),
        ("lognormal(p5=3, p95=1)", "p5 must be below p95"),
        ("lognormal(p5=3)", "2 .meanlog, sdlog. to solve for"),
        ("lognormal(0, 1, mean=3)", "none to solve for"),
        ("normal(p0=1, p50=2)", "no percentile"),
        ("exppow(p10=-1, p50=0, p90=1)", "many exppow distributions"),
        ("poisson(p95=3)", "whole numbers"),
        ("cauchy(mean=1, sd=2)", "no cauchy distribution"),
        ("gamma(mean=1, sd=0)", "sd must be"),
        ("weibull(mean=exp(), sd=1)", "fixed values"),
    ],
)
def test_an_impossible_request_is_refused_with_its_cause(typed, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.sample(typed, seed=1)
