import os
import subprocess
import sys

import pytest

import rvgen
from rvgen import UsageError
from rvgen.core.source import Supply
from rvgen.language.terms.base import DrawMode
from rvgen.tables.definition import ColumnText, Definition
from rvgen.tables.model import planned

pytest.importorskip("faker")
FIRST = "faker.pyint(1, 1000)"


def test_a_locale_arguments_and_types():
    columns = {
        "iban": 'faker.iban(locale="de-DE")',
        "n": "faker.pyint(3, max_value=4)",
        "pick": 'faker.random_element(["a", "é"])',
        "maybe": "faker.null_boolean()",
        "x": "faker.latitude()",
    }
    table = rvgen.table(columns, 60, seed=1)
    assert all(iban.startswith("DE") for iban in table["iban"])
    found = [set(table[name]) for name in ("n", "pick", "maybe")]
    assert found == [{3, 4}, {"a", "é"}, {True, False, None}]
    assert table["x"].dtype == float


@pytest.mark.parametrize(
    ("columns", "early"),
    [
        ({"a": FIRST, "b": "a + 1"}, True),
        ({"a": f"missing({FIRST}, 0.5)"}, True),
        ({"a": "faker.color_name()", "b": "unique(email(a, a))"}, True),
        ({"a": FIRST, "b": "where(a < 500, normal(), uniform())"}, False),
        ({"a": f"normal() + {FIRST}"}, True),
    ],
)
def test_a_short_run_stops_early_only_where_no_value_changes(cli, columns, early):
    definition = Definition({name: ColumnText(text) for name, text in columns.items()})
    stops = planned(definition, DrawMode(Supply.NATIVE)).stop_early
    assert any(name.column == "a" for name in stops) == early
    given = [f"{name}={text}" for name, text in columns.items()]
    many = cli("table --seed 1 -n 300", *given).lines
    assert cli("table --seed 1 -n 20", *given).lines == many[:21]
    assert cli("table --seed 1 --skip 280 -n 20", *given).lines[1:] == many[281:]


def test_threads_change_no_value(cli):
    one, two = (cli(f"table 'a={FIRST}' --seed 1 -n 70000 --jobs {j}").lines for j in (1, 2))
    assert one == two
    assert one[1:100] != one[32769:32868]


def test_another_process_gives_the_same_italian_cities(program):
    command = [*program, "table", 'a=faker.city(locale="it_IT")', "-n", "5", "--seed", "1"]
    environments = [{**os.environ, "PYTHONHASHSEED": seed} for seed in "12"]
    assert len({subprocess.check_output(command, env=env) for env in environments}) == 1


@pytest.mark.parametrize(
    "call", ["date_of_birth()", "date_time()", 'ssn(locale="sv_SE")', "credit_card_expire()"]
)
def test_the_clock_of_faker_is_the_runs(cli, call):
    line = f"sample 'faker.{call}' -n 20"
    assert cli(line).err == ""
    assert "give --now" in cli(f"{line} --seed 1").err
    first, again, later = (cli(f"{line} --seed 1 --now {y}-06-01") for y in (2001, 2001, 2011))
    assert first.code == 0 and first == again != later


def test_ages_count_from_now_and_fakers_own_clock_is_left_alone(cli):
    line = "sample 'faker.date_of_birth(minimum_age=20, maximum_age=20)' -n 99 --now 2000-01-01"
    assert all("1979-01-02" <= day <= "1980-01-01" for day in cli(line).lines)
    faker = pytest.importorskip("faker")
    assert faker.Faker().date_this_year().year >= 2025


@pytest.mark.slow
def test_every_locale_gives_a_name():
    for locale in pytest.importorskip("faker.config").AVAILABLE_LOCALES:
        assert rvgen.sample(f'faker.name(locale="{locale}")', 1, seed=1)[0], locale


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("faker.nmae()", "name"),
        ("faker.seed_instance(1)", "unknown Faker provider"),
        ('faker.name(locale="xx")', "unknown locale"),
        ("faker.name(1, 2)", "faker.name failed"),
        ("faker.words()", "gives a list"),
        ("faker.pyint(row())", "fixed numbers"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.table({"x": text}, 1)


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "faker", None)
    with pytest.raises(UsageError, match="pip install Faker"):
        rvgen.table({"x": "faker.name()"}, 1)
