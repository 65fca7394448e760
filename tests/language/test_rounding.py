"""`round(x, digits)` against decimal arithmetic on the printed number."""

from fractions import Fraction

import numpy as np
import pytest

from rvgen.core.errors import UsageError
from rvgen.language.functions.evaluation import round_to


@pytest.mark.parametrize("digits", [-300, -23, -22, -3, -1, 0, 1, 2, 5, 14, 15, 16, 22, 23, 308])
def test_floats_round_as_they_are_printed(digits):
    random = np.random.default_rng(1)
    counts = (10 ** random.uniform(0, 8 if digits == -300 else 18, 600)).astype(int)
    halves = np.array([float(f"{k}.5e{-digits}") for k in (0, *counts)])
    beside = [np.nextafter(halves, end) for end in (0, np.inf)]
    x = np.concatenate([halves, -halves, *beside, halves * random.random(601)])
    for part in (x, x[np.abs(x) < 1e6 * 10.0**-digits]):
        right = [float(round(Fraction(repr(value)), digits)) for value in part.tolist()]
        assert round_to(part, digits).tolist() == right


def test_what_has_no_decimals_stays():
    x = np.array([np.inf, -np.inf, np.nan, 1e308, -0.001, 0.575])
    assert str(round_to(x, 2).tolist()) == "[inf, -inf, nan, 1e+308, 0.0, 0.58]"


@pytest.mark.parametrize("digits", [2, -1, -2, -18, -30])
def test_integers_stay_exact(digits):
    x = [5, 15, 25, -25, -35, 250, 2**62 + 1, 10**17 + 15, -(10**18) // 2]
    assert round_to(np.array(x), digits).tolist() == [round(value, digits) for value in x]


def test_integers_do_not_wrap_around():
    with pytest.raises(UsageError, match="int64"):
        round_to(np.array([2**63 - 1]), -1)


def test_constants_and_columns_round_alike(cli):
    line = "table a=round(0.575,2) b=round(1.225,2) x=0.575 c=round(x,2) -n 1"
    assert cli(line).lines[1] == "0.58,1.22,0.575,0.58"
