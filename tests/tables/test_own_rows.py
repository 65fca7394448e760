"""Tables that start from the user's own rows."""

import json
import select
import subprocess
import tracemalloc
from datetime import date
from decimal import Decimal
from pathlib import Path

import polars as pl
import pyarrow.parquet
import pytest

import rvgen
from rvgen.files.readers import column_reader, own_rows
from rvgen.tables.model import BLOCK_ROWS

PEOPLE = """id,zip,price,day,note
1,00501,1.50,14/03/24,"a, b"
2,10001,2.25,15/03/24,
3,20002,3.00,16/03/24,NA
"""
BASE = {"id": "row()", "rate": "gamma(2)", "kind": 'categorical(["a", "b"])'}
ROWS = BLOCK_ROWS + 5000


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    path = tmp_path_factory.mktemp("own") / "base.csv"
    rvgen.table(BASE, ROWS, seed=1, output=path)
    return path


def test_other_cells_are_written_as_they_were_read(cli):
    assert cli("table -", stdin=PEOPLE).out == PEOPLE
    assert cli("table -", stdin="a,b\n1.50,1e3\n+2,0.10\n").out == "a,b\n1.50,1e3\n+2,0.10\n"
    result = cli("table - twice=2*price next=day+1 id=id*10 sum=id+1 --hide note", stdin=PEOPLE)
    assert result.lines[:2] == [
        "id,zip,price,day,twice,next,sum",
        "10,00501,1.50,14/03/24,3.00,2024-03-15,11",
    ]


def test_other_outputs_get_types(cli):
    first = json.loads(cli("table --input - -f jsonl", stdin=PEOPLE).lines[0])
    assert first == {"id": 1, "zip": "00501", "price": 1.5, "day": "14/03/24", "note": "a, b"}
    cli("table - -o p.parquet --seed 987654 x=normal()", stdin=PEOPLE)
    assert pl.read_parquet("p.parquet").row(1)[:5] == (
        2,
        "10001",
        Decimal("2.25"),
        date(2024, 3, 15),
        None,
    )
    assert "987654" not in str(pyarrow.parquet.read_metadata("p.parquet").metadata)
    assert cli("table p.parquet --hide x").lines[1] == '1,00501,1.50,2024-03-14,"a, b"'


@pytest.mark.parametrize(
    "column",
    [
        "normal()",
        "rate + normal() + uniform()",
        "poisson(rate)",
        "normal(id, rate)",
        "cumsum(rate)",
        "lag(rate + normal(), 2)",
        "0.5 * lag(y, start=0) + rate + normal()",
        "missing(kind, 0.2)",
    ],
)
def test_a_row_gets_the_values_that_it_would_without_the_file(base, column):
    alone = rvgen.table(BASE, ROWS, y=column, seed=1)["y"]
    assert list(rvgen.table(input=base, y=column, seed=1)["y"]) == list(alone)


@pytest.mark.parametrize(
    "column",
    [
        'where(kind == "a", normal(), gamma(2))',
        "beta(rate, 2)",
        "poisson(1e9 * rate)",
        "gamma(rate / 5, scale=2)",
        "binomial(id * 1e5, 0.5)",
        "uniform(0, rate)",
        "exp(rate=rate)",
        "weibull(rate + 1)",
        "lognormal(rate)",
        "bernoulli(1 / id)",
    ],
)
def test_no_value_rests_on_later_rows(base, column):
    long = rvgen.table(input=base, y=column, n=1500, seed=1)["y"]
    for n in (1, 7, 600):
        assert list(rvgen.table(input=base, y=column, n=n, skip=2, seed=1)["y"]) == list(
            long[2 : n + 2]
        )


def test_where_counts_the_kept_rows(cli):
    assert [x[0] for x in cli("table - --where price>2 -n 1", stdin=PEOPLE).lines] == ["i", "2"]
    assert cli("table - --where price>9", stdin=PEOPLE).lines == ["id,zip,price,day,note"]
    assert cli("table - total=cumsum(price) --last", stdin=PEOPLE).lines[1:] == [
        "3,20002,3.00,16/03/24,NA,6.75"
    ]


def test_a_live_pipe_gives_each_row_at_once(program, cli):
    words = ["table", "-", "y=where(x > 2, normal(), gamma(x))", "--seed", "1"]
    rows, lines = [b"k,x\na,1.5\nb,2.5\nc,3.5\n", b"d,0.5\n", b"e,4.5\n"], []
    with subprocess.Popen(
        [*program, *words], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as run:
        for each in rows:
            run.stdin.write(each)
            for _ in each.splitlines():
                assert select.select([run.stdout], [], [], 60)[0]
                lines.append(run.stdout.readline())
    assert b"".join(lines) == cli("", *words, stdin=b"".join(rows)).data


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("oops", "line 60002, column 2"),
        ("2.5", "line 60002, column 2"),
        ("-1", "line 60002: column y"),
    ],
)
def test_a_bad_cell_names_its_line_and_the_old_output_stays(cli, monkeypatch, cell, words):
    for module in (column_reader, own_rows):
        monkeypatch.setattr(module, "AHEAD_CELLS", 100)
    Path("in.csv").write_text("k,x\n" + "some text,1\n" * 60000 + f"b,{cell}\n" + "c,2\n" * 9)
    Path("out.csv").write_text("old")
    result = cli("table in.csv y=poisson(x) -o out.csv")
    assert result.code and f"in.csv, {words}" in result.err
    assert Path("out.csv").read_text() == "old"
    assert cli("table in.csv y=normal()").lines[60001].startswith(f"b,{cell},")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("a.csv -o a.csv", "a.csv"),
        ("a.csv --input a.csv", "only one file"),
        ("b.csv", "no such file"),
        ("a.csv --hide zipp", "zip"),
        ("a.csv --paths 2", "drop --paths"),
        ("a.csv --parts 2 -o out --seed 1", "secret"),
        ("a.csv --shard 1/2 --seed 1", "how many rows"),
        ("a.csv --engine sobol", "drop --engine"),
        ("a.csv x=normal() --corr x,price=0.5", "cannot be correlated"),
    ],
)
def test_refusals(cli, line, words):
    Path("a.csv").write_text(PEOPLE)
    result = cli(f"table {line}")
    assert result.code == 2 and words in result.err.lower()
    assert Path("a.csv").read_text() == PEOPLE


def test_a_spec_may_hide_columns_of_a_file_that_is_named_later(cli):
    Path("s.toml").write_text('hidden = ["zip", "day", "note"]\ncolumns.id = "id + 1"')
    assert cli("table - --spec s.toml", stdin=PEOPLE).lines[:2] == ["id,price", "2,1.50"]


def test_real_customers_get_made_up_orders(cli):
    Path("in").mkdir()
    Path("in/people.csv").write_text(PEOPLE)
    Path("in/s.toml").write_text("""
        tables.people.input = "people.csv"
        tables.people.key = "id"
        tables.people.hidden = ["note"]
        tables.people.columns.n = "count(orders)"
        tables.orders.per = "people"
        tables.orders.rows = "id"
        tables.orders.columns = { who = "people.id", paid = "people.price" }
        tables.gifts = { rows = 50, columns = { to = "ref(people)", zip = "to.zip" } }
    """)
    assert cli("table --spec in/s.toml -o out/ --scale 2").code == 0
    assert Path("out/people.csv").read_text().splitlines()[:2] == [
        "id,zip,price,day,n",
        "1,00501,1.50,14/03/24,1",
    ]
    assert Path("out/orders.csv").read_text().split()[1:4] == ["1,1.50", "2,2.25", "2,2.25"]
    assert {*Path("out/gifts.csv").read_text().split()} == {
        "to,zip",
        "1,00501",
        "2,10001",
        "3,20002",
    }
    assert cli("table --spec in/s.toml -o out.sqlite").code == 0


def test_from_python_the_input_may_be_a_frame_or_a_column():
    frame = pl.DataFrame({"k": ["a", None], "x": [1, 2], "on": [True, False]})
    made = rvgen.table(input=frame, y="where(on, x, -x)")
    assert pl.DataFrame(made).equals(frame.with_columns(y=pl.Series([1, -2])))
    assert list(rvgen.table(input="row()", last="last_name()", paths="3", n=1)) == [
        "input",
        "last",
        "paths",
    ]


def test_a_masked_key_joins_whatever_else_its_column_holds(cli):
    Path("a.csv").write_text("id,x\n17,1\n1.50,2\n+4912,3\n")
    Path("b.csv").write_text("who,y\n+4912,1\nA12,2\n17,3\n1.50,4\n,5\n")
    a = cli(
        "table a.csv --seed 7 --hide x --no-header", "id=same_for(id, uuid())", "y=1 + 0 * x"
    ).lines
    b = cli("table b.csv --seed 7 --no-header", 'who=same_for(who, uuid(), name="id")', "y=1").lines
    assert [b[2], b[3], b[0], b[4]] == [*a, ",1"] and len(set(b)) == 5
    both = cli(
        "table a.csv --seed 7 --hide x,id --no-header",
        'm=same_for(id, uuid(), name="id")',
        "y=int(id > 0)",
    )
    assert both.lines == a


NESTED = [
    {"id": 10**30, "user": {"email": "a@x.org", "tags": ["a", {"k": 1.5}]}, "note": "true"},
    {"id": 2, "user": {"email": "b@x.org", "tags": []}, "note": ""},
    {"id": 3, "user": {"email": "a@x.org", "tags": None}, "note": "NA"},
]
NESTED_LINES = "".join(json.dumps(row) + "\n" for row in NESTED)


def test_json_keeps_its_values_and_its_nesting(cli):
    result = cli("table - -f jsonl", "user.email=same_for(user.email, email())", stdin=NESTED_LINES)
    rows = list(map(json.loads, result.lines))
    first, second, third = (row["user"].pop("email") for row in rows)
    assert first == third != second and "x.org" not in result.out
    assert rows == [{**row, "user": {"tags": row["user"]["tags"]}} for row in NESTED]
    assert '"[""a"", {""k"": 1.5}]"' in cli("table -", stdin=NESTED_LINES).out


def test_parquet_keeps_its_text_booleans_and_lists(cli, tmp_path):
    given = {"text": ["true", "false"], "day": ["2024-01-02"] * 2, "flag": [True, None]}
    pl.DataFrame({**given, "list": [[1], []]}).write_parquet(path := tmp_path / "in.parquet")
    copied = rvgen.table(input=path, hide="list")
    assert {name: list(values) for name, values in copied.items()} == given
    first = json.loads(cli("table -f jsonl", str(path)).lines[0])
    assert first == {"text": "true", "day": "2024-01-02", "flag": True, "list": [1]}


def test_hiding_an_object_hides_its_fields(cli):
    assert cli("table - --hide user", stdin=NESTED_LINES).lines[0] == "id,note"


@pytest.mark.parametrize(
    ("column", "stdin", "said"),
    [
        ("Note=word()", PEOPLE, "would leave the column note"),
        ("note=", PEOPLE, "expected a value"),
        ("nota=same_for(nota, word())", PEOPLE, "did you mean 'note'"),
        ("u.e=1", '{"u": {"e": 5}}\n{"u": "none"}\n', "would leave the column u "),
    ],
)
def test_a_slip_leaves_no_real_cells_in_place(cli, column, stdin, said):
    result = cli("table -", column, stdin=stdin)
    assert (result.code, result.out) == (2, "") and said in result.err


def test_row_names_are_kept(cli):
    assert cli("table -", stdin=",a\nr1,1\nr2,2\n").out == "row_name,a\nr1,1\nr2,2\n"


def test_a_key_that_is_missing_gets_no_draw(cli):
    result = cli("table - b=same_for(k,d6) --missing none", stdin="k,a\nx,1\nnone,2\n")
    assert result.lines[1][-1].isdigit() and result.lines[2] == "none,2,"


def test_a_column_of_the_input_can_be_rounded(cli):
    assert cli("table - --decimals x=1", stdin="x,y\n1.234,1.234\n").lines[1] == "1.2,1.234"


def test_a_long_cell_pads_no_block(cli):
    long = "word " * 10_000 + "end"
    Path("notes.csv").write_text(f"id,note\n1,{long}\n2,{long}\n3,{long}s\n" + "4,ok\n" * 30_000)
    tracemalloc.start()
    masked = rvgen.table(input="notes.csv", note="same_for(note, uniform())", seed=1)["note"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert masked[0] == masked[1] != masked[2] != masked[3] and peak < 50e6
    assert "line 4, column 2" in cli("table notes.csv loud=upper(note)").err
