from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from tests.variates.vectors.checks import ALPHA, averages, fits, typed

SIGMA = np.array([[4, 1.2, -1], [1.2, 1.5, 0.3], [-1, 0.3, 2]])
GIVEN = f"--sigma {typed(SIGMA)}"
DIRECTION = np.array([1, -2, 0.5])


def along(matrices, direction=DIRECTION):
    return direction @ matrices @ direction


@pytest.mark.parametrize(
    ("df", "options"),
    [(2.1, ""), (5, ""), (5, "--method direct"), (2, ""), (1, ""), (4.5, "--engine minstd")],
)
def test_means_variances_and_quadratic_forms(draw, df, options):
    w = draw(f"wishart --df {df} {GIVEN} {options}")
    variances = df * (SIGMA**2 + np.outer(SIGMA.diagonal(), SIGMA.diagonal()))
    assert w.shape == (20_000, 3, 3)
    assert np.array_equal(w, w.transpose(0, 2, 1))
    assert averages(w, df * SIGMA)
    assert averages((w - df * SIGMA) ** 2, variances)
    assert not averages((w - df * SIGMA) ** 2, 1.25 * variances)
    assert fits(along(w) / along(SIGMA), stats.chi2(df))
    assert not fits(along(w) / along(SIGMA), stats.chi2(1.08 * df))


def test_bartlett_agrees_with_direct(draw):
    def spectra(options, seed):
        return np.linalg.eigvalsh(draw(f"wishart {GIVEN} {options}", 10_000, seed))

    bartlett, direct = spectra("--df 4", 1), spectra("--df 4 --method direct", 2)
    assert stats.ks_2samp(bartlett, direct).pvalue.min() > ALPHA / 3
    assert stats.ks_2samp(spectra("--df 4.3", 1), direct).pvalue.min() < ALPHA / 3


def test_a_whole_df_below_the_dimension_gives_that_rank(draw):
    assert set(np.linalg.matrix_rank(draw("wishart --df 2 --dim 5", 100), tol=1e-10)) == {2}


def test_a_df_just_above_d_minus_1_is_valid(draw):
    w = draw("wishart --df 1.1 --dim 2")
    assert fits(w[:, 1, 1], stats.chi2(1.1))


@pytest.mark.parametrize("dim", [1, 40])
def test_the_least_and_a_large_dimension(draw, dim):
    w = draw(f"wishart --df 45 --dim {dim}", 200)
    assert w.shape == (200, dim, dim)
    assert fits(np.einsum("ijj->ij", w).ravel(), stats.chi2(45))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bartlett", "direct"])
def test_the_inverse_is_wishart_with_the_inverse_scale(draw, method):
    x = draw(f"wishart --df 12 {GIVEN} --inverse --method {method}")
    assert averages(x, SIGMA / (12 - 3 - 1))
    assert fits(along(np.linalg.inv(x)) / along(np.linalg.inv(SIGMA)), stats.chi2(12))
    assert fits(along(SIGMA) / along(x), stats.chi2(10))
    assert not fits(along(SIGMA) / along(x), stats.chi2(10.5))


def test_entries_are_named_by_row_and_column(cli):
    Path("scale.csv").write_text("a,b\n1,0\n0,1\n")
    assert cli("wishart --df 2 --sigma scale.csv -n 0").out == "a_a,a_b,b_a,b_b\n"
    assert cli("wishart --df 2 --dim 2 -n 0").out == "w1_1,w1_2,w2_1,w2_2\n"


def test_underflow_is_told(cli):
    assert "69% of the variances underflow" in cli("wishart --df 0.001 --dim 1").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--df 1.5 --dim 3", "a whole --df from 1, or any --df above 2"),
        ("--df 0 --dim 1", "not 0"),
        ("--df 2 --dim 3 --method bartlett", "--method direct"),
        ("--df 3.5 --dim 3 --method direct", "--method bartlett"),
        ("--df 1e12 --dim 3 --method direct", "up to 3,333,333"),
        ("--df 2 --dim 3 --inverse", "--inverse needs --df above 2"),
        ("--df 5 --dim 2 --rho 1 --inverse", "singular"),
        ("--df 1.001 --dim 2 --inverse", "70% of these matrices"),
        ("--df 1e200 --sigma 1e200", "too large for float64"),
    ],
)
def test_bad_input_is_refused_before_any_row(cli, options, message):
    result = cli(f"wishart {options}")
    assert (result.code, result.out) == (2, "")
    assert message in result.err
