"""Single laws, and start-up."""

from benchmarks.case import BUILD_RUST, MANY_REPEATS, Case, Peer, numpy, python, rust

POLARS = """
import polars as pl
pl.DataFrame({"x": rng.standard_normal(30_000_000)}).write_csv(out, include_header=False)
"""

CASES = [
    Case(
        "3e7 normals as CSV",
        "rvgen sample normal -n 3e7 --seed 1",
        (
            Peer("NumPy + Polars", numpy(POLARS), 2),
            Peer("gsl-randist", "gsl-randist 1 30000000 gaussian 1", 5),
            rust("normal 30000000 csv"),
        ),
        setup=BUILD_RUST,
    ),
    Case(
        "1e8 normals as binary",
        "rvgen sample normal -n 1e8 --seed 1 -f bin",
        (
            Peer("NumPy", numpy("out.write(rng.standard_normal(10**8))"), 1.7),
            rust("normal 100000000 bin", 1.3),
        ),
        setup=BUILD_RUST,
        repeats=MANY_REPEATS,
    ),
    Case(
        "1e8 Poisson(100) as binary",
        "rvgen sample poisson --rate 100 -n 1e8 --seed 1 -f bin",
        (Peer("NumPy", numpy("out.write(rng.poisson(100, 10**8))"), 3.5),),
    ),
    Case(
        "1e8 dice as text",
        "rvgen sample randint --low 1 --high 6 -n 1e8 --seed 1",
        (Peer("shuf -r", "shuf -r -i 1-6 -n 100000000", 3),),
    ),
    Case(
        "Start-up: ten exponentials",
        "rvgen sample exp -n 10",
        (Peer("import numpy.random", python("import numpy.random"), 1 / 1.4),),
        repeats=30,
    ),
]
