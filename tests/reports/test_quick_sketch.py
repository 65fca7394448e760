"""A quick sketch keeps the runs that sorting every batch gives."""

import numpy as np
import pytest

from rvgen.core.blocks import Block, Column
from rvgen.reports.statistics import batches
from rvgen.reports.statistics.column_stats import ColumnStats
from rvgen.reports.statistics.sketch import Sketch
from rvgen.reports.statistics.sorted_runs import Groups
from rvgen.reports.statistics.tallies import Expected

ROWS = 1 << 16
BATCHES = {
    "normal": lambda rng: rng.normal(size=ROWS),
    "far from zero": lambda rng: rng.normal(1e9, 1, ROWS),
    "counts": lambda rng: rng.poisson(50, ROWS) * 1.0,
    "prices": lambda rng: np.round(rng.gamma(4, 5, ROWS), 2),
}


@pytest.mark.parametrize("name", BATCHES)
def test_the_runs_and_the_moments_are_those_of_a_sorting_sketch(name, monkeypatch):
    unsorted, counted = [], Groups.counted
    monkeypatch.setattr(Groups, "counted", lambda *given: unsorted.append(1) or counted(*given))
    rng, plain, quick = np.random.default_rng(1), Sketch(500), Sketch(500, quick=True)
    for index in range(7):
        batch = BATCHES[name](rng)
        if index == 5:
            batch[:7] = [np.nan, np.inf, np.inf, *[-np.inf] * 3, batch.max() + 0.5]
        plain.add(batch.copy())
        quick.add(batch)
    assert len(unsorted) == 5
    for part in ("low", "high", "counts"):
        assert np.array_equal(getattr(quick.groups, part), getattr(plain.groups, part))
    assert (quick.missing, quick.plus_inf, quick.minus_inf, quick.whole) == (1, 2, 3, False)
    ours, wanted = quick.moments.figures(), plain.moments.figures()
    assert (ours.pop("skewness"), ours.pop("kurtosis")) == (None, None)
    assert ours == pytest.approx({name: wanted[name] for name in ours}, rel=1e-9)


def test_ctrl_c_in_a_batch_loses_no_value_of_the_batches_before_it(monkeypatch):
    monkeypatch.setattr(batches, "MOST_ROWS", ROWS)
    rng, stats = np.random.default_rng(1), ColumnStats([Column("x")], {0: Expected()}, quick=True)
    values = np.append(rng.integers(0, 9, 5 * ROWS - 1), 99.5)
    stats.add(Block(np.append(values, values[:ROWS])))

    def interrupt(*given):
        raise KeyboardInterrupt

    monkeypatch.setattr(Groups, "counted", interrupt)
    with pytest.raises(KeyboardInterrupt):
        stats.add(Block(values))
    stats.close()
    groups = stats.tallies[0].sketch.groups
    assert (groups.n, groups.high[-1]) == (5 * ROWS, 99.5)


def test_huge_values_long_ago_do_not_wipe_out_later_ones():
    rng, sketch = np.random.default_rng(1), Sketch(500, quick=True)
    sketch.add(np.array([1e308, -1e308, 0.0]))
    for _ in range(8):
        sketch.add(rng.random(ROWS) * 1e-20)
    assert sketch.moments.mean == pytest.approx(0.5e-20, rel=0.01, abs=0)


@pytest.mark.parametrize("law", ["normal", "t(2)", "round(lognormal(4, 1), 2)", "randint(0, 1e5)"])
def test_a_chart_on_coarser_grids_has_the_same_bars(cli, law):
    chart = cli("sample -n 3.3e6 --seed 1 --hist", law).lines
    fine = cli("sample -n 3.3e6 --seed 1 --hist --percentiles 50", law).lines
    bars = next(row for row, line in enumerate(chart) if line.startswith("n 3,300,000"))
    assert bars > 10
    assert chart[:bars] == fine[:bars]


@pytest.mark.parametrize("law", ["gamma(0.05)", "gamma(0.02)", "beta(0.05, 1)", "0-gamma(0.1)"])
def test_a_charts_median_is_close_where_values_crowd_towards_zero(cli, law):
    values = np.frombuffer(cli("sample -n 1.1e6 --seed 1 -f bin", law).data)
    shown = cli("sample -n 1.1e6 --seed 1 --hist", law).out.split("median")[1].split()[0]
    assert float(shown.lstrip("~")) == pytest.approx(np.median(values), rel=0.01, abs=0)


def test_values_that_drift_or_crowd_are_left_to_the_sort():
    rng = np.random.default_rng(1)
    for first, later in [np.arange(2.0 * ROWS).reshape(2, -1), rng.lognormal(0, 4, (2, ROWS))]:
        sketch = Sketch()
        sketch.add(first)
        assert not sketch.groups.finds_quickly(later)
