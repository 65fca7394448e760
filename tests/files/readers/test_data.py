import math

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from rvgen.core.blocks import Kind
from rvgen.core.errors import UsageError
from rvgen.files.readers import lists, number_runs
from rvgen.files.readers.formats import fast_path
from rvgen.files.readers.lists import read_matrix
from rvgen.language.data_params import read_weighted

TABLE = {"name": ["Al", "Bo", "Cy"], "size": [1.5, -2.25, 1200.0]}


@pytest.mark.parametrize(
    "content",
    [
        "name,size\nAl,1.5\nBo,-2.25\nCy,1200\n",
        '"name" , "size",\n"Al",1.5,\n\n Bo ,−2.25,\nCy,"1,200.0",\n,,\n',
        "name;size\r\nAl;1,5\r\nBo;-2,25\r\nCy;1.200\r\n",
        "name\tsize\nAl\t1.5\n# left\nBo\t-2.25\nCy\t1200\n",
        '"name" "size"\n"1" "Al" 1.5\n"2" "Bo" -2.25\n"3" "Cy" 1200\n',
        ",name,size\n0,Al,1.5\n1,Bo,-2.25\n2,Cy,1200\n",
        '{"name":"Al","size":1.5}\n{"size":-2.25,"name":"Bo"}\n\n{"name":"Cy","size":1200}\n',
        '{"name": ["Al", "Bo", "Cy"],\n "size": [1.5, -2.25, 1200]}',
    ],
)
def test_every_spelling_gives_the_same_table(files, content):
    assert files.columns(content) == TABLE
    assert not files.warnings


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("", {"x": []}),
        ("a,b\n", {"a": [], "b": []}),
        ("1 2 3\n", {"x": [1, 2, 3]}),
        ("1,2\n3,-4\n", {"x1": [1, 3], "x2": [2, -4]}),
        ("a,b\n1,2\n3,4\n", {"a": [1, 3], "b": [2, 4]}),
        ("1,5\n2,05\n", {"x": [1.5, 2.05]}),
        ("v\n1,5\n2,5\n3\n", {"v": [1.5, 2.5, 3]}),
        ("v\n1 234,5\n12,5\n", {"v": [1234.5, 12.5]}),
        ("# a,b\n1,2.5\n3,4\n", {"a": [1, 3], "b": [2.5, 4]}),
        ('v\n""\n1\nNA\n-inf\n', {"v": [None, 1, None, -math.inf]}),
        ("a,b\n1,\n,\n3,4\n", {"a": [1, None, 3], "b": [None, None, 4]}),
        ("9007199254740993\n-2\n", {"x": [2**53 + 1, -2]}),
        ("18446744073709551615\n2\n", {"x": [2**64 - 1, 2]}),
        ("b\na\na\nc\n", {"x": ["b", "a", "a", "c"]}),
        ("cat\ndog\ncat\n", {"x": ["cat", "dog", "cat"]}),
        ("color\nred\nNA\nnone\n", {"color": ["red", None, "none"]}),
        ("region\nEU\nNA\nAPAC\n", {"region": ["EU", "NA", "APAC"]}),
        ("Room 1\nRoom 2\nRoom 3\n", {"x": ["Room 1", "Room 2", "Room 3"]}),
        ("58 Main St\n6 Main St\n", {"x": ["58 Main St", "6 Main St"]}),
        ("5 Elm St\t1\n6 Oak St\t2\n", {"x1": ["5 Elm St", "6 Oak St"], "x2": [1, 2]}),
        ("a b;0,5\nc;1,5\n", {"x1": ["a b", "c"], "x2": [0.5, 1.5]}),
        ("a,NA\nb,1\nc,2\n", {"x1": ["a", "b", "c"], "x2": [None, 1, 2]}),
        ("a,\nb,1\nc,\n", {"x1": ["a", "b", "c"], "x2": [None, 1, None]}),
        ('"k" "v"\n"a" "x y"\n"a" "z"\n"a" "z"\n', {"k": ["a"] * 3, "v": ["x y", "z", "z"]}),
        ("ok\ntrue\nfalse\n", {"ok": ["true", "false"]}),
        ('a,b\n"1,200",3\n', {"a": [1200], "b": [3]}),
        ("k,2025,2026\na,1,2\n", {"k": ["a"], "2025": [1], "2026": [2]}),
        ("k,n,50%,95%\na,9,1,2\n", {"k": ["a"], "n": [9], "50%": [1], "95%": [2]}),
        ("0,1,2\n0.5,1.5,2.5\n", {"0": [0.5], "1": [1.5], "2": [2.5]}),
        ("pet\n" + "cat\ndog\n" * 20, {"pet": ["cat", "dog"] * 20}),
        ("cat\ndog\nfish\n", {"x": ["cat", "dog", "fish"]}),
        ("0171 5839201\n030 1234567\n", {"x": ["0171 5839201", "030 1234567"]}),
        ('{"a":1}\n' * 1000 + '{"a":1,"b":3}\n', {"a": [1] * 1001, "b": [None] * 1000 + [3]}),
        ('a,b\n"x\n# y",1\n"5"" nail",2\n', {"a": ["x\n# y", '5" nail'], "b": [1, 2]}),
    ],
)
def test_ordinary_files_need_no_flag(files, content, columns):
    assert files.columns(content) == columns
    assert not files.warnings


@pytest.mark.parametrize(
    ("content", "columns", "warning"),
    [
        ("a,b\ncm,kg\n1,2\n3,4\n", {"a": [1, 3], "b": [2, 4]}, "under the header: 'cm, kg'"),
        ("k,v\n,-\na,1\nb,2\n", {"k": ["a", "b"], "v": [1, 2]}, "under the header: '-'"),
        ("Rows,2\n\nk,v\na,1\nb,2\n", {"k": ["a", "b"], "v": [1, 2]}, "above the table: 'Rows, 2'"),
        ("My sizes\nv\n1\n2\n", {"v": [1, 2]}, "line 1: left out above the table"),
        ("Sizes, as of 2026\n\nk\tv\na\t1\n", {"k": ["a"], "v": [1]}, "above the table"),
        ("k,v\n" + "a,1\nb,2\nc,3+\n", {"k": [*"abc"], "v": ["1", "2", "3+"]}, "read as labels"),
        ("a,b\n1,2\n3\n", {"a": [1, 3], "b": [2, None]}, "too few cells"),
        ("k,v\na,1\nk,v\nb,2\n", {"k": ["a", "b"], "v": [1, 2]}, "header is repeated"),
        ("k,v\na,1\nb,2\nTotal,3\n", {"k": ["a", "b"], "v": [1, 2]}, "under the table: 'Total, 3'"),
        ("k,v\na,1\nb,2\nSum,3\nAverage,1.5\n", {"k": ["a", "b"], "v": [1, 2]}, "'Sum, 3', and 1"),
    ],
)
def test_what_is_left_out_gets_a_note(files, content, columns, warning):
    assert files.columns(content) == columns
    assert len(files.warnings) == 1
    assert warning in files.warnings[0]


@pytest.mark.parametrize(
    ("content", "flag", "options", "columns"),
    [
        ("1,2\n3,4\n", "--decimal comma", {"decimal": ","}, {"x": [1.2, 3.4]}),
        ("1,2\n3,4\n", "--delimiter comma", {"delimiter": ","}, {"x1": [1, 3], "x2": [2, 4]}),
        ("a;b\nx;1,234\n", "--decimal point", {"decimal": "."}, {"a": ["x"], "b": [1234]}),
        ("a;b\nx;1.500\n", "--decimal comma", {"decimal": ","}, {"a": ["x"], "b": [1500]}),
        ("0,1\n0.5,2.5\n", "--input-header", {"header": True}, {"0": [0.5], "1": [2.5]}),
        ("0\n0.5\n2.5\n", "--no-input-header", {"header": False}, {"x": [0, 0.5, 2.5]}),
        (
            "pet\n" + "cat\ndog\n" * 2,
            "--input-header",
            {"header": True},
            {"pet": ["cat", "dog"] * 2},
        ),
        ("ms\n1.5\n>9\n2\n", "--missing '>9'", {"missing": [">9"]}, {"ms": [1.5, None, 2]}),
        ("v\n1\n2\n3+\n", "--type v=label", {"type": ["v=label"]}, {"v": ["1", "2", "3+"]}),
        (
            "v\n1\n2\n3\n4\na\nb\nc\n",
            r"--missing '\*'",
            {"missing": ["*"]},
            {"v": [1, 2, 3, 4, None, None, None]},
        ),
        ("k,v\na,1\nTotal,7\n", "--skip-lines 0,1", {"skip_lines": "0,1"}, {"k": ["a"], "v": [1]}),
        (
            "k,v\na,1\nTotal,7\n",
            "--skip-lines 0,0",
            {"skip_lines": "0,0"},
            {"k": ["a", "Total"], "v": [1, 7]},
        ),
        (
            "a,b\n1,2\n5",
            "cut short.* --skip-lines 0,1",
            {"skip_lines": "0,1"},
            {"a": [1], "b": [2]},
        ),
        ("a,b\n1,2\n\nc,d\n3,4\n", "--skip-lines 3", {"skip_lines": 3}, {"c": [3], "d": [4]}),
        ('// all\n[{"a": 1}]\n', "line 1: .* --skip-lines 1", {"skip_lines": 1}, {"a": [1]}),
        ("```json\n[1, 2]\n```\n", "--skip-lines 1,1", {"skip_lines": "1,1"}, {"x": [1, 2]}),
    ],
)
def test_a_doubt_is_an_error_that_names_a_flag_that_works(files, content, flag, options, columns):
    with pytest.raises(UsageError, match=flag):
        files.columns(content)
    assert files.columns(content, **options) == columns


@pytest.mark.parametrize(
    ("content", "options", "columns"),
    [
        ("1,2\n3,4\n", {"decimal": "comma"}, {"x": [1.2, 3.4]}),
        ("1,2\n3,4\n", {"delimiter": ","}, {"x1": [1, 3], "x2": [2, 4]}),
        ("1,200\n950\n", {"decimal": "point"}, {"x": [1200, 950]}),
        ("1.200;3\n4;5\n", {"decimal": ","}, {"x1": [1200, 4], "x2": [3, 5]}),
        ("1:2\n3:4\n", {"delimiter": ":"}, {"x1": [1, 3], "x2": [2, 4]}),
        ("a 1\na 2\n", {"delimiter": "none"}, {"x": ["a 1", "a 2"]}),
        ("5\n6\n", {"header": True}, {"5": [6]}),
        ("color\nred\n", {"header": False}, {"x": ["color", "red"]}),
        ("pet\ncat\n", {"select": ["PET"]}, {"pet": ["cat"]}),
        ("# a b\n1 2\n3 4\n", {"select": ["b"]}, {"b": [2, 4]}),
        (
            "a,b,c\n1,oops,3\n4,5,6\n7,8,9\n",
            {"select": ["3", "a"]},
            {"c": [3, 6, 9], "a": [1, 4, 7]},
        ),
    ],
)
def test_flags_settle_it(files, content, options, columns):
    assert files.columns(content, **options) == columns
    assert not files.warnings


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1\n2\noops\n4\n", {}, "f, line 3, column 1: 'oops' is not a number"),
        ("1", {"skip_lines": "a"}, "--skip-lines must be"),
        ("v\noops\n1\n2\n", {}, "line 2, column 1: 'oops'"),
        ("1.5x\n2\n3\n", {}, "line 1, column 1: '1.5x' .* --input-header"),
        ("v\n1\n2\n", {"header": False}, "line 1, column 1: 'v'"),
        ("1\n2\n3,4\n5\n", {}, "line 3, column 1: '3,4' .* --decimal comma"),
        ("a,b\n1,2\n3\n", {}, "line 3, column 2: the row has 1 cell"),
        ("a,b\n1,2,3\n4,5,6\n", {}, "line 2, column 3: the row has 3 cells"),
        ("a;b\n1.200;3\n", {}, "line 2, column 1: .* --decimal"),
        ('a,b\n1,"x\n2,y\n', {}, "line 2, column 2: a quote opens"),
        ("size,b\n1,2\n", {"select": ["sise"]}, "did you mean 'size'"),
        ("a,b\n1,2\n", {"select": ["0"]}, "columns 1 to 2"),
        ("a,a\n1,2\n", {"select": ["a"]}, "--column 1 or 2"),
        (b"a\n\xe9\n", {"encoding": "utf-8"}, "line 2: this is not utf-8"),
        ("1", {"encoding": "hex"}, "unknown --encoding"),
        ("1", {"delimiter": "ab"}, "--delimiter must be"),
        ("1", {"decimal": ";"}, "--decimal must be"),
        ("1", {"format": "cvs"}, "unknown --input-format"),
    ],
)
def test_what_is_wrong_is_named_with_its_place(files, content, options, message):
    with pytest.raises(UsageError, match=message):
        files.columns(content, strict=True, **options)


@pytest.mark.parametrize(
    ("good", "bad", "column"),
    [
        ("1.5\n", "true\n", 1),
        ("1.5,2\n", "1,2,3\n4\n", 3),
        ("1.5 2\n", "1 [2]\n", 2),
        ("1,5;2\n", "2.5;1\n", 1),
        ("a,1.5\n", "b,oops\n", 2),
        ('{"a":1.5}\n', '{"a":true}\n', 1),
    ],
)
def test_a_fault_deep_in_a_file_is_found_on_its_line(files, good, bad, column):
    lines = 300_000 // len(good)
    with pytest.raises(UsageError, match=f"line {lines + 1}, column {column}: "):
        files.columns(
            good * lines + bad + good * 2, [] if column == 3 else [str(column)], strict=True
        )


@pytest.mark.parametrize(
    ("rows", "settled"),
    [
        ([(5, 5), (4, 6), (7, 3), (5, 5), (6, 4)], True),
        ([(0, 1), (1, 0), (1, 0), (0, 1), (0, 1)], True),
        ([(i % 4, i + 1) for i in range(20)], True),
        ([(i % 4, i + 20) for i in range(60)], True),
        ([(4, 5), (5, 4), (4, 5), (5, 4), (4, 5)], False),
        ([(i, i % 10) for i in range(100)], False),
        ([(i, (50, 95, 99)[i % 3]) for i in range(100)], False),
    ],
)
def test_pairs_of_integers_are_doubted_only_if_they_could_be_decimals(files, rows, settled):
    text = "".join(f"{a},{b}\n" for a, b in rows)
    assert files.columns(text, ["2"]) == {"x2": [b for _, b in rows]}
    if settled:
        assert list(zip(*files.columns(text).values(), strict=True)) == rows
    else:
        with pytest.raises(UsageError, match="--decimal comma"):
            files.columns(text)


def test_files_follow_one_another_by_their_names(files):
    contents = ["", "a,b\n1,x\n", "b,a\ny,2\n", "3,z\n", "a,c\n4,w\n"]
    paths = [files.write(content, f"f{n}") for n, content in enumerate(contents)]
    data = files.open(*paths[:4])
    assert data.named
    assert [column.kind for column in data.columns] == [Kind.FLOAT, Kind.TEXT]
    assert files.gather(data) == {"a": [1, 2, 3], "b": ["x", "y", "z"]}
    with pytest.raises(UsageError, match="f4 has the columns a, c"):
        files.gather(files.open(*paths))
    with pytest.raises(UsageError, match="cannot read f5: no such file"):
        files.open(*paths, "f5")


FRESH_FILES = settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150
)
PIECES = st.sampled_from([*'12,,;\t \n\n\n".#-a[]{}:%/e\r', "1.5", "NA", '""', "true", "é"])
SOUP = st.lists(PIECES, max_size=14).map("".join)


@FRESH_FILES
@given(st.sampled_from(["1.5\n", "1.5,2\n", "1,5;2\n", "1.5 2\n", "a,1\n", "a\n"]), SOUP)
def test_the_fast_path_agrees_with_the_forgiving_parser(files, monkeypatch, good, tail):
    def outcome():
        try:
            return repr(files.columns(good * 7 + tail + "\n" + good))
        except UsageError as error:
            return str(error)

    monkeypatch.setattr("rvgen.files.readers.io.chunks.HEAD_ROWS", 5)
    fast = outcome()
    with monkeypatch.context() as patch:
        patch.setattr(fast_path, "tidy", lambda data, delimiter: None)
        assert outcome() == fast


@FRESH_FILES
@given(SOUP)
@example('""\n,')
@example("{}")
@example("{}\n{}")
@example("[[]]")
def test_any_text_is_read_or_refused_by_name(files, text):
    readers = [
        lambda path, options: files.gather(files.open(path)),
        lambda path, options: read_matrix(path, options, symmetric=True),
        lambda path, options: list(number_runs.read_uniforms(path, options)),
        lists.read_list,
        lists.read_values,
        read_weighted,
    ]
    for reader in readers:
        try:
            files.read(reader, text)
        except UsageError as error:
            assert str(error).startswith(("f,", "f ", "f:"))
