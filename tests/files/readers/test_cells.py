import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rvgen.files.readers.detect.cells import parse
from rvgen.files.readers.detect.plain_numbers import json_numbers, plain_floats, to_floats
from rvgen.files.readers.formats import fast_path
from rvgen.files.readers.table import Origin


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


def read_plainly(texts, mark="."):
    """The floats of `plain_floats`, by repr so that -0.0 counts, and None for a cell it leaves."""
    if not (plain := plain_floats(np.array([text.encode() for text in texts], "S"), mark)):
        return None
    values, read = plain
    return [repr(value) if read[row] else None for row, value in enumerate(values.tolist())]


@given(st.data(), st.integers(0, 10), st.integers(0, 10), st.sampled_from(".,"))
def test_columns_of_decimals_round_as_float_does(data, before, after, mark):
    part = rf"(\.[0-9]{{1,{after}}})?" if after else ""
    cell = st.from_regex(rf"-?(0|[1-9][0-9]{{0,{before}}}){part}", fullmatch=True)
    texts = data.draw(st.lists(cell, min_size=1))
    wanted = [repr(float(parse(text))) for text in texts]
    typed = [text.replace(".", mark) for text in texts]
    assert read_plainly([*typed, "", "NA"], mark) == [*wanted, None, None]


def test_a_short_cell_is_read_just_where_json_would_read_it():
    for length in range(1, 6):
        for text in map("".join, product("-.07e", repeat=length)):
            wanted = json_numbers(text.encode(), 1)
            if read := read_plainly(["12.5", text]):
                assert read == ["12.5", wanted and repr(float(wanted[0]))], text
            else:
                assert not wanted, text


def test_the_longest_short_cells_are_exact():
    texts = ["999999999999999", "0.0000000000001", "99999999999.999", "-9007199254.741"]
    for column in (texts, ["999999999", "-99999999"], ["2147483648"], ["9007199254740993"]):
        assert read_plainly(column) == [repr(float(text)) for text in column]


@pytest.mark.parametrize("delimiter", [",", "\t", "\x7f"])
@pytest.mark.parametrize("width", [2, 3, 70])
def test_lines_are_cut_where_python_splits_them(delimiter, width):
    rng, mark = np.random.default_rng(width), delimiter.encode()
    # Every other byte that a cell may hold, and those one bit away from the marks more often.
    near = [byte ^ 1 << bit for byte in (10, *mark) for bit in range(8)]
    others = [b for b in [*range(1, 256), *near * 20] if b not in b'\n" \t\f\xc2\xe2\xe3' + mark]
    rows = [
        [bytes(rng.choice(others, size).tolist()) for size in rng.integers(0, 70, width) ** 2 // 60]
        for _ in range(200)
    ]
    lines = [mark.join(row) + b"\n" for row in rows]

    def cut(lines):
        batch = fast_path.cells(Origin("f", "line", delimiter), 1, b"".join(lines), width)
        return batch and [batch.column(j).tolist() for j in range(width)]

    assert cut(lines) == list(map(list, zip(*rows, strict=True)))
    short, long = lines[0].replace(mark, b"", 1), mark + lines[0]
    for odd in ([short], [long], [short, long], [long, short]):
        assert cut([*lines, *odd]) is None
