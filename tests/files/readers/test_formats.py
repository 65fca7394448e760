import gzip
import io
import math
import os
import sys
import tracemalloc
import uuid
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from rvgen.core.blocks import Kind
from rvgen.core.errors import UsageError
from rvgen.files.readers.data_files import open_data
from rvgen.files.readers.io import input_file
from rvgen.files.readers.options import Need


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


@pytest.mark.parametrize("law", ["normal", "poisson --rate 3", "categorical --values a,b,c"])
@pytest.mark.parametrize("extension", ["csv", "csv.gz", "tsv", "jsonl", "parquet", "arrow"])
def test_what_rvgen_writes_reads_back(cli, files, law, extension):
    command = f"sample {law} -n 20000 --seed 1"
    assert cli(f"{command} -o out.{extension}").code == 0
    written = [line if line.isalpha() else float(line) for line in cli(command).lines]
    assert files.gather(files.open(f"out.{extension}")) == {"x": written}
    assert not files.warnings


@pytest.mark.parametrize("format", ["npy", "bin", "parquet", "arrow"])
def test_binary_formats_read_back_from_stdin(cli, files, monkeypatch, format):
    command = "sample normal -n 70000 --seed 1"
    written = cli(command).numbers().tolist()
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(cli(f"{command} -f {format}").data))
    )
    options = files.options(format="bin" if format == "bin" else None)
    assert files.gather(open_data([], options, Need())) == {"x": written}


@pytest.mark.parametrize("extension", ["csv", "tsv", "jsonl", "arrow"])
def test_a_table_with_gaps_reads_back_as_from_parquet(cli, files, extension):
    laws = {"c": 'categorical(["x, y", "#1", "z"])', "a": "normal()", "ok": "uniform() > 0.5"}
    columns = [f"{name}=missing({law}, 0.2)" for name, law in laws.items()]
    found = []
    for name in ("t.parquet", f"t.{extension}"):
        result = cli(f"table -n 9000 --seed 1 -o {name}", *columns)
        assert result.code == 0, result.err
        found.append(files.gather(files.open(name)))
    assert found[0] == found[1]
    assert None in found[0]["c"]
    assert not files.warnings


def test_typed_sources_keep_integers_names_and_gaps(files):
    records = np.array([(2**62 + 1, 0.5, "é")], [("id", ">i8"), ("v", "f4"), ("s", "U2")])
    assert files.columns(npy(records)) == {"id": [2**62 + 1], "v": [0.5], "s": ["é"]}
    table = pa.table({"n": [1, None], "ok": [None, True]})
    with pa.ipc.new_stream(sink := pa.BufferOutputStream(), table.schema) as writer:
        writer.write_table(table)
    assert files.columns(sink.getvalue().to_pybytes()) == {"n": [1, None], "ok": [None, "true"]}
    data = files.open(files.write(np.int16([-1, 2]).tobytes()), dtype="int16")
    assert (data.columns[0].kind, files.gather(data)) == (Kind.INT, {"x": [-1, 2]})


@pytest.mark.filterwarnings("ignore:Stored array in format")
@pytest.mark.parametrize("names", [["größe", "日本語", "a\\é'😀"], [f"c{i}" for i in range(5000)]])
def test_npy_headers_may_be_unicode_or_long(files, names):
    records = np.ones(1, [(name, "i8") for name in names])
    assert files.columns(npy(records)) == {name: [1] for name in names}


def test_npy_times_may_be_missing_and_odd_fields_do_not_matter(files):
    days = np.array(["2024-02-29", "NaT"], "M8[D]")
    assert files.columns(npy(days)) == {"x": [date(2024, 2, 29), None]}
    records = np.zeros(2, [("d", "M8[D]"), ("z", "c16"), ("v", "i4", 2), ("n", "i4")])
    records["d"] = days
    assert files.columns(npy(records)) == {
        "d": [date(2024, 2, 29), None],
        "z": ["0j"] * 2,
        "v": ["[0, 0]"] * 2,
        "n": [0, 0],
    }


def parquet(**columns):
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "type", [pa.decimal128(9, 2), pa.decimal128(38, 18), pa.decimal256(60, 30)]
)
def test_decimals_are_the_nearest_floats(files, type):
    prices = [Decimal(cents) / 100 for cents in range(-50, 3000)]
    content = parquet(x=pa.array([*prices, None], type))
    assert files.columns(content) == {"x": [*map(float, prices), None]}


def test_odd_parquet_columns_are_labels_and_matter_only_if_chosen(files):
    key = uuid.UUID(int=2**127 + 5)
    odd = {
        "list": (pa.array([[1, 2], None]), "[1, 2]"),
        "bytes": (pa.array([b"\xff\0", None]), "0xff00"),
        "text": (pa.array(["é".encode(), None]), "é"),
        "uuid": (pa.array([key.bytes, None], pa.uuid()), str(key)),
    }
    columns = {name: array for name, (array, _) in odd.items()}
    assert files.columns(parquet(**columns)) == {name: [odd[name][1], None] for name in odd}
    beyond_python = pa.array([[2**62], None], pa.list_(pa.timestamp("ms")))
    assert files.columns(parquet(**columns, t=beyond_python, n=[1, None]), ["n"]) == {
        "n": [1, None]
    }


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = name if name in ("hidden", "veryHidden") else "visible"
        for cell in cells:
            sheet.append([cell])
    book.active = len(sheets) - 1
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#VALUE!", "#REF!", "#NUM!"])
def test_a_workbooks_error_is_a_missing_value(files, error):
    assert files.columns(workbook(s=[1, 2, error, 5])) == {"x": [1, 2, None, 5]}
    assert files.columns(workbook(s=["v", 1, None, 5, error])) == {"v": [1, 5, None]}


@pytest.mark.parametrize("typed", ['"string" office:string-value=""', '"float" office:value="0"'])
def test_an_error_in_an_ods_file_is_a_missing_value(files, typed):
    number = 'office:value-type="float" office:value="5">'
    error = f'office:value-type={typed} calcext:value-type="error"><text:p>#DIV/0!</text:p>'
    rows = "".join(
        f"<table:table-row><table:table-cell {cell}</table:table-cell></table:table-row>"
        for cell in (number, error, number)
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="s">{rows}</table:table>')
    assert files.columns(buffer.getvalue()) == {"x": [5, None, 5]}


def test_the_first_visible_sheet_is_read(files):
    assert files.columns(workbook(hidden=[1], veryHidden=[2], empty=[], s=[3])) == {"x": [3]}
    assert not files.warnings
    assert files.columns(workbook(hidden=[1], empty=[])) == {"x": [1]}


def test_json_holds_infinities_and_long_arrays(files):
    assert files.columns('{"a":1e999}\n{"a":null}\n') == {"a": [math.inf, None]}
    assert files.columns(str(list(range(3000)))) == {"x": list(range(3000))}
    pairs = files.columns(str([[n, -n] for n in range(3000)]))
    assert pairs["x2"] == [-n for n in range(3000)]


@pytest.mark.parametrize("size", [1, 2, 7])
@pytest.mark.parametrize(
    "encode",
    [
        str.encode,
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()) + b"\0",
    ],
)
def test_chunks_may_end_anywhere(files, monkeypatch, size, encode):
    monkeypatch.setattr(input_file, "CHUNK_BYTES", size)
    monkeypatch.setattr("rvgen.files.readers.io.chunks.HEAD_ROWS", 3)
    text = "k,v\r\n" + "é,1.5\r\n" * 3 + '"a\r\n\r\nb",2\r\n' + "c,oops"
    assert files.columns(encode(text), ["k"]) == {"k": ["é"] * 3 + ["a\n\nb", "c"]}
    with pytest.raises(UsageError, match="line 8, column 2"):
        files.columns(encode(text), ["v"])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (gzip.compress(b"1\n" * 50)[:-5], {}, "cut short"),
        (gzip.compress(b"1\n") + b"junk", {}, "damaged"),
        (b"\xfd7zXZ\0 and so on", {}, "xzcat"),
        (npy(np.zeros(5))[:-8], {}, "promises 5 rows, not 4"),
        (npy(np.zeros(5))[:20], {}, "cannot be read as npy"),
        (npy(np.array([None])), {}, "no plain array"),
        (npy(np.zeros(2, complex)), {}, "complex"),
        (npy(np.zeros(2)), {"format": "csv"}, "is npy, not csv"),
        (np.linspace(0, 1, 99).tobytes(), {}, "--input-format bin"),
        (np.arange(9).tobytes(), {"format": "bin"}, "Give --dtype"),
        (bytes(11), {"format": "bin", "dtype": "int32"}, "3 bytes into"),
        (bytes(8), {"format": "bin", "dtype": "flaot32"}, "did you mean 'float32'"),
        (b"PAR1\x15 and no more", {}, "cannot be read as parquet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_and_mistaken_files(files, content, options, message):
    with pytest.raises(UsageError, match=message):
        files.columns(content, **options)


def test_a_packed_file_streams_in_bounded_memory(files, monkeypatch):
    monkeypatch.setattr("rvgen.files.readers.column_reader.AHEAD_CELLS", 50_000)
    path = files.write(gzip.compress(b"0.123456789012345\n" * 1_500_000, 1))
    tracemalloc.start()
    try:
        assert sum(map(len, files.open(path).blocks)) == 1_500_000
        assert tracemalloc.get_traced_memory()[1] < 1_500_000 * 8
    finally:
        tracemalloc.stop()


@pytest.fixture
def pipe(monkeypatch):
    """The writing end of a pipe that is stdin."""
    monkeypatch.setattr(input_file, "PATIENCE", 0.01)
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", stdin)
        yield writer


posix_only = pytest.mark.skipif(os.name != "posix", reason="select watches pipes only on POSIX")


@posix_only
def test_an_open_pipe_yields_what_has_come(files, pipe):
    pipe.write(b"v\n1\n2\n3.")
    blocks = files.open("-", live=True).blocks
    assert next(blocks).columns[0].tolist() == [1, 2]
    pipe.write(b"5\n")
    assert next(blocks).columns[0].tolist() == [3.5]


@posix_only
def test_ctrl_c_comes_after_the_rows_before_it(files, pipe, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(input_file.select, "select", interrupt)
    pipe.write(b"1\n2\n3")
    blocks = files.open().blocks
    assert next(blocks).columns[0].tolist() == [1, 2]
    with pytest.raises(KeyboardInterrupt):
        next(blocks)


@pytest.mark.parametrize("format", ["parquet", "arrow", "stream"])
def test_files_that_were_joined_are_refused(files, format):
    table, sink = pa.table({"x": [1, 2]}), pa.BufferOutputStream()
    make = {"parquet": pq.ParquetWriter, "arrow": pa.ipc.new_file, "stream": pa.ipc.new_stream}
    with make[format](sink, table.schema) as writer:
        writer.write_table(table)
    content = sink.getvalue().to_pybytes()
    assert files.columns(content) == {"x": [1, 2]}
    with pytest.raises(UsageError, match="several files joined"):
        files.columns(content * 2)


def test_parquet_keeps_far_dates_durations_and_nulls_in_a_dictionary(files):
    far = datetime(9999, 12, 31)
    table = pa.table(
        {
            "t": pa.array([far, None], pa.timestamp("us")),
            "took": pa.array([1500, None], pa.duration("ms")),
            "__index_level_0__": ["a", "b"],
        }
    )
    pq.write_table(table, buffer := io.BytesIO(), use_deprecated_int96_timestamps=True)
    assert files.columns(buffer.getvalue()) == {"t": [far, None], "took": [1.5, None]}
    coded = pa.table({"n": pa.DictionaryArray.from_arrays([0, 1], pa.array([7, None]))})
    with pa.ipc.new_stream(sink := pa.BufferOutputStream(), coded.schema) as writer:
        writer.write_table(coded)
    assert files.columns(sink.getvalue().to_pybytes()) == {"n": [7, None]}


def test_times_in_a_named_zone_are_summarised_in_it(cli, files):
    noon = pa.array([datetime(2024, 7, 1, 10, tzinfo=UTC)], pa.timestamp("s", "Europe/Berlin"))
    assert "2024-07-01T12:00" in cli(f"summary --json {files.write(parquet(t=noon))}").out


def test_a_workbook_with_a_far_stray_cell_is_refused_by_its_name(files):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["Z1048576"] = 1, 2
    book.save(buffer := io.BytesIO())
    with pytest.raises(UsageError, match="Z1048576"):
        files.columns(buffer.getvalue())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a":1}\n{"a":' + "[" * 1000 + "]" * 1000 + "}\n", "line 2: .* deep"),
        ('{"a":1}\n{"a":"\\ud800"}\n', "line 2: .* surrogate"),
        ("".join(f'{{"k{i}":1}}\n' for i in range(5000)), "over 1,000 keys"),
        ("1," * 100_001 + "\n" + "2," * 100_001 + "\n", "over 100,000 columns"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_past_a_limit_comes_the_usual_error(files, content, message):
    with pytest.raises(UsageError, match=message):
        files.columns(content)


def test_long_integers_in_json_stay_apart(files):
    ids = [str(10**22 + 1), str(10**22 + 2)]
    assert files.columns("".join(f'{{"id":{each}}}\n' for each in ids)) == {"id": ids}


def test_a_long_line_of_numbers_is_a_column(files):
    assert files.columns(" ".join(["1.5", "2"] * 100_000)) == {"x": [1.5, 2] * 100_000}
