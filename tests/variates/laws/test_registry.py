"""Names, parameters and their checks, `scipy.NAME`, and the pinned values of every method."""

import pickle

import numpy as np
import pytest
from scipy import stats

from rvgen.core.errors import UsageError
from rvgen.variates.laws.derived.truncated import truncate
from rvgen.variates.laws.params import REQUIRED
from rvgen.variates.laws.registry import LAWS, find_law
from tests.golden import check_golden
from tests.variates.laws.grid import ALPHA, GRID, NAMES, draw, edges_of, fit, make


def flags(name, args):
    params = [param for param in find_law(name).params if not param.instead_of]
    texts = (",".join(map(str, arg)) if isinstance(arg, list) else arg for arg in args)
    return " ".join([name, *(f"--{p.name} {text}" for p, text in zip(params, texts, strict=False))])


@pytest.mark.parametrize("name", NAMES)
def test_every_law_describes_itself(name):
    law = find_law(name)
    assert law.name == name
    assert law.summary
    assert all(find_law(alias.upper()) is law for alias in LAWS[name][1])
    assert str(law(**law.example)).startswith(f"{name}(")
    assert all(method.description and method.citation for method in law.methods().values())
    names = [name for param in law.params for name in (param.name, *param.aliases)]
    assert len(names) == len(set(names))


@pytest.mark.parametrize("name", NAMES)
def test_bad_values_are_refused_by_name(name):
    law = find_law(name)
    for param in law.params:
        others = {k: v for k, v in law.example.items() if k not in (param.name, param.instead_of)}
        if param.default is REQUIRED:
            with pytest.raises(UsageError, match=f"needs {param.name}"):
                law(**others)
        if param.domain.form in ("real", "whole"):
            for bad in (np.nan, -np.inf, "two", *[2.5] * (param.domain.form == "whole")):
                with pytest.raises(UsageError, match=f"{param.name} must be"):
                    law(**others, **{param.name: bad})


def test_other_spellings():
    assert find_law("Log-Normal") is find_law("log_normal") is find_law("lognormal")
    assert make("gaussian", MU=3, sigma=2).moments() == make("norm", 3, var=4).moments() == (3, 4)
    assert make("gamma", 2, scale=4).moments() == make("gamma", 2, **{"lambda": 0.25}).moments()
    with pytest.raises(UsageError, match="give rate or scale, not both"):
        make("exp", rate=1, scale=1)
    with pytest.raises(UsageError, match="did you mean 'poisson'"):
        find_law("poison")
    with pytest.raises(UsageError, match=r"did you mean 'scipy\.rice'"):
        find_law("scipy.rize")


@pytest.mark.parametrize(
    ("name", "args"),
    [
        ("rice", (2, 1, 3)),
        ("burr", (3, 2)),
        ("truncnorm", (1, np.inf)),
        ("foldnorm", (1.5,)),
        ("semicircular", ()),
        ("geninvgauss", (2.3, 1.5)),
        ("vonmises", (2, 1)),
        ("invgauss", (0.5, 1, 2)),
        ("skellam", (4, 7)),
        ("yulesimon", (1.5,)),
        ("hypergeom", (20, 7, 12, -3)),
        ("randint", (2, 9)),
        ("poisson_binom", ([0.1, 0.6, 0.7],)),
    ],
    ids=str,
)
def test_laws_from_scipy(name, args):
    law, truth = make(f"scipy.{name}", *args), getattr(stats, name)(*args)
    edges = edges_of(law)
    cdf = truth.cdf(edges)
    np.testing.assert_allclose(law.cdf(edges), cdf, rtol=1e-6)
    copy = pickle.loads(pickle.dumps(law))
    for method in ("auto", "inverse"):
        assert fit(draw(copy, 20_000, method), edges, cdf) > ALPHA
    low, high = edges[1], edges[-1]
    x = draw(truncate(law, low, high), 1000)
    assert low <= x.min() < x.max() <= high


def test_scipy_laws_check_their_parameters_and_take_random_ones():
    with pytest.raises(UsageError, match="not b=-1"):
        make("scipy.rice", b=-1)
    x = draw(make("scipy.skellam", np.tile([1.0, 500.0], 500), 1), 1000)
    assert (x[0::2].mean(), x[1::2].mean()) == pytest.approx((0, 499), abs=5)
    assert (draw(make("scipy.poisson", 1e16), 40_000) - 10**16).var() == pytest.approx(1e16, 0.04)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.usefixtures("keep_inf")
def test_golden_values_of_every_method(cli, name):
    _, ordinary, extreme = GRID[name]
    for method in find_law(name).methods().values():
        args = next(args for args in ordinary if method.covers(make(name, *args)))
        check_golden(cli, "laws", f"sample {flags(name, args)} --method {method.name}")
    # `auto` is frozen too, in each of its branches.
    for args in ordinary + extreme:
        # With this many trials, the last bit of a drawn probability moves the count.
        if name == "betabinomial" and args[0] > 10**9:
            continue
        check_golden(cli, "laws", f"sample {flags(name, args)}", skips=(0,))


@pytest.mark.parametrize(
    "words",
    [
        "normal --low 0",
        "normal --low 3 --high 4",
        "normal --low 100",
        "gamma --shape 2 --high 1 --method marsaglia-tsang",
        "poisson --rate 3 --low 2",
        "randint --low 1 --high 1e11 --no-replace",
        "randint --low 1 --high 1e5 --no-replace",
        "scipy.burr --c 3 --d 2",
        "scipy.skellam --mu1 4 --mu2 7",
    ],
)
def test_golden_values_of_other_paths(cli, words):
    check_golden(cli, "laws", f"sample {words}")
