import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rvgen import UsageError
from rvgen.language.parse import parse_formula
from rvgen.language.registry import FUNCTIONS


def test_exp_and_gamma_are_functions():
    assert parse_formula("exp(2) * gamma(t)", "t")([4]) == pytest.approx([6 * math.exp(2)])


def test_a_formula_without_its_variable_is_a_constant():
    assert parse_formula("2 * pi", "t").constant == 2 * math.pi
    assert parse_formula("2 * t", "t").constant is None


@pytest.mark.parametrize(
    ("text", "x", "log"),
    [
        ("200^x / factorial(x)", 200, 200 * math.log(200) - math.lgamma(201)),
        ("exp(-x^2 / 2)", 100, -5000),
        ("exp(x) / (1 + exp(x))^2", 1000, -1000),
        ("x^300 * exp(-x)", 300, 300 * math.log(300) - 300),
        ("1 / cosh(x)", 1000, math.log(2) - 1000),
        ("(x > 0) * exp(-x)", -1000, -math.inf),
    ],
)
def test_overflow_on_the_way_does_no_harm(text, x, log):
    assert parse_formula(text, "x").log(np.array([float(x)])) == pytest.approx([log])


def _call(name, *args):
    count = max(FUNCTIONS[name].least, 2 if name in ("+", "-") else 1)
    infix = (name in ("and", "or") or not name.isidentifier()) and count == 2
    return f"({args[0]} {name} {args[1]})" if infix else f"({name}({', '.join(args[:count])}))"


FORMULAS = st.recursive(
    st.sampled_from(["x", "x", "x", "2", "(-3)", "0.5"]),
    lambda inner: st.builds(_call, st.sampled_from(sorted(FUNCTIONS)), inner, inner, inner),
    max_leaves=6,
)


@pytest.mark.slow
@given(FORMULAS, st.floats(-5, 5), st.sampled_from([0.01, 0.7, 6]))
@settings(max_examples=600)
def test_bounds_enclose_the_values(text, low, width):
    try:
        formula = parse_formula(text, "x")
    except UsageError:
        return
    x = np.linspace(low, low + width, 101)
    least, greatest = formula.bounds(x[0], x[-1])
    y = formula(x)
    y = y[np.isfinite(y)] if np.isfinite(y).all() else y[:0]
    slack = 1e-9 * (1 + np.abs(y))
    assert not ((y < least - slack) | (y > greatest + slack)).any()
