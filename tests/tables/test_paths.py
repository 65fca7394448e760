"""--paths, --last and --where."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.tables.model import BLOCK_ROWS


@pytest.mark.parametrize(("paths", "n"), [(5000, 70), (2, BLOCK_ROWS + 9)])
def test_position_lag_and_cumsum_go_by_the_path(paths, n):
    columns = {"e": "randint(1, 1e12)", "p": "position()", "c": "cumsum(e)", "l": "lag(e, start=0)"}
    table = rvgen.table(columns, n, r="row()", paths=paths, seed=1)
    path, e, p, c, before, r = (cells.reshape(paths, n) for cells in table.values())
    assert (np.arange(paths) + 1 == path.T).all() and (p == np.arange(n) + 1).all()
    assert (c == e.cumsum(axis=1)).all() and (r.ravel() == np.arange(paths * n) + 1).all()
    assert (before[:, 1:] == e[:, :-1]).all() and not before[:, 0].any()
    assert len(np.unique(e)) > e.size - 4  # no tile is used twice


def test_the_end_of_a_walk_is_normal():
    ends = rvgen.table(x="cumsum(normal())", n=100, paths=20_000, last=True, seed=1)["x"]
    assert stats.kstest(ends / 10, "norm").pvalue > 1e-4 > stats.kstest(ends / 9, "norm").pvalue


def test_a_stopping_time_is_the_last_row_that_is_kept():
    columns = {"t": "position()", "sixes": "cumsum(d6 == 6)"}
    times = rvgen.table(
        columns, 200, paths=9000, where_="lag(sixes, start=0) == 0", last=True, seed=1
    )
    assert (times["sixes"] == 1).all() and len(times["t"]) == 9000
    assert abs(times["t"].mean() - 6) < 4 * (30 / 9000) ** 0.5


def test_where_keeps_the_rows_that_the_table_has_anyway():
    x = rvgen.table(x="normal()", n=300_000, seed=1)["x"]
    kept = rvgen.table(x="normal()", where_="x > 3", n=200, skip=5, seed=1)["x"]
    assert kept.tolist() == x[x > 3][5:205].tolist()
    gaps = rvgen.table(x="missing(row(), row() % 2)", where_="x > 2", n=2)
    assert gaps == {"x": [4, 6]}


@pytest.mark.parametrize("name", ["walk", "poisson", "gbm", "ear --phi 0.5"])
def test_last_of_a_process(cli, name):
    line = f"process {name} -n 700 --paths 200 --seed 1 --no-header"
    assert cli(f"{line} --last").lines == cli(line).lines[699::700] != []


def test_a_spec_has_them_too(cli):
    Path("s.toml").write_text('paths = 2\nlast = true\nwhere = "x < 4"\ncolumns.x = "position()"')
    assert cli("table --spec s.toml").lines == ["path,x", "1,3", "2,3"]


def test_a_summary_leaves_out_the_path(cli):
    assert "path" not in cli("table x=normal() --paths 50 --last --summary").out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("table x=normal() --where x>6", "hopeless"),
        ("table x=row() --where x<0", "hopeless"),
        ("table x=normal() --where x", "true or false"),
        ("table x=normal() --where y>0", "--where: unknown name"),
        ("table x=unique(randint(1,9)) --where x>9", "of the 9 rows"),
        ("table x=normal() --paths 2 -n inf", "finite -n"),
        ("table x=normal() --last -n inf", "finite -n"),
        ("process walk --last -n inf", "finite -n"),
        ("table path=normal() --paths 2", "rename"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(line)
    assert (result.code, result.out) == (2, "") and words in result.err
