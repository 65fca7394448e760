import csv
import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rvgen.core import byte_slots, kernel
from rvgen.core.blocks import Block, Column, ColumnType, Kind
from rvgen.core.errors import RunError
from rvgen.core.model import Model
from rvgen.files.writers.formats import Format

FLOATS = st.lists(st.floats(allow_nan=False), min_size=6, max_size=6)
INTEGERS = st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(-3, 12), min_size=1, max_size=40)
LABELS = st.lists(st.text(max_size=8) | st.text(',"\n\r\t é', max_size=4), min_size=1, max_size=5)


def writer_of(columns, name, **options):
    model = Model()
    model.columns = columns
    return Format(name, header=False, **options).writer(model, {})


def as_csv(columns, block, delimiter=",", **options):
    writer = writer_of(columns, "csv" if delimiter == "," else "tsv", **options)
    text = bytes(memoryview(writer.encode(block)).cast("B")).decode()
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def as_json(columns, block):
    return [
        json.loads(line) for line in writer_of(columns, "jsonl").encode(block).split(b"\n")[:-1]
    ]


@given(FLOATS, st.sampled_from([1, 2, 3]), st.sampled_from(",\t"))
def test_floats_read_back_bit_for_bit(values, width, delimiter):
    matrix = np.array(values).reshape(-1, width)
    columns = [Column(f"c{i}") for i in range(width)]
    for block in (Block(matrix), Block(list(matrix.T))):
        assert np.array(as_csv(columns, block, delimiter), float).tobytes() == matrix.tobytes()
    rows = [list(row.values()) for row in as_json(columns, Block(matrix))]
    assert np.array(rows).tobytes() == matrix.tobytes()


def test_random_bit_patterns_read_back_in_their_shortest_form():
    x = np.random.default_rng(1).integers(0, 2**64, 20_000, np.uint64).view(float)
    x = x[np.isfinite(x)]
    texts = [row[0] for row in as_csv([Column("x")], Block(x))]
    assert np.array_equal(np.array(texts, float), x)

    def digits(text):
        return len(text.split("e")[0].replace(".", "").strip("-0"))

    assert list(map(digits, texts)) == [digits(repr(value)) for value in x.tolist()]


@given(INTEGERS, st.sampled_from([1, 50]))
def test_integers_are_exact(values, repeats):
    x, column = np.array(values * repeats), Column("n", Kind.INT)
    assert as_csv([column], Block(x)) == [[str(value)] for value in x]
    assert as_csv([column, column], Block([x, x])) == [[str(value)] * 2 for value in x]


TIES = st.builds(
    lambda k, places: (k + 0.5) / 10**places, st.integers(-9999, 9999), st.integers(0, 4)
)


@given(st.lists(st.floats() | TIES | st.floats(-2, 2), min_size=2, max_size=2), st.integers(0, 20))
def test_fixed_decimals_are_printfs(values, decimals):
    expected = [f"{value:.{decimals}f}" for value in values]
    x, column = np.array(values), Column("x")
    assert as_csv([column], Block(x), decimals=decimals) == [[cell] for cell in expected]
    assert as_csv([column] * 2, Block(x[np.newaxis]), decimals=decimals) == [expected]


@given(LABELS, st.sampled_from(",\t"))
def test_labels_and_gaps(labels, delimiter):
    codes = np.arange(2 * len(labels)) % len(labels)
    gaps = np.arange(len(codes)) % 3 == 0
    columns = [Column("a", Kind.LABEL, tuple(labels)), Column('"b"', Kind.INT, nullable=True)]
    block = Block([codes, codes], {1: gaps})
    expected = [
        (labels[i], None if gap else i) for i, gap in zip(codes.tolist(), gaps, strict=True)
    ]
    rows = as_csv(columns, block, delimiter, na="N,A")
    assert rows == [[label, "N,A" if i is None else str(i)] for label, i in expected]
    assert as_json(columns, block) == [{"a": label, '"b"': i} for label, i in expected]


def test_a_lone_empty_cell_is_still_a_row():
    block = Block([np.ones(2)], {0: np.array([True, False])})
    assert as_csv([Column("x", nullable=True)], block) == [[""], ["1.0"]]


@pytest.mark.parametrize("span", [40, 3_000_000])
def test_dates_and_timestamps(span):
    moments = np.random.default_rng(1).integers(0, span * 86_400 * 10**6, 500) - 10**16 * 6
    days = moments // (86_400 * 10**6)
    columns = [Column("d", Kind.DATE), Column("t", ColumnType(Kind.TIMESTAMP, precision=6))]
    expected = np.column_stack(
        [days.astype("M8[D]").astype(str), moments.astype("M8[us]").astype(str)]
    )
    assert as_csv(columns, Block([days, moments])) == expected.tolist()


def test_floats_are_spelled_as_the_first_release_spelled_them():
    texts = ["9900000000000000.0", "1e+16", "-1.5e+17", "1e+300", "0.00001", "1e-6", "-0.0"]
    x = np.array(texts, float)
    assert as_csv([Column("x")], Block(x)) == [[text] for text in texts]
    assert writer_of([Column("x")], "jsonl").encode(Block(x[1:2])) == b'{"x":1e+16}\n'


def test_overlapping_writes_in_another_order_are_an_error(monkeypatch):
    class Backwards:
        def __init__(self, data, width, windows=byte_slots.windows):
            self.windows = windows(data, width)

        def __setitem__(self, starts, slots):
            for start, slot in zip(starts[::-1], slots[::-1], strict=True):
                self.windows[start] = slot

    lines = byte_slots.Cells.of([b"1", b"", b"333", b"22"])
    assert byte_slots.join_rows([lines], 4).tobytes() == b"133322"
    monkeypatch.setattr(kernel, "loops", None)
    monkeypatch.setattr(byte_slots, "windows", Backwards)
    with pytest.raises(RunError, match="out of order"):
        byte_slots.join_rows([lines], 4)
