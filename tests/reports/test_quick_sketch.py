"""A quick sketch keeps the runs that sorting every batch gives."""

import numpy as np
import pytest

from rvgen.reports.statistics.sketch import Sketch
from rvgen.reports.statistics.sorted_runs import Groups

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
        quick.add(batch, last=index == 6)
    assert len(unsorted) == 5
    for part in ("low", "high", "counts"):
        assert np.array_equal(getattr(quick.groups, part), getattr(plain.groups, part))
    assert (quick.missing, quick.plus_inf, quick.minus_inf, quick.whole) == (1, 2, 3, False)
    ours, wanted = quick.moments.figures(), plain.moments.figures()
    assert (ours.pop("skewness"), ours.pop("kurtosis")) == (None, None)
    assert ours == pytest.approx({name: wanted[name] for name in ours}, rel=1e-9)


def test_huge_values_long_ago_do_not_wipe_out_later_ones():
    rng, sketch = np.random.default_rng(1), Sketch(500, quick=True)
    sketch.add(np.array([1e308, -1e308, 0.0]))
    for _ in range(8):
        sketch.add(rng.random(ROWS) * 1e-20)
    assert sketch.moments.mean == pytest.approx(0.5e-20, rel=0.01, abs=0)


def test_values_that_drift_or_crowd_are_left_to_the_sort():
    rng = np.random.default_rng(1)
    for first, later in [np.arange(2.0 * ROWS).reshape(2, -1), rng.lognormal(0, 4, (2, ROWS))]:
        sketch = Sketch()
        sketch.add(first)
        assert not sketch.groups.finds_quickly(later)
