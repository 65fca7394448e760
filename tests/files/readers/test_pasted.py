"""Text as it is pasted from database shells, scripts and reports."""

import numpy as np
import pytest

from rvgen.core.errors import UsageError
from rvgen.files.readers.lists import read_matrix, read_values
from rvgen.language.data_params import read_weighted

TABLES = {
    "psql": " a |  b\n---+-----\n 4 | 1.2\n 1 | 1.5\n(2 rows)\n",
    "mysql": "+---+-----+\n| a | b   |\n+---+-----+\n| 4 | 1.2 |\n| 1 | 1.5 |\n+---+-----+\n"
    "2 rows in set (0.00 sec)\n",
    "duckdb": "┌───────┬────────┐\n│   a   │   b    │\n│ int64 │ double │\n├───────┼────────┤\n"
    "│     4 │    1.2 │\n│     1 │    1.5 │\n└───────┴────────┘\n",
    "polars": "shape: (2, 2)\n┌─────┬─────┐\n│ a   ┆ b   │\n│ --- ┆ --- │\n│ i64 ┆ f64 │\n"
    "╞═════╪═════╡\n│ 4   ┆ 1.2 │\n│ 1   ┆ 1.5 │\n└─────┴─────┘\n",
    "sqlite": "a   b\n--  ---\n4   1.2\n1   1.5\n",
    "remarks": "a b\n4 1.2  # first, by hand\n1 1.5 # second\n",
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_a_pasted_table_reads_as_a_clean_one(files, text):
    assert files.columns(text) == {"a": [4, 1], "b": [1.2, 1.5]}
    assert files.read(read_matrix, text).values.tolist() == [[4, 1.2], [1, 1.5]]
    assert not files.warnings


def test_a_ruled_table_that_is_cut_short_is_refused(files):
    with pytest.raises(UsageError, match="leaves out values"):
        files.columns(TABLES["polars"].replace("│ 1   ┆ 1.5 │", "│ …   ┆ …   │"))


def test_a_remark_far_down_is_skipped_and_a_hash_among_words_is_kept(files):
    assert files.columns("1\n" * 2000 + "7 # odd\n")["x"][-2:] == [1, 7]
    assert files.read(read_values, "Room # 1\nRoom # 2\n") == ["Room # 1", "Room # 2"]


@pytest.mark.parametrize("text", ["[4 1.2; 1 1.5]", "S = [4, 1.2;\n     1, 1.5];\n"])
def test_a_matlab_matrix(files, text):
    assert files.read(read_matrix, text).values.tolist() == [[4, 1.2], [1, 1.5]]


def test_notes_under_a_table_are_skipped_but_never_the_data_under_them(files):
    table = "a,b\n4,1.2\n1,1.5\n,\nSource: census, 2020\n* provisional\n"
    assert files.columns(table) == {"a": [4, 1], "b": [1.2, 1.5]}
    assert files.warnings == [
        "f, line 5: left out under the table: 'Source: census, 2020', and 1 more"
    ]
    with pytest.raises(UsageError, match="line 6"):
        files.columns(table + "3,4\n" * 3, strict=True)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("a,b\n4,1.2\n1,1.5\noops\n3,4\n3,4\n", 4),
        ("a,b\n4,1.2\n1,1.5\n3,4\nend of file\nbye now\n", 5),
        ("a b\n4 1.2\n1 1.5\n3 4\n\nend of file\n", 6),
    ],
)
def test_stray_words_in_a_short_table_are_blamed_and_do_not_hide_its_delimiter(files, text, line):
    assert files.columns(text)["b"][:2] == [1.2, 1.5]
    assert f"line {line}" in "".join(files.warnings)


def test_rows_above_a_repeated_header_are_not_titles(files):
    assert files.columns("n,b\nx,1.2\ny,1.5\n\nn,b\nz,4\n")["b"] == [1.2, 1.5, 4]


@pytest.mark.parametrize(
    ("text", "values"),
    [("1 234\n2 345\n12 000\n", [1234, 2345, 12000]), ("$1,200.50\n-$3\n$15\n", [1200.5, -3, 15])],
)
def test_thousands_that_cannot_be_columns(files, text, values):
    assert files.columns(text) == {"x": values}


def test_a_colon_between_label_and_weight_is_no_part_of_the_label(files):
    assert files.read(read_weighted, "free: 8\npro plan: 2\n") == (["free", "pro plan"], [8, 2])


@pytest.mark.parametrize("text", ["red\ngreen\nblue\n", "shade\ngreen\nblue\n", "Dog\nRex\nFido\n"])
def test_the_first_of_some_labels_is_a_value_unless_the_file_is_a_saved_table(files, text):
    assert files.read(read_values, text) == text.splitlines()
    with pytest.raises(UsageError, match="--no-input-header"):
        read_values(files.write(text, "f.csv"), files.options())


def test_float32_is_not_read_as_float64(files):
    def read(values):
        return files.gather(files.open(files.write(values.tobytes(), "f.bin")))

    z = np.random.default_rng(1).normal(size=200)
    for values in (z, 100 + z, np.exp(3 * z)):
        with pytest.raises(UsageError, match="as float32"):
            read(values.astype("<f4"))
    narrow = (1.7e12 + 1e5 * k + np.arange(200.0) for k in range(12))
    for values in (z, z.round(2), z.astype("f4").astype("f8"), *narrow):
        assert read(values) == {"x": values.tolist()}


@pytest.mark.parametrize(("name", "remedy"), [("f.npz", "numpy.save"), ("f.zip", "unzip")])
def test_an_archive_is_not_called_a_broken_workbook(files, name, remedy):
    with pytest.raises(UsageError, match=remedy):
        files.open(
            files.write(b"PK\x03\x04 and so on", name),
        )
