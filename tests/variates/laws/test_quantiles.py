"""`--method inverse` is inf{x: F(x) >= u}: against R, at the steps, and at both ends."""

from fractions import Fraction

import numpy as np
import pytest

from tests.variates.laws.grid import EXTREME, ORDINARY, make

# Quantiles computed by R 4.2.2 at these uniforms.
R_UNIFORMS = (1e-9, 0.013, 0.31, 0.52, 0.87, 0.9993)
R_QUANTILES = {
    "exp --rate 2": (
        5.0000000025000007e-10,
        0.0065426197743277343,
        0.18553184069541601,
        0.36698458754010022,
        1.0201104142632773,
        3.6322151114604107,
    ),
    "normal --mean -3 --sd 0.5": (
        -5.9989035075038437,
        -4.1131058846585873,
        -3.2479251736737265,
        -2.9749232082676333,
        -2.4368044354805996,
        -1.402674473118364,
    ),
    "lognormal --meanlog 1 --sdlog 0.4": (
        0.24681337222018085,
        1.1157371329616674,
        2.2292380847533844,
        2.7733651359416007,
        4.2654873922623491,
        9.7557847962489337,
    ),
    "gamma --shape 2.5 --rate 3": (
        0.00013538159427760899,
        0.10357532468493719,
        0.51079578627182887,
        0.74985481264373011,
        1.4193248363715623,
        3.5558868887860058,
    ),
    "beta --a 2 --b 5": (
        8.1650546997689408e-06,
        0.030676259113301508,
        0.18588992528148365,
        0.27312660627704455,
        0.47930740724691578,
        0.83152732975531052,
    ),
    "chisq --df 3": (
        2.4179891003585988e-06,
        0.13739471971033201,
        1.4666008852712229,
        2.4740449989440747,
        5.648883672967532,
        17.020241814859435,
    ),
    "t --df 5": (
        -98.937224648369991,
        -3.1285483006693631,
        -0.5281302070430488,
        0.052715389243881507,
        1.2699294017053933,
        6.3801663465928806,
    ),
    "f --df1 4 --df2 9": (
        2.0226389822519675e-05,
        0.078523202829937577,
        0.57195202579774451,
        0.94734455892749714,
        2.3689260805114101,
        13.821488532170921,
    ),
    "cauchy --loc 1 --scale 2": (
        -636619771.36758137,
        -47.943521556180386,
        -0.35919859644905316,
        1.1258293345072998,
        5.6217273077648215,
        910.45535159088479,
    ),
    "weibull --shape 1.5 --scale 2": (
        2.0000000006666682e-06,
        0.11105832371333191,
        1.032751009855811,
        1.6273534026353766,
        3.2172250900616843,
        7.5017807428463543,
    ),
    "logistic --loc 0 --scale 3": (
        -62.169797507839235,
        -12.989162045915833,
        -2.4003579003363393,
        0.24012812302060971,
        5.7028762835791404,
        21.791189933419282,
    ),
    "binomial --trials 4 --p 0.3": (0, 0, 1, 1, 2, 4),
    "poisson --rate 3": (0, 0, 2, 3, 5, 10),
    "geometric --p 0.25": (1, 1, 2, 3, 8, 26),
    "negbinomial --r 4 --p 0.75": (0, 0, 0, 1, 3, 8),
    "hypergeometric --good 12 --bad 30 --draws 9": (0, 0, 2, 3, 4, 7),
}
DISCRETE = [(name, args) for name, args in ORDINARY if make(name, *args).discrete]


@pytest.mark.parametrize("flags", R_QUANTILES)
def test_quantiles_match_r(cli, flags):
    result = cli(
        f"sample {flags} --method inverse --uniforms -", stdin="\n".join(map(str, R_UNIFORMS))
    )
    np.testing.assert_allclose(result.numbers(), R_QUANTILES[flags], rtol=1e-11)


@pytest.mark.parametrize(
    ("name", "args", "steps", "values"),
    [
        ("binomial", (4, 0.3), [0.2401, 0.6517, 0.9163, 0.9919], [0, 1, 2, 3]),
        ("categorical", ([1, 2, 3], [0.7, 0.1, 0.2]), [0.7, 0.8], [1, 2]),
        ("bernoulli", (0.3,), [0.7], [0]),
        ("bernoulli", (0.9,), [0.1], [0]),
        ("geometric", (0.1,), [0.1, 0.19, 0.271, 0.3439], [1, 2, 3, 4]),
        ("randint", (1, 6), [k / 6 for k in range(1, 6)], [1, 2, 3, 4, 5]),
        ("randint", (1, 100), [k / 100 for k in range(1, 100)], range(1, 100)),
        ("negbinomial", (2, 0.5), [0.25, 0.5, 0.6875], [0, 1, 2]),
    ],
)
def test_a_typed_step_belongs_to_the_value_below_it(name, args, steps, values):
    law, steps, values = make(name, *args), np.array(steps), np.array(values)
    assert np.array_equal(law.quantile(steps), values)
    assert np.array_equal(law.quantile(steps + 1e-12), values + 1)


@pytest.mark.parametrize(("name", "args"), DISCRETE, ids=str)
def test_quantile_undoes_cdf_at_every_step(name, args):
    law = make(name, *args)
    k = np.unique(law.quantile(np.linspace(1e-4, 1 - 1e-4, 300)))
    assert np.array_equal(law.quantile(law.cdf(k) * (1 - 1e-12)), k)
    assert np.array_equal(law.upper_quantile(law.sf(k)), k)
    inner = k[law.sf(k) > 0]
    assert (law.quantile(law.cdf(inner) * (1 + 1e-11)) > inner).all()
    assert np.array_equal(law.quantile(law.cdf(k)), k)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "args"), ORDINARY + EXTREME, ids=str)
def test_quantile_rises_from_one_end_to_the_other(name, args):
    law = make(name, *args)
    tail = np.array([1e-300, 1e-100, 2.0**-54, 1e-12, 1e-9, 1e-6, 1e-3])
    u = np.concatenate([[0], tail, np.linspace(0.01, 0.99, 50), 1 - tail[:2:-1], [1 - 2**-53, 1]])
    before = u.copy()
    x = law.quantile(u)
    assert np.array_equal(u, before)
    assert (x[1:] >= x[:-1]).all()
    low, high = law.support
    if law.discrete:
        assert (x[0], x[-1]) == (low, min(high, 2**63 - 1))
    else:
        np.testing.assert_allclose([x[0], x[-1]], [low, high], rtol=1e-15)
    assert law.quantile(0.3).shape == ()


@pytest.mark.parametrize(("name", "args"), [c for c in ORDINARY if c not in DISCRETE], ids=str)
def test_both_tails_keep_their_relative_accuracy(name, args):
    law = make(name, *args)
    p = np.array([1e-40, 1e-16, 1e-10, 1e-5, 0.03, 0.4])
    for x, tail, end in zip(
        (law.quantile(p), law.upper_quantile(p)), (law.cdf, law.sf), law.support, strict=True
    ):
        resolved = ~np.isclose(x, end, rtol=1e-6, atol=0)
        np.testing.assert_allclose(tail(x)[resolved], p[resolved], rtol=1e-7)


def test_tables_reach_as_far_as_a_uniform_does():
    law = make("poisson", 100)
    u = np.array([2.0**-54, 1 - 2.0**-53])
    low, high = law.table.quantile(u)
    assert law.cdf(low - 1) < u[0] <= law.cdf(low)
    assert law.sf(high) <= 2.0**-53 < law.sf(high - 1)
    assert make("geometric", 0.5).quantile(u[1]) == 53


def test_a_wide_range_of_integers_is_inverted_exactly():
    low, count = -(10**18), 3 * 10**18 + 7
    u = np.array([1e-20, 0.1, 1 / 3, 0.999])
    exact = [low + (Fraction(v) * count).__ceil__() - 1 for v in u]
    assert make("randint", low, low + count - 1).quantile(u).tolist() == exact
