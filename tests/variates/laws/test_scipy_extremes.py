"""A law that SciPy's own sampler draws is drawn, even where SciPy's cdf or density fails."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from rvgen.core.errors import RunError
from tests.variates.laws.grid import ALPHA, draw, make, native

CASES = [
    ("geninvgauss", (250, 1.8)),
    ("geninvgauss", (-690, 1.5)),
    ("geninvgauss", (2, 1e6)),
    ("norminvgauss", (100001.25, 500)),
    ("norminvgauss", (375, 150)),
    ("genhyperbolic", (250, 1.8, 0.5)),
    ("genhyperbolic", (2, 3000, -900)),
    ("nct", (4200, 72)),
    ("nct", (14, 72)),
    ("recipinvgauss", (0.002,)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "args"), CASES, ids=str)
def test_the_sample_is_like_scipys(name, args):
    theirs = getattr(stats, name).rvs(*args, size=5000, random_state=1)
    ours = draw(make(f"scipy.{name}", *args), 5000)
    assert stats.ks_2samp(ours, theirs).pvalue > ALPHA
    assert stats.ks_2samp(ours + 0.25 * ours.std(), theirs).pvalue < ALPHA


def test_medians():
    assert make("scipy.geninvgauss", 250, 1.8).quantile(0.5) == pytest.approx(277.411, abs=5e-4)
    law = make("scipy.norminvgauss", 100001.25, 500, scale=10)
    assert law.quantile(0.5) == pytest.approx(0.05, abs=5e-6)


def test_moments_whose_formulas_overflow_in_scipy():
    first, second = (float(mp.besselk(250 + j, 1.8) / mp.besselk(250, 1.8)) for j in (1, 2))
    assert make("scipy.geninvgauss", 250, 1.8).moments() == pytest.approx(
        (first, second - first**2), rel=1e-9
    )


@pytest.mark.parametrize("p", [-1.5, 49, 52, -60])
def test_a_density_made_here_is_scipys(p):
    law = make("scipy.genhyperbolic", p, 6, 2)
    x = law.quantile(np.array([0.001, 0.5, 0.999]))
    np.testing.assert_allclose(law.density(x), stats.genhyperbolic.pdf(x, p, 6, 2), rtol=1e-8)


def test_a_cdf_that_fails_for_some_rows_gives_no_sample():
    law = make("scipy.recipinvgauss", np.array([0.5, 0.002]))
    with pytest.raises(RunError, match="gives NaN"):
        draw(law, 2, "inverse", native())
