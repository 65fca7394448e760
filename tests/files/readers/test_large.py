"""Large lists and matrices give what they would if read whole, in far less memory."""

import tracemalloc
from functools import partial

import numpy as np
import pytest

import rvgen
from rvgen.core.errors import UsageError
from rvgen.files.readers.lists import read_matrix, read_values
from rvgen.language.data_params import read_weighted

read_symmetric = partial(read_matrix, symmetric=True)
SIZE = 66
FAULTS = ["", "NA", "oops", "2,5", "2.5", "1e999", "1/4", '"7"', "1 2", "\n", "\n# x", '"', "007"]


def symmetric(size):
    half = np.random.default_rng(1).integers(-999, 999, (size, size)) / 16
    return half + half.T


def text_of(cells, delimiter=",", mark=".", names=False, end=""):
    rows = [[str(cell).replace(".", mark) for cell in row] for row in cells]
    if names:
        labels = [f'"v{i}"' for i in range(len(rows))]
        rows = [['""', *labels], *([label, *row] for label, row in zip(labels, rows, strict=True))]
    return "".join(delimiter.join(row) + end + "\n" for row in rows)


@pytest.fixture
def both_ways(files, monkeypatch):
    """What a reader gives in parts, having checked that it gives the same from the whole."""

    def outcome(reader, content, whole_bytes):
        monkeypatch.setattr("rvgen.files.readers.io.chunks.WHOLE_BYTES", whole_bytes)
        files.warnings.clear()
        try:
            found = files.read(reader, content)
        except UsageError as error:
            return str(error), []
        if reader is read_symmetric:
            found = (found.values.tolist(), *found[1:])
        return found, list(files.warnings)

    def compare(reader, content):
        in_parts = outcome(reader, content, 0)
        assert repr(in_parts) == repr(outcome(reader, content, 10**9))
        return in_parts[0]

    monkeypatch.setattr("rvgen.files.readers.io.chunks.HEAD_ROWS", 62)
    return compare


STYLES = [
    {},
    {"names": True, "end": ",,"},
    {"delimiter": ";", "mark": ",", "names": True},
    {"delimiter": "\t", "mark": ","},
    {"delimiter": "  ", "names": True},
]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("part", ["all", "lower", "upper"])
def test_a_large_matrix_in_any_style(both_ways, style, part):
    values = symmetric(SIZE).tolist()
    spans = {"all": lambda i: slice(None), "lower": lambda i: slice(i + 1)}
    cells = [row[spans.get(part, lambda i: slice(i, None))(i)] for i, row in enumerate(values)]
    assert both_ways(read_symmetric, text_of(cells, **style))[0] == values


@pytest.mark.parametrize(("style", "column"), [(STYLES[0], 0), (STYLES[2], -1), (STYLES[4], 5)])
@pytest.mark.parametrize("fault", FAULTS)
def test_an_odd_cell_deep_in_a_matrix(both_ways, style, column, fault):
    cells = symmetric(SIZE).tolist()
    cells[-3][column] = "@"
    both_ways(read_symmetric, text_of(cells, **style).replace("@", fault))


@pytest.mark.parametrize(
    ("reader", "line"),
    [(read_values, "{}\n"), (read_weighted, "k,{}\n"), (read_weighted, "{};1,5\n")],
)
@pytest.mark.parametrize("fault", FAULTS)
def test_an_odd_cell_deep_in_a_list(both_ways, files, reader, line, fault):
    content = "".join(map(line.format, [*range(100), fault, 3]))
    if (line, fault) != ("{}\n", "2,5"):
        both_ways(reader, content)
        return
    with pytest.raises(UsageError, match=r"line 101.*could be one number or several"):
        files.read(reader, content)


@pytest.mark.parametrize("blanks", [0, 100])
@pytest.mark.parametrize("rows", [3, 55, 100])
def test_the_total_of_a_long_list_is_left_out(both_ways, rows, blanks):
    content = "k,n\n" + "a,2\n" * rows + f"Total,{2 * rows}\n" + ",\n" * blanks
    assert both_ways(read_weighted, content) == (["a"] * rows, [2] * rows)


@pytest.mark.parametrize("format", ["csv", "npy"])
def test_a_matrix_takes_memory_for_a_few_copies(files, format):
    values = symmetric(600)
    if format == "npy":
        np.save("f.npy", values)
    else:
        files.write(text_of(values.tolist(), names=True), "f.csv")
    read_symmetric(f"f.{format}", files.options())  # the modules that it loads are no copies
    tracemalloc.start()
    try:
        matrix = read_symmetric(f"f.{format}", files.options())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert np.array_equal(matrix.values, values)
    assert peak < 4 * values.nbytes


def test_a_wide_npy_may_hold_a_triangle_or_a_gap(files):
    values = symmetric(SIZE)
    np.save("f.npy", np.where(np.tri(SIZE), values, np.nan))
    assert np.array_equal(read_symmetric("f.npy", files.options()).values, values)
    with pytest.raises(UsageError, match="row 1, column 2: the cell holds no number"):
        read_matrix("f.npy", files.options())


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    ["summary f", "spec f", """table r=ref("f") v=r.note --hide r -n 40000 -o out.jsonl"""],
)
@pytest.mark.parametrize("kinds", [3, 20_000])
def test_one_long_cell_pads_no_others(cli, files, command, kinds):
    notes = ["x" * 20_000 if row == 777 else f"note {row % kinds}" for row in range(20_000)]
    files.write("id,note\n" + "".join(f"{row},{note}\n" for row, note in enumerate(notes)))
    tracemalloc.start()
    try:
        assert cli("", *command.split()).code == 0
        assert rvgen.summary(notes).n == len(notes)
        assert tracemalloc.get_traced_memory()[1] < 20_000**2 / 8
    finally:
        tracemalloc.stop()
