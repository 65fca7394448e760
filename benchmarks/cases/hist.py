"""A histogram of a sample."""

from benchmarks.case import MANY_REPEATS, Case, Peer, numpy

NUMPY = "print(np.histogram(rng.standard_normal(50_000_000), 20, (-5, 5))[0])"

CASES = [
    Case(
        "Histogram of 5e7 normals as they are drawn",
        "rvgen sample normal -n 5e7 --seed 1 --hist",
        (Peer("NumPy", numpy(NUMPY), 2),),
        repeats=MANY_REPEATS,
    ),
]
