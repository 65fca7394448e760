"""Every law by every exact method, over the grid, against a cdf that the sampler did not use.

Ordinary parameters are held to SciPy's cdf. At the extremes SciPy is often the one that is wrong,
so they are held to mpmath's, from exact.py.
"""

import pickle

import numpy as np
import pytest

from rvgen.core.blocks import Kind, rows_per_block
from rvgen.core.source import Supply
from rvgen.variates.laws.model import checked_sampler
from tests.variates.laws.exact import exact_cdf
from tests.variates.laws.grid import (
    ALPHA,
    EXTREME,
    GRID,
    NAMES,
    ORDINARY,
    draw,
    edges_of,
    fit,
    make,
    native,
    reference,
)

N = 30_000


def exact_methods(law):
    return [method for method in law.methods().values() if method.exact and method.covers(law)]


def check_every_method(law, edges, cdf):
    low, high = law.support
    for seed, method in enumerate(exact_methods(law)):
        sampler = checked_sampler(law, Supply.NATIVE, method.name)
        n = min(N, max(rows_per_block(sampler.cost), 30))
        x = sampler.draw(native(seed), n)
        assert x.shape == (n,)
        assert x.dtype == (np.float64 if law.kind is Kind.FLOAT else np.int64)
        assert low <= x.min() <= x.max() <= high, method.name
        assert fit(x, edges, cdf) > ALPHA, method.name


@pytest.mark.slow
@pytest.mark.parametrize(("name", "args"), ORDINARY, ids=str)
def test_ordinary_parameters(name, args):
    law = make(name, *args)
    edges = edges_of(law)
    check_every_method(law, edges, reference(name, args).cdf(edges))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "args"), EXTREME, ids=str)
@pytest.mark.usefixtures("keep_inf")
def test_extreme_parameters(name, args):
    law = make(name, *args)
    edges = edges_of(law)
    assert len(edges) > 3 or law.discrete
    check_every_method(law, edges, exact_cdf(name, args, edges))


@pytest.mark.parametrize("name", NAMES)
def test_the_grid_reaches_every_method(name):
    laws = [make(name, *args) for args in GRID[name][1]]
    reached = {method.name for law in laws for method in exact_methods(law)}
    assert reached == {method.name for method in laws[0].methods().values() if method.exact}


@pytest.mark.parametrize("name", NAMES)
def test_the_fit_rejects_a_law_that_is_slightly_off(name):
    args = GRID[name][1][0]
    if name == "categorical":
        wrong = (args[0], [0.32, 0.18, 0.5])
    else:
        place = max(i for i, arg in enumerate(args) if not isinstance(arg, str))
        place = {"pareto": 0, "triangular": 1}.get(name, place)
        step = 1 if name in ("randint", "hypergeometric") else 0.1 * args[place]
        step = {"t": 2, "f": 3, "zipf": 200, "chisq": 0.3, "vonmises": 0.6}.get(name, step)
        wrong = (*args[:place], args[place] + step, *args[place + 1 :])
    law = make(name, *args)
    edges = edges_of(law)
    assert fit(draw(make(name, *wrong), N), edges, reference(name, args).cdf(edges)) < ALPHA


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "args", "method", "n"),
    [
        ("normal", (0, 1), "clt", 1_500_000),
        ("normal", (0, 1), "inverse-approx", 3_000_000),
        ("poisson", (100,), "normal-approx", 500_000),
    ],
)
def test_approximate_methods_are_close_but_not_exact(name, args, method, n):
    law, truth = make(name, *args), reference(name, args)
    x, edges = draw(law, n, method), edges_of(law)
    assert not law.methods()[method].exact
    below = np.cumsum(np.bincount(np.searchsorted(edges, x)))[: len(edges)] / n
    assert np.abs(below - truth.cdf(edges)).max() < 0.01
    assert fit(x, edges, truth.cdf(edges)) < ALPHA


@pytest.mark.parametrize("name", NAMES)
def test_samplers_survive_pickling(name):
    for args in GRID[name][1][: 1 if name == "stable" else 2]:
        law = make(name, *args)
        for method in law.methods().values():
            if method.covers(law):
                sampler = checked_sampler(law, Supply.NATIVE, method.name)
                x = sampler.draw(native(), 50)
                assert np.array_equal(pickle.loads(pickle.dumps(sampler)).draw(native(), 50), x)
                assert len(sampler.draw(native(), 0)) == 0
