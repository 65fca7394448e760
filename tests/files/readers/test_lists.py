import io

import numpy as np
import pytest

from rvgen.core.errors import UsageError
from rvgen.files.readers.lists import read_list, read_values
from rvgen.files.readers.number_runs import read_uniforms
from rvgen.language.data_params import read_sample, read_weighted


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("1.5,2,3", None),
        ("1.5 2 3\n", None),
        ("1.5\n2\n3\n", None),
        ("mu\n1,5\n2,0\n3\n", None),
        ("mean,1.5,2,3\n", None),
        ('"","x"\n"1",1.5\n"2",2\n"3",3\n', None),
        ("[1.5, 2, 3]", None),
        ("a,b,c\n1.5,2,3\n", ("a", "b", "c")),
        ("mean,name\n1.5,a\n2,b\n3,c\n", ("a", "b", "c")),
        ("a,1.5\nb,2\nc,3\n", ("a", "b", "c")),
        (",0\na,1.5\nb,2\nc,3\n", ("a", "b", "c")),
        ('{"a": 1.5, "b": 2, "c": 3}', ("a", "b", "c")),
    ],
)
def test_a_list_is_a_row_or_a_column(files, content, names):
    vector = files.read(read_list, content)
    assert (vector.values.tolist(), vector.names, files.warnings) == ([1.5, 2, 3], names, [])


def test_a_table_is_not_a_list(files):
    with pytest.raises(UsageError, match="2 rows of 3 cells"):
        files.read(read_list, "1,2,3\n4,5,6\n")


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("1\n2\n9007199254740993\n", [1, 2, 2**53 + 1]),
        ("1,2.5", [1.0, 2.5]),
        ("red,green", ["red", "green"]),
        ("colour\nred\ngreen\n", ["red", "green"]),
        ("x\ny\nz\n", ["x", "y", "z"]),
        ("city\nNew York\nLos Angeles\nSan Diego\n", ["New York", "Los Angeles", "San Diego"]),
        ("007\n100\n", ["007", "100"]),
        ("region\nEU\nNA\nnone\n", ["EU", "NA", "none"]),
        ("2026-01-01\n2026-01-02\n", ["2026-01-01", "2026-01-02"]),
        ("#ff0000\n#00ff00\n", ["#ff0000", "#00ff00"]),
        ('["name", "city"]', ["name", "city"]),
    ],
)
def test_values_keep_their_type_and_spelling(files, content, values):
    found = files.read(read_values, content)
    assert (found, list(map(type, found))) == (values, list(map(type, values)))
    assert not files.warnings


def test_a_word_among_numbers_makes_labels(files):
    assert files.read(read_values, "1\n2\nmany\n") == ["1", "2", "many"]


@pytest.mark.parametrize(
    "content",
    [
        "colour;weight\nred;3,0\ngreen;1,0\n",
        "      3 red\n      1 green\n",
        ",count\nred,3\ngreen,1\n",
        '"","Var1","Freq"\n"1","red",3\n"2","green",1\n',
        "red,green\n3,1\n",
        '{"red": 3, "green": 1}',
        "colour,n\nred,3\ngreen,1\nTotal,4\n",
    ],
)
def test_values_with_weights(files, content):
    assert files.read(read_weighted, content) == (["red", "green"], [3, 1])
    assert len(files.warnings) == ("Total" in content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("weight,value\n5,1\n3,2\n", ([1, 2], [5, 3])),
        ("value,weight\n1,5\n", ([1], [5])),
        ("a\nb\n", (["a", "b"], None)),
        ("a,b,c\n", (["a", "b", "c"], None)),
    ],
)
def test_which_column_holds_the_weights(files, content, expected):
    assert files.read(read_weighted, content) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("k,w\na,1\nb,-2\n", "line 3, column 2: a weight must be"),
        ("k,w\na,1\nb,\nc,2\n", "line 3, column 2: a weight must be"),
        ("red,3\ngreen,1\n", "give --weight 2"),
        ("k,w\na,oops\nb,2\nc,3\n", "line 2, column 2: 'oops'"),
        ("a,1,2\nb,3,4\n", "3 columns"),
        ("value,weight\n", "no values"),
    ],
)
def test_bad_weights(files, content, message):
    with pytest.raises(UsageError, match=message):
        files.read(read_weighted, content)


def test_a_sample_loses_its_missing_values_aloud(files):
    sample = files.read(read_sample, "a,b\n1,x\nNA,y\n3.0,\nnan,x\n", "a")
    assert (sample.tolist(), sample.dtype) == ([1, 3], np.int64)
    assert files.warnings == ["f: left out 2 missing of 4 values"]
    assert files.read(read_sample, "zip\n01234\n90210\n", None) == ["01234", "90210"]
    with pytest.raises(UsageError, match=r"columns a, b\. Pick one with --column"):
        files.read(read_sample, "a,b\n1,2\n", None)


def uniforms(files, content):
    return np.concatenate(list(files.read(read_uniforms, content))).tolist()


@pytest.mark.parametrize(
    "content",
    [
        "0.1 0.25 0.5\n1\n",
        "0.1\n0.25,0.5\n# the last\n1\n",
        "u\n0,1\n0,25\n0,5\n1\n",
        'Some draws\n""\n0.1\n0.25\n0.5\n1\n',
        "u1;u2\n0,1;0,25\n0,5;1\n",
        '"x"\n"1" 0.1\n"2" 0.25\n"3" 0.5\n"4" 1\n',
        "[[0.1, 0.25, 0.5], [1]]",
    ],
)
def test_uniforms_come_in_reading_order(files, content):
    assert uniforms(files, content) == [0.1, 0.25, 0.5, 1]


def test_uniforms_from_a_matrix_in_column_order_still_go_row_by_row(files):
    np.save(buffer := io.BytesIO(), np.asfortranarray([[0.1, 0.2], [0.3, 0.4]]))
    assert uniforms(files, buffer.getvalue()) == [0.1, 0.2, 0.3, 0.4]


@pytest.mark.slow
@pytest.mark.parametrize("before", [1, 80_000])
@pytest.mark.parametrize("bad", ["1.5", "-0.1", "nan", "NA", "", "oops"])
def test_a_bad_uniform_is_placed(files, before, bad):
    with pytest.raises(UsageError, match=f"f, line {before + 1}, column 2: "):
        uniforms(files, "0.5,0.25\n" * before + f"0.5,{bad},0.5\n0.5\n")
