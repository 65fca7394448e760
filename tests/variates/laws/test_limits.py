"""Where other generators go wrong: the right answer by every method, or a refusal, or a warning."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from rvgen.core.errors import RunError
from rvgen.core.source import Supply
from rvgen.variates.laws.derived.truncated import truncate
from rvgen.variates.laws.model import Watched
from rvgen.variates.methods.sampler import Inversion
from tests.variates.laws.grid import ALPHA, GRID, NAMES, TOP, draw, make, native

N = 40_000


def samples(law):
    methods = [m.name for m in law.methods().values() if m.exact and m.covers(law)]
    return [draw(law, N, method) for method in ("auto", *methods)]


def plausible(hits, chance):
    return stats.binomtest(int(np.sum(hits)), len(hits), chance).pvalue > ALPHA


def test_poisson_at_a_huge_rate_has_the_right_variance_and_odd_values():
    for x in samples(make("poisson", 1e16)):
        assert (x - 10**16).var() == pytest.approx(1e16, rel=0.04)
        assert (x - 10**16).mean() == pytest.approx(0, abs=5 * 1e8 / 200)
    assert plausible(draw(make("poisson", 1e16), N) % 2, 0.5)


@pytest.mark.parametrize(
    ("name", "args"),
    [
        ("poisson", (9e18,)),
        ("geometric", (1e-17,)),
        ("binomial", (TOP, 0.5)),
        ("negbinomial", (3, 1e-17)),
        ("hypergeometric", (10**18, 2 * 10**18, 10**18)),
        ("zipf", (0.5, 10**18)),
        ("logarithmic", (1 - 2**-53,)),
        ("betabinomial", (10**18, 2, 3)),
        ("randint", (-TOP - 1, TOP)),
    ],
)
def test_huge_counts_are_random_to_the_last_digit(name, args):
    x = draw(make(name, *args), N)
    assert stats.chisquare(np.bincount(x[np.abs(x + 0.0) > 1e13] % 16)).pvalue > ALPHA


def test_zipf_with_a_greatest_rank_keeps_its_head():
    for law in (make("zipf", 1.05, 10**18), truncate(make("zipf", 1.05), 1, 10**18)):
        for x in samples(law):
            assert plausible(x == 1, 0.04859 / (1 - 20 * 10**-0.9 * 0.04859))
    assert make("zipf", 1.05).density(1) == pytest.approx(0.04859, abs=5e-6)


def test_beta_with_tiny_shapes_is_half_at_each_end():
    for x in samples(make("beta", 1e-3, 1e-3)):
        assert plausible(x > 0.5, 0.5)
        assert np.mean((x < 0.01) | (x > 0.99)) > 0.99
        assert not (x == 0.5).any()


def test_binomial_with_a_tiny_chance():
    law = make("binomial", 5 * 10**10, 5e-17)
    assert law.moments()[0] == pytest.approx(2.5e-6)
    assert law.quantile(np.array([1 - 2.51e-6, 1 - 2.49e-6])).tolist() == [0, 1]
    for x in samples(make("binomial", 5 * 10**15, 5e-17)):
        assert plausible(x == 0, np.exp(-0.25))


def test_hypergeometric_from_a_huge_urn_is_binomial():
    for x in samples(make("hypergeometric", 2**40, 2**40, 10)):
        assert (
            stats.chisquare(np.bincount(x), stats.binom.pmf(range(11), 10, 0.5) * N).pvalue > ALPHA
        )


def test_invgauss_with_a_huge_mean_is_positive():
    for x in samples(make("invgauss", 1e8, 2.25)):
        assert x.min() > 0
        assert stats.kstest(x, stats.levy(0, 2.25).cdf).pvalue > ALPHA


def test_truncated_rows():
    x = draw(truncate(make("normal"), 100, 101), N)
    assert 100 <= x.min() <= x.max() <= 101
    assert x.mean() == pytest.approx(100.01, abs=3e-4)
    assert plausible(draw(truncate(make("poisson", 0.1), 0, 10), N) == 0, 0.9048)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("geometric --p 1e-30", "100% of the distribution is past what int64 holds"),
        ("geometric --p 1e-30 --method inverse", "int64"),
        ("geometric --p 1e-18", "0.0099%"),
        ("zipf --a 1.05", "--max"),
        ("zipf --a 1.05 --method inverse", "11%"),
        ("zipf --a 1", "--max"),
        ("poisson --rate 1e19", "int64"),
        ("poisson --rate 1e300 --method normal-approx", "int64"),
        ("negbinomial --r 2 --p 1e-19", "int64"),
        ("negbinomial --r 2 --p 1e-320", "int64"),
        ("beta --a 1e-310 --b 7", "too small for float64"),
        ("scipy.zipf --a 1.05", "int64"),
        ("scipy.yulesimon --alpha 0.1", "int64"),
        ("randint --low 0 --high 2^63", "int64"),
        ("hypergeometric --good 2^62 --bad 2^62 --draws 1", "int64"),
        ("erlang --k 2e6 --method convolution", "up to 1,000,000"),
        ("normal --method clt --terms 1e9", "1,000,000"),
        ("geometric --p 1e-9 --method trials", "p >= 1/1,000,000"),
        ("beta --a 0.5 --b 2 --method rejection", "a, b >= 1"),
        ("gamma --shape 2.5 --method convolution", "whole shape"),
        ("triangular --low 0 --mode 1 --high 5 --method convolution", "midway"),
        ("poisson --rate 1e15 --method alias", "fits in a table"),
    ],
)
def test_refusals(cli, flags, words):
    result = cli(f"sample {flags}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("gamma --shape 0.001", "47% of the distribution underflows to 0"),
        ("gamma --shape 0.001 --method inverse", "47%"),
        ("gamma --shape 0.001 --method marsaglia-tsang", "47%"),
        ("beta --a 1e-3 --b 1e-3", "48% of the distribution rounds to 1"),
        ("lognormal --meanlog -800", "100% of the distribution underflows"),
        ("normal --mean 1e17", "too narrow for float64"),
        ("cauchy --loc 1e17", "too narrow for float64"),
        ("gamma --shape 1e40", "too narrow for float64"),
        ("lognormal --meanlog -7 --sdlog 1e-300", "too narrow for float64"),
        ("weibull --shape 1e18", "too narrow for float64"),
        ("uniform --low 1e16 --high 1e16+4", "warning: uniform"),
        ("randint --low 1 --high 1e18 --method inverse", "53-bit"),
    ],
)
def test_warnings_are_given_once_with_the_share(cli, flags, words):
    result = cli(f"sample {flags} -n 70000 --seed 1 -f bin")
    assert result.code == 0
    assert result.err.count(words) == 1


@pytest.mark.parametrize("name", NAMES)
def test_ordinary_parameters_give_no_warning(name):
    source = native()
    for args in GRID[name][1]:
        draw(make(name, *args), 65_536, source=source)
    assert not source.log.warnings


def test_nan_never_gets_out():
    broken = Watched(make("normal"), Inversion(lambda u: np.where(u < 0.5, np.nan, u)))
    with pytest.raises(RunError, match="NaN"):
        broken.draw(native(), 100)


def test_ordinary_samples_do_not_load_scipy():
    cases = {name: GRID[name][1][0] for name in NAMES}
    script = f"""
import sys
from rvgen.core.source import Supply
from rvgen.variates.engines.native import trial_source
from rvgen.variates.laws.model import law_model
from rvgen.variates.laws.registry import find_law
for name, args in {cases}.items():
    law_model(find_law(name)(*args), {Supply.NATIVE}).draw(trial_source(), 65536)
    assert "scipy" not in sys.modules, name
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sample t --df 0.01", "0.08% of the distribution is past what float64"),
        ("sample t --df 0.01 --method inverse", "0.08% of the distribution"),
        ("sample pareto --shape 0.001", "49% of the distribution"),
        ("sample lognormal --meanlog 800", "100% of the distribution"),
        ("sample 'exp(abs(1000 * normal()))'", "48% of the values"),
        ("sample 'factorial(randint(170, 171))'", "50% of the values"),
        ("table x='10.0 ^ (row() + 300)'", "past what float64"),
        ("mvt --df 0.005 --sigma '1,0;0,0'", "2.8% of the values"),
    ],
)
def test_values_past_float64_are_refused(cli, line, words):
    result = cli(f"{line} -n 70000 --seed 1")
    assert (result.code, result.out) == (2, "") and words in result.err


def test_a_rare_value_past_int64_stops_the_run(cli):
    assert cli("sample geometric --p 1.6e-18 -n 1000 --seed 1")[::2] == (0, "")
    result = cli("sample geometric --p 1.6e-18 -n 1e8 --seed 1 -f bin -o /dev/null")
    assert result.code == 1 and "past what int64 holds" in result.err
