"""Where related tables go: folders, parts, a cluster, one table, nested JSON and Python."""

import gzip
import json
import os
import shutil
from pathlib import Path

import pytest

import rvgen
from tests.files.streaming.test_cluster import server
from tests.tables.related.specs import SHOP, query, spec

TABLES = ("customers", "lines", "orders", "products")


@pytest.fixture
def shop(cli):
    shutil.copy(SHOP, "shop.toml")

    def run(words):
        result = cli(f"table --spec shop.toml {words}")
        assert (result.code, result.err) == (0, "")
        return result.data

    return run


def files(folder):
    return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def parts(folder):
    return b"".join(path.read_bytes() for path in sorted(Path(folder).glob("part-*")))


@pytest.mark.parametrize("form", ["csv", "jsonl.gz", "parquet", "npy", "sql"])
def test_a_file_for_each_table(shop, form):
    shop(f"-o out/ -f {form}")
    assert list(files("out")) == [f"{name}.{form}" for name in TABLES]
    if form != "parquet":  # which records its command
        assert files("out")[f"orders.{form}"] == shop(f"--table orders -f {form}")


@pytest.mark.slow
def test_jobs_shards_and_parts_give_the_same_rows(shop):
    words = "--scale 34 --no-header"
    shop(f"{words} -o one -j 1")
    shop(f"{words} -o many -j 3")
    assert files("one") == files("many")
    shop(f"{words} -o parts --parts 3")
    for i in (1, 2):
        shop(f"{words} -o shard{i} --shard {i}/2")
    for name in TABLES:
        halves = b"".join(files(f"shard{i}")[f"{name}.csv"] for i in (1, 2))
        assert parts(f"parts/{name}") == halves == files("one")[f"{name}.csv"]
    assert shop(f"{words} --table lines --skip 250000") == b"".join(
        files("one")["lines.csv"].splitlines(True)[250_000:]
    )


def test_parts_are_completed_with_the_first_seed_and_time(cli):
    spec(p={"t": "now()", "x": "normal()"}, c={"per": "p", "y": "p.x"}, none={"rows": 0, "x": "1"})
    Path("spec.toml").write_text(Path("spec.toml").read_text().replace("seed = 3", ""))
    words = "table --spec spec.toml -o out --parts 2"
    assert cli(f"{words} --now 2020-01-01").code == 0
    before = parts("out/p"), parts("out/c")
    shutil.rmtree("out/p")
    os.remove("out/c/part-00002.csv")
    assert cli(words).code == 0
    assert (parts("out/p"), parts("out/c")) == before
    assert "another run" in cli(f"{words} -n 11").err


@pytest.mark.slow
def test_a_cluster(shop):
    with server("") as address, server("", address):
        shop(f"-o out --parts 2 --no-header --scheduler {address}")
    for name in TABLES:
        assert parts(f"out/{name}") == shop(f"--table {name} --no-header")


@pytest.mark.parametrize("output", ["out/", "out.db", "out.sql"])
def test_a_failure_leaves_the_old_output(cli, output):
    spec(a={"x": "normal()"}, b={"rows": 50_000, "x": "1"})
    assert cli(f"table --spec spec.toml -o {output}").code == 0
    read = files if output == "out/" else lambda path: Path(path).read_bytes()
    before = read(output)
    for path in (output, f"new{output}"):
        result = cli(f"table --spec spec.toml --seed 1 'b.x=bernoulli(row() / 4e4)' -o {path}")
        assert result.code == 1
        assert "column b.x, row 40,001" in result.err
    assert read(output) == before
    assert sorted(os.listdir()) == [output.rstrip("/"), "spec.toml"]


def test_other_files_stay_and_a_name_stays_in_the_folder(cli):
    os.mkdir("out")
    Path("out/notes.txt").write_text("mine")
    assert cli("table -o out --spec", spec(**{"../a/b": {"x": "1"}})).code == 0
    assert list(files("out")) == ["%2E.%2Fa%2Fb.csv", "notes.txt"]


def test_a_database_in_the_folder_keeps_its_other_tables(cli):
    words = f"table -o out/ -f sqlite --spec {spec(a={'x': '1'}, b={'x': '2'})}"
    assert cli(words).code == cli(words).code == 0
    query("CREATE TABLE mine (x)", "out/b.sqlite")
    before = files("out")
    assert "that this run does not write: mine" in cli(f"{words} -n 3").err
    assert "not a folder" in cli(f"{words} --data-only").err
    assert files("out") == before


def test_a_table_does_not_replace_the_file_that_it_reads(cli):
    Path("towns.csv").write_text(text := "name,people\nUlm,126000\n")
    result = cli("table -o . --spec", spec(towns={"r": 'ref("towns.csv")', "name": "r.name"}))
    assert (result.code, Path("towns.csv").read_text()) == (2, text)
    assert "./towns.csv, which is an input" in result.err


def test_nested_json(cli):
    spec(
        p={"rows": 4, "id": "row()", "a.b": '"}\\n"'},
        c={"per": "p", "rows": "(id - 1) * 700", "id": "row()", "p": "p.id"},
        d={"per": "p", "rows": "where(id == 2, 40000, 0)", "p": "p.id", "x": "normal()"},
        e={"per": "c", "rows": "poisson(1)", "c": "c.id"},
    )

    def rows(words):
        return [json.loads(line) for line in cli(f"table --spec spec.toml -f jsonl {words}").lines]

    p, c, d, e = (rows(f"--table {name}") for name in "pcde")
    c = [{**row, "e": []} for row in c]
    p = [{"id": row["id"], "a": {"b": "}\n"}, "c": [], "d": []} for row in p]
    for name, children, key, parents in (("e", e, "c", c), ("c", c, "p", p), ("d", d, "p", p)):
        for row in children:
            parents[row[key] - 1][name].append(row)
    assert rows("--nest") == p
    assert rows("--nest --table c --shard 2/2") == c[2100:]
    assert cli("table --spec spec.toml -f json.gz --nest -o out/").err == ""
    assert json.loads(gzip.decompress(files("out")["p.json.gz"])) == p
    assert json.loads(cli("table --spec spec.toml -f json --nest -n 0").out) == []


def test_sizes_and_overrides(shop):
    sizes = lambda **how: [len(rvgen.database(SHOP, **how)[t]["id"]) for t in TABLES[::3]]  # noqa: E731
    assert sizes() == [1000, 200]
    assert sizes(scale=0.25) == [250, 50]
    assert sizes(n=30, scale=2) == [60, 60]
    assert len(rvgen.table(x="1", n=7, scale=3)["x"]) == 21
    assert shop("--table orders --hide placed,total x=customers.first").startswith(
        b"id,customer_id,x\n"
    )
    assert json.loads(shop("--table products --summary --json"))
    shop("-o out 'orders.x=1 / 3' --decimals x=2")
    assert files("out")["orders.csv"].endswith(b",0.33\n")


def test_python_gives_what_the_command_writes(shop):
    lines = rvgen.database(SHOP)["lines"]
    text = "".join(",".join(map(str, row)) + "\n" for row in zip(*lines.values(), strict=True))
    assert text.encode() == shop("--table lines --no-header")
    assert rvgen.database(SHOP, output="out", header=False) is None
    assert files("out")["lines.csv"] == text.encode()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "Choose one with --table customers"),
        ("-o shop.csv", "-o FOLDER/"),
        ("--table order", "did you mean 'orders'"),
        ("-o out/ --skip 1", "give --table"),
        ("-o out/ --hist", "give --table"),
        ("-f sql --shard 1/2", "rows in other shards"),
        ("-o out/ -n inf", "finite -n"),
        ("-o out/ --engine sobol", "drop --engine"),
        ("-o out/ x=1", "as in customers.x"),
        ("-o out/ --decimals nothing=2", "unknown column in --decimals"),
        ("-o out/ --corr a,b=0.5", "from the spec"),
        ("-o out/ --scale 0", "--scale"),
        ("-o out -f jsonl --nest --parts 2", "cannot be nested"),
    ],
)
def test_refusals(cli, words, cause):
    result = cli(f"table {words} --spec", SHOP)
    assert (result.code, result.out, os.listdir()) == (2, "", [])
    assert cause in result.err


def chain(length):
    lines = []
    for i in range(length):
        totals = f"sum(t{i + 1}.x) + count(t{i + 1}) - round(mean(t{i + 1}.x)) + max(t{i + 1}.x)"
        lines += [f"[tables.t{i}]", "rows = 1", f"per = 't{i - 1}'" if i else ""]
        lines.append(f"columns.x = '{totals if i + 1 < length else 0}'")
    return "\n".join(lines)


@pytest.mark.slow
def test_a_long_chain_of_totals_ends_and_a_longer_one_is_refused(cli):
    assert cli("table --spec - --table t0", stdin=chain(64)).lines == ["x", "63"]
    result = cli("table --spec - --table t0", stdin=chain(150))
    assert result.code == 2 and "may have 64 tables" in result.err
