"""A series that follows given values, and a queue whose arrival rate changes."""

import numpy as np
import pytest

import rvgen
from rvgen import UsageError


@pytest.mark.parametrize(
    ("ar", "ma", "diff"),
    [
        ([0.5], [], 0),
        ([0.5], [-0.5], 0),
        ([0.5, -0.3], [0.4, 0.2, 0.1], 2),
        ([0.02] * 40, [], 1),
        ([], [], 1),
    ],
)
def test_a_series_follows_its_start_by_the_recursion(ar, ma, diff):
    rng, n = np.random.default_rng(1), 300
    start, shocks = rng.normal(size=len(ar) + diff) * 9, rng.normal(size=len(ma))
    run = {"n": n, "paths": 2, "seed": 3, "innovations": "normal(1, 2)"}
    given = {"ar": ar or None, "ma": ma or None, "start_innovations": shocks if ma else None}
    found = rvgen.process("arma", diff=diff, mean=4, start=start, **given, **run)["x"]
    noise = rvgen.process("arma", diff=1, start=[0], **run)["x"].reshape(2, n)
    for path, steps in zip(found.reshape(2, n), np.diff(noise, prepend=0), strict=True):
        w, e = list(np.diff(start, diff) - 4), list(shocks)
        for step in steps:
            w.append(step + np.dot(ar, w[::-1][: len(ar)]) + np.dot(ma, e[::-1][: len(ma)]))
            e.append(step)
        assert np.diff([*start, *path], diff)[-n:] == pytest.approx(np.add(w[-n:], 4), abs=1e-7)


def test_a_start_must_have_the_right_length():
    with pytest.raises(UsageError, match="2 here, not 1"):
        rvgen.process("arma", ar=[0.5, 0.2], start=[1])


RATES = [
    {"rate": "3 + 2*sin(t)", "until": 400},
    {"rate": "9,4;12,10;14,0"},
    {"rate": "0,1;2,6", "period": 3, "from_": 1, "until": 200},
    {"rate": "50 * exp(-t)"},
]


@pytest.mark.filterwarnings("ignore:.*died away")
@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("servers", [1, 3])
def test_a_queue_at_a_changing_rate_serves_in_order(rate, servers):
    rows = rvgen.process("queue", "inf", service="exp(rate=3)", servers=servers, seed=2, **rate)
    free, waits = [-np.inf] * servers, []
    for arrival, service in zip(rows["arrival"], rows["service"], strict=True):
        free.sort()
        waits.append(max(free[0] - arrival, 0))
        free[0] = arrival + waits[-1] + service
    assert len(waits) > 20
    assert rows["wait"] == pytest.approx(waits, abs=1e-9)


def test_arrivals_come_at_the_rate():
    rows = rvgen.process("queue", rate="2*t", until=3, service=1, paths=4000, seed=1)
    counts, expected = np.histogram(rows["arrival"], [0, 1, 2, 3])[0], 4000 * np.array([1, 3, 5])
    assert (np.abs(counts - expected) < 5 * np.sqrt(expected)).all()


def test_a_constant_rate_is_an_exponential_gap(cli):
    line = "process queue --service 1 --seed 1 "
    assert cli(line + "--rate 0.5").out == cli(line + "--arrival exp(rate=0.5)").out != ""


@pytest.mark.parametrize("more", ["", "--arrival 1 --rate 1", "--arrival 1 --period 3"])
def test_a_queue_has_one_kind_of_arrivals(cli, more):
    assert cli(f"process queue --service 1 {more}").code == 2
