"""Lines come out untouched, in an order that the reads and the memory do not change."""

import csv
import gzip
import io
import json
import os
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rvgen
from rvgen.core.log import Log
from rvgen.files.lines import source
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.keys import Words, order_of
from rvgen.files.lines.shuffle import shuffled
from rvgen.variates.engines.native import NativeEngine

ODD = [b"\xef\xbb\xbfa\r", b"", b"", b"\0\0", b"\xff\xfe", b'"', b" 007 ", b"#", b"\x1b[0m\rb"]


def plain_shuffle(lines, seed):
    """The manual's rule, with nothing of rvgen."""
    bits = np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=(0x6C696E65, 0)))
    keys = bits.random_raw(len(lines)).tolist()
    return [lines[i] for i in sorted(range(len(lines)), key=keys.__getitem__)]


def text_of(lines, end=b"\n"):
    return b"".join(line + end for line in lines)


@pytest.mark.parametrize("command", ["shuffle", "shuffle --memory 1M", "pick -n 1e9", "pick -n 7"])
def test_any_bytes_from_several_files(cli, command):
    first = [*ODD, b"x" * 5_000_001, b"no newline"]
    second = [b"%d" % i * (i % 40) for i in range(50_000)]
    Path("a").write_bytes(b"\n".join(first))
    Path("empty").touch()
    Path("b.gz").write_bytes(gzip.compress(text_of(second), 1))
    wanted = plain_shuffle([*first, *second, *ODD], 5)[: 7 if "-n 7" in command else None]
    assert cli(f"{command} a empty b.gz - --seed 5", stdin=text_of(ODD)) == (0, text_of(wanted), "")


def test_zero_terminated_lines_and_items(cli):
    wanted = text_of(plain_shuffle([b"a\nb", b"", b"c"], 1), b"\0")
    assert cli("shuffle -z --seed 1", stdin=b"a\nb\0\0c").data == wanted
    assert cli("shuffle -z --seed 1 -e", "a\nb", "", "c").data == wanted


@pytest.mark.parametrize("line", ["shuffle", "shuffle --header -e", "pick", "pick --fraction 1"])
def test_no_lines_give_none(cli, line):
    assert cli(line) == (0, b"", "")


@pytest.mark.parametrize(
    "line",
    [
        "shuffle --header --csv",
        "pick -n 5",
        "pick -n 9 --replace",
        "pick --fraction 30% --header --csv",
        "pick -n 5 --csv --weight w",
        "pick -n 50 --csv --weight w --replace",
    ],
)
def test_how_the_reads_fall_changes_nothing(cli, monkeypatch, line):
    data = b'"a\nb",w\r\n' + b"".join(b'"%d,""\n",0.%d\r\n' % (i, i) for i in range(200))
    wanted = cli(f"{line} --seed 3", stdin=data)
    assert wanted.code == 0 and wanted.data
    for size in (1, 2, 7, 100):
        monkeypatch.setattr(source, "CHUNK_BYTES", size)
        assert cli(f"{line} --seed 3", stdin=data) == wanted


@pytest.mark.parametrize("memory", [300, 5000])
def test_runs_of_any_size_merge_to_the_same_order(memory):
    lines = [b"%d" % i * (i % 9) for i in range(200)]
    batches = (Batch.of([line + b"\n"]) for line in lines)
    found = [
        line
        for batch in shuffled(batches, Words(NativeEngine().open(2, Log())), memory)
        for line in batch.lines()
    ]
    assert found == plain_shuffle(lines, 2)


@given(st.lists(st.integers(0, 40) | st.integers(2**64 - 40, 2**64 - 1) | st.integers(0, 2**63)))
def test_close_and_equal_keys_sort_stably(keys):
    wanted = sorted(range(len(keys)), key=keys.__getitem__)
    assert order_of(np.array(keys, np.uint64)).tolist() == wanted


@given(st.text('a,""\n', max_size=30))
def test_records_are_those_of_pythons_csv(text):
    text += "\nend\n"
    rows = list(csv.reader(io.StringIO(text)))
    reader = source.Source([], [], source.Layout(csv=True), print)
    batches = reader._batches(iter([text[:9].encode(), text[9:].encode()]))
    if rows[-1] != ["end"]:
        with pytest.raises(rvgen.UsageError, match="never closed"):
            list(batches)
    else:
        records = [line.decode() + "\n" for batch in batches for line in batch.lines()]
        assert [row for each in records for row in csv.reader(io.StringIO(each))] == rows
        assert (len(records), "".join(records)) == (len(rows), text)


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize(
    ("data", "flags", "cause"),
    [
        ("a\nb\n".encode("utf-16"), "", "UTF-16"),
        ("上\n下\n".encode("utf-16"), "", "UTF-16"),
        ("ab\ncd\n".encode("utf-16-le"), "", "UTF-16"),
        ("ab\ncd\n".encode("utf-16-be"), "", "UTF-16"),
        (gzip.compress(b"a\n", mtime=0), "", "zcat"),
        (b"PAR1\x15\x04\n\x15", "", "binary format"),
        (b"a\rb\rc\r", "", "CR alone"),
        (b'id,note\n1,"two\nlines"\n2,x\n', "--header", "line 2: a field in quotes"),
        (b'id;note\r\n1;"a ""b""\r\nc\r\nd";3\r\n', "--header", "--csv"),
    ],
)
def test_what_cutting_into_lines_would_spoil_is_refused(cli, monkeypatch, data, flags, cause, size):
    monkeypatch.setattr(source, "CHUNK_BYTES", size)
    Path("only").write_bytes(data)
    result = cli(f"shuffle only -o only {flags}")
    assert result.code == 2 and cause in result.err
    assert Path("only").read_bytes() == data


def test_stray_quotes_are_no_torn_record(cli):
    data = 'item,size\nnail,5"\n"a, b",1\nscrew,"3\nbolt,2\n'
    assert sorted(cli("shuffle --header", stdin=data).lines) == sorted(data.splitlines())


def test_a_line_has_a_limit(cli, monkeypatch):
    monkeypatch.setattr(source, "LINE_BYTES", 1 << 20)
    result = cli("pick", stdin=b"a\n" + b"x" * (3 << 20))
    assert result.code == 2 and "line 2 is longer than 1 MiB" in result.err


def test_one_header_stays_first(cli):
    for name, text in {"a": "\ufeffh\r\n1\n", "b": "h\n2\n", "c": "h\n3\n", "d": "4\n"}.items():
        Path(name).write_bytes(text.encode())
    result = cli("shuffle a b c --header --seed 1")
    assert result.data == "\ufeffh\r\n".encode() + text_of(plain_shuffle([b"1", b"2", b"3"], 1))
    assert "b repeats the header" in result.err
    other = cli("shuffle a d --header")
    assert (other.code, other.out) == (2, "") and "d does not start with" in other.err
    assert cli("pick b --header -n 0").out == cli("pick b --header --fraction 0").out == "h\n"


@pytest.mark.parametrize("command", ["shuffle", "pick -n 2", "pick --fraction 0.9"])
def test_the_output_may_be_the_input(cli, command):
    Path("a").write_text("1\n2\n3\n4\n")
    wanted = cli(f"{command} a --seed 1").data
    assert cli(f"{command} a --seed 1 -o a.gz").code == cli(f"{command} a --seed 1 -o a").code == 0
    assert Path("a").read_bytes() == gzip.decompress(Path("a.gz").read_bytes()) == wanted


def test_a_stream_is_not_appended_to_itself(program, tmp_path):
    (path := tmp_path / "a").write_text("1\n")
    with path.open("ab") as file:
        done = subprocess.run([*program, "pick", "--fraction", "0", path], stdout=file, check=False)
    assert done.returncode == 2


def test_a_failure_keeps_the_old_file_and_leaves_no_other(cli, monkeypatch):
    Path("a").write_bytes(data := b"1\n" * 200_000 + b'"open\n')
    monkeypatch.setenv("TMPDIR", ".")
    result = cli("shuffle a --csv --memory 1M -o a")
    assert result.code == 2 and "a, record 200001: a quote opens" in result.err
    monkeypatch.setenv("TMPDIR", "absent")
    result = cli("shuffle a --memory 1M -o a")
    assert result.code == 1 and "TMPDIR" in result.err
    assert (os.listdir(), Path("a").read_bytes()) == (["a"], data)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_temporary_file(program, tmp_path, number):
    command, env = [*program, "shuffle", "--memory", "1M"], {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=env) as child:
        child.stdin.write(b"123\n" * 1_000_000)  # more than a pipe holds, so runs are on the disk
        child.stdin.flush()
        child.send_signal(number)
        assert child.wait(60) != 0
    assert not os.listdir(tmp_path)


def test_a_fraction_streams(program):
    command = [*program, "pick", "--fraction", "1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as it:
        it.stdin.write(b"a\n")
        assert it.stdout.readline() == b"a\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("      0 a, b\n      3 wanted; c\n", "--weight 1"),
        ('\ufeffw,x\r\n0,a\r\n"2",wanted\r\n', "--weight w"),
        ('"a,""b;",0\n"wanted,0",1e-320\n', "--weight 2"),
        ("a, b\t0\nwanted, c\t1e308\n", "--weight 2"),
        ("a,b|0\nwanted|1\n", "--weight 2 --delimiter |"),
        ("x,W\na,0\nwanted,1\n", "--weight w"),
    ],
)
def test_weights_are_found(cli, text, options):
    lines = cli(f"pick -n 2 {options}", stdin=text).lines
    assert ["wanted" in line for line in lines] == [False] * ("--weight w" in options) + [True]


@pytest.mark.parametrize(
    ("line", "stdin", "problem"),
    [
        ("pick --fraction 1 - absent", "a\n", "no such file"),
        ("shuffle .", "", "is a directory"),
        ("shuffle -o x.parquet", "a\n", "not lines of text"),
        ("shuffle --memory 5", "", "a size from 1M"),
        ("pick -n -1", "", "-n"),
        ("pick --fraction 2", "", "from 0 to 1"),
        ("pick --fraction 0.5 -n 2", "", "takes no -n"),
        ("pick --replace", "", "no lines"),
        ("pick --delimiter ,", "", "for --weight"),
        ("pick --decimal comma", "", "for --weight"),
        ("pick --weight 2", "a;1.500\nb;900\n", "--decimal"),
        ("pick --weight 2", "a,1\nb,\n", "stdin, line 2, column 2: a weight must be"),
        ("pick --weight w", "w\n1\n-1\n", "line 3, column 1: a weight must be .* not '-1'"),
        ("pick --weight 1", "1\nnan\n", "not 'nan'"),
        ("pick --weight 1", "0\n0\n", "every weight"),
        ("pick --weight 0", "1\n", "columns 1 to 1"),
        ("pick --weight 1 --replace", "1e308\n1e308\n", "scale them down"),
        ("pick --weight sise", "name,size\na,1\n", "did you mean 'size'"),
    ],
)
def test_bad_input(cli, line, stdin, problem):
    result = cli(line, stdin=stdin)
    assert (result.code, result.data) == (2, b"")
    assert re.search(problem, result.err)


def test_blank_lines_weigh_nothing(cli):
    result = cli("pick -n 9 --weight 2", stdin="a,1\r\n\r\n \n")
    assert (result.data, result.err) == (b"a,1\r\n", "")


@pytest.mark.parametrize("rows", [1, 60_000])
@pytest.mark.parametrize(
    "form",
    [
        "town;n\na;1,5\n{}b;0\n",
        "Towns of the north\n\ntown,n\na,1.5\n{}b,0\n",
        "town,n\n,\na,1.5\n,\n{}",
        "sep=|\ntown|n\na|1.5\n{}",
        "town,n\ra,1.5\r{}",
        "town,n\na,1.5\n{}Total,1.5\n\nSource: an office\n",
    ],
)
def test_weights_are_read_as_a_summary_reads_them(cli, form, rows):
    mark, end = re.search(r"town(.)n(.)", form, re.S).groups()
    text = form.format(f"c{mark}0{end}" * rows)
    header, *picked = cli("pick -n 9 --weight n", stdin=text).lines
    assert (header, [line[0] for line in picked]) == (f"town{mark}n", ["a"])
    assert json.loads(cli("summary -c n --json", stdin=text).out)["max"] == 1.5
    assert [line[0] for line in cli("pick -n 9 --weight 2", stdin=text).lines] == ["a"]


def test_a_weight_may_lead_a_line_of_any_words(cli):
    assert cli("pick -n 9 --weight 1", stdin="0 one two three\n2 four\n").lines == ["2 four"]


def test_python_gives_the_commands_lines(cli):
    Path("a").write_bytes(text_of(ODD))
    wanted = plain_shuffle(ODD, 4)
    texts = [line.decode(errors="surrogateescape") for line in wanted]
    assert rvgen.shuffle(ODD, seed=4) == rvgen.shuffle(echo=ODD, seed=4) == wanted
    assert rvgen.shuffle("a", seed=4) == rvgen.pick([Path("a")], 99, seed=4) == texts
    assert rvgen.pick("a", 3, seed=4, output="b") is None
    assert Path("b").read_bytes() == cli("pick a -n 3 --seed 4").data
    for wrong in ([1, 2], {"a"}, ["a", b"b"], io.StringIO("a\n")):
        with pytest.raises(rvgen.UsageError, match="must be a path, or a list"):
            rvgen.pick(wrong)


@pytest.mark.parametrize("odd", ["", "two\nlines", "a\0b", "é\udcff"])
@pytest.mark.parametrize("zero", [False, True])
def test_each_of_many_items_is_one_line(odd, zero):
    items = [*map(str, range(source.CHUNK_ITEMS + 5)), odd]
    for each in (items, [item.encode(errors="surrogateescape") for item in items]):
        wanted = plain_shuffle(each, 4)
        assert rvgen.shuffle(each, seed=4, zero_terminated=zero) == wanted
        assert rvgen.pick(iter(each), 10, seed=4, zero_terminated=zero) == wanted[:10]


@pytest.mark.parametrize("cell", ["-1", "1e999", "inf", "nan", "", "heavy"])
def test_a_bad_weight_among_many_plain_ones_is_refused(cell):
    rows = ["name,w", *["a,1.5"] * 20_000, f"b,{cell}", "c,2"]
    with pytest.raises(rvgen.UsageError, match="line 20002, column 2"):
        rvgen.pick(rows, weight="w")
