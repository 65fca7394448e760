"""Every numeric parameter may be an array with a value for each row."""

import numpy as np
import pytest

from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from tests.variates.laws.grid import ALPHA, GRID, NAMES, draw, edges_of, fit, given, make, native

FAMILIES = [name for name in NAMES if name != "categorical"]


def interleaved(name, cases, rows):
    """One law whose rows go through the cases in turn."""
    columns = zip(*cases, strict=True)
    return make(name, *(c[0] if isinstance(c[0], str) else np.tile(c, rows) for c in columns))


def groups(name):
    """Ordinary parameters, then the extremes among them. An array holds no inf and no word."""
    _, ordinary, extreme = GRID[name]
    for cases in (ordinary, ordinary[:1] + extreme):
        words = {tuple(arg for arg in case if isinstance(arg, str)) for case in cases}
        for word in sorted(words):
            chosen = [c for c in cases if np.inf not in c and all(w in c for w in word)]
            if chosen:
                yield chosen


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.usefixtures("keep_inf")
def test_each_row_follows_its_own_law(name):
    for cases in groups(name):
        x = draw(interleaved(name, cases, 8000), 8000 * len(cases))
        for row, case in enumerate(cases):
            law = make(name, *case)
            edges = edges_of(law)
            assert fit(x[row :: len(cases)], edges, law.cdf(edges)) > ALPHA, case


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.usefixtures("keep_inf")
def test_inversion_matches_the_fixed_law(name):
    u = np.array([1e-9, 0.013, 0.31, 0.52, 0.87, 0.9993])
    for cases in groups(name):
        source = given(np.repeat(u, len(cases)))
        x = draw(interleaved(name, cases, len(u)), len(u) * len(cases), source=source)
        assert source.used == len(x)
        for row, case in enumerate(cases):
            law = make(name, *case)
            mine, fixed = x[row :: len(cases)], law.quantile(u)
            near = np.isclose(mine, fixed, rtol=1e-10, atol=0)
            assert (near | np.isclose(law.cdf(mine), law.cdf(fixed), 1e-6, 0)).all(), case


@pytest.mark.parametrize("name", FAMILIES)
def test_one_parameter_may_vary_while_the_others_are_fixed(name):
    args = GRID[name][1][0]
    fixed, u = make(name, *args), np.array([0.2, 0.5, 0.9])
    for place, arg in enumerate(args):
        if not isinstance(arg, str):
            law = make(name, *args[:place], np.full(3, arg), *args[place + 1 :])
            x = law.quantile(u)
            np.testing.assert_allclose(x, fixed.quantile(u), rtol=1e-8, atol=1e-12)
            for function in ("cdf", "sf", "log_density"):
                at = getattr(law, function)(x[1])
                np.testing.assert_allclose(at, np.full(3, getattr(fixed, function)(x[1])), 1e-8)
            assert draw(law, 3).shape == (3,)


def test_a_drawn_parameter_outside_its_domain_is_named():
    with pytest.raises(UsageError, match=r"rate must be .* not -2\.5, which a draw gave"):
        make("poisson", np.array([1.0, -2.5]))
    with pytest.raises(UsageError, match="not low=7, high=4, which a draw gave"):
        make("uniform", np.array([1.0, 7.0]), 4)
    with pytest.raises(UsageError, match="good=2, bad=3, draws=9"):
        make("hypergeometric", np.array([20, 2]), 3, 9)


def test_random_parameters_are_watched_too():
    with pytest.raises(UsageError, match="int64"):
        draw(make("poisson", np.array([1.0, 1e30])), 2)
    log = Log()
    draw(make("gamma", np.full(1000, 1e-3)), 1000, source=native(log=log))
    assert "47%" in "".join(log.warnings.values())


def test_a_table_method_refuses_random_parameters():
    with pytest.raises(UsageError, match="needs fixed parameters"):
        draw(make("poisson", np.array([1.0, 2.0])), 2, "alias")
