"""A short run gives the first rows of a long one, though it may draw only those."""

import numpy as np
import pytest

import rvgen

CALLS = [
    (rvgen.mvn, {"dim": 3, "rho": 0.4, "mean": [1, 2, 3]}),
    (rvgen.mvn, {"dim": 70, "ar1": 0.9, "decomp": "eigen"}),
    (rvgen.mvn, {"dim": 40, "sd": 2, "method": "inverse"}),
    (rvgen.mvn, {"dim": 3, "method": "polar"}),
    (rvgen.mvt, {"dim": 3, "df": 4}),
    (rvgen.sphere, {"dim": 3}),
    (rvgen.sphere, {"dim": 37, "radius": 2}),
    (rvgen.sphere, {"dim": 3, "ball": True}),
    (rvgen.dirichlet, {"alpha": [1, 3, 50]}),
    (rvgen.dirichlet, {"alpha": 2, "dim": 19}),
    (rvgen.dirichlet, {"alpha": 0.5, "dim": 3}),
    (rvgen.bits, {}),
]


@pytest.mark.parametrize("engine", [None, "mt19937", "philox"])
@pytest.mark.parametrize(("function", "options"), CALLS)
def test_a_short_run_is_the_start_of_a_long_one(function, options, engine):
    long = function(70_000, seed=5, engine=engine, **options)
    for n, skip in ((1, 0), (10, 0), (301, 0), (7, 65_600)):
        short = function(n, seed=5, engine=engine, skip=skip, **options)
        assert np.array_equal(short, long[skip : skip + n])
