import io
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest

from rvgen.core.errors import UsageError
from rvgen.files.readers.lists import read_matrix

SIGMA = [[4, 1.2], [1.2, 1.5]]
AB = ("a", "b")
read_symmetric = partial(read_matrix, symmetric=True)


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("4,1.2\n1.2,1.5\n", None),
        ("\ufeff4,1.2\r\n1.2,1.5", None),
        ("4,1.2\r1.2,1.5\r\x1a", None),
        ("4, 1.2,,\n\n  \n1.2, 1.5,,\n,,,\n", None),
        ("4;1,2\n1,2;1,5\n", None),
        ("4,0 1,2\n1,2 1,5\n", None),
        ('"4","1,2"\n"1,2","1,5"\n', None),
        ("   4.0 \t 1.2\n   1.2   1.5  \n", None),
        ("sep=:\n4:1.2\n1.2:1.5\n", None),
        ("400%,6/5\n6/5,3/2\n", None),
        ("# covariance matrix\n4.000000000000000000e+00 1.199999999999999956e+00\n1.2 1.5\n", None),
        ("Covariance\n4,1.2\n1.2,1.5\n", None),
        ("Covariance matrix\n\n4 1.2\n1.2 1.5\n", None),
        ("```csv\na,b\n4,1.2\n1.2,1.5\n```\n", AB),
        ("a,4,1.2\nb,1.2,1.5\n", AB),
        ('"","a","b"\n"a",4,1.2\n"b",1.2,1.5\n', AB),
        ('"a" "b"\n"a" 4 1.2\n"b" 1.2 1.5\n', AB),
        ("     a    b\na  4.0  1.2\nb  1.2  1.5\n", AB),
        ("id,a,b\n1,4,1.2\n2,1.2,1.5\n", AB),
        ("| | a | b |\n|---|---|---|\n| a | 4 | 1.2 |\n| b | 1.2 | 1.5 |\n", AB),
        ("Report 2026;;\n;;\n;a;b\na;4;1,2\nb;1,2;1,5\n;;\n", AB),
        (",0,1\n0,4.0,1.2\n1,1.2,1.5\n", ("0", "1")),
        ("0,1\n4.0,1.2\n1.2,1.5\n", ("0", "1")),
        (",a,b\nb,1.2,1.5\na,4,1.2\n", AB),
        ("рост\tвес\r\n4\t1,2\r\n1,2\t1,5\r\n".encode("utf-16"), ("рост", "вес")),
        ("a,b\n4,1.2\n1.2,1.5\n".encode("utf-16-be"), AB),
        ("e\u0301,b\n4,1.2\n1.2,1.5\n".encode("utf-32"), ("é", "b")),
        ("a,b,row\n1.2,1.5,b\n4,1.2,a\n", AB),
        ("4\n1.2,1.5\n", None),
        ("4,1.2\n,1.5\n", None),
        ("4 1.2\n1.5\n", None),
        (",a,b\na,4,NA\nb,1.2,1.5\n", AB),
        ("[[4, 1.2],\n [1.2, 1.5]]", None),
        ('{"a": {"a": 4, "b": 1.2}, "b": {"b": 1.5, "a": 1.2}}', AB),
        ('[{"a": 4, "b": 1.2}, {"b": 1.5, "a": 1.2}]', AB),
        (npy(SIGMA), None),
        (workbook([["Title"], [], [None, "a", "b"], ["a", 4, 1.2], ["b", "1,2", 1.5]]), AB),
        (workbook([[], [None, 4], [None, 1.2, 1.5]]), None),
    ],
    ids=lambda value: ascii(value)[:40] if isinstance(value, str) else "",
)
def test_every_spelling_gives_the_same_matrix(files, content, names):
    matrix = files.read(read_symmetric, content)
    assert matrix.values.tolist() == SIGMA
    assert matrix.names == names
    assert all(
        "line 1: left out above" in w or "row 1: left out above" in w for w in files.warnings
    )


@pytest.mark.parametrize(
    ("names", "encoding"),
    [(("Größe", "Maß"), "cp1252"), (("рост", "вес"), "cp1251"), (("身長", "体重"), "cp932")],
)
def test_a_code_page_is_guessed_aloud_or_given(files, names, encoding):
    content = f"{names[0]};{names[1]}\n4;1,2\n1,2;1,5\n".encode(encoding)
    assert files.read(read_matrix, content, encoding=encoding).names == names
    assert not files.warnings
    assert files.read(read_matrix, content).names == names
    assert len(files.warnings) == 1
    assert encoding in files.warnings[0]
    assert "--encoding" in files.warnings[0]


@pytest.mark.parametrize("content", ["4\n1,5\n2,3,6", "4,1,2\n,5,3\n,,6", "4 1 2\n5 3\n6"])
def test_triangles_are_completed_only_if_symmetric(files, content):
    assert files.read(read_symmetric, content).values.tolist() == [[4, 1, 2], [1, 5, 3], [2, 3, 6]]
    with pytest.raises(UsageError, match=r"f, line \d, column \d"):
        files.read(read_matrix, content)


def test_a_first_row_of_0_and_1_is_data_in_a_square(files):
    assert files.read(read_matrix, "0,1\n0.5,0.5\n").values.tolist() == [[0, 1], [0.5, 0.5]]
    assert not files.warnings


@pytest.mark.parametrize("corner", ["", "from"])
def test_rows_named_by_numbers_are_put_in_order(files, corner):
    matrix = files.read(read_matrix, f"{corner},1,2\n2,0.5,0.5\n1,0.1,0.9\n")
    assert matrix.values.tolist() == [[0.1, 0.9], [0.5, 0.5]]
    assert matrix.names == matrix.row_names == ("1", "2")


def test_row_names_that_pandas_puts_in_parquet(files):
    content = pd.DataFrame(SIGMA[::-1], index=["b", "a"], columns=AB).to_parquet()
    matrix = files.read(read_matrix, content)
    assert (matrix.values.tolist(), matrix.names, matrix.row_names) == (SIGMA, AB, AB)


def test_a_column_of_remarks_is_left_out_aloud(files):
    matrix = files.read(read_symmetric, "a,b,note\n4,1.2,\n1.2,1.5,checked\n")
    assert (matrix.values.tolist(), matrix.names) == (SIGMA, AB)
    assert files.warnings == ["f: the column 'note' holds words, and is left out"]


@pytest.mark.parametrize("sheet", ["sheet1", 2])
def test_one_of_several_sheets_must_be_named(files, sheet):
    with pytest.raises(UsageError, match="--sheet with one of Sheet1, Sheet2"):
        files.read(read_matrix, workbook(SIGMA, [[1]]))
    assert files.read(read_matrix, workbook(SIGMA, [[1]]), sheet=sheet).values.tolist() == SIGMA


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "f holds no numbers"),
        ("a,b\n", "'a,b' is not a number"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2, column 3: the row has 2 cells"),
        ("4,1\n1,oops\n", "line 2, column 2: 'oops' is not a number"),
        ("4,oops\n1,2\n", "line 1, column 2: 'oops' .* --input-header"),
        ("4,1\noops,2\n", "line 2, column 1: 'oops'"),
        (",1.5\n1.5,2\n", "line 1, column 1: the cell holds no number"),
        ("4;1,2\n1.2;1,5\n", "line 2, column 1: '1.2' .* decimal comma"),
        ("1,234\t2\n2\t5\n", "line 1, column 1: '1,234' is 1234 with --decimal point"),
        (",a,b\nb,1,2\nc,2,1\n", "'b' names row 1 but column 2"),
        (",a,b\nb,4\na,1,2\n", "'b' names row 1 but column 2"),
        ("a,a\n4,1\n1,2\n", "2 columns are named 'a'"),
        ("[[4, 1],\n [1, 2]", "line 3, column 1"),
        (b"PK\x03\x04 not a workbook", "cannot be read as a workbook"),
    ],
)
def test_what_is_wrong_is_named_with_its_place(files, content, message):
    with pytest.raises(UsageError, match=message):
        files.read(read_symmetric, content)
