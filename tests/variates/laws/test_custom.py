import pickle

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.core.source import Supply
from rvgen.language.parse import parse_law
from rvgen.variates.engines.native import trial_source
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p

U = np.concatenate([np.random.default_rng(1).random(20_000), [1e-12, 1e-6, 1 - 1e-6, 1 - 1e-12]])
SPIKE = np.sqrt(np.pi)
DENSITIES = {
    "pdf(6*x*(1-x), 0, 1)": stats.beta(2, 2).cdf,
    "pdf(5, 2, 4)": stats.uniform(2, 2).cdf,
    "pdf(exp(-x^2/2))": stats.norm.cdf,
    "pdf(1/(1+x^2))": stats.cauchy.cdf,
    "pdf(exp(-abs(x - 1)))": stats.laplace(1).cdf,
    "pdf(exp(-1e12*x), 0, inf)": stats.expon(scale=1e-12).cdf,
    "pdf(exp(-x^2/2), 100, 101)": stats.truncnorm(100, 101).cdf,
    "pdf(x^-0.9, 0, 1)": lambda x: x**0.1,
    "pdf(max(0, 1 - abs(x)))": stats.triang(0.5, -1, 2).cdf,
    "pdf(abs(x) > 1, -2, 2)": lambda x: (np.minimum(x, -1) + 1 + np.maximum(x, 1)) / 2,
    "pdf(exp(-x^2/2) + exp(-(x-1e4)^2/2))": lambda x: (
        (stats.norm.cdf(x) + stats.norm.cdf(x, 1e4)) / 2
    ),
    "pdf(1 + 1e5*exp(-(1e5*(x-0.3123))^2), 0, 1)": lambda x: (
        (x + SPIKE * stats.norm.cdf(x, 0.3123, 1e-5 / 2**0.5)) / (1 + SPIKE)
    ),
    "cdf(x^2, 0, 1)": np.square,
    "cdf(7 - 3*exp(-x), 0, inf)": stats.expon.cdf,
    "cdf(1/(1 + exp(-x)))": stats.logistic.cdf,
    "quantile(u^(1/3))": lambda x: x**3,
}


@pytest.mark.slow
@pytest.mark.parametrize("text", DENSITIES)
def test_the_u_error_is_within_1e_10(text):
    with np.errstate(all="ignore"):
        x = parse_law(text).sampler(Supply.NATIVE).quantile(U.copy())
    assert np.abs(DENSITIES[text](x) - U).max() < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("pdf(1/sqrt(x*(1-x)), 0, 1)", stats.arcsine()),
        ("pdf(x^300*exp(-x), 0, inf)", stats.gamma(301)),
        ("pdf(x^600*(1-x)^900, 0, 1)", stats.beta(601, 901)),
        ("pmf(choose(k + 3, k)*0.9^k, 0, inf)", stats.nbinom(4, 0.1)),
        ("pmf(1, 1, 6)", stats.randint(1, 7)),
        ("pmf(0.5^k, 1, inf)", stats.geom(0.5)),
        ("pmf(200^k/factorial(k))", stats.poisson(200)),
        ("pmf(choose(10, k), 0, 10)", stats.binom(10, 0.5)),
        ("pmf(1/k^2, 1, inf)", stats.zipf(2)),
        ("pmf(1, 1, 1e9)", stats.randint(1, 10**9 + 1)),
        ("pmf(0.999999^k, 1, inf)", stats.geom(1e-6)),
        ("cdf(1 - 0.5^floor(x), 0, inf)", stats.geom(0.5)),
        ("quantile(ceil(6*u))", stats.randint(1, 7)),
        ("truncate(pdf(exp(-x), 0, inf), 800, inf)", stats.expon(800)),
    ],
)
def test_fit(text, law):
    x = rvgen.sample(text, 30_000, seed=1)
    assert x.dtype.kind == ("i" if hasattr(law, "pmf") else "f")
    assert fit_p(x, law) > ALPHA


def test_a_heavy_tail_goes_on_past_the_table():
    law = parse_law("pmf(1/k^2, 1, inf)")
    assert law.sf(10**12) == pytest.approx(6 / np.pi**2 / 1e12, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "share"),
    [
        ("pdf(exp(x)/(1 + exp(x))^2 + exp(-(x - 5000.3)^2))", SPIKE / (1 + SPIKE)),
        ("pdf(exp(-2000 - x^2) + exp(-2000 - (x - 5000.3)^2))", 0.5),
        ("pdf(exp(2000 - x^2) + exp(2000 - (x - 500000.3)^2))", 0.5),
        ("pmf(exp(-2000 - k^2) + exp(-2000 - (k - 12345678)^2))", 0.5),
    ],
)
def test_a_far_mode_is_found_although_terms_overflow_or_underflow(text, share):
    assert parse_law(text).sf(1000) == pytest.approx(share, abs=1e-9)


def test_a_pmf_whose_bounds_are_too_loose_says_so():
    with pytest.warns(rvgen.RvgenWarning, match="cannot be ruled out"):
        x = rvgen.sample("pmf(gamma(k + 2.5)/factorial(k)*0.5^k, 0, inf)", 30_000, seed=1)
    assert fit_p(x, stats.nbinom(2.5, 0.5)) > ALPHA


def test_a_far_atom_is_found():
    x = rvgen.sample("pmf(exp(-k^2) + exp(-(k - 123456789)^2))", 2000, seed=1)
    assert stats.binomtest(int((x > 1e8).sum()), 2000).pvalue > ALPHA


def test_cancellation_near_zero_is_not_a_pole():
    planck = parse_law("pdf(x^3/(exp(x) - 1), 0, inf)")
    assert planck.log_total == pytest.approx(np.log(np.pi**4 / 15), abs=1e-10)


def test_the_textbook_density(cli):
    line = "sample custom --pdf '3*x^2' --low 0 --high 1 --uniforms - --explain"
    result = cli(line, stdin="0.001 0.125 0.729")
    assert result.numbers() == pytest.approx([0.1, 0.5, 0.9], abs=1e-8)
    assert "u-error: 1e-10" in result.err


def test_uniforms_of_0_and_1_give_the_ends(cli):
    result = cli("sample custom --pdf x --low 1 --high 2 --uniforms -", stdin="0 1")
    assert result.numbers() == pytest.approx([1, 2], abs=1e-14)


@pytest.mark.parametrize("text", list(DENSITIES)[:6])
def test_unuran_meets_the_u_error_too(text):
    x = parse_law(text).sampler(Supply.NATIVE, "unuran").quantile(U.copy())
    assert np.abs(DENSITIES[text](x) - U).max() < 1e-10


@pytest.mark.parametrize("text", [t for t in DENSITIES if "-0.9" in t or "> 1" in t or "1e4" in t])
def test_unuran_is_refused_where_it_would_miss_a_part(text):
    with pytest.raises(UsageError, match="a pole, a spike or a gap"):
        rvgen.sample(text, method="unuran")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pdf(x, -1, 1)", "is -1, which is negative, at x = -1"),
        ("pdf(1 - 2*exp(-(1e4*(x - 0.3123))^2), 0, 1)", "negative, at x = 0.312"),
        ("pdf(sqrt(x), -1, 1)", "is not a number at x = -1"),
        ("pdf(1/x, 0, 1)", "pole or a spike at x = 0"),
        ("pdf(1/abs(x - 0.3), 0, 1)", "pole or a spike at x = 0.3"),
        ("pdf(1/x, 1, inf)", "does not integrate"),
        ("pdf(exp(-x))", "towards -inf"),
        ("pdf(0, 0, 1)", "no mass"),
        ("pdf(1/(x > 0.5), 0, 1)", "is inf at x"),
        ("pdf(x, 1, 0)", "low must be below high"),
        ("cdf(sin(x), 0, 3)", "falls, from 0.9"),
        ("cdf(x + sin(200*x)/100, 0, 1)", "falls"),
        ("cdf(x, 0, inf)", "does not level off"),
        ("quantile(-log(u))", "falls"),
        ("quantile(sqrt(u - 0.5))", "is not a number at u"),
        ("pmf(k - 3, 0, 5)", "negative, at k = 1"),
        ("pmf(1/k, 1, inf)", "does not sum"),
        ("pmf(0.5^k)", "does not sum"),
        ("pmf(1/k^2, 0, inf)", "is inf at k = 0"),
        ("pmf(k^-1.05, 1, inf)", "11% of the distribution is past what int64 holds"),
        ("pmf(k % 2 / k^2, 1, inf)", "not smooth"),
        ("pmf(1, 0.2, 0.8)", "no whole number"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.sample(text, seed=1)


@pytest.mark.parametrize("flags", ["", "--pdf x --cdf x"])
def test_custom_needs_one_formula(cli, flags):
    result = cli(f"sample custom {flags}")
    assert (result.code, result.out) == (2, "")
    assert "needs one of --pdf" in result.err


def test_a_sampler_on_unuran_pickles():
    sampler = parse_law("pdf(x, 0, 1)").sampler(Supply.NATIVE, "unuran")
    copy = pickle.loads(pickle.dumps(sampler))
    assert (copy.draw(trial_source(), 9999) == sampler.draw(trial_source(), 9999)).all()


@pytest.mark.parametrize(
    "flags",
    [
        "--pdf '6*x*(1-x)' --low 0 --high 1",
        "--pdf '1/sqrt(x)' --low 0 --high 1",
        "--pdf '6*x*(1-x)' --low 0 --high 1 --method unuran",
        "--cdf 'x^2' --low 0 --high 1",
        "--quantile 'u^(1/3)'",
        "--pmf '0.5^k' --low 0",
        "--pmf '0.5^k' --low 0 --method alias",
        "--pmf '1/k^2' --low 1",
    ],
)
def test_golden(cli, flags):
    check_golden(cli, "custom", f"sample custom {flags}")
