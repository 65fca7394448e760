"""Every law at extreme parameters, against the cdf that exact.py works out in mpmath."""

import numpy as np
import pytest

from rvgen.variates.laws.registry import LAWS
from tests.variates.laws.exact import CDFS, exact_cdf
from tests.variates.laws.grid import ALPHA, EXTREME, LEVELS, draw, edges_of, fit, make

CASES = [*EXTREME, ("empirical", ([-1e300, 1e-300, 1e-300, 1.0, 1e300],))]
# As a share of the nearer tail.
TOLERANCE = 2e-5


def agrees(cdf, truth):
    truth = np.array(truth)
    return bool(np.all(np.abs(cdf - truth) <= TOLERANCE * np.minimum(truth, 1 - truth) + 1e-15))


def test_every_law_has_a_reference_and_extreme_parameters():
    assert set(LAWS) == set(CDFS) == {name for name, _ in CASES}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "args"), CASES, ids=str)
def test_the_cdf_and_the_quantiles(name, args):
    law = make(name, *args)
    edges = edges_of(law)
    truth = exact_cdf(name, args, edges)
    assert agrees(law.cdf(edges), truth), law.cdf(edges) - truth
    assert agrees(1 - law.sf(edges), truth)
    if not law.discrete:
        x = law.quantile(LEVELS)
        levels, x = (v[np.isin(x, edges)] for v in (LEVELS, x))
        # A quantile is off by its own rounding too.
        rounding = np.exp(law.log_density(x) + np.log(4 * np.spacing(np.abs(x))))
        misses = np.abs(levels - exact_cdf(name, args, x))
        assert np.all(misses <= TOLERANCE * np.minimum(levels, 1 - levels) + rounding)


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.usefixtures("keep_inf")
@pytest.mark.slow
def test_a_law_that_is_slightly_off_is_rejected(name):
    """The larger of two draws, taken now and then in place of one, has the cdf F - share F(1-F)."""
    laws = [(args, make(name, *args)) for case, args in CASES if case == name]
    if name == "bernoulli":  # its extremes have one value
        laws = [((0.3,), make(name, 0.3))]
    args, law = max(laws, key=lambda pair: len(edges_of(pair[1])))
    edges = edges_of(law)
    cdf, truth = law.cdf(edges), exact_cdf(name, args, edges)
    assert not agrees(cdf - 1e-4 * cdf * (1 - cdf), truth)
    x, other = draw(law, 60_000).reshape(2, -1)
    assert fit(x, edges, truth) > ALPHA
    x[:4500] = np.maximum(x, other)[:4500]
    assert fit(x, edges, truth) < ALPHA
