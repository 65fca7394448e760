import math
import subprocess
import sys
from pathlib import Path

import pytest

from rvgen.commands.shared.lists import matrix, values, vector
from rvgen.core.errors import UsageError
from rvgen.files.readers.options import ReadOptions


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sigma.csv").write_text("a;b\n4;1,2\n1,2;1,5\n")
    Path("colours.txt").write_text("red\ngreen\n")
    Path("2").write_text("7\n")


@pytest.mark.parametrize(
    "text",
    [
        "4,1.2;1.2,1.5",
        " 4 1.2 ; 1.2 1.5 ; ",
        "[4 6/5; 6 / 5 150%]",
        "[[4, 1.2], [1.2, 1.5]]",
        "[[4 1.2]\n [1.2 1.5]]",
        "((2^2, 1.2), (1.2, 1.5))",
        "4,1.2\n1.2,1.5",
        "4;1.2,1.5",
        "4,1.2;1.5",
        "sigma.csv",
    ],
)
def test_a_matrix_typed_in_any_usual_way(text):
    found = matrix(text, "--sigma", ReadOptions(), symmetric=True)
    assert found.values.tolist() == [[4, 1.2], [1.2, 1.5]]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1/3,2/3", [1 / 3, 2 / 3]),
        ("1 -3", [1, -3]),
        ("c(1, −3)", [1, -3]),
        ("1;2;", [1, 2]),
        ("(1+2)/4, (1)/(4)", [0.75, 0.25]),
        ("pi/2", [math.pi / 2]),
        ("2", [2]),
        ("./2", [7]),
    ],
)
def test_lists_of_numbers(text, numbers):
    assert vector(text, "--mu", ReadOptions()).values.tolist() == numbers


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2,2^63-1", [1, 2, 2**63 - 1]),
        ("1/2, 1, pi", [0.5, 1.0, math.pi]),
        ("red green", ["red", "green"]),
        ("New York, St. Paul", ["New York", "St. Paul"]),
        ("['a,b', \"c\"]", ["a,b", "c"]),
        ("O'Brien,D'Arcy", ["O'Brien", "D'Arcy"]),
        ("007,100", ["007", "100"]),
        ("e,pi", ["e", "pi"]),
        ("1,2,e", ["1", "2", "e"]),
        ("18-25,26-35", ["18-25", "26-35"]),
        ("2026-01-01,1/2/2026", ["2026-01-01", "1/2/2026"]),
        ("a.csv,b.csv", ["a.csv", "b.csv"]),
        ("/home,/about", ["/home", "/about"]),
        ("only,", ["only"]),
        ("colours.txt", ["red", "green"]),
    ],
)
def test_labels_survive_as_typed(text, expected):
    found = values(text, "--values", ReadOptions())
    assert (found, list(map(type, found))) == (expected, list(map(type, expected)))


@pytest.mark.parametrize("read", [matrix, vector, values])
@pytest.mark.parametrize(
    "text", ["sigam.csv", "sigma", "my data (2).xlsx", "data/list", "./gone", "list.cvs", "1.csv"]
)
def test_a_mistyped_file_is_a_missing_file(read, text):
    with pytest.raises(UsageError, match=r"--flag: cannot read .*: no such file"):
        read(text, "--flag", ReadOptions())


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (matrix, "sigam.csv", "did you mean sigma.csv"),
        (matrix, "cov", "'cov' is not a number, and there is no such file"),
        (matrix, "4;1,2", "row 2 has 2 numbers, but row 1 has 1"),
        (matrix, "4,1;1,x", "--flag, row 2, entry 2 must be a number, not 'x'"),
        (matrix, ".", "is a directory"),
        (vector, "1,2;3,4", "must be a list"),
        (vector, "1,,2", "entry 2 .* is empty"),
        (values, "", "--flag is empty"),
    ],
)
def test_mistakes(read, text, message):
    with pytest.raises(UsageError, match=message):
        read(text, "--flag", ReadOptions())


def test_a_lone_word_becomes_a_label_only_with_a_comma(cli):
    result = cli("sample categorical --values pets -n 1")
    assert result.code == 2 and "no file 'pets'" in result.err
    assert cli("sample categorical --values pets, -n 1").lines == ["pets"]


def test_the_flags_reach_the_reader(cli):
    content = "é:1\n7:0,5\n".encode("cp850")
    flags = "--delimiter : --decimal comma --encoding cp850 --input-header --input-format text"
    result = cli(f"sample empirical --data - --column 2 -n 1 {flags}", stdin=content)
    assert (result.lines, result.err) == (["0.5"], "")


def test_typed_lists_load_no_reader():
    script = (
        "import sys; from rvgen.commands.shared.lists import *;"
        "matrix('4,1;1,2', '--sigma', ReadOptions());"
        "values('a,b', '--values', ReadOptions()); print(*sys.modules)"
    )
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    readers = {name for name in modules.split() if name.startswith("rvgen.files.readers.")}
    assert readers == {"rvgen.files.readers.options"}
