"""A monotone function of a law."""

import numpy as np

from rvgen.variates.laws.derived.mapped import Mapped
from tests.variates.laws.grid import make


def test_remembered_steps_give_the_cdf_of_a_fresh_search():
    def rounded(steady):
        return Mapped("round", make("t", 3), lambda y: np.round(y, 1), stepped=True, steady=steady)

    remembering, fresh = rounded(True), rounded(False)
    generator = np.random.default_rng(1)
    for _ in range(4):
        x = np.append(generator.normal(0, 2, 50), [-np.inf, np.inf])
        for points in (x, np.round(x, 1), np.nextafter(np.round(x, 1), -np.inf)):
            np.testing.assert_array_equal(remembering.cdf(points), fresh.cdf(points))
