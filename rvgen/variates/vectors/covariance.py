"""Covariance and correlation matrices: building, checking and repairing them.

Every check works on the correlations, so that the units of a column never decide it.
"""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError, format_number

Names = Sequence[str] | None
MAX_DIM = 10_000
# How far a correlation may be from its mirror image: a unit in the sixth significant digit.
ROUNDING = 1e-5
# They may be up to this far apart if one is the other rounded to at least LEAST_DIGITS digits.
TYPED_ROUNDING = 1e-3
LEAST_DIGITS = 3
MAX_REPAIR_STEPS = 500


def entry(matrix: Floats, i: int, j: int, names: Names = None) -> str:
    """An entry as a message should quote it."""
    place = f"row {i + 1}, column {j + 1}" + (f" ({names[i]}, {names[j]})" if names else "")
    return f"{place} is {format_number(matrix[i, j])}"


def largest_at(sizes: Floats) -> tuple[int, int]:
    """The row and column of the largest size; of those equal up to rounding, the first."""
    return divmod(int(np.argmax(sizes >= sizes.max() * (1 - 1e-9))), len(sizes))


def scaled(matrix: Floats, sd: Floats) -> Floats:
    """The matrix in units of `sd`. A column with no variance keeps its units."""
    unit = np.where(sd > 0, sd, 1.0)
    with np.errstate(over="ignore"):
        result = matrix / unit
        result /= unit[:, np.newaxis]
    return result


def symmetrised(matrix: Floats, what: str, names: Names = None) -> Floats:
    """A square, finite matrix with no negative variance, rid of the asymmetry of rounding."""
    matrix = np.array(matrix, np.float64, copy=None, ndmin=2)
    if matrix.shape != (len(matrix),) * 2 or not matrix.size:
        raise UsageError(
            f"{what} must be a square matrix, such as '4,1;1,2', "
            f"not {' by '.join(map(str, matrix.shape))}"
        )
    if len(matrix) > MAX_DIM:
        raise UsageError(f"{what} may have {MAX_DIM:,} rows, not {len(matrix):,}")
    if np.count_nonzero(np.isfinite(matrix)) < matrix.size:
        i, j = np.argwhere(~np.isfinite(matrix))[0]
        raise UsageError(f"{what} must hold finite numbers, but {entry(matrix, i, j, names)}")
    variances = matrix.diagonal()
    if np.count_nonzero(variances < 0):
        i = int(np.argmin(variances))
        raise UsageError(f"{what} has a negative variance: {entry(matrix, i, i, names)}")
    if not np.count_nonzero(matrix != matrix.T):
        return matrix
    half = matrix / 2
    gaps = scaled(np.abs(half - half.T), np.sqrt(variances))
    gaps[gaps <= ROUNDING / 2] = 0.0
    if gaps.max() <= TYPED_ROUNDING / 2:
        for i, j in np.argwhere(np.triu(gaps)).tolist():
            if not _one_is_rounded(float(matrix[i, j]), float(matrix[j, i])):
                break
            gaps[i, j] = gaps[j, i] = 0.0
    if gaps.any():
        i, j = largest_at(gaps)
        raise UsageError(
            f"{what} is not symmetric: {entry(matrix, i, j, names)}, "
            f"but {entry(matrix, j, i, names)}"
        )
    return half + half.T


def _one_is_rounded(a: float, b: float) -> bool:
    """Whether they are one number typed to two lengths, as 0.333 and 0.3333 are."""
    short, long = sorted(
        (Decimal(format_number(a)), Decimal(format_number(b))),
        key=lambda x: len(x.as_tuple().digits),
    )
    _, digits, last = short.as_tuple()
    return len(digits) >= LEAST_DIGITS and 2 * abs(long - short) <= Decimal(1).scaleb(int(last))


def check_correlations(matrix: Floats, what: str, names: Names = None) -> Floats:
    """A symmetric matrix with ones on its diagonal."""
    matrix = symmetrised(matrix, what, names).copy()
    i = int(np.argmax(np.abs(matrix.diagonal() - 1)))
    if abs(matrix[i, i] - 1) > ROUNDING:
        raise UsageError(
            f"{what} must have ones on its diagonal, but {entry(matrix, i, i, names)}; "
            "a covariance matrix goes with --sigma"
        )
    np.fill_diagonal(matrix, 1.0)
    return matrix


def with_sds(correlations: Floats, sd: Floats) -> Floats:
    for value in sd:
        if value != 0 and not 1e-150 <= value <= 1e150:
            raise UsageError(f"--sd must be 0, or from 1e-150 to 1e150, not {format_number(value)}")
    return correlations * np.outer(sd, sd)


def equal_correlations(dim: int, rho: float) -> Floats:
    least = -1 / max(1, dim - 1)
    if not least <= rho <= 1:
        raise UsageError(
            f"--rho must be from {least:.6g} to 1 with {dim} columns, not {format_number(rho)}"
            + (": they cannot all oppose each other so strongly" if -1 <= rho < 0 else "")
        )
    matrix = np.full((dim, dim), rho)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def ar1_correlations(dim: int, rho: float) -> Floats:
    if not -1 <= rho <= 1:
        raise UsageError(f"--ar1 must be from -1 to 1, not {format_number(rho)}")
    powers = rho ** np.abs(np.arange(1.0 - dim, dim))
    # Subnormal numbers slow arithmetic a hundredfold, and products of these would be subnormal.
    powers[np.abs(powers) < 1e-100] = 0.0
    return np.lib.stride_tricks.sliding_window_view(powers, dim)[::-1].copy()


def without_negative_part(matrix: Floats) -> Floats:
    """The nearest positive semidefinite matrix (Higham 1988)."""
    values, vectors = np.linalg.eigh(matrix)
    vectors *= np.sqrt(np.maximum(values, 0.0))
    return np.asarray(vectors @ vectors.T)


def nearest_correlations(matrix: Floats) -> Floats:
    """The nearest correlation matrix in the Frobenius norm, by the dual problem of Malick (2004).

    It is the positive part of the matrix plus the one diagonal that leaves ones on that part's own.
    """
    from scipy.optimize import root

    def excess(shift: Floats) -> Floats:
        return without_negative_part(matrix + np.diag(shift)).diagonal() - 1

    options = {"fatol": 1e-13 * len(matrix), "ftol": 0.0, "maxfev": MAX_REPAIR_STEPS}
    shift = root(excess, np.zeros(len(matrix)), method="df-sane", options=options).x
    nearest = without_negative_part(matrix + np.diag(shift))
    result = scaled(nearest, np.sqrt(nearest.diagonal()))
    np.fill_diagonal(result, 1.0)
    return (result + result.T) / 2
