"""Nested fields, the rows inside a JSON document, times from 1970, and the lines of logs."""

import json
from datetime import UTC, date, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from rvgen.core.errors import UsageError
from rvgen.files.readers.formats import json_text

ROWS = [
    {"id": 1, "http": {"ms": 1.5, "to": {"host": "a"}}, "ok": "y"},
    {"id": 2, "http": None, "ok": "n"},
    {"id": 3, "http": {"ms": None, "to": None}, "ok": "y"},
    {"id": 4, "http": {"ms": 4.0, "to": {"host": "b"}}, "ok": "n"},
]
FLAT = {
    "id": [1, 2, 3, 4],
    "http.ms": [1.5, None, None, 4],
    "http.to.host": ["a", None, None, "b"],
    "ok": ["y", "n", "y", "n"],
}


def json_lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


def parquet(table):
    pq.write_table(table, sink := pa.BufferOutputStream())
    return sink.getvalue().to_pybytes()


def arrow(table):
    with pa.ipc.new_file(sink := pa.BufferOutputStream(), table.schema) as writer:
        writer.write_table(table, 3)
    return sink.getvalue().to_pybytes()


WRITERS = {
    "lines": json_lines,
    "array": json.dumps,
    "document": lambda rows: json.dumps({"n": 4, "tags": ["a"], "results": rows}, indent=1),
    "deeper": lambda rows: json.dumps({"data": {"items": rows}, "errors": []}),
    "parquet": lambda rows: parquet(pa.Table.from_pylist(rows)),
    "arrow": lambda rows: arrow(pa.Table.from_pylist(rows)),
}


@pytest.mark.parametrize("format", WRITERS)
def test_nested_fields_have_dotted_names(files, format):
    content = WRITERS[format](ROWS)
    assert files.columns(content) == FLAT
    assert files.columns(content, ["HTTP.ms,id"]) == {x: FLAT[x] for x in ("http.ms", "id")}
    whole = ['{"host": "a"}', None, None, '{"host": "b"}']
    assert files.columns(content, ["http.to"]) == {"http.to": whole}
    assert bool(files.warnings) == (format in ("document", "deeper"))


def test_a_null_struct_hides_what_is_stored_under_it(files):
    struct = pa.StructArray.from_arrays([[1, 2]], ["a"], mask=pa.array([True, False]))
    assert files.columns(arrow(pa.table({"s": struct}))) == {"s.a": [None, 2]}


def test_coded_labels_are_read_through_many_batches(files):
    labels = ["b", None, "é", "a", "a", None, "b", "b"]
    table = pa.table({"k": pa.array(labels).dictionary_encode()})
    assert files.columns(arrow(table)) == files.columns(parquet(table)) == {"k": labels}


def test_one_object_is_a_row(files):
    assert files.columns(json_lines(ROWS[:1])) == {name: FLAT[name][:1] for name in FLAT}


def test_the_only_line_of_json_lines_is_no_document(files):
    path = files.write('{"id": 7, "items": [{"n": 1}]}\n', "order.jsonl")
    assert files.gather(files.open(path)) == {"id": [7], "items": ['[{"n": 1}]']}


def test_several_arrays_of_objects_are_named(files):
    with pytest.raises(UsageError, match=r"users, more\.orders.* jq \.users"):
        files.columns(json.dumps({"users": ROWS, "more": {"orders": ROWS}}))


def test_a_value_among_objects_is_not_lost(files):
    found = files.columns(json_lines([{"e": "lost"}, {"e": {"code": 5}}]))
    assert found == {"e": ["lost", '{"code": 5}'], "e.code": [None, 5]}


def test_an_object_whose_keys_are_data_stays_whole(files):
    rows = [{"n": i, "by": {f"user{i}": 1}} for i in range(1100)]
    assert list(files.columns(json_lines(rows))) == ["n", "by"]


def test_a_late_nested_key_must_be_named(files, monkeypatch):
    monkeypatch.setattr(json_text, "KEY_ROWS", 10)
    text = json_lines([{"h": {"a": 1}}] * 2000 + [{"h": {"a": 1, "b": 3}}])
    with pytest.raises(UsageError, match=r"line 2001: .* --type h\.b=label"):
        files.columns(text)
    assert files.columns(text, type=["h.b=number"])["h.b"] == [None] * 2000 + [3]


@pytest.mark.parametrize("long", [2**53 + 1, 2**64 + 1, -(2**63) - 1, 10**400])
def test_long_integers_stay_exact_at_any_depth(files, long):
    found = files.columns(json_lines([{"a": {"n": long}, "b": [long]}] * 2), type=["a.n=label"])
    assert found == {"a.n": [str(long)] * 2, "b": [f"[{long}]"] * 2}


TIMES = [datetime(2024, 3, 14, 1, 30, 15), datetime(1969, 7, 20, 20, 17), datetime(1971, 1, 1)]


@pytest.mark.parametrize("said", ["date", "timestamp"])
@pytest.mark.parametrize("unit", [1, 10**3, 10**6, 10**9])
def test_times_are_counted_from_1970(files, said, unit):
    counts = [*(int(time.replace(tzinfo=UTC).timestamp()) * unit for time in TIMES), None]
    text = "k,t\n" + "".join(f"a,{count or ''}\n" for count in counts)
    for content in (text, json_lines({"t": x} for x in counts), parquet(pa.table({"t": counts}))):
        assert files.columns(content, ["t"], type=[f"t={said}"]) == {"t": [*TIMES, None]}


def test_counts_may_have_fractions_or_be_whole_days(files):
    found = files.columns("t\n1710379815.25\n", type=["t=timestamp"])
    assert found == {"t": [TIMES[0].replace(microsecond=250_000)]}
    assert files.columns("t\n1710374400\n", type=["t=date"]) == {"t": [date(2024, 3, 14)]}
    assert files.columns("t\n20240314\n", type=["t=date"]) == {"t": [date(2024, 3, 14)]}


@pytest.mark.parametrize("cells", ["2023 2024", "202403140130", "1710379815 1710379815000", "inf"])
def test_other_numbers_are_no_times(files, cells):
    with pytest.raises(UsageError, match=r"is not a (date|timestamp)"):
        files.columns("\n".join(["t", *cells.split(), ""]), type=["t=date"])


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("Thu Mar 14 02:30:15 2024 +0100", None),
        ("2024-03-14 02:30:15 +0100", "1"),
        ("ab12cd3,Wed Mar 13 20:30:15 2024 -0500,Ann Lee", "2"),
        ('10.0.0.1 - - [14/Mar/2024:02:30:15 +0100] "GET / HTTP/1.1" 200 512', "4"),
        ('a.org:80 10.0.0.1 - - [14/Mar/2024:02:30:15 +0100] "GET / HTTP/1.1" 200 512', "5"),
    ],
)
def test_the_dates_of_git_and_web_servers_need_no_flag(files, line, column):
    assert list(files.columns(f"{line}\n" * 3, [column] if column else []).values()) == [
        TIMES[:1] * 3
    ]


LOGFMT = r"""starting, which took a while
ts=2024-03-14T01:30:15Z msg="it took=9s, \"late\"" took=12ms

INFO "took=7s" retook=3s ts=2024-03-14T01:30:15Z took="1.5s"
ts=2024-03-14T01:30:15Z msg=
"""


def test_logfmt_keys_are_columns(files):
    found = files.columns(LOGFMT, ["ts,took", "msg"], units=True)
    assert found == {
        "ts": [None, *TIMES[:1] * 3],
        "took": [None, 12, 1500, None],
        "msg": [None, 'it took=9s, "late"', None, None],
    }


def test_a_header_comes_before_a_key_in_its_cells(files):
    assert files.columns("took\tnote\n1\tit took=5\n2\tno\n", ["took"]) == {"took": [1, 2]}
