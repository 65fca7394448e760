import csv
from collections import Counter
from pathlib import Path

import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.language.fake import frozen

CITIES = """city,zip,people,area,unit price
"Boston, MA",02134,6,1.5,1
Köln,50667,3,,2
None Such,00001,0,2,3
"""
FIELDS = ["city", "state", "postcode", "latitude", "longitude"]


@pytest.fixture
def cities(cli):
    Path("c.csv").write_text(CITIES, "utf-8")


def rows(columns, n):
    table = rvgen.table(columns, n, seed=1)
    return list(zip(*(list(table[name]) for name in columns if name != "r"), strict=True))


def test_a_places_fields_agree_and_states_come_by_population():
    """A false alarm has a chance of 1e-4. Equally likely postcodes must be rejected."""
    with (frozen.FOLDER / "places.tsv").open() as file:
        _, *listed = csv.reader(file, delimiter="\t")
    found = rows({"r": "place()", **{name: f"r.{name}" for name in FIELDS}}, 50_000)
    assert set(found) <= {(*row[:3], float(row[3]), float(row[4])) for row in listed}
    assert ("Beverly Hills", "CA", "90210") in {row[:3] for row in found}
    seen, people = Counter(row[1] for row in found), Counter()
    for row in listed:
        people[row[1]] += int(row[5])
    p = [
        stats.chisquare([seen[s] for s in w], [50_000 * w[s] / w.total() for s in w]).pvalue
        for w in (people, Counter(row[1] for row in listed))
    ]
    assert p[0] > 1e-4 > p[1]


def test_a_files_rows_keep_their_types_and_empty_cells(cities):
    fields = {
        "a": "r.City",
        "b": "r.zip",
        "c": "r.people + 1",
        "d": "r.area",
        "e": "`r.unit price`",
    }
    assert set(rows({**fields, "r": 'ref("c.csv")'}, 100)) == {
        ("Boston, MA", "02134", 7, 1.5, 1),
        ("Köln", "50667", 4, None, 2),
        ("None Such", "00001", 1, 2.0, 3),
    }


def test_integers_floats_and_dates_are_written_as_the_file_has_them(cli):
    Path("t.csv").write_text("id,price,day,ok\n7,10.5,2026-03-01,true\n")
    fields = "a=r.id b=r.price 'c=r.day + 1' 'd=not r.ok' -n 1"
    assert cli(f"""table 'r=ref("t.csv")' {fields}""").lines[1] == "7,10.5,2026-03-02,false"
    Path("t.csv").write_text("id\n" + "1\n" * 50_000 + "1.5\n")
    assert (1.5,) in rows({"r": 'unique(ref("t.csv"))', "x": "r.id"}, 50_001)


@pytest.mark.parametrize("cells", ["10.0;19.90;7", "10,0;19,90 €;7"])
def test_prices_are_exact_and_floats_stay_floats(cli, cells):
    Path("t.csv").write_text(f"size;price;n\n{cells}\n", "utf-8")
    fields = "a=r.size b=r.price 'c=r.price * 3' d=r.n -n 1"
    assert cli(f"""table 'r=ref("t.csv")' {fields}""").lines[1] == "10.0,19.90,59.70,7"


def test_a_parquet_file_keeps_its_decimals_under_any_name(cli):
    pytest.importorskip("pyarrow")
    cli("table 'p=decimal(1.1, 3)' 'x=float(4)' -n 2 -f parquet -o t.data")
    assert cli("""table 'r=ref("t.data")' a=r.p b=r.x -n 1""").lines[1] == "1.100,4.0"


def test_weights_and_unique(cities):
    record = 'ref("c.csv", weights="people")'
    counts = Counter(rows({"r": record, "x": "r.people"}, 9000))
    assert counts.keys() == {(6,), (3,)}
    assert stats.binomtest(counts[6,], 9000, 2 / 3).pvalue > 1e-4
    assert sorted(rows({"r": f"unique({record})", "x": "r.people"}, 2)) == [(3,), (6,)]
    assert len(set(rows({"r": 'unique(ref("c.csv"))', "x": "r.zip"}, 3))) == 3
    with pytest.raises(UsageError, match="only 2 different"):
        rows({"r": f"unique({record})", "x": "r.people"}, 3)


def test_a_missing_record_empties_all_its_fields():
    found = rows({"r": "missing(place(), 0.5)", "a": "r.city", "b": "r.latitude"}, 100)
    assert {(a is None, b is None) for a, b in found} == {(True, True), (False, False)}


def test_a_record_is_not_written_and_a_column_may_be_named_as_its_field(cli):
    lines = cli("table h='place()' h.city=h.city h.state=1 x=h.state -n 1 --seed 1").lines
    assert lines[0] == "h.city,h.state,x"
    assert lines[1].endswith(",1,1")


@pytest.mark.parametrize(
    ("record", "x", "cause"),
    [
        ("place()", "r.cty", "city"),
        ("place()", "r + 1", "record"),
        ("place()", "r", "not written"),
        ("1", "r.city", "have fields"),
        ('where(uniform() < 0.5, place(), ref("c.csv"))', "r.city", "one source"),
        ("ref(3)", "r.city", "in quotes"),
        ('ref("gone.csv")', "r.city", "gone.csv"),
        ('ref("empty.csv")', "r.city", "no rows"),
        ('ref("c.csv", "city")', "r.city", "must be numbers"),
        ('ref("c.csv", "area")', "r.city", "row 2 is empty"),
    ],
)
def test_refusals(cities, record, x, cause):
    Path("empty.csv").touch()
    with pytest.raises(UsageError, match=cause):
        rows({"r": record, "x": x}, 1)


def test_booleans_as_pandas_and_r_write_them(cli):
    Path("t.csv").write_text("a,b\nTrue,FALSE\nFalse,TRUE\n")
    found = rows({"r": 'unique(ref("t.csv"))', "x": "r.a", "y": "not r.b"}, 2)
    assert sorted(found) == [(False, False), (True, True)]
