"""On a sequence of uniforms, each method takes them as a textbook's loop does."""

import math
from itertools import repeat

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtri

from rvgen.core import Sequential
from rvgen.core.errors import RunError
from rvgen.core.log import Log
from rvgen.core.source import ExhaustedError, Supply
from rvgen.variates.laws.model import checked_sampler
from tests.variates.laws.grid import GRID, NAMES, draw, given, make

U = np.random.default_rng(7).random(20_000)


def box_muller(u):
    radius, angle = math.sqrt(-2 * math.log(u())), 2 * math.pi * u()
    return [radius * math.cos(angle), radius * math.sin(angle)]


def polar(u):
    while True:
        a, b = 2 * u() - 1, 2 * u() - 1
        if (s := a * a + b * b) < 1:
            return [v * math.sqrt(-2 * math.log(s) / s) for v in (a, b)]


def half_normal(u):
    while True:
        y = -math.log(u())
        if u() <= math.exp(-((y - 1) ** 2) / 2):
            return y


def gamma(u, shape):
    if shape < 1:
        return gamma(u, shape + 1) * u() ** (1 / shape)
    d = shape - 1 / 3
    while True:
        z = ndtri(u())
        v = (1 + z / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(u()) < z * z / 2 + d - d * v + d * math.log(v):
            return d * v


def beta_by_gammas(u):
    x = gamma(u, 0.5)
    return x / (x + gamma(u, 1))


def beta_by_rejection(u):
    while True:
        x = u()
        if u() <= 4 * x * (1 - x):
            return x


def poisson(u):
    count, product = 0, u()
    while product >= math.exp(-3):
        count, product = count + 1, product * u()
    return count


def trials(u):
    count = 1
    while u() > 0.25:
        count += 1
    return count


def cms(u, alpha=1.5, beta=0.5):
    angle, wait = math.pi * (u() - 0.5), -math.log(u())
    lean = beta * math.tan(math.pi * alpha / 2)
    turned = alpha * angle + math.atan(lean)
    size = (1 + lean**2) ** (1 / (2 * alpha)) * math.sin(turned) / math.cos(angle) ** (1 / alpha)
    return size * (math.cos(angle - turned) / wait) ** ((1 - alpha) / alpha)


LOOPS = [
    ("normal", (), "box-muller", box_muller),
    ("normal", (), "polar", polar),
    ("normal", (), "rejection", lambda u: half_normal(u) * (1 if u() <= 0.5 else -1)),
    ("normal", (), "clt", lambda u: sum(u() for _ in range(12)) - 6),
    ("normal", (), "inverse-approx", lambda u: ((v := u()) ** 0.135 - (1 - v) ** 0.135) / 0.1975),
    ("normal", (), "r-inversion", lambda u: ndtri((math.floor(2**27 * u()) + u()) / 2**27)),
    ("halfnormal", (), "rejection", half_normal),
    ("gamma", (1, 2), "marsaglia-tsang", lambda u: gamma(u, 1) / 2),
    ("gamma", (0.2,), "marsaglia-tsang", lambda u: gamma(u, 0.2)),
    ("erlang", (3, 2), "convolution", lambda u: -math.log(u() * u() * u()) / 2),
    ("beta", (0.5, 1), "gamma-ratio", beta_by_gammas),
    ("beta", (2, 2), "rejection", beta_by_rejection),
    ("beta", (2, 3), "order-statistic", lambda u: sorted(u() for _ in range(4))[1]),
    ("chisq", (3,), "convolution", lambda u: sum(ndtri(u()) ** 2 for _ in range(3))),
    ("chisq", (5,), "gamma", lambda u: 2 * gamma(u, 2.5)),
    ("t", (3,), "ratio", lambda u: ndtri(u()) / math.sqrt(2 * gamma(u, 1.5) / 3)),
    ("f", (4, 6), "ratio", lambda u: (gamma(u, 2) / 4) / (gamma(u, 3) / 6)),
    ("cauchy", (), "ratio", lambda u: ndtri(u()) / ndtri(u())),
    ("laplace", (), "composition", lambda u: (1 if u() <= 0.5 else -1) * math.log(u())),
    ("triangular", (0, 1, 2), "convolution", lambda u: u() + u()),
    ("stable", (1.5, 0.5), "cms", cms),
    ("binomial", (5, 0.3), "convolution", lambda u: sum(u() <= 0.3 for _ in range(5))),
    ("geometric", (0.25,), "trials", trials),
    ("geometric", (0.25, "failures"), "trials", lambda u: trials(u) - 1),
    (
        "negbinomial",
        (2, 0.25),
        "convolution",
        lambda u: sum(math.floor(math.log(1 - u()) / math.log(0.75)) for _ in range(2)),
    ),
    (
        "negbinomial",
        (4, 0.75),
        "mixture",
        lambda u: stats.poisson._ppf(*(gamma(u, 4) / 3, u())[::-1]),
    ),
    ("poisson", (3,), "product", poisson),
    ("poisson", (50,), "normal-approx", lambda u: math.ceil(50 + 50**0.5 * ndtri(u()) - 0.5)),
]


@pytest.mark.parametrize(("name", "args", "method", "loop"), LOOPS, ids=[str(c[:3]) for c in LOOPS])
def test_methods_follow_the_textbook_loop(name, args, method, loop):
    uniforms = iter(U.tolist())
    expected = np.ravel([loop(uniforms.__next__) for _ in range(600)])
    source = given(U)
    x = draw(make(name, *args), len(expected), method, source)
    np.testing.assert_allclose(x, expected, rtol=1e-9, atol=1e-12)
    assert source.used == len(U) - len(list(uniforms))


def ordered_samplers(name, supply=Supply.ORDERED):
    for args in GRID[name][1][: 1 if name == "stable" else 3]:
        law = make(name, *args)
        for method in law.methods().values():
            if method.covers(law) and method.runs_on(supply):
                sampler = checked_sampler(law, supply, method.name)
                if sampler.cost < 30:
                    yield law, sampler


@pytest.mark.parametrize("supply", [Supply.ORDERED, Supply.R])
@pytest.mark.parametrize("name", NAMES)
def test_values_do_not_depend_on_how_many_are_asked_for(name, supply):
    for _, sampler in ordered_samplers(name, supply):
        source = given(U, supply)
        pieces = np.concatenate([sampler.draw(source, n) for n in (2, 0, 30, 7)])
        assert np.array_equal(pieces, sampler.draw(given(U, supply), 100)[:39])
        with pytest.raises(ExhaustedError):
            sampler.draw(given(U[:20], supply), 42)


@pytest.mark.parametrize("name", NAMES)
def test_uniforms_of_0_and_1_give_a_finite_value_or_a_named_error(name):
    for law, sampler in ordered_samplers(name):
        for place, end in [(place, end) for place in range(3) for end in (0, 1)]:
            u = U[:3000].copy()
            u[place] = end
            try:
                x = sampler.draw(given(u), 4)
            except RunError as error:
                assert f"uniform number {place + 1} is exactly {end}," in str(error)
                assert np.isinf(np.array(law.support, float)).any()
            else:
                assert np.isfinite(x).all()
                assert (
                    law.support[0] <= x.min() <= x.max() <= min(law.support[1], 2**63 - 2)
                    or not law.discrete
                )


def test_a_finite_end_is_given_and_an_infinite_one_is_an_error(cli):
    assert cli("sample exp --uniforms -", stdin="0\n").lines == ["0.0"]
    assert cli("sample binomial --trials 4 --p 0.3 --uniforms -", stdin="0\n1\n").lines == [
        "0",
        "4",
    ]
    for law in ("exp", "poisson --rate 3"):
        result = cli(f"sample {law} --uniforms -", stdin="0.5\n0\n1\n")
        assert result.code == 1
        assert "uniform number 3 is exactly 1" in result.err
    with pytest.raises(RunError, match=r"uniform number 2 is exactly 0\.5"):
        draw(make("cauchy"), 1, "ratio", given([0.3, 0.5]))


@pytest.mark.parametrize(
    ("name", "args", "method", "cycle"),
    [
        ("normal", (), "polar", [0.99, 0.01]),
        ("normal", (), "rejection", [0.001, 0.999]),
        ("gamma", (1,), "marsaglia-tsang", [0.0]),
        ("geometric", (0.1,), "trials", [0.6, 0.9, 0.7]),
        ("poisson", (3,), "product", [1.0]),
    ],
)
def test_a_short_cycle_is_an_error_and_not_a_hang(name, args, method, cycle):
    endless = Sequential(repeat(np.tile(cycle, 50_000)), Log())
    with pytest.raises(RunError, match="short cycle"):
        draw(make(name, *args), 10, method, endless)


def test_normals_on_r_uniforms_are_those_of_r():
    # R: set.seed(1); runif(2), then set.seed(1); rnorm(1).
    source = given([0.26550866314209998, 0.37212389963679016], Supply.R)
    assert draw(make("normal"), 1, source=source)[0] == pytest.approx(-0.62645381074233242, 1e-15)
