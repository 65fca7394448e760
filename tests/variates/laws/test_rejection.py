import re

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.core.source import Supply
from rvgen.language.parse import parse_law
from rvgen.variates.engines.native import trial_source
from rvgen.variates.laws.derived.rejection import ByRejection
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p

HUMP = "pdf(6*x*(1-x), 0, 1)"


@pytest.mark.parametrize(
    ("text", "proposal", "law"),
    [
        (HUMP, None, stats.beta(2, 2)),
        (HUMP, "normal(0.5, 0.3)", stats.beta(2, 2)),
        ("pdf(1/sqrt(x), 0, 1)", "power(0.4)", stats.powerlaw(0.5)),
        ("cdf(1 - exp(-x), 0, inf)", None, stats.expon()),
        ("gamma(2.5)", None, stats.gamma(2.5)),
        ("t(3)", "cauchy", stats.t(3)),
        ("normal()", "laplace", stats.norm()),
        ("truncate(normal(), 5, inf)", "5 + exp(rate=5)", stats.truncnorm(5, np.inf)),
        ("poisson(3)", None, stats.poisson(3)),
        ("poisson(3)", "geometric(0.25, 'failures')", stats.poisson(3)),
        ("binomial(10, 0.3)", None, stats.binom(10, 0.3)),
        ("pmf(choose(6, k), 0, 6)", "poisson(3)", stats.binom(6, 0.5)),
    ],
)
def test_fit(text, proposal, law):
    x = rvgen.sample(text, 30_000, seed=1, method="rejection", proposal=proposal)
    assert fit_p(x, law) > ALPHA


@pytest.mark.parametrize(
    ("flags", "bound", "rate"),
    [
        ("custom --pdf '6*x*(1-x)' --low 0 --high 1", 1.5, 2 / 3),
        ("custom --pdf '6*x*(1-x)' --low 0 --high 1 --bound 1.5", 1.5, 2 / 3),
        ("custom --pdf '6*x*(1-x)' --low 0 --high 1 --bound 6", 6, 1 / 6),
        ("custom --pdf 'x*(1-x)' --low 0 --high 1", 0.25, 2 / 3),
        ("halfnormal --proposal 'exp(rate=1)'", 1.31549, 1 / 1.31549),
    ],
)
def test_textbook_bounds_and_rates(cli, flags, bound, rate):
    told = cli(f"sample {flags} --method rejection --explain --seed 1 -n 50000").err
    assert float(re.search(r"bound c: (\S+)", told)[1]) == pytest.approx(bound, rel=1e-5)
    assert float(re.search(r"/c: (\S+)", told)[1]) == pytest.approx(rate, rel=1e-3)
    measured, trials = re.search(r"\nacceptance rate: (\S+) over (\S+)", told).groups()
    error = (rate * (1 - rate) / int(trials.replace(",", ""))) ** 0.5
    assert float(measured) == pytest.approx(rate, abs=5 * error)


def test_a_trial_takes_a_candidate_and_then_its_test(cli):
    line = "sample custom --pdf '6*x*(1-x)' --low 0 --high 1 --bound 1.5 --uniforms -"
    assert cli(line, stdin="0.1 0.37  0.1 0.35  0.5 0.99").numbers() == pytest.approx([0.1, 0.5])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (HUMP, {"bound": 1}, "bound 1 is too small: at 0.5 the density is 1.5 times"),
        (HUMP, {"bound": 1e9}, "hopeless"),
        (HUMP, {"bound": -1}, "must be a finite number > 0"),
        (HUMP, {"proposal": "uniform(0, 0.9)"}, r"misses part of the support.* give 0\.9"),
        ("normal()", {"proposal": "exp"}, r"misses part of the support.* give -"),
        ("poisson(3)", {"proposal": "geometric(0.25)"}, "can give 0,"),
        ("poisson(3)", {"proposal": "randint(0, 10)"}, "can give 11,"),
        ("cauchy()", {"proposal": "normal"}, r"too light a tail.* at -?\d"),
        ("normal()", {"proposal": "normal(0, 0.95)"}, "too light a tail"),
        ("normal()", {"proposal": "normal(0, 0.95)", "bound": 1000}, "too light a tail"),
        ("gamma(2)", {"proposal": "exp"}, "too light a tail"),
        ("gamma(0.5)", {}, "has a pole"),
        ("normal()", {"proposal": "normal(0, 1e7)"}, "hopeless"),
        ("gamma(2)", {"bound": 2}, "bound needs the proposal"),
        ("poisson(3)", {"proposal": "exp"}, "is discrete"),
        ("normal() + normal()", {}, "needs a density"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.sample(text, seed=1, method="rejection", **options)


def test_a_draw_that_passes_the_bound_is_an_error():
    law = ByRejection(parse_law(HUMP))
    law.log_bound = np.log(1.4)  # as if the search had missed the peak
    with pytest.raises(UsageError, match=r"that was found is too small: at 0\.[45]"):
        law.sampler(Supply.NATIVE).draw(trial_source(), 1000)


@pytest.mark.parametrize(
    "flags", ["custom --pdf '6*x*(1-x)' --low 0 --high 1", "gamma --shape 2", "poisson --rate 3"]
)
def test_golden(cli, flags):
    check_golden(cli, "custom", f"sample {flags} --method rejection")
