"""Reading text, as `hist` does."""

from benchmarks.case import Case, Peer

GSL = "gsl-histogram -5 5 50"

CASES = [
    Case(
        "Histogram of 1e7 lines",
        "rvgen hist normals.txt",
        (Peer("gsl-histogram", f"{GSL} < normals.txt", 1.5),),
        setup="rvgen sample normal -n 1e7 --seed 1 -o normals.txt",
    ),
    Case(
        "Histogram of 1e7 lines of six digits, from a pipe",
        "cat short.txt | rvgen hist",
        (Peer("gsl-histogram", f"cat short.txt | {GSL}", 1.5),),
        setup="gsl-randist 1 10000000 gaussian 1 > short.txt",
    ),
]
