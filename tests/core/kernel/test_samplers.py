"""The kernel's samplers give NumPy's values. `scripts/compare_kernel.py` is the long version."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from rvgen.core import kernel
from rvgen.core.source import for_scipy
from rvgen.variates.engines.kernel_samplers import KernelSamplers
from rvgen.variates.engines.native import BIT_GENERATORS, InlineGenerator
from tests.core.kernel.cases import CASES, Unaided, UnaidedInline, compare, shuffled
from tests.variates.engines.known_draws import DRAWS, KNOWN, SEED

pytestmark = pytest.mark.skipif(not kernel.loops, reason="the kernel is not built")
EVERY_CASE = [(sampler, case) for sampler in CASES for case in CASES[sampler]]


def both():
    return InlineGenerator(1, ()), np.random.Generator(np.random.PCG64DXSM(1))


def test_every_sampler_has_cases():
    assert set(vars(KernelSamplers)) & {x for x in dir(np.random.Generator) if x[0] != "_"} == set(
        CASES
    )


@pytest.mark.parametrize(("sampler", "case"), EVERY_CASE)
def test_the_values_are_numpys(sampler, case):
    draw = CASES[sampler][case]
    for seed in (0, 1):
        assert compare(draw, None, seed, 2**15)
    for seed, name in enumerate(BIT_GENERATORS.values()):
        assert compare(draw, getattr(np.random, name), seed, 2039)


WIDE = st.integers(0, 300).flatmap(lambda bits: st.integers(0, 2**bits))


@given(WIDE, st.lists(WIDE, max_size=6).map(tuple))
@example(0, (0,))
@example(2**128 - 1, (2**32 - 1, 2**32))
@example(2**128, (0, 0))
def test_the_seeding_is_numpys(seed, key):
    numpys = np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=key))
    words = InlineGenerator(seed, key).integers(0, 2**64, 3, np.uint64)
    assert words.tolist() == numpys.random_raw(3).tolist()


def test_the_stream_goes_on_through_calls_that_numpy_serves():
    def draws(generator):
        return [
            generator.integers(0, 6, 3).tolist(),  # leaves half a word in hand
            generator.integers(0, 6, 3, np.uint8).tolist(),
            generator.random(2).tolist(),
            for_scipy(generator).geometric(0.2, 2).tolist(),
            generator.integers(0, 6, 3).tolist(),
            generator.bit_generator.random_raw(),
        ]

    ours, numpys = both()
    assert draws(ours) == draws(numpys)
    assert isinstance(for_scipy(ours), np.random.Generator)


def test_the_comparison_notices_other_values_and_a_call_that_numpy_served():
    def wrong(generator, rng, n):
        return generator.poisson(50 + 0.01 * isinstance(generator, Unaided), n)

    for draw in (wrong, lambda generator, rng, n: generator.random(n, np.float32)):
        with pytest.raises(AssertionError):
            compare(draw, None, 0, 10_000)


def test_the_binomial_is_the_corrected_one_on_any_numpy():
    (known,) = (known for known in KNOWN if known.args == (1000, 0.3))
    values = UnaidedInline(SEED, ()).binomial(*known.args, DRAWS)
    assert values @ np.arange(1, DRAWS + 1) == known.checksum


@pytest.mark.parametrize(
    "call",
    [
        lambda g: g.random(),
        lambda g: g.random(()),
        lambda g: g.random(0),
        lambda g: g.random(3, np.float32),
        lambda g: g.standard_normal(out=np.empty(3)),
        lambda g: g.standard_exponential(3, method="inv"),
        lambda g: g.standard_gamma([[0.5], [3]], (2, 4)),
        lambda g: g.standard_gamma(np.arange(9)[::2]),
        lambda g: g.standard_gamma(np.nan, 2),
        lambda g: g.standard_gamma(np.empty(0)),
        lambda g: g.poisson(lam=4),
        lambda g: g.binomial(9.0, 0.5, 3),
        lambda g: g.binomial(np.array([3, 9], np.uint8), np.float32(0.3)),
        lambda g: g.integers(5),
        lambda g: g.integers(np.array([3, 2**40])),
        lambda g: g.integers(np.array([3, 9], np.uint8), dtype=np.uint64),
        lambda g: g.integers([0, 1], 2**63),
        lambda g: g.integers(-(2**63), 2**63, 3),
        lambda g: g.integers(2, size=9, dtype=bool),
        lambda g: g.uniform([0, 1], 2),
        lambda g: g.permutation(["a", "bb", "c", "d"]),
        lambda g: g.permutation(0),
        lambda g: shuffled(lambda n: np.arange(2.0 * n)[::2], g, None, 9),
        lambda g: shuffled(lambda n: np.arange(n).reshape(-1, 3), g, None, 9),
    ],
)
def test_an_unusual_call_gives_what_numpy_does(call):
    ours, numpys = map(call, both())
    assert type(ours) is type(numpys)
    if np.asarray(ours).dtype.kind == "f":
        np.testing.assert_allclose(ours, numpys, rtol=1e-14, strict=True)
    else:
        np.testing.assert_array_equal(ours, numpys, strict=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda g: g.standard_gamma([1, -1]),
        lambda g: g.standard_gamma([1, 2], 3),
        lambda g: g.chisquare(0, 2),
        lambda g: g.poisson(np.nan, 5000),
        lambda g: g.poisson(1e19),
        lambda g: g.binomial(-1, 0.5),
        lambda g: g.binomial(5, [0.5, 1.5]),
        lambda g: g.hypergeometric(3, 4, [7, 8]),
        lambda g: g.hypergeometric(10**9, 4, 2),
        lambda g: g.integers(3, 3, 2),
        lambda g: g.integers([1, 3], 3),
        lambda g: g.integers(0, 2**63 + 1, 2),
        lambda g: g.integers(-1, 5, 2, np.uint64),
    ],
)
def test_a_bad_parameter_is_refused_before_anything_is_drawn(call):
    ours, untouched = both()
    with pytest.raises(ValueError):
        call(ours)
    assert ours.bit_generator.state == untouched.bit_generator.state


def test_a_loop_refuses_arrays_that_it_would_misread():
    bits, out, shape = np.random.SFC64(1), np.zeros(4), np.ones(1)
    for args in [
        (bits.capsule, out),
        (bits, out, shape),
        (np.zeros(5, np.uint64), out, shape),
        (bits.capsule, out.astype(np.float32), shape),
        (bits.capsule, out, shape.astype(int)),
        (bits.capsule, out, shape.astype(">f8")),
        (bits.capsule, out[::2], shape),
        (bits.capsule, np.frombuffer(bytes(32)), shape),
    ]:
        with pytest.raises((TypeError, ValueError)):
            kernel.loops.gammas(*args)
    assert kernel.loops.gammas(bits.capsule, out, np.ones(3)) == kernel.REFUSED
    assert not out.any()
