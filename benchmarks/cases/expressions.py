"""Laws of the user's own, against our quickest scripts, which work in chunks that fit the cache."""

from benchmarks.case import Case, Peer, numpy

MIXTURE = """
for _ in range(1600):
    x = rng.standard_normal(62_500)
    x += (rng.random(62_500) > 1 / 3) * 3.0
    out.write(x)
"""
DENSITY = """
import math
from scipy.stats.sampling import NumericalInversePolynomial
class Law:
    def pdf(self, x):
        return math.exp(-x**4) * (1 + x * x)
law = NumericalInversePolynomial(Law(), center=0, u_resolution=1e-10, random_state=rng)
for _ in range(1600):
    out.write(law.rvs(62_500))
"""

CASES = [
    Case(
        "1e8 of a two-normal mixture as binary",
        "rvgen sample 'mix([1/3, 2/3], normal(0, 1), normal(3, 1))' -n 1e8 --seed 1 -f bin",
        (Peer("NumPy", numpy(MIXTURE), 1.5),),
    ),
    Case(
        "1e8 of a custom density as binary",
        "rvgen sample custom --pdf 'exp(-x^4) * (1 + x^2)' -n 1e8 --seed 1 -f bin",
        (Peer("SciPy's PINV", numpy(DENSITY), 1.5),),
    ),
]
