"""Random queues and arrivals, in many units of time, against a simulator on fractions.

RVGEN_CASES=N runs N cases of each kind.
"""

import math
import os
import random
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest

from rvgen.language.parse import parse_law
from rvgen.variates.processes.families.queue import Queue
from rvgen.variates.processes.families.walks import Renewal
from rvgen.variates.processes.paths.running_sums import TimeGrid
from tests.variates.processes.tools import NATIVE, Revealing, figures, grid, run

INF = math.inf
CASES = range(int(os.environ.get("RVGEN_CASES", "25")))
UNITS = [*(Fraction(10) ** power for power in range(-9, 10)), Fraction(7, 10)]
UNITS += [Fraction(1, 3), Fraction(1, 60), Fraction(1, 3600), Fraction(1, 3 * 10**9)] * 2
# Laws of whole numbers, so that the same seed gives each draw's exact value.
WHOLE = [
    "1",
    "3",
    "randint(1, 3)",
    "randint(0, 4)",
    "randint(1, 40)",
    "poisson(2)",
    "sum_of(2, randint(0, 1))",
    "mix([.9, .1], 1, 86400000)",
    "mix([.9, .1], 2, 86400000)",
    "mix([.6, .3, .1], 1, 2, 1000000000000)",
    "1000000 + randint(0, 1)",
]


def scaled(law, unit, choose):
    """The law in another unit, in one of the ways to type that."""
    top, bottom = unit.as_integer_ratio()
    forms = [f"({law}) * {float(unit)!r}", f"({law}) / {bottom} * {top}"]
    return parse_law(choose.choice(forms))


def exact_waits(gaps, services, servers, capacity):
    now, leaving, waits = 0, [], []
    for gap, service in zip(gaps, services, strict=True):
        now += Fraction(gap)
        # With no capacity, only the last to leave can hold anyone up.
        leaving = sorted(time for time in leaving if time > now)
        leaving = leaving[-servers:] if capacity == INF else leaving
        if len(leaving) >= capacity:
            waits.append(math.nan)
            continue
        start = leaving[-servers] if len(leaving) >= servers else now
        leaving.append(start + Fraction(service))
        waits.append(float(start - now))
    return waits


def assert_same_waits(found, expected):
    """The same customers wait and are turned away, and a wait is off by rounding at most."""
    np.testing.assert_array_equal(np.sign(found), np.sign(expected))
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-13 * np.nanmax(expected))


def assert_queue_is_exact(arrival, service, servers, capacity, units, rows, paths, seed):
    choose = random.Random(seed)
    whole = Queue(parse_law(arrival), parse_law(service), NATIVE, servers, capacity)
    _, _, services, _, waits, _, gaps, _ = grid(Revealing(whole, draws=2), rows, paths, seed)
    draws = zip(gaps.tolist(), services.tolist(), strict=True)
    expected = np.array([exact_waits(*pair, servers, capacity) for pair in draws])
    assert_same_waits(waits, expected)
    for unit in units:
        laws = (scaled(law, unit, choose) for law in (arrival, service))
        waits = grid(Queue(*laws, NATIVE, servers, capacity), rows, paths, seed)[4]
        assert_same_waits(waits / float(unit), expected)


@pytest.mark.parametrize("case", CASES)
def test_a_queue_in_any_unit_is_the_exact_one(case):
    choose = random.Random(case)
    servers = choose.choice([1, 1, 2, 3])
    capacity = servers + choose.choice([0, 1, 4, INF, INF])
    rows, paths = choose.choice([(1200, 1), (70, 12)])
    laws, units = choose.choices(WHOLE, k=2), choose.sample(UNITS, 3)
    assert_queue_is_exact(*laws, servers, capacity, units, rows, paths, case)


@pytest.mark.slow
@pytest.mark.parametrize(
    "queue",
    [
        ("1", "sum_of(2, randint(0, 1))", 1, 1),
        ("mix([.9, .1], 1, 86400000)", "2", 1, 1),
        ("mix([.9, .1], 1, 86400000)", "mix([.5, .49, .01], 1, 2, 86400000)", 1, INF),
        ("mix([.5, .2, .3], 1, 2, 1000000000000)", "randint(1, 3)", 1, INF),
        ("1", "randint(1, 12)", 2, 9),
    ],
)
def test_a_long_queue_is_the_exact_one(queue):
    assert_queue_is_exact(*queue, [Fraction(1, 10), Fraction(1, 1000)], 70_000, 1, 1)


@pytest.mark.parametrize("capacity", [1, INF])
def test_a_law_that_is_partly_continuous_has_ties_too(capacity):
    def waits(unit):
        laws = (parse_law(f"{law} * {unit}") for law in ("mix([.8, .2], 1, exp(rate=0.1))", "3"))
        return run(Queue(*laws, NATIVE, 1, capacity), 5000)[4] / unit

    np.testing.assert_array_equal(np.sign(waits(0.1)), np.sign(waits(1)))


def test_long_lulls_do_not_blur_continuous_times():
    def waits(lull):
        arrival = parse_law(f"mix([.9, .1], uniform(), {lull} + uniform())")
        return run(Queue(arrival, parse_law("uniform(0, 3)"), NATIVE, 2, 3), 3000)[4]

    np.testing.assert_allclose(waits(1e15), waits(100), atol=1e-9)


@pytest.mark.parametrize("case", CASES)
def test_an_arrival_at_the_end_counts_in_any_unit(case):
    choose = random.Random(case)
    law, count = choose.choice(WHOLE[:-2]), choose.choice([3, 40, 2000, 150_000])
    times = run(Renewal(parse_law(law), INF, NATIVE), count + 50, seed=case)[0]
    end = int(max(times[0], times[count] - choose.choice([0, 0, 1])))
    for unit in choose.sample(UNITS, 3):
        until = float(end * unit)
        found = run(Renewal(scaled(law, unit, choose), until, NATIVE), seed=case)[0]
        assert len(found) == np.count_nonzero(times <= end)
        assert found.max() <= until


@pytest.mark.parametrize("case", CASES)
def test_a_grid_has_its_steps_in_any_unit(case):
    choose = random.Random(case)
    dt, steps = choose.randint(2, 99), choose.randint(1, 10 ** choose.randint(1, 11))
    for unit in UNITS:
        on, short = (
            TimeGrid(dt * float(unit), float((dt * steps - less) * unit)) for less in (0, 1)
        )
        assert (on.steps, on.ends_on_time, on.times(steps, 1)[0]) == (steps, True, on.until)
        assert (short.steps, short.ends_on_time) == (steps - 1, False)


@pytest.mark.parametrize("case", CASES)
def test_a_table_fills_its_period_in_any_unit(cli, tmp_path, case):
    choose = random.Random(case)
    lengths = choose.choices(range(1, 9), k=choose.choice([2, 3, 300]))
    rates = choose.choices(range(1, 4), k=len(lengths))
    edges = list(accumulate(lengths, initial=choose.choice([0, 1, -7])))
    header, columns = choose.choice(
        [("duration", [lengths]), ("start,duration", [edges[:-1], lengths])]
    )

    def times(unit):
        cells = [[float(time * unit) for time in column] for column in columns]
        rows = zip(*cells, [float(rate / unit) for rate in rates], strict=True)
        table = tmp_path / "rates.csv"
        table.write_text("\n".join([f"{header},rate", *(",".join(map(str, row)) for row in rows)]))
        period = float(sum(lengths) * unit)
        result = cli(f"process poisson --rate {table} --period {period} -n 60 --seed {case}")
        assert result.code == 0, result.err
        return np.array(result.lines[1:], float) / float(unit)

    np.testing.assert_allclose(times(choose.choice(UNITS)), times(Fraction(1)), atol=1e-9)


@pytest.mark.parametrize(
    ("rows", "options", "code"),
    [
        ("0.1,5\n0.2,5", "--period 0.3", 0),
        ("0.1,5\n0.2,5", "--period 0.2999999", 2),
        ("0.7,5\n0.1,5\n1,99", "--until 0.8 --rate-max 5", 0),
        ("0.1,5\n0.2,5\n1,0", "--from 0.3 --until 1 --given 2", 2),
        ("0.1,5\n0.2,0", "--period 0.3 --from 0.7 --until 0.9 --given 2", 2),
        ("0.1,5\n0.2,0", "--period 0.3 --from 0.7 --until 0.9000001 --given 2", 0),
    ],
)
def test_rounding_makes_no_sliver_of_a_row(cli, tmp_path, rows, options, code):
    (tmp_path / "rates.csv").write_text(f"duration,rate\n{rows}\n")
    assert cli(f"process poisson --rate {tmp_path / 'rates.csv'} {options}").code == code


def test_short_paths_keep_the_arrival_at_their_end():
    found = figures(Renewal(parse_law("randint(1, 2) / 10"), 0.3, NATIVE), paths=20_000)
    assert found["mean arrivals a path"].sample == pytest.approx(1.875, abs=0.02)


def test_a_queue_at_full_load_has_no_long_run_wait():
    process = Queue(parse_law("exp(mean=0.1)"), parse_law("exp(mean=0.3)"), NATIVE, 3)
    assert figures(process, 100)["mean wait"].theory is None
