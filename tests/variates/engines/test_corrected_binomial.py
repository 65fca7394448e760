"""A seed gives the binomials of NumPy 2.5 with any NumPy, whether or not the kernel is there."""

import numpy as np
import pytest

from rvgen.core import kernel
from rvgen.variates.engines import numpy_generators
from rvgen.variates.engines.native import BIT_GENERATORS
from rvgen.variates.engines.numpy_generators import OLD_NUMPY, CorrectedGenerator
from tests.core.kernel.cases import CASES


@pytest.mark.parametrize("compiled", [True, False])
def test_the_values_are_those_of_numpy_2_5(cli, monkeypatch, compiled):
    """NumPy 2.4 gives 189, 288, 192 and 296."""
    monkeypatch.setattr(kernel, "loops", kernel.loops if compiled else None)
    result = cli("sample 'binomial(randint(100,1000),0.3)' --seed 1 --skip 4244 -n 4")
    assert (result.lines, result.err) == (["164", "282", "229", "269"], "")


def test_a_run_without_a_seed_can_be_repeated_with_the_seed_that_it_shows(cli, monkeypatch):
    command = "sample 'binomial(randint(100,1000),0.3)' -n 60000"
    with monkeypatch.context() as patch:
        patch.setattr(kernel, "loops", None)
        first = cli(f"{command} --explain")
    seed = first.err.split("seed: ")[1].split()[0]
    assert cli(f"{command} --seed {seed}").data == first.data


@pytest.mark.parametrize("engine", BIT_GENERATORS.values())
def test_the_values_and_the_state_after_them_are_numpys_where_it_is_right(engine):
    ours, numpys = (np.random.Generator(getattr(np.random, engine)(1)) for _ in range(2))
    rng = np.random.default_rng(1)
    n, p = rng.integers(177, size=(9000, 1)), rng.choice([0, 1, *rng.random(50)], (9000, 2))
    np.testing.assert_array_equal(
        numpy_generators.binomials(ours, n, p), numpys.binomial(n, p), strict=True
    )
    np.testing.assert_equal(ours.bit_generator.state, numpys.bit_generator.state)


@pytest.mark.skipif(OLD_NUMPY, reason="the kernel's tests compare the two then")
@pytest.mark.parametrize("draw", CASES["binomial"].values(), ids=CASES["binomial"])
def test_the_values_are_those_of_a_corrected_numpy_at_every_size(monkeypatch, draw):
    monkeypatch.setattr(numpy_generators, "OLD_NUMPY", True)
    ours, numpys = (
        draw(kind(np.random.PCG64DXSM(1)), np.random.default_rng(1), 2**16)
        for kind in (CorrectedGenerator, np.random.Generator)
    )
    np.testing.assert_array_equal(ours, numpys, strict=True)


@pytest.mark.parametrize("bad", [(-1, 0.5), (1000, 1.5), (-1000, 1.5), (1000, np.nan)])
def test_a_bad_parameter_is_refused_beside_a_good_one(bad):
    with pytest.raises(ValueError):
        CorrectedGenerator(np.random.PCG64DXSM(1)).binomial([1000, bad[0]], [0.3, bad[1]])
