"""A histogram of a sample."""

from benchmarks.case import Case, Peer, numpy

NUMPY = "print(np.histogram(rng.standard_normal(10**8), 20, (-5, 5))[0])"

CASES = [
    Case(
        "Histogram of 1e8 normals as they are drawn",
        "rvgen sample normal -n 1e8 --seed 1 --hist",
        (Peer("NumPy", numpy(NUMPY)),),
    ),
]
