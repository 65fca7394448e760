"""Normal vectors and Wishart matrices."""

from benchmarks.case import Case, Peer, numpy, r


def _in_numpy(dim: int, code: str) -> str:
    return numpy(f"k = np.arange({dim})\nsigma = 0.5 ** abs(k - k[:, None])\n{code}")


def _in_r(dim: int, sample: str) -> str:
    return r(
        f"sigma <- toeplitz(0.5^(0:{dim - 1})); x <- {sample}; dim(x) <- NULL; writeBin(x, out)"
    )


NUMPY_MVN = "out.write(rng.multivariate_normal(0 * k, sigma, {rows}, method='cholesky'))"
SCIPY_WISHART = """
from scipy.stats import wishart
out.write(np.ascontiguousarray(wishart.rvs(15, sigma, 10**6, random_state=rng)))
"""

CASES = [
    Case(
        "3e6 normal vectors, d = 30, as binary",
        "rvgen mvn --dim 30 --ar1 0.5 -n 3e6 --seed 1 -f bin",
        (
            Peer("NumPy", _in_numpy(30, NUMPY_MVN.format(rows=3_000_000)), 1.8),
            Peer("R MASS::mvrnorm", _in_r(30, "MASS::mvrnorm(3e6, numeric(30), sigma)")),
        ),
    ),
    Case(
        "1e4 normal vectors, d = 2000, as binary",
        "rvgen mvn --dim 2000 --ar1 0.5 -n 1e4 --seed 1 -f bin",
        (Peer("NumPy", _in_numpy(2000, NUMPY_MVN.format(rows=10_000))),),
    ),
    Case(
        "1e6 Wishart matrices, d = 10, as binary",
        "rvgen wishart --df 15 --dim 10 --ar1 0.5 -n 1e6 --seed 1 -f bin",
        (
            Peer("SciPy", _in_numpy(10, SCIPY_WISHART), 1),
            Peer("R rWishart", _in_r(10, "rWishart(1e6, 15, sigma)"), 1),
        ),
    ),
]
