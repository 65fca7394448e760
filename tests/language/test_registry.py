"""What each entry of the registry claims is checked against what it computes."""

import ast
import inspect
import json
import re
import subprocess
import sys
from functools import partial
from graphlib import TopologicalSorter
from importlib import import_module
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen import UsageError
from rvgen.language import registry
from rvgen.language.compiler import Compiler
from rvgen.language.entries import Form, Function, Needs, Trait
from rvgen.language.formulas.log_float import LogFloat, _by_logs
from rvgen.language.parse import parse_formula
from rvgen.language.registry import ENTRIES, FUNCTIONS, find
from rvgen.language.syntax.parser import parse
from rvgen.language.syntax.typed_numbers import parse_number
from rvgen.language.terms.arithmetic import Apply, fold
from rvgen.language.terms.base import ColumnId, ColumnRef, Constant
from rvgen.tables.scans import Lag
from rvgen.variates.laws.registry import is_law

ROOT = Path(__file__).parents[2]
FORMS = {name: entry for name, entry in ENTRIES.items() if isinstance(entry, Form)}
STRETCHES = [(-6, -2), (-3, 4), (-0.9, -0.1), (-1, 1), (0.05, 0.95), (0.5, 3), (1.1, 1.9), (2, 9)]
FIXED = [-3.0, -0.5, 0.0, 0.25, 2.0, 3.0]
PLACE = parse("0").place


@pytest.fixture(autouse=True)
def _quiet():
    with np.errstate(all="ignore"):
        yield


def counts(f):
    return range(f.least, len(f.parameters) + bool(f.rest) + 1)


def sweeps(f):
    """Each argument over each stretch with the others fixed, as (position, fixed, x, values)."""
    for count in counts(f):
        for position in range(1 if f.name == "round" else count):
            for others, stretch in product(product(FIXED, repeat=count - 1), STRETCHES):
                x = np.linspace(*stretch, 61)
                before, after = (list(map(np.float64, p)) for p in np.split(others, [position]))
                y = f.floats([*before, x, *after])
                real = np.isfinite(y) & (f.name != "clip" or others[0] <= others[1])
                if real.sum() > 1:
                    yield position, [*before, None, *after], x, y[real]


def wrong_directions(f):
    return [
        (fixed, x[0], x[-1])
        for position, fixed, x, y in sweeps(f)
        if (f.direction(position, fixed, *x[[0, -1]].tolist()) * np.diff(y) < -1e-12).any()
    ]


def wrong_bounds(f):
    wrong = []
    for _, fixed, x, y in sweeps(f):
        low, high = f.bounds([(x[0], x[-1]) if c is None else (c, c) for c in fixed])
        slack = 1e-9 * (1 + np.abs(y))
        if ((y < low - slack) | (y > high + slack)).any():
            wrong.append((fixed, x[0], x[-1]))
    return wrong


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_moves_as_it_claims_and_within_its_bounds(name):
    assert any(sweeps(FUNCTIONS[name]))
    assert wrong_directions(FUNCTIONS[name]) == []
    assert wrong_bounds(FUNCTIONS[name]) == []


def test_false_claims_would_be_caught():
    assert wrong_directions(Function("acos(x)", "", np.arccos, (1,)))
    assert wrong_bounds(Function("sin(x)", "", np.sin))
    assert wrong_bounds(Function("cosh(x)", "", np.cosh, lowest_at=0.5))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_of_a_result(name):
    f = FUNCTIONS[name]
    y = f.apply(*[np.array([0.3, 0.6, 2.5])] * f.least)
    assert (y.dtype == bool) == (f.result == "bool")
    assert f.result != "int" or (y == np.floor(y)).all()
    assert f.result != "same" or f.apply(*[np.array([3])] * f.least).dtype.kind == "i"


def outcome(function, *args):
    try:
        return float(function(*args))
    except UsageError:
        return None


def typed(name, values):
    words = [f"({value})" for value in values]
    infix = len(words) == 2 and not (name.isidentifier() and name not in ("and", "or"))
    return f" {name} ".join(words) if infix else f"{name}({', '.join(words)})"


@pytest.mark.parametrize("name", [n for n, f in FUNCTIONS.items() if f.available == "everywhere"])
def test_constants_fold_to_what_a_draw_would_give(name):
    f, compared = FUNCTIONS[name], 0
    for values in (v for n in counts(f) for v in product([-2, 0.25, 0.75, 3], repeat=n)):
        constants = [Constant(PLACE, value) for value in values]
        if (folded := outcome(lambda c: fold(PLACE, name, c).value, constants)) is None:
            continue
        # Another column, which is not folded, stands in for the first argument.
        column = ColumnRef(PLACE, ColumnId("", "x"), constants[0].type, False)
        drawn = Apply(PLACE, name, [column, *constants[1:]])
        expected = pytest.approx(drawn.of([np.array([c.scalar]) for c in constants]).item() * 1.0)
        assert folded == expected, values
        if np.isfinite(folded):
            assert parse_formula(typed(name, values), "x")(0.0) == expected, values
            if f.result != "bool":
                assert parse_number(typed(name, values), "--x") == expected, values
            compared += 1
    assert compared


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_value_by_logarithms_is_the_plain_value(name):
    f = FUNCTIONS[name]
    # The rule for these two is used only where they overflow or underflow.
    points = [1e-200, 40.0] if name in ("cosh", "sinh") else [-2.5, 0.5, 3.0, 7.25]
    for values in product(map(np.float64, points), repeat=f.least):
        if (found := _by_logs(name, list(map(LogFloat.of, values)))) is not None:
            plain, by_logs = f.apply(*values), found[0] * np.exp(found[1])
            assert np.isnan(plain + by_logs) or np.isclose(by_logs, plain, 1e-12, 0), values


@pytest.mark.parametrize("name", [n for n, f in FUNCTIONS.items() if f.result == "same"])
def test_whatever_can_pass_int64_is_checked_for_it(name):
    f, wraps = FUNCTIONS[name], False
    for values in product([-(2**63), -1, 2, 2**62], repeat=max(f.least, len(f.parameters))):
        if name != "^" or values[1] == 2:
            wraps |= abs(f.apply(*map(float, values))) >= 2.0**63 and (
                f.apply(*map(np.int64, values)) != f.apply(*map(float, values))
            )
    assert wraps == (Trait.WRAPS in f.traits)


# The examples of place and ref are records, which `test_records.py` reads.
RECORDS = ("place", "ref", "mvn", "mvt", "dirichlet", "multinomial", "sphere")
ELSEWHERE = (*RECORDS, *(n for n, form in FORMS.items() if form.needs is Needs.RELATED))


@pytest.mark.parametrize("name", [name for name in FORMS if name not in ELSEWHERE])
def test_a_forms_example_runs_where_it_says(name):
    form = FORMS[name]
    assert re.search(name.replace("NAME", r"\w+") + r"\(", form.example)
    assert len(rvgen.table({"x": form.example}, 5, seed=1)["x"]) == 5
    if form.available == "tables":
        with pytest.raises(UsageError, match="rvgen table"):
            rvgen.info(form.example)
    assert len(rvgen.sample(form.example, 5, seed=1)) == 5


@pytest.mark.parametrize("name", [name for name, form in FORMS.items() if not form.raw])
def test_a_builder_takes_the_arguments_of_its_usage(name):
    form = FORMS[name]
    in_table = form.needs >= Needs.TABLE
    builder = form.builder_in("rvgen.tables.forms" if in_table else "rvgen.language.forms")
    builder = inspect.signature(partial(builder, column=None) if in_table else builder)
    for given in (form.parameters[: form.least], form.parameters):
        assert builder.bind("call", **dict.fromkeys(filter(None, [*given, form.rest])))


def test_names_are_unique_and_hide_no_law():
    names = [n for e in (*registry._FUNCTIONS, *registry._FORMS) for n in (e.name, *e.aliases)]
    assert [name for name in set(names) if names.count(name) > 1] == ["where"]
    assert set(filter(is_law, names)) == {"exp", "gamma", "beta"}


def test_every_entry_describes_itself_and_is_in_the_manual():
    code = set()
    for page in (ROOT / "docs").glob("*.md"):
        prose = re.sub(r"(?s)(``+).*?\1", "", page.read_text("utf-8"))
        code.update(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", prose))))
    for name, entry in ENTRIES.items():
        assert find(name.upper()) is entry
        assert json.loads(json.dumps(entry.describe()))["summary"]
        assert name in code or not name.isidentifier()


def test_a_column_may_have_the_name_of_any_function():
    names = [name for name in ENTRIES if name.isidentifier() and name not in ("and", "or", "not")]
    columns = {name: str(i) for i, name in enumerate(names)}
    table = rvgen.table({"all": " + ".join(names), "both": "row() + abs(-row)", **columns}, 1)
    assert table["all"][0] == sum(range(len(names)))
    assert table["both"][0] == 1 + names.index("row")


def test_a_new_form_needs_only_a_builder_and_an_entry(monkeypatch):
    def count(call, first, extra, more):
        return Constant(call.place, f"{call.node.value} {first.value} {len(extra)} {len(more)}")

    monkeypatch.setattr(import_module("rvgen.language.forms.dice"), "count", count, raising=False)
    form = Form("any.NAME(first, extra, *more)", "dice.count", "", "", Needs.NOTHING, lists="extra")
    monkeypatch.setitem(registry._BY_ALIAS, form.name, form)
    assert Compiler().term(parse("any.thing(7, [1, 2], 3, 4, 5)")).value == "any.thing 7 2 3"


def test_so_does_one_that_needs_its_table(monkeypatch):
    def before(call, column, x):
        return column.scan(call.place, "before", Lag(column.step(call.place, "held", x), 1))

    monkeypatch.setattr(import_module("rvgen.tables.forms.rows"), "before", before, raising=False)
    form = Form("before(x)", "rows.before", "", "", Needs.TABLE, other_rows=True)
    monkeypatch.setitem(registry._BY_ALIAS, form.name, form)
    x = rvgen.table({"x": "u = randint(1, 9); 10 * coalesce(before(u), 0) + u"}, 50, seed=1)["x"]
    assert (x[1:] // 10 == x[:-1] % 10).all()


@pytest.mark.parametrize("name", [n for n, f in FORMS.items() if not f.least and n.isidentifier()])
def test_a_bare_name_can_be_sampled_if_its_entry_says_so(name):
    if FORMS[name].stands_alone:
        assert len(rvgen.sample(name, 2, seed=1)) == 2
    else:
        with pytest.raises(UsageError):
            rvgen.sample(name, 2, seed=1)


@pytest.mark.parametrize("name", [n for n, f in FORMS.items() if f.needs is Needs.RELATED])
def test_a_form_of_related_tables_says_so(name):
    assert "related table" in FORMS[name].summary
    with pytest.raises(UsageError, match="is for related tables"):
        rvgen.table({"x": FORMS[name].example})


def test_a_distribution_is_given_by_either_keyword():
    calls = (f"sum_of(2, {key}normal())" for key in ("", "law=", "distribution="))
    assert len({rvgen.sample(call, 1, seed=1)[0] for call in calls}) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("abs()", "abs takes 1 argument, not 0; write abs(x)"),
        ("min(1)", "min takes 2 or more arguments, not 1"),
        ("pow(1)", "write pow(a, b)"),
        ("round(digits=2)", "an argument is missing"),
        ("sum_of(2, k=3)", "k is given twice"),
        ("truncate(normal(), lo=3)", "lo is not an argument of truncate"),
    ],
)
def test_wrong_arguments_are_named(text, cause):
    with pytest.raises(UsageError, match=re.escape(cause)):
        rvgen.sample(text)


def test_a_forms_module_is_loaded_only_when_it_is_named():
    code = (
        "import sys, rvgen; rvgen.sample('sum_of(2, normal())');"
        "print(*(m for m in sys.modules if m.startswith('rvgen.language.forms.')))"
    )
    found = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert found.stdout.split() == ["rvgen.language.forms.many_draws"]


def test_no_modules_import_each_other_in_a_circle():
    imports = {}
    for path in (ROOT / "rvgen" / "language").rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        imports[".".join(path.relative_to(ROOT).with_suffix("").parts)] = {
            name
            for node in nodes
            if isinstance(node, ast.ImportFrom)
            for name in (node.module, *(f"{node.module}.{each.name}" for each in node.names))
        }
    assert set(TopologicalSorter(imports).static_order()) >= imports.keys()
