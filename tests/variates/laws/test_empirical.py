import pickle

import numpy as np
import pytest
from scipy import stats

from rvgen.core.source import Supply
from rvgen.variates.laws.families.empirical import Empirical
from rvgen.variates.laws.model import law_model
from tests.golden import check_golden

DATA = [7, 1, 2, 2, 12]
# Each fit test rejects a right sample with this probability.
FALSE_ALARM = 1e-4


@pytest.fixture
def sample(cli):
    def run(flags, data=DATA):
        with open("data.txt", "w") as file:
            print(*data, sep="\n", file=file)
        return cli(f"sample empirical --data data.txt {flags}")

    return run


@pytest.mark.parametrize("method", ["auto", "resample", "inverse"])
def test_observations_come_back_as_integers_in_their_shares(sample, method):
    lines = sample(f"--method {method} -n 100000 --seed 1").lines
    counts = [lines.count(value) for value in ("1", "2", "7", "12")]
    assert sum(counts) == 100_000
    assert stats.chisquare(counts, [20_000, 40_000, 20_000, 20_000]).pvalue > FALSE_ALARM
    # The noncentrality against these shares is 163, and the critical value 21.
    assert stats.chisquare(counts, [21_500, 38_500, 20_000, 20_000]).pvalue < FALSE_ALARM


def test_labels_and_large_integers_are_kept(sample):
    assert set(sample("-n 50 --seed 1", ["007", "b", "b"]).lines) == {"007", "b"}
    assert sample("-n 1", [2**63 - 1]).lines == [str(2**63 - 1)]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("inverse", "1 1 2 2 2 7 12"),
        ("resample", "7 1 1 2 2 2 12"),
        ("interpolate", "1.0 1.8 2.0 2.0 4.0 7.0 12.0"),
    ],
)
def test_each_uniform_goes_where_it_should(sample, tmp_path, method, expected):
    (tmp_path / "u").write_text("0 0.2 0.25 0.5 0.6 0.75 1")
    found = sample(f"--method {method} --uniforms u").numbers()
    assert found == pytest.approx(np.array(expected.split(), float))


def test_interpolation_is_the_usual_sample_quantile():
    data = np.random.default_rng(1).gamma(2, size=40)
    law, u = Empirical(data).for_method("interpolate"), np.linspace(0, 1, 100_001)
    x = law.quantile(u)
    assert np.allclose(x, np.quantile(data, u))
    assert np.allclose(law.cdf(x), u)
    assert law.moments() == pytest.approx((x.mean(), x.var()), rel=1e-3)
    assert law.density(x[500]) == pytest.approx(1e-5 / (x[501] - x[500]))


def kde_cdf(bandwidth):
    return lambda x: stats.norm.cdf(x[:, np.newaxis], DATA, bandwidth).mean(axis=1)


# R gives bw.nrd0(c(7, 1, 2, 2, 12)) = 2.433962.
@pytest.mark.parametrize(("flags", "bandwidth"), [("", 2.433962), ("--bandwidth 0.5", 0.5)])
def test_kde_draws_from_the_kernel_estimate(sample, flags, bandwidth):
    x = sample(f"--method kde {flags} -n 50000 --seed 1").numbers()
    assert stats.kstest(x, kde_cdf(bandwidth)).pvalue > FALSE_ALARM
    assert stats.kstest(x, kde_cdf(1.25 * bandwidth)).pvalue < FALSE_ALARM


def test_kde_takes_one_uniform_for_the_observation_and_one_for_the_noise(sample, tmp_path):
    (tmp_path / "u").write_text("0.1 0.5\n0.9 0.975\n")
    x = sample("--method kde --bandwidth 2 --uniforms u").numbers()
    assert x == pytest.approx([7, 12 + 2 * 1.959964])


def test_reports_get_the_smoothed_law():
    model = pickle.loads(pickle.dumps(law_model(Empirical(DATA), Supply.NATIVE, "kde")))
    law, mean, variance = model.theory()[0]
    assert (mean, variance) == pytest.approx((4.8, np.var(DATA) + 2.433962**2))
    u = np.array([1e-12, 0.3, 0.999])
    assert kde_cdf(law.bandwidth)(law.quantile(u)) == pytest.approx(u, rel=1e-6)
    assert law.sf(law.upper_quantile(u)) == pytest.approx(u, rel=1e-6)
    tied = law_model(Empirical(DATA), Supply.NATIVE, "interpolate").theory()[0]
    assert (tied.law, tied.mean) == (None, pytest.approx(4.375))


@pytest.mark.parametrize(
    ("flags", "data", "message"),
    [
        ("", [], "holds no values"),
        ("", [1, "inf"], "must be finite, not inf"),
        ("", [2**63], "int64"),
        ("", ["a,b", "1,2"], "--column"),
        ("--method kde", ["a", "b"], "needs numbers"),
        ("--method kde", [3, 3], "give --bandwidth"),
        ("--method kde --bandwidth 0", DATA, "bandwidth must be"),
        ("--bandwidth 1", DATA, "no meaning for --method resample"),
        ("--method interpolate", [3], "two or more numbers"),
        ("--method interpolate", [-1e308, 1e308], "range must fit"),
    ],
)
def test_refusals(sample, flags, data, message):
    result = sample(flags, data)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize("method", ["auto", "inverse", "interpolate", "kde"])
def test_golden(cli, sample, method):
    sample("-n 0")
    check_golden(cli, "empirical", f"sample empirical --data data.txt --method {method}")
