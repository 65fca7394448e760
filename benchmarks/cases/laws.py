"""Laws whose usual samplers are slow: tables, numerical inversion and truncation."""

from benchmarks.case import BUILD_RUST, MANY_REPEATS, Case, Peer, numpy, rust

SCIPY = "from scipy import stats\nout.write({})"

CASES = [
    Case(
        "5e7 Binomial(100, 0.3) as binary",
        "rvgen sample binomial --trials 100 --p 0.3 -n 5e7 --seed 1 -f bin",
        (Peer("NumPy", numpy("out.write(rng.binomial(100, 0.3, 50_000_000))"), 1),),
    ),
    Case(
        "5e7 Gamma(2.5) as binary",
        "rvgen sample gamma --shape 2.5 -n 5e7 --seed 1 -f bin",
        (
            Peer("NumPy", numpy("out.write(rng.standard_gamma(2.5, 50_000_000))"), 1),
            rust("gamma 50000000 bin", 1.3),
        ),
        setup=BUILD_RUST,
        repeats=MANY_REPEATS,
    ),
    Case(
        "1e7 Gamma(2.5) by inversion as binary",
        "rvgen sample gamma --shape 2.5 --method inverse -n 1e7 --seed 1 -f bin",
        (Peer("SciPy", numpy(SCIPY.format("stats.gamma.ppf(rng.random(10**7), 2.5)")), 1),),
    ),
    Case(
        "1e7 normals truncated to [3, 4] as binary",
        "rvgen sample normal --low 3 --high 4 -n 1e7 --seed 1 -f bin",
        (Peer("SciPy", numpy(SCIPY.format("stats.truncnorm.rvs(3, 4, size=10**7)")), 1),),
    ),
]
