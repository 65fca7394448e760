"""A short run makes only its own rows where it can, and they are the first rows of a long one."""

import json
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.core.source import Supply
from rvgen.language.entries import Needs
from rvgen.language.registry import ENTRIES
from rvgen.language.terms.base import Cut, DrawMode
from rvgen.tables.definition import ColumnText, Definition
from rvgen.tables.model import BLOCK_ROWS, planned
from rvgen.tables.related import plans
from tests.tables.related.specs import SHOP, STORED, spec
from tests.variates.laws.grid import ORDINARY

pytestmark = pytest.mark.filterwarnings("ignore::rvgen.RvgenWarning")
SPANS = ((1, 0), (10, 0), (100, 0), (700, 0), (10, BLOCK_ROWS - 3), (10, BLOCK_ROWS + 600))
# Records are read below, and Faker's values in `test_faker_calls.py`.
EXAMPLES = [
    entry.example
    for name, entry in ENTRIES.items()
    if entry.example
    and entry.needs is not Needs.RELATED
    and name not in ("place", "ref", "mvn", "mvt", "dirichlet", "multinomial", "sphere")
    and not name.startswith("faker")
]
LAWS = [f"{name}({json.dumps(args)[1:-1]})" for name, args in dict(ORDINARY[::-1]).items()]
EVERYTHING = [text for text in (*EXAMPLES, *LAWS) if text != "exp(1)"]  # which is ambiguous


def cells(column):
    return [repr(cell) for cell in np.ma.asarray(column, object).tolist()]


def differences(columns):
    """The spans whose rows are not those of a run of two whole blocks."""
    options = {"seed": 5, "now": "2026-01-01"}
    long = rvgen.table(columns, 2 * BLOCK_ROWS, **options)
    for n, skip in SPANS:
        short = rvgen.table(columns, n, skip=skip, **options)
        if any(cells(short[k]) != cells(long[k][skip : skip + n]) for k in long):
            yield n, skip


@pytest.mark.parametrize("first", EVERYTHING)
@pytest.mark.slow
def test_each_example_alone_and_in_pairs(first):
    second = EVERYTHING[(7 * EVERYTHING.index(first) + 3) % len(EVERYTHING)]
    columns = {
        "alone": first,
        "followed": f"missing({first}, 0.3)",
        "pair": f'format("{{}} {{}}", {first}, {second})',
        "across": f'format("{{}} {{}} {{}}", alone, {second}, normal())',
    }
    assert not list(differences(columns))


@pytest.mark.parametrize(
    "b",
    [
        "a + normal() + poisson(3) + uniform()",
        "where(a > 0, normal(), uniform()) + normal()",
        "where(a > 0, 1, 2) + normal() + normal()",
        "normal(a, 1) + normal()",
        "a > 0 and normal() > 0 or normal() > 1",
        "coalesce(gap, normal()) + normal()",
        "gap + normal() + normal()",
        "email(name, name)",
        "missing(email(name, name), 0.5)",
        "missing(normal(), min(abs(gap), 1))",
        "missing(normal(), min(abs(gap), 1)) + normal()",
        "z = normal(); z * z + normal()",
        "v = mvt(4, mean=[a, gap]); v.x1 + normal()",
        "same_for(gap, normal(a)) + normal()",
        "cdf(normal(gap), normal()) + normal()",
        "cumsum(a + normal() + normal()) + lag(a, 3)",
        "row() + normal() + normal()",
        'missing(unique(pattern("[a-z]{30}")), 0.5)',
        'format("{} {} {}", home.city, uuid(), phone())',
    ],
)
def test_a_column_that_reads_others(b):
    columns = {"a": "normal() + uniform()", "gap": "missing(normal(), 0.4)", "home": "place()"}
    columns |= {"name": "missing(first_name(), 0.2)", "b": b}
    assert not list(differences(columns))


@pytest.mark.parametrize(
    "x", ["normal() + sqrt(900 - row()) + normal()", "normal() + y + normal()"]
)
def test_an_error_after_the_last_row_shortens_the_block_as_for_any_run(x):
    columns = {"y": "sqrt(900 - row())", "x": x}
    short, long = (rvgen.table(columns, n, seed=1)["x"] for n in (10, 900))
    assert np.array_equal(short, long[:10])


def test_correlated_columns():
    columns = {"a": "normal()", "b": "missing(gamma(2), 0.2)", "c": "normal(a, 1)", "d": "email()"}
    corr = {("a", "b"): 0.5, ("b", "c"): 0.3}
    short, long = (rvgen.table(columns, n, corr=corr, seed=1) for n in (10, BLOCK_ROWS))
    assert all(cells(short[k]) == cells(long[k][:10]) for k in columns)


@pytest.mark.skipif(not find_spec("faker"), reason="needs Faker")
def test_faker_after_another_draw():
    assert not list(differences({"x": "normal() + faker.pyint() + normal()"}))


def test_draws_that_are_left_out_would_be_caught(monkeypatch):
    monkeypatch.setattr(Cut, "settle", lambda cut: None)
    assert list(differences({"x": "email()"}))


def test_only_what_a_branch_reads_is_made_whole():
    texts = {"a": "normal()", "b": "where(a > 0, normal(), 0)", "c": "email()", "d": "b + normal()"}
    definition = Definition({name: ColumnText(text) for name, text in texts.items()})
    plan = planned(definition, DrawMode(Supply.NATIVE))
    assert {name.column for name in plan.stop_early} == {"c", "d"}


def test_a_short_run_still_notices_rounding(cli):
    assert "too narrow" in cli("table 'x=1e16 + normal()' -n 1").err


def test_explain_counts_the_uniforms_of_a_whole_block(cli):
    assert "uniforms per row: 5\n" in cli("table x=email() -n 1 --explain").err


def _tangled():
    branch = "where({} > 0, normal(), uniform()) + normal()".format
    return spec(
        teams={"rows": 30, "key": "id", "id": "row()", "x": "normal() + normal()"}
        | {"boss": "ref(teams)", "y": "normal()", "mail": "email()"}
        | {"pay": "sum(staff.pay)", "mood": branch("sum(staff.age)")},
        staff={"per": "teams", "rows": "poisson(3)", "key": "id", "id": "row()"}
        | {"pay": "normal() + poisson(4)", "age": "normal()", "z": "normal()"}
        | {"led": branch("coalesce(teams.boss.y, 0)"), "sum": "cumsum(pay)"},
        tasks={"per": "teams", "rows": 2, "owner": "ref(staff, within=teams)"}
        | {"hard": branch("coalesce(owner.z, 0)"), "text": "missing(sentence(), 0.3)"},
    )


@pytest.mark.parametrize(
    ("path", "n"), [(STORED, 1), *product([SHOP, None], [1, 10, 100, 700, BLOCK_ROWS + 10])]
)
def test_related_tables_are_those_of_whole_blocks(cli, monkeypatch, path, n):
    def files(folder):
        assert cli(f"table -n {n} -o {folder}/ --spec", str(path or _tangled())).code == 0
        return {each.name: each.read_bytes() for each in Path(folder).iterdir()}

    short = files("short")
    monkeypatch.setattr(plans, "choose_early_stops", lambda *args: None)
    assert short == files("whole")
