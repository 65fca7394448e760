import csv
import errno
import gzip
import io
import json
import os
import sys
import threading
from pathlib import Path

import duckdb
import numpy as np
import orjson
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rvgen
from rvgen.files.writers import sink

LABELS = ["a,b", 'say "hi"', "two\nlines", "cr\rhere", "tab\there", "日本語", "Ünï", "x"]
COLUMNS = {
    "n": "missing(randint(-2^62, 2^62), 0.2)",
    "x": "missing(normal(), 0.2)",
    "label": f"missing(categorical({json.dumps(LABELS, ensure_ascii=False)}), 0.2)",
    "flag": "missing(uniform() < 0.5, 0.2)",
    "day": 'missing(date("1900-01-01", "2100-01-01"), 0.2)',
    "at": 'missing(timestamp("1950-01-01", "2050-01-01") + uniform(), 0.2)',
    "key": "missing(uuid(), 0.2)",
}
WORDS = [f"{name}={text}" for name, text in COLUMNS.items()]
TYPES = ["BIGINT", "DOUBLE", "VARCHAR", "BOOLEAN", "DATE", "TIMESTAMP", "VARCHAR"]
SCHEMA = dict(zip(COLUMNS, TYPES, strict=True))


@pytest.fixture(scope="module")
def rows():
    return list(zip(*rvgen.table(COLUMNS, 33_000, seed=1).values(), strict=True))


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("t.csv", f"read_csv('t.csv', columns={SCHEMA}, header=true, auto_detect=false)"),
        (
            "t.tsv.gz",
            f"read_csv('t.tsv.gz', columns={SCHEMA}, header=true, sep='\t', auto_detect=false)",
        ),
        ("t.jsonl", f"read_json('t.jsonl', columns={SCHEMA})"),
        ("t.parquet", "'t.parquet'"),
    ],
    ids=lambda text: text[:9],
)
def test_duckdb_reads_every_cell_back(cli, rows, name, query):
    assert cli(f"table --seed 1 -n 33000 -o {name}", *WORDS).code == 0
    assert duckdb.connect().sql(f"select * from {query}").fetchall() == rows


@pytest.mark.parametrize("form", ["parquet", "arrow"])
def test_pyarrow_reads_types_and_metadata(cli, rows, form):
    data = pa.BufferReader(cli(f"table --seed 1 -j 2 -n 33000 -f {form}", *WORDS).data)
    table = pq.read_table(data) if form == "parquet" else pa.ipc.open_file(data).read_all()
    assert [tuple(row.values()) for row in table.to_pylist()] == rows
    assert list(map(str, table.schema.types)) == [
        *("int64", "double", "string", "bool", "date32[day]", "timestamp[us]", "string")
    ]
    metadata = table.schema.metadata
    assert metadata[b"rvgen.command"].startswith(b"rvgen table --seed 1 -n 33000 -f")
    assert (metadata[b"rvgen.seed"], metadata[b"rvgen.version"].decode()) == (
        b"1",
        rvgen.__version__,
    )


def test_parquet_comes_in_row_groups(cli):
    cli("mvn --dim 8 -n 300000 -o t.parquet")
    file = pq.ParquetFile("t.parquet")
    assert (file.num_row_groups, file.metadata.num_rows) == (3, 300_000)


@pytest.mark.parametrize("n", [0, 3, 300_000])
def test_labels_in_parquet_are_the_plain_strings_that_arrow_holds(cli, n):
    columns = [
        'a=missing(categorical(["x", "é", "", "never"], [0.5, 0.25, 0.25, 0]), 0.3)',
        'b=categorical(["u", "v", "u"])',
        't=timestamp("2024-01-01", "2024-02-01", tz="Europe/Berlin")',
    ]
    for name in ("t.parquet", "t.arrow"):
        cli(f"table --seed 1 -n {n} -o {name}", *columns)
    ours, plain = pq.read_table("t.parquet"), pa.ipc.open_file("t.arrow").read_all()
    assert ours.equals(plain)
    assert (len(ours), ours.schema.field("a").type) == (n, pa.string())
    assert ours.schema.metadata.keys() == plain.schema.metadata.keys()


@pytest.mark.parametrize("n", [1, 100, 1_200_000])
def test_parquet_holds_no_label_that_was_not_drawn(cli, n):
    column = 'a=missing(categorical(["never", "x", "y"], [0, 0.5, 0.5]), 0.1)'
    cli(f"table --seed 1 -n {n} -o t.parquet", column)
    file = pq.ParquetFile("t.parquet", read_dictionary=["a"])
    for group in range(file.num_row_groups):
        (labels,) = file.read_row_group(group)["a"].chunks
        assert set(labels.dictionary.to_pylist()) == set(labels.drop_null().unique().to_pylist())


def test_the_csv_module_reads_labels_back(cli, rows):
    text = cli("table --seed 1 -n 300 --na NA", *WORDS).out
    read = [row["label"] for row in csv.DictReader(io.StringIO(text, newline=""))]
    assert read == [row[2] or "NA" for row in rows[:300]]


def test_npy_holds_records_where_columns_differ(cli):
    columns = {"größe": "poisson(3)", "p": 'categorical(["é", "long"])', "d": COLUMNS["day"]}
    words = [f"{name}={text}" for name, text in columns.items()]
    records = np.load(io.BytesIO(cli("table --seed 1 -f npy", *words).data))
    assert records.tolist() == list(zip(*rvgen.table(columns, seed=1).values(), strict=True))


@pytest.mark.parametrize("name", ["u.npy", "u.npy.gz"])
def test_npy_of_unknown_length(cli, name):
    cli(f"sample uniform --uniforms - -o {name}", stdin="0.25 0.5")
    with (gzip.open if name.endswith("gz") else open)(name, "rb") as file:
        assert np.load(file).tolist() == [0.25, 0.5]


@pytest.mark.parametrize("form", ["csv", "jsonl", "bin", "npy", "csv.gz", "parquet", "arrow"])
def test_no_rows(cli, form):
    data = cli(f"sample normal -n 0 -f {form}").data
    readers = {
        "npy": lambda: np.load(io.BytesIO(data)),
        "csv.gz": lambda: gzip.decompress(data) if data else "no gzip",
        "parquet": lambda: pq.read_table(pa.BufferReader(data)),
        "arrow": lambda: pa.ipc.open_file(data).read_all(),
    }
    assert len(readers.get(form, lambda: data)()) == 0


@pytest.mark.parametrize(
    ("law", "dtype"),
    [("normal()", "float32"), ("randint(0, 255)", "uint8"), ("poisson(3)", "float64")],
)
def test_dtypes(cli, law, dtype):
    data = cli(f"sample '{law}' -n 5000 --seed 1 -f bin --dtype {dtype}").data
    assert data == rvgen.sample(law, 5000, seed=1).astype(dtype).tobytes()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sample 256 -f bin --dtype uint8", "256 does not fit uint8"),
        ("sample 1-2*1 -f bin --dtype uint64", "-1 does not fit uint64"),
        ("sample 0.5 -f bin --dtype int32", "0.5 does not fit int32"),
        ("sample 2.0^63 -f bin --dtype int64", "does not fit int64"),
        ("sample 1e39 -f npy --dtype float32", "does not fit float32"),
        ("sample 1e-50 -f npy --dtype float32", "does not fit float32"),
        ("sample 2^24+1 -f bin --dtype float32", "16777217 does not fit float32"),
        ("table a=2^53+1 b=0.5 -f bin", "does not fit float64"),
        ("sample exp -f bin --dtype flaot32", "did you mean 'float32'"),
        ("sample exp --dtype float32", "--dtype is for bin, npy"),
        ("sample exp -f bin --decimals 2", "--decimals is for csv"),
        ("sample exp -f npy -n inf", "finite -n"),
        ("sample exp -f cvs", "did you mean 'csv'"),
        ("sample exp -o out.ods", "does not write .ods"),
        *(
            (f"table id='row()' -o t.{end}", "does not write .")
            for end in ("DuckDB", "xml.gz", "h5", "csv.zst", "csv.bz2", "ods")
        ),
        ("sample exp --inf null", "--inf is for jsonl"),
        ("sample exp -f jsonl --inf nul", "did you mean 'null'"),
        ("sample exp -o out.parquet.gz", "drop the .gz"),
        ("sample exp -o no/such/out.csv", "No such file"),
        ("sample exp -o .", "names a folder"),
        ("sample categorical --values a,b -o out.bin", "only numbers"),
        ("table a='missing(1, 0.5)' -f bin", "missing values of 'a'"),
        ("table a='missing(1, 0.5)' -f npy", "missing integer"),
    ],
)
def test_refusals_write_nothing(cli, line, cause):
    result = cli(line)
    assert (result.code, result.data, os.listdir()) == (2, b"", [])
    assert cause in result.err


def test_a_missing_extra_names_its_package(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "pip install pyarrow" in cli("sample exp -o t.parquet").err


def test_formulas_are_written_verbatim_or_guarded(cli):
    line = 'table --seed 1 -n 50 \'x=categorical(["=1+1", "@a", "-5"])\''
    plain, guarded = cli(f"{line} --verbatim"), cli(f"{line} --spreadsheet")
    assert set(plain.lines) == {"x", "=1+1", "@a", "-5"}
    assert plain.err == ""
    assert (set(guarded.lines), guarded.err) == ({"\ufeffx", "'=1+1", "'@a", "-5"}, "")


def test_a_link_stays_and_its_target_keeps_its_mode(cli):
    Path("real.csv").write_text("old")
    Path("real.csv").chmod(0o600)
    Path("link.csv").symlink_to("real.csv")
    cli("sample 7 -n 1 -o link.csv")
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").read_text() == "7\n"
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


def test_without_nameless_files_a_draft_is_renamed_or_removed(cli, monkeypatch):
    # Opening the folder for writing then fails, as it does on a file system that lacks them.
    monkeypatch.setattr(os, "O_TMPFILE", os.O_DIRECTORY)
    assert cli("sample 7 -n 1 -o out.bin").code == 0
    assert cli("sample 700 -o out.bin --dtype uint8").code == 2
    assert (os.listdir(), np.fromfile("out.bin", int).tolist()) == (["out.bin"], [7])


def test_a_fifo_is_written_directly(cli):
    os.mkfifo("pipe")
    got = []
    reader = threading.Thread(target=lambda: got.append(Path("pipe").read_text()))
    reader.start()
    cli("sample 7 -n 2 -o pipe")
    reader.join()
    assert got == ["7\n7\n"]
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize("flags", ["-o t.dat", "-o run.1", "-o t", "-o t.db -f csv"])
def test_an_unknown_extension_or_a_named_format_gets_csv(cli, flags):
    assert cli(f"sample 7 -n 1 {flags}").code == 0
    assert Path(flags.split()[1]).read_text() == "7\n"


def test_infinity_in_json_lines_warns_or_is_null(cli):
    line = "table x='where(row() > 2, 1.5, (2 * row() - 3) * inf)' -f jsonl"
    plain, kept, null = cli(line), cli(f"{line} --inf 1e999"), cli(f"{line} --inf null")
    assert set(plain.lines) == {'{"x":1e999}', '{"x":-1e999}', '{"x":1.5}'}
    assert (
        plain.err.count("--inf null")
        == cli(f"{line} --parts 2 -o out").err.count("--inf null")
        == 1
    )
    assert kept.data == plain.data
    assert {orjson.loads(row)["x"] for row in null.lines} == {None, 1.5}
    assert "JSON" not in kept.err + null.err + cli("sample exp -f jsonl").err


@pytest.mark.parametrize("count", [500, 601])
def test_a_warning_exactly_when_numpy_refuses_the_header(cli, count):
    result = cli("table -n 2 -o t.npy ok='1>0'", *(f"c{i}=1" for i in range(count)))
    if count == 500:
        assert (result.err, len(np.load("t.npy"))) == ("", 2)
        return
    with pytest.raises(ValueError, match="max_header_size"):
        np.load("t.npy")
    size = int(result.err.split("max_header_size=")[1].split(".")[0])
    assert len(np.load("t.npy", max_header_size=size).dtype) == count + 1


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_file_replaces_another_only_once_it_is_on_the_disk(cli, monkeypatch):
    Path("t.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", failing(errno.EIO))
    assert (cli("sample 7 -n 1 -o t.csv").code, Path("t.csv").read_text()) == (1, "old")
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))
    assert (cli("sample 7 -n 1 -o t.csv").code, Path("t.csv").read_text()) == (0, "7\n")


def test_an_invalid_argument_is_a_closed_pipe_only_on_windows(tmp_path, monkeypatch):
    error = OSError(errno.EINVAL, "Invalid argument")
    reading, writing = os.pipe()
    with open(reading), open(writing, "w"), open(tmp_path / "f", "w") as file:
        for windows, descriptor, closed in (
            (True, writing, True),
            (True, file.fileno(), False),
            (False, writing, False),
        ):
            monkeypatch.setattr(sink, "WINDOWS", windows)
            assert isinstance(sink.write_error(error, descriptor, "f"), BrokenPipeError) == closed
