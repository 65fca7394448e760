"""Factors Q of a covariance matrix, with QᵀQ = Σ: standard normals times Q have covariance Σ."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import UsageError, unknown
from rvgen.variates.vectors.covariance import (
    Names,
    entry,
    largest_at,
    nearest_correlations,
    scaled,
    symmetrised,
)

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


class Factor(NamedTuple):
    """`q` with the matrix that it factors, which is the given one after any repair."""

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
) -> Factor:
    """Check the matrix given for `what`, and factor it.

    `nearest` says whether to repair an indefinite one; None is for a caller with no such option.
    """
    wanted = _ALIASES.get(decomp.lower(), decomp.lower())
    if wanted not in ("auto", *DECOMPOSITIONS):
        raise unknown("--decomp", decomp, ("auto", *DECOMPOSITIONS))
    sigma = symmetrised(sigma, what, names)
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
        raise UsageError(
            f"--decomp chol needs a positive definite matrix, and {what} is {state} "
            f"(rank {rank} of {dim}); use --decomp eigen"
        )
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
