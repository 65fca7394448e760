"""The fit check keeps its false-alarm rate, and has power."""

import numpy as np
import pytest
from scipy import stats

from rvgen.language.parse import parse_law
from rvgen.reports.goodness import p_values
from rvgen.reports.goodness.goodness_of_fit import fit
from rvgen.reports.goodness.reference_sample import Reference
from rvgen.reports.statistics import batches

ALPHA = 0.001


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def law(text):
    return parse_law(text).theory().law


def failures(verdict):
    return {outcome.name for outcome in verdict.outcomes if outcome.p < ALPHA * outcome.share}


def written(values, form):
    return np.array([float(form % value) for value in values])


@pytest.mark.parametrize(
    ("text", "draw"),
    [
        ("normal()", lambda rng: rng.normal(size=500)),
        ("exponential(1)", lambda rng: rng.exponential(size=5)),
        ("normal()", lambda rng: rng.normal(size=2000).round(1)),
        ("poisson(3)", lambda rng: rng.poisson(3, 100)),
        ("bernoulli(0.002)", lambda rng: rng.binomial(1, 0.002, 300)),
        (None, lambda rng: np.maximum(rng.normal(size=1000), 0)),
    ],
)
@pytest.mark.slow
def test_the_verdict_keeps_its_false_alarm_rate(text, draw, rng):
    """At a true rate of 0.1, over 24 alarms in 120 runs have a chance of 0.0004."""
    known = text and law(text)
    runs = (fit(draw(rng), known or Reference(draw(rng))).p_value for _ in range(120))
    assert sum(p < 0.1 for p in runs) <= 24


@pytest.mark.parametrize(
    ("right", "wrong", "draw"),
    [
        ("gamma(2)", "gamma(2.04)", lambda rng, n: rng.gamma(2, size=n)),
        ("normal()", "normal(0, 1.015)", lambda rng, n: rng.normal(size=n)),
        ("normal()", "normal(0.02, 1)", lambda rng, n: rng.normal(size=n).round(1)),
        ("poisson(100)", "poisson(100.2)", lambda rng, n: rng.poisson(100, n)),
        ("t(30)", "normal(0, sqrt(30/28))", lambda rng, n: rng.standard_t(30, n)),
    ],
)
def test_a_slightly_wrong_law_fails(right, wrong, draw, rng):
    values = draw(rng, 100_000)
    assert fit(values, law(right)).p_value > ALPHA > fit(values, law(wrong)).p_value


def test_a_tail_that_is_cut_short_fails(rng):
    values = rng.normal(size=100_000)
    assert "tail counts" in failures(fit(values[values < 3.2], law("normal()")))


@pytest.mark.parametrize(
    ("text", "intruder", "test"),
    [
        ("normal()", 9, "extremes"),
        ("normal()", np.inf, "extremes"),
        ("uniform()", 1.000001, "impossible values"),
        ("exponential(1)", -1e-9, "impossible values"),
        ("poisson(3)", 2.5, "impossible values"),
        ("categorical([1, 2, 4])", 3, "impossible values"),
        ("categorical([0.5, 1.25])", 0.75, "impossible values"),
        ("mix([0.5, 0.5], uniform(0, 1), uniform(2, 3))", 1.5, "impossible values"),
    ],
)
@pytest.mark.parametrize("batch", [4096, 1 << 20])
def test_one_wrong_value_fails(text, intruder, test, batch, rng, monkeypatch):
    monkeypatch.setattr(batches, "MOST_ROWS", batch)
    known = law(text)
    values = known.quantile(rng.random(10_000)).astype(float)
    assert fit(values, known).p_value > ALPHA
    values[5000] = intruder
    assert test in failures(fit(values, known))


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("normal()", "%.0f"),
        ("uniform()", "%.1f"),
        ("gamma(0.001)", "%.3f"),
        ("gamma(0.001)", "%.4g"),
        ("gamma(0.001)", "%.17g"),
        ("beta(0.001, 0.001)", "%.17g"),
        ("pareto(0.1)", "%.3f"),
        ("cauchy()", "%.2g"),
        ("categorical([1/3, 2/3, 5])", "%.2f"),
    ],
)
def test_rounding_and_underflow_are_no_misfit(text, form, rng):
    known = law(text)
    with np.errstate(all="ignore"):
        values = written(known.quantile(rng.random(20_000)), form)
    assert fit(values, known).p_value > ALPHA


def test_single_precision_is_no_misfit(rng):
    values = rng.uniform(0.09999, 0.1, 20_000).astype(np.float32)
    assert fit(values, law("uniform(0.09999, 0.1)")).p_value > ALPHA


def test_a_coin_does_not_pass_for_a_rounded_uniform(rng):
    assert fit(rng.integers(2, size=1000), law("uniform()")).p_value < ALPHA


def test_the_distance_is_that_of_scipy(rng):
    values = rng.normal(size=5000)
    ours, theirs = fit(values, law("normal()")).outcomes[0], stats.kstest(values, "norm")
    assert ours.statistic == pytest.approx(theirs.statistic, abs=1e-12)
    assert ours.p == pytest.approx(theirs.pvalue, abs=0.01)


def test_two_samples_tell_a_slight_difference(rng):
    reference = Reference(rng.gamma(2, size=400_000))
    assert fit(rng.gamma(2, size=50_000).round(2), reference).p_value > ALPHA
    assert fit(rng.gamma(2.06, size=50_000), reference).p_value < ALPHA


def test_the_pooling_of_cells_does_not_hang_on_a_last_bit():
    counts, chances = np.full(100, 1000), np.full(100, 0.01)
    for towards in (0, 1):
        nudged = np.nextafter(np.nextafter(chances, towards), towards)
        assert p_values.chi_square(counts, nudged, np.inf, atoms=False)[1] == 99
