import math

import numpy as np
import pytest

from rvgen.language.parse import parse_law
from rvgen.variates.engines.native import trial_source
from rvgen.variates.processes.families.queue import Queue
from rvgen.variates.processes.families.queue_waits import lindley
from rvgen.variates.processes.paths.running_sums import total_of
from tests.variates.processes.checks import assert_mean
from tests.variates.processes.tools import NATIVE, Revealing, figures, grid, run

INF = math.inf


def queue(arrival, service, servers=1, capacity=INF):
    return Queue(parse_law(arrival), parse_law(service), NATIVE, servers, capacity)


def plain_waits(gaps, services, servers, capacity):
    """Everyone present is listed by the time until they leave."""
    present, waits = [], []
    for gap, service in zip(gaps, services, strict=True):
        present = [left - gap for left in present if left > gap]
        if len(present) >= capacity:
            waits.append(math.nan)
            continue
        waits.append(sorted(present)[-servers] if len(present) >= servers else 0.0)
        present.append(waits[-1] + service)
    return waits


@pytest.mark.parametrize(("paths", "rows"), [(1, 135_000), (300, 70)])
@pytest.mark.parametrize(
    ("rate", "servers", "capacity"),
    [(0.8, 1, INF), (2.5, 3, INF), (1.2, 1, 4), (3, 2, 2), (3, 3, 7), (3, INF, INF)],
)
def test_waits_are_those_of_a_plain_loop(rate, servers, capacity, paths, rows):
    process = Revealing(queue(f"exp(rate={rate})", "gamma(2, 2)", servers, capacity), draws=2)
    customer, arrival, service, start, wait, departure, gaps, _ = grid(process, rows, paths)
    pairs = zip(gaps.tolist(), service.tolist(), strict=True)
    expected = np.array([plain_waits(*pair, servers, capacity) for pair in pairs])
    np.testing.assert_allclose(wait, expected, rtol=0, atol=1e-8)
    assert np.array_equal(wait == 0, expected == 0)
    assert (customer == np.arange(1, rows + 1)).all()
    np.testing.assert_allclose(arrival, gaps.cumsum(axis=1))
    np.testing.assert_array_equal(start, arrival + wait)
    np.testing.assert_array_equal(departure, start + service)


@pytest.mark.parametrize("servers", [1, 2])
def test_waits_do_not_depend_on_the_clock(servers):
    process = queue("exp(rate=0.9)", "exp(rate=1)", servers)
    draws = process.draw(trial_source(), 4096)[np.newaxis]
    early, late = (
        process.advance(
            (*process.start(None, 1)[:2], *total_of(1, time), np.zeros(1)), draws, int(time)
        )
        for time in (0.0, 1e12)
    )
    assert late.columns[1].min() > 1e12
    assert early.columns[4].max() > 1
    assert np.array_equal(early.columns[4], late.columns[4])


def test_long_lulls_cost_short_waits_no_digits():
    gaps = np.tile([1e12, 1e-4], (1, 512))
    waits = lindley(np.zeros(1), gaps, np.full(gaps.shape, 1e-3))
    np.testing.assert_allclose(waits, np.tile([0, 9e-4], (1, 512)), rtol=1e-9)


def test_a_customer_who_comes_as_another_leaves_takes_that_place(cli):
    *_, wait, _ = run(queue("0.1", "0.3", 3, 3), 140_000)
    assert (wait == 0).all()
    assert cli("process queue --arrival 1 --service 1 -n 1").lines[1] == "1,1.0,1.0,1.0,0.0,2.0"


# Mean wait, share who wait, utilisation and share turned away, each worked out from its formula.
THEORY = {
    "M/M/1": (("exp(rate=0.5)", "exp(rate=1)"), (1, 0.5, 0.5, None)),
    "M/M/3": (("exp(rate=2)", "exp(rate=1)", 3), (4 / 9, 4 / 9, 2 / 3, None)),
    "M/D/1": (("exp(rate=0.5)", "1"), (0.5, 0.5, 0.5, None)),
    "M/G/1": (("exp(rate=0.5)", "uniform(0, 2)"), (2 / 3, 0.5, 0.5, None)),
    "M/M/1/3": (("exp(rate=1)", "exp(rate=1)", 1, 3), (1, 2 / 3, 0.75, 0.25)),
    "M/G/2/2": (("exp(rate=2)", "uniform(0, 2)", 2, 2), (0, 0, 0.6, 0.4)),
}


@pytest.mark.parametrize("name", THEORY)
def test_the_long_run_agrees_with_theory(name):
    arguments, (wait, waiting, utilisation, lost) = THEORY[name]
    process = queue(*arguments)
    # Batches of 1,000 customers are as good as independent.
    waits = run(process, 300_000)[4].reshape(300, 1000)
    if wait:
        assert_mean(np.nanmean(waits, axis=1), wait, 0.25 * wait)
    if lost:
        assert_mean(np.isnan(waits).mean(axis=1), lost, 0.02)
    found = figures(process, 300_000)
    assert found["mean wait"][1:] == pytest.approx((np.nanmean(waits), wait))
    expected = {"share who wait": waiting, "utilisation": utilisation, "share turned away": lost}
    for figure, value in expected.items():
        if value is not None:
            assert found[figure].theory == pytest.approx(value)
            assert found[figure].sample == pytest.approx(value, abs=0.015)


def test_theory_is_silent_where_there_is_no_formula():
    for arguments in [("uniform(0, 4)", "1"), ("exp(rate=1)", "1", 2), ("exp(rate=2)", "exp")]:
        process = queue(*arguments)
        assert process.watcher(None).expected.wait is None


@pytest.mark.parametrize(
    ("rate", "servers", "rows"), [(1, 2, 9), (0.4, 2, 90_000), (1 / 450, 460, 5000)]
)
def test_utilisation_is_measured_up_to_the_last_arrival(rate, servers, rows):
    paths = 270_000 // rows
    process = queue("exp(rate=1)", f"exp(rate={rate})", servers)
    _, arrival, _, start, _, departure = grid(process, rows, paths)
    last = arrival[:, -1:]
    work = (np.minimum(departure, last) - np.minimum(start, last)).sum()
    expected = work / servers / (last - arrival[:, :1]).sum()
    assert figures(process, rows, paths)["utilisation"].sample == pytest.approx(expected)


def test_those_turned_away_have_empty_cells_or_nan(cli):
    line = "process queue --arrival 1 --service 1.5 --capacity 1 -n 2"
    assert cli(line).lines == [
        "customer,arrival,service,start,wait,departure",
        "1,1.0,1.5,1.0,0.0,2.5",
        "2,2.0,1.5,,,",
    ]
    row = np.frombuffer(cli(f"{line} -f bin").data)[6:]
    np.testing.assert_array_equal(row, [2, 2, 1.5, np.nan, np.nan, np.nan])


@pytest.mark.parametrize(
    ("options", "warned"),
    [
        ("--arrival 'exp(rate=2)' --service 1", True),
        ("--arrival 'exp(rate=1)' --service 1", True),
        ("--arrival 1 --service 'pareto(0.9)'", True),
        ("--arrival 1 --service '2 + sin(normal())'", True),
        ("--arrival 1 --service 1", False),
        ("--rate '0,4;5,10' --service 1 --until 9 -n 10", True),
        ("--rate '0,0.1;5,10' --service 1", True),
        ("--rate '0,10;5,0.5' --service 1", False),
        ("--rate '0,3;1,0' --period 2 --service 1", True),
        ("--rate '0,3;1,0' --period 4 --service 1", False),
        ("--rate '2+sin(t)' --service 1 --until 99 -n 10", True),
        ("--rate '2+sin(t)' --service 1 --until 99 -n 10 --servers 3", False),
        ("--arrival 'exp(rate=2)' --service 1 --servers 3", False),
        ("--arrival 'exp(rate=2)' --service 1 --capacity 9", False),
    ],
)
def test_an_overloaded_queue_runs_with_a_warning(cli, options, warned):
    result = cli(f"process queue {options}")
    assert (result.code, len(result.lines)) == (0, 11)
    assert ("overloaded" in result.err) == warned


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--arrival 1 --service 'normal(1, 1)'", "--service gave the negative time"),
        ("--arrival -1 --service 1", "--arrival gave the negative time -1"),
        ("--arrival 1 --service 1 --servers 0", "--servers must be a whole number >= 1"),
        ("--arrival 1 --service 1 --servers 3 --capacity 2", "--capacity 2 is below --servers 3"),
    ],
)
def test_refusals(cli, options, words):
    result = cli(f"process queue {options}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err
