"""What pandas, NumPy and R write and print. The texts from R are its output, copied."""

import numpy as np
import pandas as pd
import pytest

from rvgen.core.errors import UsageError
from rvgen.files.readers.lists import read_list, read_matrix
from rvgen.language.data_params import read_weighted

SERIES_WRITERS = [
    lambda series: series.to_csv(),
    lambda series: series.to_csv(sep="\t"),
    lambda series: series.to_csv(sep=";", decimal=","),
    lambda series: series.to_json(),
    str,
]


@pytest.mark.parametrize("write", SERIES_WRITERS)
@pytest.mark.parametrize("name", [None, "mu"])
@pytest.mark.parametrize("index", [None, ["a", "b"], [5, 7]])
@pytest.mark.parametrize("values", [[10, 20], [1.5, -2.0]])
def test_a_series_is_a_list(files, write, name, index, values):
    vector = files.read(read_list, write(pd.Series(values, index, name=name)))
    assert (vector.values.tolist(), files.warnings) == (values, [])
    if index:
        assert vector.names == tuple(map(str, index))


def test_an_index_with_no_header_is_left_out_aloud(files):
    vector = files.read(read_list, pd.Series([1.5, 2, 3]).to_csv(header=False))
    assert vector.values.tolist() == [1.5, 2, 3]
    assert files.warnings == ["f: the first column is left out, as row numbers"]


@pytest.mark.parametrize("write", SERIES_WRITERS)
@pytest.mark.parametrize("name", [None, "k"])
@pytest.mark.parametrize("values", [["red", "dark green"], [5, 7], [0, 1]])
def test_value_counts_are_weights(files, write, name, values):
    counts = pd.Series([*values, values[0]], name=name).value_counts()
    assert (files.read(read_weighted, write(counts)), files.warnings) == ((values, [2, 1]), [])


@pytest.mark.parametrize(
    "write",
    [
        *SERIES_WRITERS,
        lambda frame: frame.to_csv(index=False),
        lambda frame: frame.to_csv(header=False),
        lambda frame: frame.to_json(orient="split"),
        lambda frame: str(frame.to_numpy()),
        lambda frame: repr(frame.to_numpy()),
    ],
)
@pytest.mark.parametrize("names", [None, ["a", "b"]])
@pytest.mark.parametrize("values", [[[4, 1], [1, 3]], [[4, -1.5], [-1.5, 3]]])
def test_a_frame_is_a_matrix(files, write, names, values):
    path = files.write(write(pd.DataFrame(values, names, names)))
    matrix = read_matrix(path, files.options(), symmetric=True)
    assert (matrix.values.tolist(), files.warnings) == (values, [])


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("[1] 1.5 2.0\n[3] 3.0\n", None),
        ("  a   b   c \n1.5 2.0 3.0 \n", ("a", "b", "c")),
        ("  a   b \n1.5 2.0 \n  c \n3.0 \n", ("a", "b", "c")),
        ('"x"\n1,5\n2\n3\n', None),
        ("x\na\t1.5\nb\t2\nc\t3\n", ("a", "b", "c")),
        (str(np.array([1.5, 2, 3])), None),
        (repr(np.array([1.5, 2, 3], np.float32)), None),
    ],
)
def test_vectors_from_r_and_numpy(files, content, names):
    vector = files.read(read_list, content)
    assert (vector.values.tolist(), vector.names, files.warnings) == ([1.5, 2, 3], names, [])


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("     [,1] [,2]\n[1,]    1    2\n[2,]    3    4\n", None),
        ("     [,1]\n[1,]    1\n[2,]    3\n     [,2]\n[1,]    2\n[2,]    4\n", None),
        ("  a\na 1\nb 3\n  b\na 2\nb 4\n", ("a", "b")),
    ],
)
def test_a_matrix_as_r_prints_it(files, content, names):
    matrix = files.read(read_matrix, content)
    assert (matrix.values.tolist(), matrix.names, files.warnings) == ([[1, 2], [3, 4]], names, [])


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("\ngreen   red \n    2     1 \n", ["green", "red"]),
        ("k\n5 7 \n2 1 \n", [5, 7]),
        ("value weight\n5 2\n7 1\n", [5, 7]),
        ("red           2\ndark green    1", ["red", "dark green"]),
        ("      2 red\n      1 dark green\n", ["red", "dark green"]),
    ],
)
def test_tallies(files, content, values):
    assert files.read(read_weighted, content) == (values, [2, 1])
    assert not files.warnings


@pytest.mark.parametrize("content", [str(np.arange(2000)), str(pd.Series(range(2000)))])
def test_a_print_that_leaves_out_values_is_refused(files, content):
    with pytest.raises(UsageError, match="leaves out values"):
        files.read(read_list, content)
