import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rvgen
from rvgen import RvgenError, UsageError
from rvgen.language.syntax.parser import parse
from rvgen.language.syntax.typed_numbers import parse_number, parse_whole


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1000", 1000),
        ("1e9", 10**9),
        ("2.5e3", 2500),
        ("1_000_000", 10**6),
        ("2^31-1", 2**31 - 1),
        ("2**64", 2**64),
        ("9007199254740993", 2**53 + 1),
        ("1/3", 1 / 3),
        ("pi/2", math.pi / 2),
        ("-inf", -math.inf),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("1-2-3", -4),
        ("2*3%4", 2),
        ("sqrt(4)", 2.0),
        ("−1.5×2", -3.0),
        (" .5 ", 0.5),
        ("1e-3", 0.001),
    ],
)
def test_numbers(text, value):
    parsed = parse_number(text, "--x")
    assert parsed == value
    assert type(parsed) is type(value)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "nan",
        "1,5",
        "1/0",
        "9^9^9",
        "1e999",
        "1e-999",
        "(-8)^0.5",
        "inf-inf",
        "x",
        "normal()",
        "²",
    ],
)
def test_a_bad_number_names_its_option(text):
    with pytest.raises(UsageError, match="--x must be a number"):
        parse_number(text, "--x")


@pytest.mark.parametrize("text", ["1.5", "-1", "inf"])
def test_a_count_is_whole(text):
    with pytest.raises(UsageError, match="whole number >= 0"):
        parse_whole(text, "-n")


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("normal(0, 1", 11, "expected ',' or ')'"),
        ("normal(0,, 1)", 9, "expected a value"),
        ("2 normal()", 2, "to multiply"),
        ("normal().real", 8, "attributes"),
        ("normal()[0]", 8, "subscripts"),
        ("__import__('os')", 0, "unknown distribution or function"),
        ("1 + nromal()", 4, "did you mean 'normal'"),
        ("1 + x", 4, "unknown name"),
        ("1 + normal", 4, "needs parentheses"),
        ("1 < normal() < 2", 13, "do not chain"),
        ("categorical(['a)", 13, "unclosed quote"),
        ("normal(sd=1, 0)", 13, "without a name"),
        ("normal(sd=1, sd=2)", 13, "given twice"),
        ("normal(); 1", 8, "follows a named draw"),
        ("normal() + 9^9^9", 11, "too large"),
        ("1 + exp(2)", 4, "exp(rate=2) or exponential(2) for the distribution, and e^2"),
        ("pdf(x*normal(), 0, 1)", 6, "cannot draw"),
        ("pdf(t, 0, 1)", 4, "the variable here is x"),
    ],
)
def test_a_caret_marks_the_place(text, column, cause):
    with pytest.raises(UsageError) as caught:
        rvgen.sample(text)
    message, shown, caret = str(caught.value).split("\n")
    assert cause in message
    assert shown == f"  {text}"
    assert caret.index("^") - 2 == column


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(" * 5000 + "1" + ")" * 5000, "nested more than 100"),
        ("-" * 5000 + "1", "nested more than 100"),
        ("abs(" * 500 + "1" + ")" * 500, "nested more than 100"),
        ("2^" * 500 + "1", "nested more than 100"),
        ("1+" * 5000 + "1", "chained"),
        ("1" * 5000, "digits"),
        (" " * 200_000 + "1", "100,000 characters"),
    ],
    ids=range(7),
)
def test_limits_refuse_at_once(text, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.sample(text)


@pytest.mark.parametrize(
    "text",
    ["+".join(["uniform()"] * 199), "abs(" * 98 + "uniform()" + ")" * 98],
    ids=["chained", "nested"],
)
def test_an_expression_at_the_limits_runs(text):
    assert (rvgen.sample(text, 3, seed=1) > 0).all()


def test_quoted_text_has_escapes_and_keeps_its_signs():
    assert parse(r'"a\"b\n\u00e9 −"').value == 'a"b\né −'


ARITHMETIC = st.recursive(
    st.integers(1, 9).map(str),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/", "//", "%"]), inner).map(" ".join),
        inner.map("({})".format),
        inner.map("-{}".format),
        inner.map("({})**2".format),
    ),
    max_leaves=10,
)


@given(ARITHMETIC)
def test_precedence_is_pythons(text):
    try:
        expected = eval(text)
    except ZeroDivisionError:
        with pytest.raises(UsageError, match="division by zero"):
            parse_number(text, "x")
    else:
        assert parse_number(text.replace("**", "^"), "x") == pytest.approx(expected, rel=1e-12)


@given(st.text(max_size=30) | st.text("01e.x(),[]+-*/^<=\"'` \\", max_size=20))
@settings(max_examples=300)
def test_any_text_parses_or_is_refused_with_a_caret(text):
    try:
        place = parse(text).place
    except UsageError as error:
        assert str(error).endswith("^")
    else:
        assert place.text in place.source


ATOMS = ["0", "1", "-2", "0.5", "1e300", "2^62", "inf", "true", '"a"', "normal()", "poisson(2)"]
CALLS = [
    *(f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "//", "%", "^", "<", "==", "and")),
    *(f"{name}({{}})" for name in ("log", "round", "abs", "exp", "poisson", "-", "not ")),
    *(f"{name}({{}}, {{}})" for name in ("min", "round", "normal", "binomial", "max_of", "sum_of")),
    *("where({}, {}, {})", "clip({}, {}, {})", "truncate({}, {}, {})", "mix([0.5, 0.5], {}, {})"),
    *("categorical([{}, {}])", "mix([{}, {}], 1, 2)", "order_of({}, 3, {})"),
]
EXPRESSIONS = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: st.builds(str.format, st.sampled_from(CALLS), inner, inner, inner),
    max_leaves=6,
)


@pytest.mark.filterwarnings("ignore::rvgen.RvgenWarning")
@given(EXPRESSIONS)
@settings(max_examples=300)
def test_any_expression_gives_values_or_a_refusal(text):
    try:
        values = rvgen.sample(text, 20, seed=1)
    except RvgenError as error:
        assert str(error)
    else:
        assert len(values) == 20
        assert (values == values).all()
