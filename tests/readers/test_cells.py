import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rvgen.readers.detect.cell_parsing import parse
from rvgen.readers.detect.plain_numbers import json_numbers, to_floats


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("12", ".", 12),
        ("+.5", ".", 0.5),
        ("5.", ".", 5.0),
        ("−1.5e−3", ".", -0.0015),
        ("1.5D+02", ".", 150.0),
        ("１２．５", ".", 12.5),
        ("1,234,567", ".", 1234567),
        ("1,234.5", ".", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1,5E-3", ",", 0.0015),
        ("7%", ".", 0.07),
        ("12,5 %", ",", 0.125),
        ("-1/3", ".", -1 / 3),
        ("¾", ".", 0.75),
        ("$1,200.50", ".", 1200.5),
        ("9007199254740993", ".", 2**53 + 1),
        ("-Inf", ",", -math.inf),
    ],
)
def test_numbers_as_people_write_them(cell, mark, value):
    assert parse(cell, mark) == value
    assert type(parse(cell, mark)) is type(value)


@pytest.mark.parametrize(
    "cell",
    ["1,5", "0,123", "12,34.5", "1,234 567", "1_000", "10²", "1/0", "1/2/3", "1e999", "%", "1-2"],
)
def test_near_numbers_are_not_numbers(cell):
    assert parse(cell, ".") is None


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_the_fast_parser_rounds_as_float_does(values):
    for template in ("%r", "%.18e", "%.6g", "%.25f"):
        texts = [template % value for value in values]
        assert to_floats(json_numbers(",".join(texts).encode())).tolist() == list(map(float, texts))


@pytest.mark.parametrize("items", [b"1,true", b"1,null", b'1,"2"', b"1,[2]", b"1,,2", b"1 2"])
def test_the_fast_parser_takes_only_numbers(items):
    assert json_numbers(items) is None
