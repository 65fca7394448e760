"""Covariance and correlation matrices: building, checking, repairing and factoring them.

Every check works on the correlations, so that the units of a column never decide it.
"""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats, UsageError, format_number, rows_per_block, unknown

Names = Sequence[str] | None
MAX_DIM = 10_000
# How far a correlation may be from its mirror image: a unit in the sixth significant digit.
ROUNDING = 1e-5
# They may be up to this far apart if one is the other rounded to at least LEAST_DIGITS digits.
TYPED_ROUNDING = 1e-3
LEAST_DIGITS = 3
MAX_REPAIR_STEPS = 500
PRODUCT_ROWS = 256

DECOMPOSITIONS = ("chol", "eigen", "svd")
_ALIASES = {"cholesky": "chol", "eig": "eigen", "eigh": "eigen", "spectral": "eigen"}
# Tolerances for the eigenvalues of a correlation matrix, times the root of its dimension. One below
# the first (times the largest) counts as 0. One above minus the second is put down to entries typed
# to six digits, and is repaired without --nearest.
ZERO_EIGENVALUE = 16 * 2.0**-52
TYPED_EIGENVALUE = 1e-6
# Cholesky can get through a singular matrix by luck. A pivot this small calls for the eigenvalues.
DOUBTFUL_PIVOT = 1e-3
MAX_RESIDUAL = 1e-12
# Past this ratio of sds, rounding decides the symmetric root, which would then vary by machine.
MAX_SD_RATIO = 1e6
# A repair is meant for estimates that do not quite agree, not for numbers in the wrong units.
MAX_REPAIRED_CORRELATION = 100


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
        shape = " by ".join(map(str, matrix.shape))
        raise UsageError(f"{what} must be a square matrix, such as '4,1;1,2', not {shape}")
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
        one, other = entry(matrix, i, j, names), entry(matrix, j, i, names)
        raise UsageError(f"{what} is not symmetric: {one}, but {other}")
    return half + half.T


def _one_is_rounded(a: float, b: float) -> bool:
    """Whether they are one number typed to two lengths, as 0.333 and 0.3333 are."""
    typed = Decimal(format_number(a)), Decimal(format_number(b))
    short, long = sorted(typed, key=lambda x: len(x.as_tuple().digits))
    _, digits, last = short.as_tuple()
    return len(digits) >= LEAST_DIGITS and 2 * abs(long - short) <= Decimal(1).scaleb(int(last))


def check_correlations(matrix: Floats, what: str, names: Names = None) -> Floats:
    """A symmetric matrix with ones on its diagonal."""
    matrix = symmetrised(matrix, what, names).copy()
    i = int(np.argmax(np.abs(matrix.diagonal() - 1)))
    if abs(matrix[i, i] - 1) > ROUNDING:
        problem = f"{what} must have ones on its diagonal, but {entry(matrix, i, i, names)}"
        raise UsageError(f"{problem}; a covariance matrix goes with --sigma")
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


def correlations_of(covariance: Floats) -> Floats:
    """NaN where a column is constant."""
    sd = np.sqrt(covariance.diagonal())
    return np.where(np.outer(sd > 0, sd > 0), scaled(covariance, sd), np.nan)


def rows_for_matmul(values: int) -> int:
    """The rows in a block. A product with a large matrix needs many to run at full speed."""
    return max(rows_per_block(values), PRODUCT_ROWS)


def stable_matmul(z: Floats, q: Floats) -> Floats:
    """z @ q. BLAS rounds differently for different shapes, so it is always given the same one."""
    n, dim = z.shape
    if n % PRODUCT_ROWS:
        z, given = np.zeros((n + -n % PRODUCT_ROWS, dim)), z
        z[:n] = given
    return np.asarray(np.matmul(z.reshape(-1, PRODUCT_ROWS, dim), q).reshape(-1, dim)[:n])


class Factor(NamedTuple):
    """Q and Σ = QᵀQ, the given matrix after any repair. Normals times Q have covariance Σ."""

    q: Floats
    sigma: Floats
    decomp: str
    rank: int
    warnings: tuple[str, ...] = ()

    @property
    def dim(self) -> int:
        return len(self.q)

    @property
    def residual(self) -> float:
        """The largest entry of |QᵀQ - Σ|, as a share of its two columns' sds."""
        error = self.q.T @ self.q - self.sigma
        return float(np.abs(scaled(error, np.sqrt(self.sigma.diagonal()))).max())

    def facts(self) -> dict[str, str]:
        return {"decomposition": self.decomp, "rank": f"{self.rank} of {self.dim}"}


def factor(
    sigma: Floats,
    decomp: str = "auto",
    *,
    what: str = "--sigma",
    names: Names = None,
    nearest: bool | None = None,
    symmetric: bool = False,
) -> Factor:
    """Check the matrix given for `what`, and factor it.

    `nearest` says whether to repair an indefinite one; None is for a caller with no such option.
    A `symmetric` one is from `symmetrised`.
    """
    wanted = _ALIASES.get(decomp.lower(), decomp.lower())
    if wanted not in ("auto", *DECOMPOSITIONS):
        raise unknown("--decomp", decomp, ("auto", *DECOMPOSITIONS))
    sigma = sigma if symmetric else symmetrised(sigma, what, names)
    dim = len(sigma)
    q: Array | None = None
    if wanted in ("auto", "chol"):
        with suppress(np.linalg.LinAlgError):
            q = np.linalg.cholesky(sigma).T
    if q is not None and (q.diagonal() > DOUBTFUL_PIVOT * np.sqrt(sigma.diagonal())).all():
        return Factor(q, sigma, "chol", dim)
    sigma, rank, warnings = _semidefinite(sigma, what, names, nearest)
    if q is not None and rank == dim:
        return Factor(q, sigma, "chol", dim)
    if wanted == "chol":
        state = "singular once repaired" if warnings else "singular"
        problem = f"--decomp chol needs a positive definite matrix, and {what} is {state}"
        raise UsageError(f"{problem} (rank {rank} of {dim}); use --decomp eigen")
    wanted = "eigen" if wanted == "auto" else wanted
    return Factor(_symmetric_root(sigma, rank, wanted), sigma, wanted, rank, warnings)


def _rank(eigenvalues: Array) -> tuple[int, bool]:
    """The number that are positive, and whether the rest are zero."""
    noise = ZERO_EIGENVALUE * len(eigenvalues) ** 0.5 * eigenvalues[-1]
    return int((eigenvalues > noise).sum()), bool(eigenvalues[0] >= -noise)


def _semidefinite(
    sigma: Floats, what: str, names: Names, nearest: bool | None
) -> tuple[Floats, int, tuple[str, ...]]:
    """The matrix, repaired if it needs that and may be; its rank; and a warning if so."""
    sd = np.sqrt(sigma.diagonal())
    correlations = scaled(sigma, sd)
    sizes = np.abs(correlations)
    sizes[np.outer(sd == 0, sd >= 0) & (sizes > 0)] = np.inf
    i, j = largest_at(sizes)
    size = sizes[i, j]
    del sizes
    impossible = f"{entry(sigma, i, j, names)}, and its variances allow at most {sd[i] * sd[j]:.6g}"
    if size > MAX_REPAIRED_CORRELATION:
        raise UsageError(f"{what} is not positive semidefinite: {impossible}")
    eigenvalues = np.linalg.eigvalsh(correlations)
    rank, valid = _rank(eigenvalues)
    if valid:
        return sigma, rank, ()
    own = np.linalg.eigvalsh(sigma)
    fault = f"it has the eigenvalue {own[0]:.4g}"
    if _rank(own)[1]:
        fault = f"its correlations have the eigenvalue {eigenvalues[0]:.4g}"
    if not nearest and eigenvalues[0] < -TYPED_EIGENVALUE * len(sigma) ** 0.5:
        raise UsageError(
            f"{what} is not positive semidefinite: {fault}"
            + (f"; {impossible}" if size > 1 + TYPED_EIGENVALUE else "")
            + ("" if nearest is None else ". --nearest uses the nearest matrix that is")
        )
    np.fill_diagonal(correlations, 1.0)
    mended = nearest_correlations(correlations)
    repaired = mended * np.outer(sd, sd)
    np.fill_diagonal(repaired, sigma.diagonal())
    change = np.abs(mended - correlations)
    i, j = largest_at(change)
    warning = (
        f"{what} is not positive semidefinite ({fault}"
        f"{'' if nearest else ', which is taken for rounding'}), so the nearest matrix with the "
        f"same variances is used. Correlations move by up to {change[i, j]:.3g} (Frobenius norm "
        f"{np.linalg.norm(change):.3g}): {entry(sigma, i, j, names)} and becomes "
        f"{repaired[i, j]:.6g}"
    )
    return repaired, _rank(np.linalg.eigvalsh(scaled(repaired, sd)))[0], (warning,)


def _root(matrix: Floats, rank: int, decomp: str) -> Floats:
    """V √Λ Vᵀ, which is the same for any choice of signs, or of bases for repeated eigenvalues."""
    if decomp == "svd":
        vectors, values, _ = np.linalg.svd(matrix)
        greatest = slice(rank)
    else:
        values, vectors = np.linalg.eigh(matrix)
        greatest = slice(-rank, None)
    half = vectors[:, greatest] * np.maximum(values[greatest], 0.0) ** 0.25
    return np.asarray(half @ half.T)


def _symmetric_root(sigma: Floats, rank: int, decomp: str) -> Floats:
    """The root, in which constant columns are exactly 0 and repeated ones exactly equal."""
    if rank == len(sigma):
        return _accurate_root(sigma, rank, decomp)
    q = np.zeros_like(sigma)
    if rank:
        varying = np.ix_(*[sigma.diagonal() > 0] * 2)
        q[varying] = _accurate_root(sigma[varying], rank, decomp)
    first: dict[bytes, int] = {}
    return q[:, [first.setdefault(row.tobytes(), i) for i, row in enumerate(sigma)]]


def _accurate_root(sigma: Floats, rank: int, decomp: str) -> Floats:
    """The plain root errs in proportion to the largest variance, which can swamp a small one."""
    sd = np.sqrt(sigma.diagonal())
    well_scaled = sd.max() <= MAX_SD_RATIO * sd.min()
    if well_scaled:
        with np.errstate(all="ignore"):
            q = _root(sigma, rank, decomp)
            if np.abs(scaled(q.T @ q - sigma, sd)).max() <= MAX_RESIDUAL * len(sd) ** 0.5:
                return q
    q = _root(scaled(sigma, sd), rank, decomp) * sd
    if well_scaled:
        # Turning this factor gives the symmetric root, and costs no column its accuracy.
        left, _, right = np.linalg.svd(q)
        q = (left @ right).T @ q
    return q
