"""Text, decimals, zoned times and nested columns, read back by other programs."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rvgen.core.blocks import Block, Column, ColumnType, Kind
from rvgen.core.errors import UsageError
from rvgen.core.model import Model
from rvgen.core.zones import utc_offsets
from rvgen.files.writers.arrays import decoded
from rvgen.files.writers.formats import Format

TEXTS = ["plain", "a,b", 'say "hi"', "two\nlines", "tab\t\\", "Zoë 東京 🎲", " =1", "x" * 5000]
CENTS = [0, 5, -5, 100, -12345, 999_999_999_999_999, 10, 1]
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Each side of both of Berlin's clock changes in 2026.
TIMES = [
    datetime(2026, month, day, 1, tzinfo=UTC) + timedelta(seconds=shift)
    for month, day in ((3, 29), (10, 25))
    for shift in (-3600, -1, 0, 1)
]
COLUMNS = (
    Column("text", ColumnType(Kind.TEXT, length=5000)),
    Column("price", ColumnType(Kind.DECIMAL, scale=2)),
    Column("at", ColumnType(Kind.TIMESTAMP, zone="Europe/Berlin")),
)
ROWS = list(zip(TEXTS, [Decimal(cents) / 100 for cents in CENTS], TIMES, strict=True))


def utf8(texts):
    return np.array([text.encode() for text in texts], "S")


def microseconds(times):
    return np.array([(time - EPOCH) // timedelta(microseconds=1) for time in times])


BLOCK = Block([utf8(TEXTS), np.array(CENTS), microseconds(TIMES)])


def written(form, columns=COLUMNS, blocks=(BLOCK[:3], BLOCK[:0], BLOCK[3:]), **options):
    model, sink = Model(), io.BytesIO()
    model.columns = columns
    writer, rows = form.writer(model, {}, **options), sum(map(len, blocks))
    writer.start(sink, rows)
    for block in blocks:
        writer.write(writer.encode(block))
    writer.finish(rows)
    return sink.getvalue()


@given(
    st.lists(st.text(max_size=6) | st.text(',"\n\r\t\0\\ =-1NA\x85\u202e', max_size=3), min_size=1),
    st.sampled_from([Format(), Format("tsv", na="NA"), Format(spreadsheet=True), Format("jsonl")]),
    st.booleans(),
)
def test_text_is_written_exactly_as_labels_are(texts, form, terminal):
    texts = [text.rstrip("\0") for text in texts]
    rows = np.arange(len(texts))
    missing = {0: rows % 4 == 3}
    labels, text = Column("x", Kind.LABEL, tuple(texts)), Column("x", Kind.TEXT)
    expected = written(form, [labels], [Block(rows, missing)], terminal=terminal)
    assert written(form, [text], [Block(utf8(texts), missing)], terminal=terminal) == expected


def test_the_standard_library_reads_them_back():
    lines = list(csv.reader(io.StringIO(written(Format(verbatim=True)).decode(), newline="")))[1:]
    assert [(a, Decimal(b), datetime.fromisoformat(c)) for a, b, c in lines] == ROWS
    assert [line[1] for line in lines[:5]] == ["0.00", "0.05", "-0.05", "1.00", "-123.45"]
    assert [line[2] for line in lines[1:3]] == [
        "2026-03-29T01:59:59+01:00",
        "2026-03-29T03:00:00+02:00",
    ]
    objects = [json.loads(x, parse_float=Decimal) for x in written(Format("jsonl")).splitlines()]
    assert [(o["text"], o["price"], datetime.fromisoformat(o["at"])) for o in objects] == ROWS


@pytest.mark.parametrize("name", ["csv", "jsonl", "parquet"])
@pytest.mark.parametrize("reader", ["polars", "pandas", "duckdb"])
def test_data_frames_read_them_back(tmp_path, reader, name):
    pytest.importorskip("pyarrow")
    library, path = pytest.importorskip(reader), tmp_path / f"t.{name}"
    path.write_bytes(written(Format(name, verbatim=True)))
    if reader == "duckdb":
        query = f"select text, price, epoch_us(\"at\"::timestamptz) from '{path}'"
        rows = [
            (a, b, EPOCH + timedelta(microseconds=c)) for a, b, c in library.sql(query).fetchall()
        ]
    elif reader == "polars":
        rows = getattr(library, f"read_{name.replace('jsonl', 'ndjson')}")(path).rows()
    elif name == "jsonl":
        rows = library.read_json(path, lines=True, precise_float=True).to_numpy().tolist()
    else:
        rows = getattr(library, f"read_{name}")(path).to_numpy().tolist()
    assert [
        (a, Decimal(str(b)), datetime.fromisoformat(str(c)).astimezone(UTC)) for a, b, c in rows
    ] == ROWS


def test_arrow_has_their_types():
    pa = pytest.importorskip("pyarrow")
    table = pa.ipc.open_file(written(Format("arrow"))).read_all()
    table.validate(full=True)
    assert table.schema.types[1:] == [pa.decimal128(18, 2), pa.timestamp("us", "Europe/Berlin")]
    assert table["price"].to_pylist() == [row[1] for row in ROWS]


def test_python_values():
    texts, prices, times = map(decoded, COLUMNS, BLOCK.columns)
    assert (texts.tolist(), str(prices[3])) == (TEXTS, "1.00")
    assert [time.astimezone(UTC) for time in times] == TIMES
    assert times[2].isoformat() == "2026-03-29T03:00:00+02:00"


def test_npy_and_bin_hold_decimals_as_floats_and_times_in_utc():
    records = np.load(io.BytesIO(written(Format("npy"))))
    assert records.tolist() == [(a, float(b), c.replace(tzinfo=None)) for a, b, c in ROWS]
    raw = written(Format("bin"), COLUMNS[1:2], [Block(np.array(CENTS))])
    assert np.array_equal(np.frombuffer(raw), records["price"])


@pytest.mark.parametrize(
    ("name", "column", "cause"),
    [
        ("npy", COLUMNS[1], "15 digits"),
        ("bin", COLUMNS[1], "15 digits"),
        ("parquet", COLUMNS[1], "18 digits"),
        ("npy", Column("x", Kind.TEXT), "no greatest length"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(name, column, cause):
    pytest.importorskip("pyarrow")
    with pytest.raises(UsageError, match=cause):
        written(Format(name), [column], [Block(np.array([-(10**18)]))])


def test_late_text_that_a_spreadsheet_would_run_is_refused():
    with pytest.raises(UsageError, match="'=A1'"):
        written(Format(), COLUMNS[:1], [Block(utf8(["-1", "@x"])), Block(utf8(["=A1"]))])


@pytest.mark.parametrize("zone", ["America/St_Johns", "Australia/Lord_Howe", "Pacific/Apia", "UTC"])
def test_zoned_times_agree_with_zoneinfo(zone):
    seconds = np.random.default_rng(1).integers(-(2**32), 2**32, 2000)
    times = [EPOCH + timedelta(seconds=second) for second in seconds.tolist()]
    offsets = [time.astimezone(ZoneInfo(zone)).utcoffset().total_seconds() for time in times]
    assert utc_offsets(zone, microseconds(times)).tolist() == offsets
    column = Column("at", ColumnType(Kind.TIMESTAMP, zone=zone))
    lines = written(Format(header=False), [column], [Block(microseconds(times))]).decode().split()
    assert list(map(datetime.fromisoformat, lines)) == times


def test_paths_nest_in_json():
    names = ["user.id", "n", "user.home.zip"]
    columns = [Column(name, Kind.INT, path=tuple(name.split("."))) for name in names]
    block = Block(np.array([[1, 2, 3]]), {1: np.array([True])})
    line = written(Format("jsonl"), columns, [block])
    assert line == b'{"user":{"id":1,"home":{"zip":3}},"n":null}\n'
    with pytest.raises(UsageError, match="both need the key 'user'"):
        written(Format("jsonl"), [*columns, Column("user")], [])
