"""A table of six columns of mixed types."""

from benchmarks.case import MANY_REPEATS, Case, Peer, numpy

TABLE = """rvgen table id='row()' age='round(truncate(normal(40, 12), 18, 90))' \
plan='categorical(["free", "pro", "team"], [0.7, 0.2, 0.1])' \
visits='poisson(exp(0.5 + 0.02*age))' income='missing(lognormal(10, 0.5), 0.1)' \
joined='date("2026-01-01", "2026-12-31")' --seed 1"""
FRAME = """
import polars as pl
n = 10**7
age = rng.normal(40, 12, n)
while len(out_of_range := np.flatnonzero((age < 18) | (age > 90))):
    age[out_of_range] = rng.normal(40, 12, len(out_of_range))
age = np.rint(age).astype(int)
frame = pl.DataFrame({
    "id": np.arange(1, n + 1),
    "age": age,
    "plan": pl.Series(["free", "pro", "team"]).gather(rng.choice(3, n, p=[0.7, 0.2, 0.1])),
    "visits": rng.poisson(np.exp(0.5 + 0.02 * age)),
    "income": pl.Series(rng.lognormal(10, 0.5, n)).set(pl.Series(rng.random(n) < 0.1), None),
    "joined": pl.Series(rng.integers(20454, 20819, n, np.int32)).cast(pl.Date),
})
"""

CASES = [
    Case(
        f"A table of 1e7 rows as {name}",
        f"{TABLE} -n 1e7 -f {name.lower()}",
        (Peer("NumPy + Polars", numpy(f"{FRAME}frame.write_{name.lower()}(out)"), target),),
        repeats=MANY_REPEATS,
    )
    for name, target in (("CSV", 2), ("Parquet", 1.5))
]
