"""Clock times, units, steps, sums, tight relations and odd names."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rvgen
from rvgen.infer.draft import named

ODD_NAMES = [
    "two\nlines",
    'it\'s "x"',
    "back`tick",
    "`",
    "a\x9bb",
    "a\rb",
    "'''",
    "a.b",
    "a\\",
    "d6",
]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("form", ["%H:%M:%S", "%H:%M", "%I:%M %p"])
def test_clock_times_are_valid_and_within_their_hours(imitate, rng, form):
    times = pd.to_datetime(rng.integers(9 * 3600, 17 * 3600, 200), unit="s").strftime(form)
    copy = imitate({"at": [None, *times]}, 2000)[1]["at"].dropna()
    assert set(pd.to_datetime(copy, format=form).dt.hour) == set(range(9, 17))


def test_numbers_keep_their_units(imitate, rng):
    took = [f"{x:.1f}ms" if x < 90 else f"{x / 50:.1f} s" for x in rng.uniform(5, 120, 300)]
    copy = imitate({"took": took, "fee": [f"${x}" for x in rng.integers(5, 500, 300)]}, 2000)[1]
    parts = copy.took.str.extract(r"^(\d+\.\d)(ms| s)$")
    means = parts[0].astype(float).groupby(parts[1]).mean()
    assert parts[0].notna().all() and means.tolist() == pytest.approx([2.1, 47.5], rel=0.1)
    assert copy.fee.str.fullmatch(r"\$\d+").all()


@pytest.mark.parametrize("unit", ["D", "m"])
def test_a_time_that_follows_another_keeps_its_hours(imitate, rng, unit):
    booked = np.datetime64("2024-01-01T00:00") + rng.integers(0, 500_000, 300)
    day = booked.astype("M8[D]") + rng.integers(1, 20, 300)
    visit = day + rng.integers(9 * 60, 17 * 60, 300).astype("m8[m]")
    copy = imitate({"booked": booked.astype(f"M8[{unit}]"), "visit": visit}, 3000)[1]
    assert copy.visit.dt.hour.between(9, 16).all() and (copy.visit >= copy.booked).all()


def test_steps_and_endings_are_kept(imitate, rng):
    k = rng.integers(0, 200, (3, 100))
    copy = imitate({"stars": k[0] / 2, "price": k[1] + 0.99, "odd": 100 * k[2] + 49}, 2000)[1]
    assert (copy.stars % 0.5 == 0).all() and (copy.stars % 1).any()
    assert set((copy.price * 100).round() % 100) == {99} and set(copy.odd % 100) == {49}


def test_a_total_of_many_parts(imitate, rng):
    data = pd.DataFrame(rng.integers(0, 500, (100, 7)), columns=[*"abcdefg"])
    data = data.assign(some=data.a + data.b, total=data.iloc[:, :6].sum(axis=1))
    copy = imitate(data)[1]
    assert (copy.total == copy.iloc[:, :6].sum(axis=1)).all()


def test_dates_without_marks_stay_valid_and_unclear_ones_are_refused(cli, rng):
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 700, 50), unit="D")
    Path("a.csv").write_text("\n".join(["day", *days.strftime("%Y%m%d")]))
    assert len(pd.to_datetime(cli("table --like a.csv -n 999").lines[1:], format="%Y%m%d")) == 999
    unclear = "\n".join(["day", *(f"{d:02d}/{d + 1:02d}/2024" for d in range(1, 12))])
    result = cli("table --like -", stdin=unclear)
    assert result.code == 2 and "--date-format" in result.err.splitlines()[-1]
    assert cli("table --like - --date-format %d/%m/%Y", stdin=unclear).code == 0


def test_a_few_dates_go_with_the_number_that_decides_them(imitate, rng):
    term = rng.integers(80, 110, 900)
    data = pd.DataFrame({"term": term, "start": np.datetime64("1800-01-03") + term * 731})
    copy = imitate(data)[1]
    assert set(copy.itertuples(index=False)) == set(data.itertuples(index=False))


def test_a_tight_relation_stays_tight(imitate, rng):
    kind = rng.integers(0, 4, 2000)
    length = rng.lognormal(1 + kind / 2, 0.2)
    data = {"kind": np.array([*"abcd"])[kind], "length": length}
    data |= {"width": length * rng.normal(0.4, 0.004, 2000), "heat": rng.normal(32 - length, 0.1)}
    copy = imitate(data)[1]
    assert (copy.width / copy.length).std() == pytest.approx(0.004, rel=0.15)
    assert (copy.heat + copy.length).std() == pytest.approx(0.1, rel=0.15)


@pytest.mark.parametrize("name", ODD_NAMES)
def test_any_name_keeps_its_relations(imitate, rng, name):
    label = rng.choice(["p", "q"], 200)
    x = rng.normal(np.where(label == "p", 0, 50))
    text, copy = imitate({name: label, f"{name}2": x, "y": x + rng.normal(0, 0.6, 200)})
    assert list(copy) == [name, f"{name}2", "y"]
    assert ((copy[name] == "q") == (copy[f"{name}2"] > 25)).all() and copy.y.corr(
        copy.iloc[:, 1]
    ) > 0.99
    assert not re.search(r"[\r\x7f-\x9f]", text)
    assert rvgen.table({name: "2", "y": f"{named(name)} + 1"}, 1)["y"] == [3]


@pytest.mark.parametrize("name", ODD_NAMES)
def test_any_name_in_a_schema(cli, name):
    quoted = '"' + name.replace('"', '""') + '"'
    Path("s.sql").write_bytes(
        f"""CREATE TABLE {quoted} ({quoted} int PRIMARY KEY, z int CHECK (z > {quoted}));
        CREATE TABLE child (id int PRIMARY KEY,
            {quoted} int NOT NULL REFERENCES {quoted} ({quoted}),
            again int NOT NULL REFERENCES {quoted} ({quoted}));""".encode()
    )
    text = rvgen.spec("s.sql", dialect="postgres", output="s.toml")
    assert not re.search(r"[\r\x7f-\x9f]", text)
    parent, child = (list(table.values()) for table in rvgen.database("s.toml", seed=1).values())
    assert {*child[1], *child[2]} <= set(parent[0])


def random_column(rng, rows):
    few = rng.integers(1, rng.choice([2, 4, 30, 10**6]) + 1, rows)
    values = [
        few,
        few * 10 ** int(rng.integers(0, 12)) - 7,
        few / 8,
        rng.lognormal(0, 3, rows) * 10.0 ** rng.integers(-12, 12),
        few % 2 == 0,
        np.array([f"v{k}" for k in few]),
        np.array([f"{k % 24}:{k % 60:02d}" for k in few]),
        np.datetime64("2020-01-31") + few % 3000,
        (np.datetime64("2020-01") + few % 50).astype("M8[D]"),
        np.datetime64("2023-01-01T08:00:00") + few * int(rng.choice([1, 900, 3600])) % 10**8,
    ][rng.integers(10)]
    values = [values, np.sort(values), np.sort(values)[::-1]][rng.choice(3, p=[0.7, 0.2, 0.1])]
    return np.ma.array(values, mask=rng.random(rows) < rng.choice([0, 0, 0.1, 0.9]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_every_written_spec_loads_and_runs(imitate, seed):
    rng = np.random.default_rng(seed)
    rows = rng.choice([10, 13, 40, 300])
    names = rng.choice(["id", "user", "code", "born", "phone", *"abcdefgh"], 6, replace=False)
    data = {str(name): random_column(rng, rows) for name in names}
    copy = imitate(data)[1]
    assert list(copy) == list(data) and len(copy) == rows
    assert all(copy[name].notna().all() for name in data if not data[name].mask.any())
