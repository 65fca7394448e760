"""Histograms of a file and of a sample."""

from benchmarks.case import Case, Peer, numpy

NUMPY = "print(np.histogram(rng.standard_normal(10**8), 20, (-5, 5))[0])"

CASES = [
    Case(
        "Histogram of 1e7 lines",
        "rvgen hist normals.txt",
        (Peer("gsl-histogram", "gsl-histogram -5 5 20 < normals.txt", 1.5),),
        setup="rvgen sample normal -n 1e7 --seed 1 -o normals.txt",
    ),
    Case(
        "Histogram of 1e8 normals as they are drawn",
        "rvgen sample normal -n 1e8 --seed 1 --hist",
        (Peer("NumPy", numpy(NUMPY)),),
    ),
]
