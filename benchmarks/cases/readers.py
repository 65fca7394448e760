"""Reading text, as `hist` does."""

from benchmarks.case import MANY_REPEATS, Case, Peer, python

GSL = "gsl-histogram -5 5 50"
POLARS = 'import polars; print(polars.read_csv("mixed.csv", try_parse_dates=True).describe())'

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
    Case(
        "Summary of 2e6 mixed rows",
        "rvgen summary mixed.csv",
        (Peer("Polars", python(POLARS), 0.5),),
        setup="rvgen table -n 2e6 --seed 1 -o mixed.csv 'id=randint(1, 1e6)' "
        """'price=round(lognormal(3, 1), 2)' 'score=missing(normal(), 0.1)' """
        """'plan=categorical(["free", "pro", "team"])' 'day=date("2020-01-01", "2025-12-31")'""",
        repeats=MANY_REPEATS,
    ),
]
