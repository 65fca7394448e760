"""`ref(table, within=, distinct=true)`, and `max_rows`."""

from collections import Counter
from pathlib import Path

from scipy.stats import chisquare

import rvgen
from tests.golden import check_golden

SPEC = """format = 2
[tables.orgs]
rows = {orgs}
columns = {{ id = "row()" }}
[tables.tags]
per = "orgs"
rows = "{tags}"
key = "id"
columns = {{ id = "row()", org = "orgs.id", place = "position()" }}
[tables.posts]
per = "orgs"
rows = 2
columns = {{ id = "row()" }}
[tables.uses]
per = "posts"
rows = "{uses}"
[tables.uses.columns]
post = "posts.id"
org = "orgs.id"
tag = "ref(tags, within=orgs, distinct=true)"
owner = "tag.org"
place = "tag.place"
"""


def uses(**sizes):
    Path("s.toml").write_text(SPEC.format(**sizes))
    return rvgen.database("s.toml", seed=1)["uses"]


def test_siblings_pick_different_rows_of_their_ancestor(cli):
    for sizes in (
        {"orgs": 40_000, "tags": "randint(3, 9)", "uses": "randint(0, 3)"},
        {"orgs": 4, "tags": "5000 + row()", "uses": "4990 + 10 * (row() % 2)"},
    ):
        made = uses(**sizes)
        assert list(made["org"]) == list(made["owner"])
        assert len(set(zip(made["post"], made["tag"], strict=True))) == len(made["tag"])


def test_every_order_is_equally_likely(cli):
    places = uses(orgs=6000, tags=4, uses=2)["place"]
    pairs = Counter(zip(places[::2], places[1::2], strict=True))
    assert len(pairs) == 12 and chisquare(list(pairs.values())).pvalue > 1e-6


def test_pinned(cli):
    Path("s.toml").write_text(SPEC.format(orgs=1, tags="randint(3, 9)", uses=3))
    check_golden(cli, "distinct_within", "table --spec s.toml --table uses", skips=(0,))


def test_too_few_rows_under_an_ancestor(cli):
    Path("s.toml").write_text(SPEC.format(orgs=5, tags=2, uses=3))
    assert "only 2 rows under a row of orgs" in cli("table --spec s.toml -f sql").err


def test_max_rows_holds_a_table_back(cli):
    spec = 'format = 2\n[tables.t]\nrows = 5\nmax_rows = 8\ncolumns = { id = "row()" }\n'
    made = cli("table --spec - --scale 3 --no-header", stdin=spec)
    assert len(made.lines) == 8 and "8 rows and not 15" in made.err
    spec += '[tables.u]\nper = "t"\nmax_rows = 1\ncolumns = { id = "row()" }\n'
    assert "without per" in cli("table --spec - -f sql", stdin=spec).err
