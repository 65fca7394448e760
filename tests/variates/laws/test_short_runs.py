"""A short run draws only its own rows where it can, and they are the first rows of a long one."""

import numpy as np
import pytest

import rvgen
from rvgen.core.errors import RvgenError
from rvgen.core.source import Supply
from tests.variates.laws.grid import EXTREME, ORDINARY, make, native

pytestmark = pytest.mark.filterwarnings("ignore::rvgen.RvgenWarning")
ROWS = 3001


def samplers_by_row(law):
    for method in law.methods():
        try:
            sampler = law.sampler(Supply.NATIVE, method)
        except RvgenError:
            continue
        if sampler.by_row:
            yield method, sampler


def splits(sampler, first):
    source = native()
    with np.errstate(all="ignore"):
        parts = [sampler.draw(source, first), sampler.draw(source, ROWS - first)]
        return np.array_equal(np.concatenate(parts), sampler.draw(native(), ROWS), equal_nan=True)


@pytest.mark.parametrize(("name", "args"), ORDINARY + EXTREME)
def test_a_sampler_by_row_gives_the_same_values_in_two_parts(name, args):
    for method, sampler in samplers_by_row(make(name, *args)):
        assert splits(sampler, 1) and splits(sampler, 37), method


def test_a_sampler_of_two_requests_would_be_caught():
    assert not splits(make("gamma", 0.5, 1).sampler(Supply.NATIVE), 37)


@pytest.mark.parametrize("method", ["auto", "inverse"])
@pytest.mark.parametrize(
    "expression",
    [
        "truncate(gamma(2.5), 1, 9)",
        "mix([0.4, 0.6], normal(), gamma(3))",
        "max_of(5, beta(2, 3))",
        "exp(t(4) / 9)",
        "pdf(x * (1 - x), low=0, high=1)",
        "cdf(x^3, low=0, high=1)",
        "pmf(1 / k^3, low=1)",
        "empirical([1.5, 2, 9])",
        "scipy.burr(3, 2)",
    ],
)
def test_a_short_run_is_the_start_of_a_long_one(expression, method):
    long = rvgen.sample(expression, 70_000, seed=3, method=method)
    for n, skip in ((3, 0), (700, 0), (5, 66_000)):
        short = rvgen.sample(expression, n, seed=3, method=method, skip=skip)
        assert short.tolist() == long[skip : skip + n].tolist()
