import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from rvgen.core.errors import UsageError
from rvgen.variates.vectors.covariance import (
    DECOMPOSITIONS,
    ar1_correlations,
    equal_correlations,
    factor,
    nearest_correlations,
)

CORRELATIONS = np.array([[1, 0.5, 0.3], [0.5, 1, 0.6], [0.3, 0.6, 1]])
SINGULAR = np.array([[1, 1, 0.8], [1, 1, 0.8], [0.8, 0.8, 1]])


def test_cholesky_is_the_textbook_upper_triangle():
    result = factor(np.array([[4.0, 12], [12, 37]]))
    assert result.q.tolist() == [[2, 6], [0, 1]]
    assert (result.decomp, result.rank) == ("chol", 2)


@pytest.mark.parametrize("decomp", ["eigen", "svd"])
def test_repeated_eigenvalues_give_the_one_symmetric_root(decomp):
    small, large = np.sqrt(0.3), np.sqrt(0.3 + 5 * 0.7)
    root = small * np.eye(5) + (large - small) / 5
    assert_allclose(factor(equal_correlations(5, 0.7), decomp).q, root, atol=1e-14)


@pytest.mark.parametrize("decomp", DECOMPOSITIONS)
@pytest.mark.parametrize("sd", [(1e-8, 1, 1e8), (1e8, 1e-8, 1), (1, 1e5, 3), (1e-140, 1e140, 1)])
def test_badly_scaled_columns_keep_their_sds(decomp, sd):
    q = factor(CORRELATIONS * np.outer(sd, sd), decomp).q / sd
    assert_allclose(q.T @ q, CORRELATIONS, atol=1e-12)


def test_a_moderately_scaled_matrix_still_gets_the_symmetric_root():
    sd = np.array([1e5, 1, 300])
    eigen, svd = (factor(CORRELATIONS * np.outer(sd, sd), name).q for name in ("eigen", "svd"))
    assert_allclose(eigen, eigen.T, atol=1e-8)
    assert_allclose(eigen / sd, svd / sd, atol=1e-9)


@settings(max_examples=150)
@given(st.integers(1, 8), st.integers(0, 8), st.integers(0, 30), st.integers(0, 2**32))
def test_any_semidefinite_matrix_is_factored(dim, rank, decades, seed):
    rng = np.random.default_rng(seed)
    root = rng.standard_normal((rank, dim)) * 10 ** rng.uniform(-decades, decades, dim)
    sigma = root.T @ root
    sd = np.sqrt(sigma.diagonal())
    for decomp in ("auto", "eigen", "svd"):
        result = factor(sigma, decomp)
        assert (np.abs(result.q.T @ result.q - sigma) <= 1e-11 * np.outer(sd, sd)).all()
        assert (result.rank, result.warnings) == (min(rank, dim), ())


def test_a_singular_matrix_takes_the_root_and_cholesky_names_eigen():
    result = factor(SINGULAR)
    assert (result.decomp, result.rank) == ("eigen", 2)
    assert result.q[:, 0].tolist() == result.q[:, 1].tolist()
    with pytest.raises(UsageError, match=r"rank 2 of 3.*--decomp eigen"):
        factor(SINGULAR, "chol")


def test_a_nearly_singular_matrix_is_not_taken_for_singular():
    assert factor(equal_correlations(2, 1 - 1e-12), "chol").rank == 2


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 0.9], [0, 1]], "row 1, column 2 is 0.9, but row 2, column 1 is 0"),
        ([[1e-20, 9e-21], [0, 1e-20]], "not symmetric"),
        ([[0.3, 0.5], [0.5, 0.4]], "eigenvalue -0.1525; row 1, column 2 is 0.5"),
        (equal_correlations(3, 0.9) * [[1, 1, -1], [1, 1, 1], [-1, 1, 1]], "eigenvalue -0.8"),
        (
            [[1e16, 0, 0], [0, 1e-16, 2e-16], [0, 2e-16, 1e-16]],
            "correlations have the eigenvalue -1",
        ),
        ([[0, 1e-9], [1e-9, 1]], "allow at most 0"),
        ([[1e-300, 1e300], [1e300, 1e-300]], "not positive semidefinite"),
        ([[1, 0], [0, -2]], "negative variance: row 2, column 2 is -2"),
        ([[1, np.nan], [np.nan, 1]], "finite numbers, but row 1, column 2 is nan"),
        ([[1, 2, 3], [4, 5, 6]], "square.*not 2 by 3"),
    ],
)
def test_refusals_name_the_fault(matrix, message):
    with pytest.raises(UsageError, match=message):
        factor(np.array(matrix))


@pytest.mark.parametrize(("a", "b"), [(0.333, 0.3333), (-2 / 3, -0.667), (0.1235, 0.12345)])
def test_one_number_typed_to_two_lengths_passes(a, b):
    assert factor(np.array([[1, a], [b, 1]])).sigma[0, 1] == pytest.approx((a + b) / 2)


@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5004), (0.333, 0.3337), (0.3331, 0.3333)])
def test_close_numbers_that_rounding_does_not_explain_are_refused(a, b):
    with pytest.raises(UsageError, match="not symmetric"):
        factor(np.array([[1, a], [b, 1]]))


def test_asymmetry_from_rounding_passes():
    result = factor(np.array([[4, 1.2], [1.2000001, 1.5]]))
    assert result.sigma[0, 1] == result.sigma[1, 0] == pytest.approx(1.20000005)


def test_a_singular_matrix_saved_with_six_digits_passes_with_a_warning():
    result = factor(np.array([[2, 2.44949], [2.44949, 3]]))
    assert result.rank == 1
    assert "rounding" in result.warnings[0]


def test_the_nearest_correlations_are_those_of_highams_example():
    nearest = nearest_correlations(np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]]))
    assert_allclose(nearest[0], [1, 0.7607, 0.1573], atol=5e-5)


def test_a_repair_keeps_the_variances_and_is_optimal():
    rng = np.random.default_rng(1)
    matrix = np.triu(rng.uniform(-1, 1, (30, 30)), 1)
    matrix += matrix.T + np.eye(30)
    sd = 10 ** rng.uniform(-6, 6, 30)
    result = factor(matrix * np.outer(sd, sd), nearest=True)
    mended = (result.q / sd).T @ (result.q / sd)
    assert_allclose(mended.diagonal(), 1, atol=1e-12)
    # The optimum is where the change, off its diagonal, is a semidefinite matrix orthogonal to it.
    change = mended - matrix
    change -= np.diag((change @ mended).diagonal())
    assert_allclose(change @ mended, 0, atol=1e-9)
    assert np.linalg.eigvalsh(change)[0] > -1e-9


@pytest.mark.parametrize("rho", [-1, -0.5, 0, 0.9, 1])
def test_ar1_correlations(rho):
    k = np.arange(5)
    assert_allclose(ar1_correlations(5, rho), float(rho) ** np.abs(k - k[:, None]))
