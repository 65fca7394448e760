"""Calls that take each of the kernel's samplers across its range, and their comparison with NumPy.

A case is `draw(generator, rng, n)`, where `rng` makes its parameters.
"""

import platform
from functools import partial

import numpy as np

from rvgen.variates.engines.native import InlineGenerator
from rvgen.variates.engines.numpy_generators import CorrectedGenerator, KernelGenerator

# Elsewhere NumPy's own build fuses multiplications and additions, and so rounds differently.
EXACT_ORACLE = platform.machine() in ("x86_64", "AMD64")
# A float rounded differently moves the huge counts that are made from it.
MOST_COUNT = 9e18 if EXACT_ORACLE else 1e6


def spread(rng, low, high, n):
    """Values of every magnitude from low to high."""
    return np.exp(rng.uniform(np.log(low), np.log(high), n))


def counts(rng, high, n):
    return spread(rng, 1, high, n).astype(np.int64) - 1


def three_ways(sampler, parameters, edges):
    """The sampler with a parameter for each row, with one for all rows, and at its edges."""

    def per_row(generator, rng, n):
        return getattr(generator, sampler)(*parameters(rng, n))

    def scalar(generator, rng, n):
        chosen = zip(*(column.tolist() for column in parameters(rng, 8)), strict=True)
        return np.concatenate([getattr(generator, sampler)(*args, n // 8) for args in chosen])

    def at_edges(generator, rng, n):
        # Each comes twice in a row, so that what was prepared for one row is used again.
        chosen = rng.integers(len(edges), size=n // 2).repeat(2)
        columns = (np.array(column)[chosen] for column in zip(*edges, strict=True))
        return getattr(generator, sampler)(*columns)

    return {"per row": per_row, "scalar": scalar, "edges": at_edges}


def bounds(rng, n):
    low = rng.integers(-(2**62), 2**62, n)
    return low, low + 1 + counts(rng, 2**62, n)


def binomials(rng, n):
    trials = counts(rng, min(MOST_COUNT, 2**53), n)
    p = np.where(rng.random(n) < 0.7, rng.random(n), spread(rng, 1e-12, 1, n))
    return trials, np.where(rng.random(n) < 0.5, p, 1 - p)


def urns(rng, n):
    good, bad = (counts(rng, min(MOST_COUNT, 1e9), n) for _ in range(2))
    few = np.minimum(good + bad, counts(rng, 100, n))
    return (
        good,
        bad,
        np.choose(rng.integers(3, size=n), [few, good + bad - few, rng.integers(good + bad + 1)]),
    )


def shuffled(make, generator, rng, n):
    x = make(n)
    assert generator.shuffle(x) is None
    return x


SPANS = [1, 2, 6, 2**31 + 1, 2**32 - 1, 2**32, 2**32 + 1, 2**62 + 1, 2**63 - 1]
CASES = {
    "random": {
        "flat": lambda g, rng, n: g.random(n),
        "rows": lambda g, rng, n: g.random((n // 3, 3)),
    },
    "integers": {
        **three_ways("integers", bounds, [(0, span) for span in SPANS] + [(-(2**63), 2**63 - 1)]),
        "words": lambda g, rng, n: g.integers(0, 2**64, n, np.uint64),
        "closed": lambda g, rng, n: g.integers(*bounds(rng, n), endpoint=True),
        "dice": lambda g, rng, n: g.integers(1, 6, n | 1, endpoint=True),
    },
    "shuffle": {"integers": partial(shuffled, np.arange)},
    "standard_normal": {"flat": lambda g, rng, n: g.standard_normal(n)},
    "standard_exponential": {"flat": lambda g, rng, n: g.standard_exponential(n)},
    "standard_gamma": {
        **three_ways(
            "standard_gamma",
            lambda rng, n: [spread(rng, 1e-3, 1e4, n)],
            [(x,) for x in (0, 5e-324, 1e-9, 1 - 2**-53, 1, 1 + 2**-52, 2.5, 1e12)],
        ),
        "usual": lambda g, rng, n: g.standard_gamma(1 + spread(rng, 1e-6, 20, 1)[0], n),
        "huge": lambda g, rng, n: g.standard_gamma(
            spread(rng, 1, 1e300 if EXACT_ORACLE else 1e9, n)
        ),
    },
    "poisson": {
        **three_ways(
            "poisson",
            lambda rng, n: [spread(rng, 1e-2, 1e4, n)],
            [(x,) for x in (0, 1e-300, 10 - 2**-49, 10, 10.5, MOST_COUNT)],
        ),
        "small": lambda g, rng, n: g.poisson(rng.uniform(0, 10, n)),
        "huge": lambda g, rng, n: g.poisson(spread(rng, 10, MOST_COUNT, n)),
    },
    "binomial": three_ways(
        "binomial",
        binomials,
        [
            *[(0, 0.5), (9, 0), (9, 1), (1, 0.5), (60, 0.5), (61, 0.5), (100, 0.3), (100, 0.7)],
            *[(200, 0.5), (1000, 0.3), (10**5, 0.99), (10**9, 3e-8)],
        ],
    ),
    "hypergeometric": three_ways(
        "hypergeometric",
        urns,
        [
            (0, 0, 0),
            (0, 30, 15),
            (30, 0, 15),
            (5, 5, 10),
            (10, 10, 10),
            (9, 10, 10),
            (125, 126, 99),
        ],
    ),
}


class Unaided:
    """Fails a call that goes on to NumPy's sampler, which would be compared with itself."""

    def declined(self, sampler):
        raise AssertionError("the kernel did not take this call")


class UnaidedInline(Unaided, InlineGenerator):
    pass


class UnaidedOther(Unaided, KernelGenerator):
    pass


def compare(draw, engine, seed, n):
    """Assert the same values as NumPy's and the same state after them. Returns their number.

    `engine` is a class of bit generator, or None for PCG64DXSM inline.
    """
    ours = UnaidedOther(engine(seed)) if engine else UnaidedInline(seed, ())
    numpys = CorrectedGenerator((engine or np.random.PCG64DXSM)(seed))
    # An odd seed leaves half a word in hand.
    for generator in (ours, numpys):
        generator.integers(6, size=seed % 2)
    got, wanted = (draw(each, np.random.default_rng(seed), n) for each in (ours, numpys))
    assert (got.dtype, got.shape) == (wanted.dtype, wanted.shape)
    if EXACT_ORACLE or got.dtype.kind != "f":
        assert got.tobytes() == wanted.tobytes()
    else:
        np.testing.assert_allclose(got, wanted, rtol=1e-11, atol=1e-15)
    np.testing.assert_equal(ours.bit_generator.state, numpys.bit_generator.state)
    return got.size
