import pickle

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import RvgenWarning, UsageError
from rvgen.core.source import Supply
from rvgen.language.parse import parse_law
from rvgen.variates.laws.model import law_model
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p

N = 40_000
MIXTURE = "mix([1/3, 2/3], normal(0, 1), normal(3, 1))"


def mixture_cdf(x):
    return stats.norm.cdf(x) / 3 + 2 * stats.norm.cdf(x, 3) / 3


def zero_truncated(law):
    k = np.arange(1, 200)
    return stats.rv_discrete(values=(k, law.pmf(k) / law.pmf(k).sum()))


IDENTITIES = {
    MIXTURE: mixture_cdf,
    "mix(normal(0, 1), normal(3, 1), weights=[1, 2])": mixture_cdf,
    "where(uniform() < 1/3, normal(), 3 + normal())": mixture_cdf,
    "normal(0,1)/3 + 2*normal(3,1)/3": stats.norm(2, 5**0.5 / 3),
    "poisson(gamma(4, 3))": stats.nbinom(4, 0.75),
    "binomial(10, beta(2, 3))": stats.betabinom(10, 2, 3),
    "normal()^2 + normal()**2": stats.chi2(2),
    "normal() / normal()": stats.cauchy(),
    "exp(normal(1, 0.5))": stats.lognorm(0.5, scale=np.e),
    "-log(uniform())": stats.expon(),
    "floor(6 * uniform()) + 1": stats.randint(1, 7),
    "scipy.rice(b=2)": stats.rice(2),
    "sum_of(3, exp(rate=2))": stats.gamma(3, scale=0.5),
    "sum_of(geometric(0.25), exponential(2))": stats.expon(scale=2),
    "sum_of(poisson(8), bernoulli(0.25))": stats.poisson(2),
    "sum_of(2, sum_of(3, bernoulli(0.5)))": stats.binom(6, 0.5),
    "min_of(1e9, exp(rate=2))": stats.expon(scale=0.5e-9),
    "max_of(1e15, normal())": lambda x: np.exp(1e15 * stats.norm.logcdf(x)),
    "order_of(3, 7, uniform())": stats.beta(3, 5),
    "max_of(geometric(0.5), uniform())": lambda x: x / (2 - x),
    "max_of(3, normal() + normal())": lambda x: stats.norm.cdf(x, 0, 2**0.5) ** 3,
    "order_of(2, 3, normal() + normal())": lambda x: stats.beta.cdf(
        stats.norm.cdf(x, 0, 2**0.5), 2, 2
    ),
    "min_of(4, geometric(0.1))": stats.geom(1 - 0.9**4),
    "truncate(normal() + normal(), 2, 4)": stats.truncnorm(2**0.5, 8**0.5, scale=2**0.5),
    "truncate(poisson(gamma(4, 3)), low=1)": zero_truncated(stats.nbinom(4, 0.75)),
    "truncate(1 - 2*normal(), -201, -199)": stats.truncnorm(-101, -100, 1, 2),
    f"truncate({MIXTURE}, 100, 101)": stats.truncnorm(97, 98, 3),
}


@pytest.mark.parametrize("text", IDENTITIES)
def test_textbook_identities(text):
    assert fit_p(rvgen.sample(text, N, seed=1), IDENTITIES[text]) > ALPHA


@pytest.mark.parametrize("text", [t for t in IDENTITIES if "scipy" not in t])
def test_the_same_laws_by_inversion(text):
    assert fit_p(rvgen.sample(text, 8000, seed=2, method="inverse"), IDENTITIES[text]) > ALPHA


@pytest.mark.parametrize("text", list(IDENTITIES)[:5] + list(IDENTITIES)[12:15])
def test_the_same_laws_on_a_sequence(text):
    assert fit_p(rvgen.sample(text, 1000, seed=3, engine="minstd"), IDENTITIES[text]) > ALPHA


def test_the_fit_has_power():
    wrong = rvgen.sample("mix([0.36, 0.64], normal(0, 1), normal(3, 1))", N, seed=1)
    assert fit_p(wrong, mixture_cdf) < ALPHA
    assert fit_p(rvgen.sample("poisson(gamma(4, 2.8))", N, seed=1), stats.nbinom(4, 0.75)) < ALPHA


@pytest.mark.parametrize(
    ("text", "mean", "variance"),
    [
        (MIXTURE, 2, 3),
        ("normal(0,1)/3 + 2*normal(3,1)/3", 2, 5 / 9),
        ("sum_of(poisson(3), exp(rate=2))", 1.5, 1.5),
        ("normal()^2", 1, 2),
        ("normal(1, 2) * normal(3, 1)", 3, 41),
        ("order_of(3, 7, uniform())", 3 / 8, 15 / 576),
    ],
)
def test_moments(text, mean, variance):
    assert parse_law(text).moments() == pytest.approx((mean, variance), rel=1e-6)


def test_a_moment_that_diverges_is_not_made_up():
    assert parse_law("1 / uniform()").moments() == (None, None)


def test_a_mixtures_rows_are_interleaved():
    x = rvgen.sample("mix([0.5, 0.5], 0, 1)", N, seed=1)
    assert stats.binomtest(int((x[1:] != x[:-1]).sum()), N - 1).pvalue > ALPHA


def test_many_parts_keep_their_weights():
    parts = ", ".join(f"uniform({i}, {i + 1})" for i in range(20))
    x = rvgen.sample(f"mix({parts}, weights={list(range(20))})", N, seed=1)
    assert fit_p(x.astype(int), stats.rv_discrete(values=(range(20), np.arange(20) / 190))) > ALPHA


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("poisson(2) + 3 * binomial(4, 0.5)", "i"),
        ("mix([0.5, 0.5], 0, poisson(2))", "i"),
        ("max_of(3, poisson(2))", "i"),
        ("sum_of(3, uniform() < 0.5)", "i"),
        ("clip(poisson(2), 1, inf)", "i"),
        ("round(normal())", "i"),
        ("2^poisson(2)", "i"),
        ("2^-poisson(2)", "f"),
        ("round(normal(), 2)", "f"),
        ("poisson(2) / 2", "f"),
        ("mix([0.5, 0.5], 0.5, poisson(2))", "f"),
        ("uniform() < 0.5", "b"),
        ('mix([0.5, 0.5], "a", categorical(["b", "a"]))', "U"),
    ],
)
def test_types(text, kind):
    assert rvgen.sample(text, 5, seed=1).dtype.kind == kind


def test_integers_stay_exact():
    assert set(rvgen.sample("2^62 + bernoulli(0.5)", 50, seed=1)) == {2**62, 2**62 + 1}


def test_a_plain_call_is_the_law_itself(cli):
    flags = cli("sample gamma --shape 2 --rate 3 --seed 4 --method marsaglia-tsang")
    assert cli("sample 'gamma(2, 3)' --seed 4 --method marsaglia-tsang") == flags


def test_inverse_is_the_mixtures_own_quantile(cli):
    u = np.array([1e-12, 0.01, 1 / 3, 0.5, 0.9, 1 - 1e-9])
    result = cli(f"sample '{MIXTURE}' --method inverse --uniforms -", stdin=" ".join(map(str, u)))
    assert mixture_cdf(result.numbers()) == pytest.approx(u, rel=1e-12)


def test_inverse_takes_the_left_end_of_a_gap(cli):
    line = "sample 'mix([0.5, 0.5], uniform(0, 1), uniform(2, 3))' --method inverse --uniforms -"
    assert cli(line, stdin="0.25 0.5 0.75").numbers() == pytest.approx([0.5, 1, 2.5])


def test_a_row_takes_its_uniforms_in_order(cli):
    line = "sample 'mix([0.5, 0.5], uniform(), 10 + uniform())' --uniforms -"
    assert cli(line, stdin="0.1 0.25 0.9 0.75").numbers() == pytest.approx([0.25, 10.75])
    line = "sample 'sum_of(randint(1, 2), uniform())' --uniforms -"
    assert cli(line, stdin="0.9 0.25 0.5 0.1 0.125").numbers() == pytest.approx([0.75, 0.125])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("normal(0, normal())", r"sd must be a finite number > 0, not -\d"),
        ("binomial(uniform(), 0.5)", r"trials must be a whole number >= 0, not 0\.\d"),
        ("log(normal())", r"log\(-\d.*\) is not a number"),
        ("1 / poisson(1)", "1 / 0 divides by zero"),
        ("poisson(3) * 2^62", "past what int64 holds"),
        ("sum_of(4, 2^62 + bernoulli(0.5))", "past what int64 holds"),
        ("round(1e30 * normal())", "past what int64 holds"),
        ("mix([0.2, 0.2], 1, 2)", "sum to 0.4"),
        ("mix([1], 1, 2)", "1 probs for 2 parts"),
        ("mix([uniform(), 0.5], 1, 2)", "sum to 1; a row has"),
        ('mix([0.5, 0.5], 1, "a")', "of one type"),
        ("sum_of(1e9, uniform())", "the limit is 10,000,000"),
        ("sum_of(1e6, sum_of(1e6, uniform()))", "the limit is 10,000,000"),
        ("sum_of(normal(), uniform())", "must be a whole number"),
        ("min_of(0, uniform())", "whole number >= 1, not 0"),
        ("order_of(4, 3, uniform())", "no value of rank 4 among 3"),
        ("truncate(normal() + normal(), 50, 51)", "hopeless"),
        ("truncate(2 * uniform(), 3, 4)", "no mass"),
        ("clip(normal(), 1, 0)", "wrong order"),
    ],
)
def test_refusals_name_the_value(text, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.sample(text, 10, seed=1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("log(bernoulli(0.5))", "50% of the values .* are inf"),
        ("uniform()^1000", "underflows float64: about 47%"),
        ("1e17 + normal()", "too narrow for float64"),
    ],
)
def test_what_float64_cannot_hold_is_said(text, cause):
    with pytest.warns(RvgenWarning, match=cause):
        rvgen.sample(text, 65_536, seed=1)


def test_a_branch_sees_only_its_own_rows():
    columns = rvgen.table(x="normal()", y="where(x > 0, log(x), 0)", n=100, seed=1)
    assert columns["y"] == pytest.approx(np.log(np.where(columns["x"] > 0, columns["x"], 1)))


@pytest.mark.parametrize("text", IDENTITIES)
def test_models_pickle(text):
    model = law_model(parse_law(text), Supply.NATIVE)
    assert pickle.loads(pickle.dumps(model)).facts() == model.facts()


@pytest.mark.parametrize("text", IDENTITIES)
def test_golden(cli, text):
    check_golden(cli, "expressions", f"sample '{text}'")
