"""Wishart matrices BᵀB, where B = T Q for a factor Q of the scale and a random T.

Directly, T is df rows of standard normals. By Bartlett (1933), it is the triangle that a QR
decomposition of those would leave: chi variates on the diagonal and normals above it. With the
inverse of Tᵀ in its place, BᵀB is inverse Wishart with the same scale.
"""

import math

import numpy as np

from rvgen.core import Array, Column, Floats, Source, Supply, Theory, rows_per_block
from rvgen.core.errors import RunError, UsageError, format_number, percent
from rvgen.variates.laws import find_law
from rvgen.variates.vectors.base import LOG_TINY, NOTICEABLE, Gammas, Normals, VectorModel
from rvgen.variates.vectors.covariance import Factor, Names, correlations_of, stable_matmul

METHODS = ("bartlett", "direct")
MAX_DIM = 1000
MAX_DIRECT_NORMALS = 10_000_000
# The most that an entry's scale may be, with room for the upper tail.
MAX_ENTRY = 1e304


class Wishart(VectorModel):
    by_row = True

    def __init__(
        self, df: float, factor: Factor, supply: Supply, method: str, inverse: bool, names: Names
    ) -> None:
        self.df, self.factor, self.inverse = df, factor, inverse
        self.dim = dim = factor.dim
        if dim > MAX_DIM:
            raise UsageError(f"a Wishart matrix may have {MAX_DIM:,} rows, not {dim:,}")
        self.method = self._checked_method(method)
        self.warnings = factor.warnings + self._check_range()
        self.columns = _entry_columns(dim, names)
        self.row_shape = (dim, dim)
        if self.method == "direct":
            self.normals = Normals(supply, int(df) * dim)
            self.width = self.normals.width
        else:
            self.normals = Normals(supply, dim * (dim - 1) // 2)
            self.gammas = Gammas((df - np.arange(dim)) / 2)
            self.width = self.gammas.width + self.normals.width
        self.block_rows = rows_per_block(max(dim * dim, self.normals.count))
        places = np.arange(dim * dim).reshape(dim, dim)
        self._above = places[np.triu_indices(dim, 1)]
        self._mirrored = np.minimum(places, places.T).reshape(-1)

    def _checked_method(self, method: str) -> str:
        df, dim = self.df, self.dim
        regular, whole = dim - 1 < df < math.inf, df >= 1 and df % 1 == 0
        needs = f"--df above {dim - 1} for a {dim} by {dim} matrix, not {format_number(df)}"
        if self.inverse and not regular:
            raise UsageError(f"--inverse needs {needs}")
        if self.inverse and self.factor.rank < dim:
            found = f"this one is singular (rank {self.factor.rank} of {dim})"
            raise UsageError(f"--inverse needs a positive definite scale, and {found}")
        if not (regular or whole):
            raise UsageError(f"wishart needs a whole --df from 1, or any {needs}")
        if method == "auto":
            method = "bartlett" if regular else "direct"
        if method == "bartlett" and not regular:
            raise UsageError(f"--method bartlett needs {needs}; --method direct takes any whole df")
        if method == "direct" and not (whole and df * dim <= MAX_DIRECT_NORMALS):
            rule = f"--method direct needs a whole --df up to {MAX_DIRECT_NORMALS // dim:,}"
            raise UsageError(f"{rule}, not {format_number(df)}; use --method bartlett")
        return method

    def _check_range(self) -> tuple[str, ...]:
        """Refuse entries that would overflow, and warn of those that underflow."""
        variances = self.factor.sigma.diagonal()
        widest = float(variances.max())
        if not self.inverse and widest * max(self.df, 1) > MAX_ENTRY:
            product = f"--df {format_number(self.df)} times the variance {format_number(widest)}"
            raise UsageError(f"{product} is too large for float64")
        if self.inverse:
            # A diagonal entry is a variance over a chi-squared variate.
            limit = max(math.log(widest) - math.log(MAX_ENTRY), LOG_TINY)
            if (share := _chi_squared_below(self.df - self.dim + 1, limit)) > 1e-12:
                raise UsageError(
                    f"with --df {format_number(self.df)}, about {percent(share)} of these "
                    "matrices are past what float64 holds; raise --df, or scale the matrix down"
                )
        elif widest:
            limit = LOG_TINY - min(0.0, math.log(variances[variances > 0].min()))
            if (share := _chi_squared_below(self.df, limit)) > NOTICEABLE:
                return (f"about {percent(share)} of the variances underflow, and are written as 0",)
        return ()

    def vectors(self, source: Source, n: int) -> Array:
        dim = self.dim
        if self.method == "bartlett":
            t = self._triangles(source, n)
        else:
            t = self.normals.draw(source, n).reshape(n, -1, dim)
            t = np.asarray(np.linalg.qr(t, mode="r")) if self.inverse else t
        if self.inverse:
            b = _solve_transposed(t, self.factor.q)
        else:
            b = stable_matmul(t.reshape(-1, dim), self.factor.q).reshape(t.shape)
        # NumPy's routine for a product with the same array's transpose is slow on small matrices.
        products: Floats = np.matmul(b.transpose(0, 2, 1), b if dim > 32 else b.copy())
        if self.inverse and not np.isfinite(products).all():
            raise RunError(
                "a Wishart matrix is too near to singular for float64 to hold its inverse"
            )
        return products.reshape(n, -1).take(self._mirrored, axis=1)

    def _triangles(self, source: Source, n: int) -> Floats:
        t = np.zeros((n, self.dim**2))
        t[:, :: self.dim + 1] = np.sqrt(2 * self.gammas.draw(source, self.whole(source, n))[:n])
        if self.normals.count:
            t[:, self._above] = self.normals.draw(source, n)
        return t.reshape(n, self.dim, self.dim)

    def facts(self) -> dict[str, str]:
        name = "inverse wishart" if self.inverse else "wishart"
        law = f"{name} with df={format_number(self.df)}, {self.dim} by {self.dim}"
        return {"law": law, "method": self.method} | self.factor.facts()

    def _moments(self) -> tuple[Floats, Floats]:
        """Of each entry (Gupta and Nagar 2000, sections 3.3 and 3.4)."""
        sigma = self.factor.sigma
        squares, products = sigma * sigma, np.outer(sigma.diagonal(), sigma.diagonal())
        if not self.inverse:
            return self.df * sigma, self.df * (squares + products)
        spare = np.float64(self.df - self.dim)
        divergent = np.where(np.eye(self.dim), np.inf, np.nan)
        if spare <= 1:
            return divergent, np.full_like(sigma, np.nan)
        if spare <= 3:
            return sigma / (spare - 1), np.full_like(sigma, np.inf)
        spread = (spare + 1) * squares + (spare - 1) * products
        return sigma / (spare - 1), spread / (spare * (spare - 1) ** 2 * (spare - 3))

    def theory(self) -> list[Theory]:
        with np.errstate(all="ignore"):
            means, variances = (moment.reshape(-1).tolist() for moment in self._moments())
        theories = [Theory(None, *moments) for moments in zip(means, variances, strict=True)]
        name, df = ("invgamma", self.df - self.dim + 1) if self.inverse else ("gamma", self.df)
        for i, scale in enumerate(self.factor.sigma.diagonal()):
            if scale:
                law = find_law(name)(df / 2, scale=scale / 2 if self.inverse else 2 * scale)
                theories[i * (self.dim + 1)] = theories[i * (self.dim + 1)]._replace(law=law)
        return theories

    def correlations(self) -> Array | None:
        if self.dim > 30 or (self.inverse and self.df <= self.dim + 3):
            return None
        rho = np.nan_to_num(correlations_of(self.factor.sigma))
        pairs = np.einsum("ik,jl->ijkl", rho, rho) + np.einsum("il,jk->ijkl", rho, rho)
        if self.inverse:
            pairs += 2 * np.multiply.outer(rho, rho) / (self.df - self.dim - 1)
        return correlations_of(pairs.reshape(self.dim**2, -1))


def _entry_columns(dim: int, names: Names) -> tuple[Column, ...]:
    """Row by row: w1_1, w1_2, ..., or a_a, a_b, ... where that tells the entries apart."""
    labels = [f"{row}_{column}" for row in names or () for column in names or ()]
    if len(set(labels)) < dim * dim:
        labels = [f"w{i + 1}_{j + 1}" for i in range(dim) for j in range(dim)]
    return tuple(map(Column, labels))


def _chi_squared_below(df: float, log_x: float) -> float:
    """P(X < x) by the first term of its series, which is close for a tiny x and never too low."""
    half = min(df / 2, 1e300)
    return math.exp(min(0.0, half * (log_x - math.log(2)) - math.lgamma(half + 1)))


def _solve_transposed(triangles: Floats, q: Floats) -> Floats:
    """B with Tᵀ B = Q for each upper triangle T, by forward substitution."""
    b = np.empty_like(triangles)
    for i in range(len(q)):
        known = np.matmul(triangles[:, np.newaxis, :i, i], b[:, :i])[:, 0]
        b[:, i] = (q[i] - known) / triangles[:, i, i, np.newaxis]
    return b
