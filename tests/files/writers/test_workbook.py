"""Workbooks, as openpyxl reads them."""

import csv
import os
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import rvgen

SHOP = Path(__file__).parents[3] / "examples" / "shop.toml"


def rows_of(path, sheet="data"):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].values]


def test_cells_are_typed_and_exact(cli):
    columns = {
        "i": "row()",
        "x": "normal()",
        "name": "full_name()",
        "flag": "normal() > 0",
        "day": 'date("2020-01-01", "2021-01-01")',
        "at": 'timestamp("2020-01-01", "2021-01-01")',
        "price": "decimal(uniform(0, 99), 2)",
        "gap": "missing(poisson(3), 0.5)",
    }
    for path in ("a.xlsx", "b.xlsx", "a.csv"):
        rvgen.table(columns, n=200, seed=1, output=path)
    head, *rows = csv.reader(Path("a.csv").read_text().splitlines())
    time = datetime.fromisoformat
    kinds = (int, float, str, "true".__eq__, time, time, float, int)
    typed = [[k(x) if x else None for k, x in zip(kinds, row, strict=True)] for row in rows]
    assert rows_of("a.xlsx") == [head, *typed]
    assert Path("a.xlsx").read_bytes() == Path("b.xlsx").read_bytes()


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "http://a.example", "007", "<r>a</r>", " é "])
def test_text_stays_text(cli, text):
    rvgen.sample("categorical", 1, values=[text], output="a.xlsx")
    cell = openpyxl.load_workbook("a.xlsx")["data"]["A1"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


@pytest.mark.parametrize(
    "expression",
    [
        "randint(10^17, 10^18)",
        "decimal(uniform(1e13, 9e13), 3)",
        'date("1800-01-01", "1900-02-28")',
        'timestamp("2020-01-01", "2021-01-01", tz="Europe/Berlin")',
    ],
)
def test_what_no_cell_holds_is_text(cli, expression):
    result = cli("table --seed 1 -o a.xlsx", f"x={expression}")
    assert "written as text" in result.err
    assert rows_of("a.xlsx") == [[x] for x in cli("table --seed 1", f"x={expression}").lines]


def test_decimals_and_the_name_of_the_sheet(cli):
    cli("sample normal --seed 1 --decimals 2 --table s -o a.xlsx")
    wanted = cli("sample normal --seed 1 --decimals 2").lines
    assert rows_of("a.xlsx", "s") == [[float(x)] for x in wanted]


def test_related_tables_get_a_sheet_each(cli):
    for path in ("a.xlsx", "csv/"):
        assert cli(f"table --scale 0.05 --seed 1 -o {path} --spec", SHOP).code == 0
    book = openpyxl.load_workbook("a.xlsx")
    found = {f"{sheet.title}.csv": sheet.max_row for sheet in book}
    assert found == {x.name: len(x.read_text().splitlines()) for x in Path("csv").iterdir()}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("table x=1 -n 1048576", "1,048,576 rows"),
        ("table x=1 -n inf", "finite -n"),
        (f"table x='categorical([\"{'a' * 32768}\"])'", "32,767 characters"),
        ("table x=1 --table a/b", "sheetname"),
        ("table x=1 --parts 2", "one file"),
    ],
    ids=range(5),
)
def test_refusals_leave_nothing(cli, line, message):
    result = cli(f"{line} -o a.xlsx")
    assert (result.code, os.listdir()) == (2, [])
    assert message in result.err
