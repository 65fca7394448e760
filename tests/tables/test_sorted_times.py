"""`sorted=true`, through a table and within each parent."""

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.core.log import Log
from rvgen.language.syntax.parser import SourceSpan
from rvgen.language.terms.base import Values
from rvgen.tables.forms.sorted_times import SortedUniforms
from rvgen.tables.model import BLOCK_ROWS
from rvgen.tables.scans import BlockRows
from rvgen.variates.engines.native import NativeEngine
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p
from tests.tables.related.specs import spec

ROWS = 3 * BLOCK_ROWS + 50
TIME = 'timestamp("2000-01-01", "2099-12-31", sorted=true)'
SHARE = f'({TIME} - timestamp("2000-01-01")) / (36525 * 86400)'


@pytest.mark.parametrize("engine", [None, "minstd", "halton"])
def test_a_table_is_a_sorted_sample(engine):
    u = rvgen.table(u=SHARE, n=ROWS, seed=1, engine=engine)["u"]
    assert (np.diff(u) >= 0).all()
    assert fit_p(u, stats.beta(1.05, 1)) < ALPHA < fit_p(u, stats.uniform())
    assert fit_p(np.diff(u) * ROWS, stats.expon()) > ALPHA


def test_skip_jobs_and_shards_give_the_same_rows(cli):
    command = f"table t='{TIME}' --seed 1 --no-header"
    whole = cli(f"{command} -n {ROWS} --jobs 1").lines
    assert cli(f"{command} -n {ROWS} --jobs 2").lines == whole
    assert cli(f"{command} -n 100 --skip {ROWS - 100}").lines == whole[-100:]
    shards = [cli(f"{command} -n {ROWS} --shard {i}/3").lines for i in (1, 2, 3)]
    assert [line for shard in shards for line in shard] == whole


def test_a_far_block_needs_no_earlier_one():
    u = rvgen.table(u=SHARE, n=5, skip=10**15, seed=1)["u"]
    assert (u > 0.999999).all()


@pytest.mark.slow
def test_every_rank_is_a_beta_variate_across_blocks():
    scan, size, count = SortedUniforms(SourceSpan("", 0, 0)), 3, 8

    def sample(seed):
        state = NativeEngine().open(seed, Log()), count
        blocks = (BlockRows((i,), size, i * size) for i in range(3))
        return np.concatenate([scan.apply(Values(np.ones(size)), b, state)[0].data for b in blocks])

    u = np.array([sample(seed)[:count] for seed in range(6000)])
    for rank in range(count):
        assert fit_p(u[:, rank], stats.beta(rank + 1, count - rank)) > ALPHA
        assert fit_p(u[:, rank], stats.beta(rank + 2, count - rank)) < ALPHA
    for gaps in np.diff(u).T:
        assert fit_p(gaps, stats.beta(1, count)) > ALPHA


@pytest.mark.parametrize(("parents", "each"), [(40_000, "poisson(3)"), (3, "randint(4e4, 8e4)")])
def test_it_starts_again_with_each_parent(cli, parents, each):
    users = {"rows": parents, "id": "row()", "since": 'date("2000-01-01", "2020-01-01")'}
    visits = {"per": "users", "rows": each, "user": "users.id", "since": "users.since"}
    visits["u"] = '(timestamp(since, "2029-12-31", sorted=true) - since) / 86400'
    visits["u"] += ' / (date("2030-01-01") - since)'
    rows = rvgen.table(spec=spec(users=users, visits=visits), table="visits")
    u, same = rows["u"], np.diff(rows["user"]) == 0
    assert (np.diff(u)[same] >= 0).all()
    assert (np.diff(u)[~same] < 0).mean() > 0.7
    assert fit_p(u, stats.uniform()) > ALPHA


def test_weights_are_kept():
    day = 'date("2026-01-05", "2026-12-27", weekdays=[3, 1, 0, 0, 0, 0, 0], sorted=true)'
    rows = rvgen.table(d=day, w="weekday(d)", n=40_000, seed=1)
    assert (rows["d"][1:] >= rows["d"][:-1]).all()
    assert set(rows["w"]) == {1, 2}
    assert stats.binomtest(int((rows["w"] == 1).sum()), 40_000, 0.75).pvalue > ALPHA


def test_sorted_false_is_the_plain_draw(cli):
    plain = 'table d=\'date("2026-01-01", "2026-12-31"{})\' --seed 1'
    assert cli(plain.format(", sorted=false")).out == cli(plain.format("")).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"t='{TIME}' -n inf", "a finite -n"),
        ("t='date(\"2026-01-01\", sorted=true)'", "a start and an end"),
        ('t=\'date("2026-01-01", "2027-01-01", sorted=2)\'', "true or false"),
        (f"a='{TIME}' t='date(a, \"2100-01-01\", sorted=true)'", "must be fixed"),
    ],
)
def test_refusals(cli, words, message):
    result = cli(f"table {words} --seed 1")
    assert result.code == 2
    assert message in " ".join(result.err.split())


def test_pinned(cli):
    check_golden(cli, "keyed_and_sorted", f"table t='{TIME}'")
