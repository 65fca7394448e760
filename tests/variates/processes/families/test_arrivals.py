import math
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from rvgen.core.errors import RunError
from rvgen.language.parse import parse_formula, parse_law
from rvgen.variates.processes.families import poisson
from rvgen.variates.processes.families.poisson import Arrivals
from rvgen.variates.processes.families.walks import Renewal
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.rates import rate_mesh
from rvgen.variates.processes.rates.formula_integral import Integrated
from rvgen.variates.processes.rates.piecewise import Piecewise, from_table
from tests.variates.processes.checks import assert_mean, assert_uniform
from tests.variates.processes.tools import NATIVE, ORDERED, SHAPES, Revealing, figures, grid, run

# A rate, the end of its window from 0, and its integral.
FORMULAS = {
    "wave": ("5 + 4*sin(t)", 7, lambda t: 5 * t + 4 - 4 * np.cos(t)),
    "low, then a jump": (
        "where(t < 9, 0.01, 30)",
        10,
        lambda t: 0.01 * t + 29.99 * np.maximum(t - 9, 0),
    ),
    "narrow spike": (
        "1 + 1e6*exp(-((t - 5.123)/1e-5)^2)",
        10,
        lambda t: t + 5 * math.sqrt(math.pi) * (1 + special.erf((t - 5.123) / 1e-5)),
    ),
    "pole at the start": ("10/sqrt(t)", 2, lambda t: 20 * np.sqrt(t)),
    "down to 0": ("6*sqrt(3 - t)", 3, lambda t: 4 * (3**1.5 - (3 - t) ** 1.5)),
    "dying": ("20/(1 + t)^2", math.inf, lambda t: 20 - 20 / (1 + t)),
}
TABLE = np.array([[0, 2.0], [3, 0], [4, 10]])


def poisson_process(rate, begin, until, supply, method="auto", ceiling=None):
    return Arrivals(rate, begin, until, supply, ceiling).process(method)


def conditioned_process(rate, begin, until, supply, count, method="auto", ceiling=None):
    return Arrivals(rate, begin, until, supply, ceiling, count).process(method)


def table_integral(t):
    return 2 * np.minimum(t, 3) + 10 * np.maximum(t - 4, 0)


def check_poisson(process, integral, begin, until, paths=8000):
    """Counts have the mean and variance of the integral, and times are uniform in it."""
    path, times = run(process, paths=paths)
    first, mass = integral(begin), integral(until) - integral(begin)
    counts = np.bincount(path - 1, minlength=paths)
    assert_mean(counts, mass, 0.04 * mass)
    assert_mean((counts - mass) ** 2, mass, 0.25 * mass)
    assert_uniform((integral(times) - first) / mass, 1.05)
    assert (np.diff(times)[np.diff(path) == 0] >= 0).all()


@pytest.mark.parametrize("method", ["thinning", "inverse"])
@pytest.mark.parametrize("name", FORMULAS)
def test_arrivals_follow_a_formula(name, method):
    text, until, integral = FORMULAS[name]
    process = poisson_process(parse_formula(text, "t"), 0.0, until, NATIVE, method)
    check_poisson(process, integral, 0.0, until)


@pytest.mark.parametrize("method", ["thinning", "inverse"])
def test_arrivals_follow_a_number_or_a_table(method):
    constant = poisson_process(Piecewise.flat(3, -2), -2, 4, NATIVE, method)
    check_poisson(constant, lambda t: 3 * t, -2, 4)
    table = poisson_process(from_table(TABLE, None, None), 1, 6, NATIVE, method)
    check_poisson(table, table_integral, 1, 6)
    cycles = poisson_process(from_table(TABLE, None, 5), 2, 13, NATIVE, method)
    check_poisson(cycles, lambda t: t // 5 * 16 + table_integral(t % 5), 2, 13)


@pytest.mark.parametrize(("paths", "rows"), SHAPES)
def test_inversion_solves_for_the_sums_of_its_draws(paths, rows):
    text, _, integral = FORMULAS["wave"]
    process = poisson_process(parse_formula(text, "t"), 0.0, math.inf, NATIVE, "inverse")
    times, draws = grid(Revealing(process), rows, paths)
    np.testing.assert_allclose(integral(times), draws.cumsum(axis=1), rtol=1e-10, atol=1e-10)


def test_thinning_under_a_given_bound_is_the_textbooks_loop():
    u = np.random.default_rng(1).random(5000)
    stream, expected = iter(u), []
    for path in (1, 2, 3):
        time = 0.0
        while True:
            time -= math.log1p(-next(stream)) / 20
            accept = next(stream) <= 2 * time / 20
            if time > 10:
                break
            expected += [(path, time)] * int(accept)
    process = poisson_process(parse_formula("2*t", "t"), 0.0, 10.0, ORDERED, ceiling=20)
    np.testing.assert_allclose(np.transpose(run(process, paths=3, uniforms=u)), expected)


def test_pages_that_were_dropped_come_back_the_same(monkeypatch):
    mass = np.linspace(0, 5000, 999)
    with np.errstate(all="ignore"):
        kept = Integrated(parse_formula("2 + sin(t)", "t"), 0.0, math.inf).invert(mass)
        monkeypatch.setattr(rate_mesh, "PAGES_KEPT", 2)
        dropped = Integrated(parse_formula("2 + sin(t)", "t"), 0.0, math.inf).invert(mass)
    assert np.array_equal(kept, dropped)


@pytest.mark.parametrize("how", [("inverse",), ("thinning",), ("auto", 12)])
def test_given_arrivals_are_order_statistics(how):
    process = conditioned_process(parse_formula("3*t^2", "t"), 1.0, 2.0, NATIVE, 20, *how)
    (times,) = grid(process, 20, 20_000)
    u = (times**3 - 1) / 7
    assert (np.diff(u) >= 0).all()
    assert_uniform(u, 1.03)
    for rank in (1, 10, 20):
        assert_uniform(special.betainc(rank, 21 - rank, u[:, rank - 1]))


@pytest.mark.parametrize("method", ["inverse", "thinning"])
def test_given_sets_the_rows(cli, method):
    line = f"process poisson --given 70000 --from 9 --until 17 --method {method}"
    times = cli(line).numbers(header=True)
    assert len(times) == 70_000
    assert 9 <= times[0] <= times[-1] <= 17
    assert (np.diff(times) >= 0).all()


@pytest.mark.parametrize(
    "rate",
    [
        "0",
        "'0*t'",
        "'5*exp(-t)'",
        "'9*exp(t)/(1 + exp(t))^2'",
        "'exp(-t)*(1 + sin(t^2))'",
        "'t^2*exp(-t)' --method inverse",
        "'5/(1+t)^2' --rate-max 5",
        "'max(0, 3 - t)'",
        "'0,4;2,0'",
        "'0,4;2,0' --method thinning",
    ],
)
def test_a_rate_that_dies_away_ends_the_stream(cli, rate):
    result = cli(f"process poisson --rate {rate} -n 1000 --seed 1")
    assert result.code == 0
    assert len(result.lines) < 40
    assert "died away" in result.err


def test_a_rate_that_only_seems_alive_is_an_error_and_not_a_hang(monkeypatch):
    monkeypatch.setattr(poisson, "MAX_DRY", 10_000)
    with pytest.raises(RunError, match="in a row gave no arrival"):
        run(poisson_process(parse_formula("t - t", "t"), 0.0, math.inf, NATIVE), 5)


def test_a_long_silence_is_not_the_end(cli):
    times = cli("process poisson --rate 'where(t < 1e9, 0, 50)' --seed 1").numbers(header=True)
    assert len(times) == 10
    assert 1e9 < times[0] < times[-1] < 1e9 + 2


@pytest.mark.parametrize("rate", ["'10 - t'", "t --rate-max 5"])
def test_trouble_matters_only_once_it_is_reached(cli, rate):
    assert cli(f"process poisson --rate {rate} --seed 1 -n 3").code == 0
    assert "near t = " in cli(f"process poisson --rate {rate} --seed 1 -n 500").err


def test_a_rate_may_reach_0_or_its_bound_but_for_rounding(cli):
    assert cli("process poisson --rate '0.3 - 0.1*t' --until 3").code == 0
    assert cli("process poisson --rate '0.1 + 0.2*sin(t)^2' --rate-max 0.3 --until 99").code == 0


@pytest.mark.parametrize(
    "text",
    [
        "time,rate\n0,20\n1,0\n2,50\n3,0\n",
        "rate,time\n20,0\n0,1\n50,2\n0,3\n",
        "start,end,rate\n0,1,20\n2,3,50\n",
        "end,rate\n1,20\n2,0\n3,50\n",
        "duration,rate\n1,20\n1,0\n1,50\n",
        "20\n0\n50\n",
    ],
)
def test_tables_in_every_form_agree(cli, text):
    Path("rates.csv").write_text(text)
    typed = cli("process poisson --rate '0,20;1,0;2,50;3,0' --until 9 --seed 1")
    assert len(typed.lines) > 40
    assert cli("process poisson --rate rates.csv --until 9 --seed 1").lines == typed.lines


def test_summary_counts_include_paths_without_arrivals():
    process = poisson_process(parse_formula("t", "t"), 0.0, 2.0, NATIVE)
    counts = np.bincount(run(process, paths=70_000)[0] - 1, minlength=70_000)
    found = figures(process, paths=70_000)
    assert found["mean arrivals a path"][1:] == pytest.approx((counts.mean(), 2))
    assert found["variance of arrivals"][1:] == pytest.approx((counts.var(ddof=1), 2))


def test_summary_gaps():
    process = Renewal(parse_law("gamma(4, 2)"), math.inf, NATIVE)
    gaps = np.diff(run(process, 100_000)[0])
    found = figures(process, 100_000)
    assert found["mean gap"][1:] == pytest.approx((gaps.mean(), 2))
    assert found["variance of gaps"][1:] == pytest.approx((gaps.var(ddof=1), 1))
    scaled = figures(poisson_process(parse_formula("t", "t"), 0.0, math.inf, NATIVE), 50_000)
    assert scaled["mean rate-scaled gap"][1:] == pytest.approx((1, 1), abs=0.025)


@pytest.mark.parametrize(("paths", "rows"), SHAPES)
def test_renewal_times_are_the_sums_of_gaps(paths, rows):
    times, gaps = grid(Revealing(Renewal(parse_law("weibull(2)"), math.inf, NATIVE)), rows, paths)
    np.testing.assert_allclose(times, gaps.cumsum(axis=1), rtol=1e-12)
    assert_uniform(np.exp(-(gaps**2)))


def test_equal_gaps_land_on_the_end(cli):
    assert cli("process renewal --gap 0.1 --until 0.3").lines == ["time", "0.1", "0.2", "0.3"]


def test_small_steps_are_not_lost_on_a_large_total():
    state = total_of(1, 1e16)
    for _ in range(100):
        sums, state = running_sum(state, np.full((1, 16), 1 / 32))
    assert sums[0, -1] == 1e16 + 50


def test_a_rare_negative_gap_stops_the_run_when_it_comes(cli):
    assert cli("process renewal --gap 'normal(4.5, 1)' --seed 1 -n 100").code == 0
    result = cli("process renewal --gap 'normal(4.5, 1)' --seed 1 -n 1e7 -o times.bin")
    assert (result.code, Path("times.bin").exists()) == (1, False)
    assert "negative time" in result.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("poisson --rate -1", "at least 0, not -1"),
        ("poisson --rate 'sin(t)' --until 10", "negative near t = 3.14159"),
        ("poisson --rate '10 - t' --until 10.001", "negative near t = 10"),
        ("poisson --rate 'sqrt(2 - t)' --until 3 --method inverse", "no value near t = 2"),
        ("poisson --rate 1/t --until 1", "no finite bound near t = 0."),
        ("poisson --rate 'sqrt(4 - t)' -n 99", "no value near t = 4"),
        ("poisson --rate '1/(1 - t)' --until 1", "no finite bound near t = 1"),
        ("poisson --rate '5 + 4*sin(t)' --rate-max 8.99 --until 9", "passes --rate-max 8.99"),
        ("poisson --rate 'exp(-((t-5)/1e-6)^2)' --rate-max 0.5 --until 9", "near t = 5"),
        ("poisson --rate 3 --rate-max 2", "reaches 3, above --rate-max 2"),
        ("poisson --rate-max 2 --method inverse", "--rate-max is for --method thinning"),
        ("poisson --rate 2*x", "the variable here is t"),
        ("poisson --rate absent.csv", "no such file"),
        ("poisson --rate '0,1;2,-1'", "row 2: the rate must be finite and at least 0"),
        ("poisson --rate '5,1;2,1'", "times must rise"),
        ("poisson --rate '0,2,1;1,3,1'", "before the row above has ended"),
        ("poisson --rate '0,1;8,2' --period 8", "--period 8 is shorter"),
        ("poisson --period 8", "--period repeats a table"),
        ("poisson --given 3", "--given needs --until"),
        ("poisson --given 3 --rate 0 --until 1", "integral above 0"),
        ("poisson --given 1e7 --until 1 --method thinning", "Use --method inverse"),
        ("poisson --given 3 --until 1 --rate-max 1e12", "would take 3e+12"),
        ("poisson --given 3 --until 2 --rate t --rate-max 1", "passes --rate-max 1"),
        ("poisson --from 5 --until 1", "--until 1 is before the start"),
        ("renewal --gap 'normal(1, 1)'", "negative time"),
        ("renewal --gap 0 --until 1", "time would never pass"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(f"process {line}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_given_arrivals_by_thinning_are_the_textbooks_loop():
    u = np.random.default_rng(1).random(400)
    kept = [2 * a for a, b in u.reshape(-1, 2) if b * 5 <= 2 * a]
    process = conditioned_process(parse_formula("t", "t"), 0.0, 2.0, ORDERED, 5, ceiling=5)
    _, times = run(process, paths=2, uniforms=u)
    np.testing.assert_allclose(times, sorted(kept[:5]) + sorted(kept[5:10]))


@pytest.mark.parametrize(
    "text",
    [
        "exp(t)/(1 + exp(t))",
        "exp(t)*exp(-t)*(2 + sin(t))",
        "2 - exp(-t)*sinh(t)",
        "1 + exp(-t)*sinh(t)",
        "exp(-t)/(exp(-t) + exp(-2*t))",
        "log(1 + exp(t))/t",
        "1e3*t^900*exp(-t)/gamma(901)",
        "sqrt(exp(2*t) - 1)/cosh(t)",
    ],
)
def test_bounds_hold_and_are_close_where_terms_overflow(text):
    rate, low = parse_formula(text, "t"), np.arange(800.0, 1000.0)
    seen = rate(low + np.linspace(0, 0.01, 20)[:, np.newaxis]).max(axis=0)
    ratio = rate.most(low, low + 0.01) / seen
    assert 1 - 1e-9 < ratio.min() <= ratio.max() < 1.05


@pytest.mark.parametrize("method", ["thinning", "inverse"])
def test_a_spike_is_found_where_terms_overflow(method):
    rate = parse_formula("exp(t)/(1 + exp(t))*(1 + 1e6*exp(-((t - 805.123)/1e-5)^2))", "t")
    spiked = FORMULAS["narrow spike"][2]
    process = poisson_process(rate, 800.0, 810.0, NATIVE, method)
    check_poisson(process, lambda t: spiked(t - 800), 800, 810)


@pytest.mark.parametrize(
    ("table", "same", "note"),
    [
        ("hour,rate\n08:00,2\n09:30,5\n", "8,2;9.5,5", "read as hours"),
        ("when,rate\n8:00-9:30,2\n10:15-12:00,5\n", "8,9.5,2;10.25,12,5", "read as hours"),
        ("month,rate\n2026-01,2\n2026-02,5\n", "2;5", "one unit of time"),
        ("day,rate\nMon,2\nTue,5\n", "2;5", ""),
        ("start,duration,rate\n1,3,2\n5,7,5\n", "1,4,2;5,12,5", ""),
        ("from,length,rate\n0.1,0.2,20\n0.3,1,5\n", "0.1,0.3,20;0.3,1.3,5", ""),
        ("arrival_rate,time\n2,1\n5,3\n", "1,2;3,5", ""),
        ("End time,Rate (per h)\n1,2\n3,5\n", "0,1,2;1,3,5", ""),
        ("endTime,startTime,rate\n2,1,2\n5,3,5\n", "1,2,2;3,5,5", ""),
    ],
)
def test_a_table_is_read_as_its_labels_say(cli, table, same, note):
    Path("rates.csv").write_text(table)
    line = "process poisson --seed 1 --until 12 --rate"
    result = cli(line, "rates.csv")
    assert len(result.lines) > 2
    assert result.out == cli(line, same).out
    assert note in result.err if note else not result.err


def test_times_too_coarse_for_their_gaps_get_a_warning(cli):
    assert "times are coarse" in cli("process poisson --from 1.7e9 --rate 1e6").err
    assert not cli("process poisson --from 1.7e9 --rate 100").err


def test_times_that_cannot_be_read_are_refused(cli):
    Path("rates.csv").write_text("hour,rate\n8am,2\n11am,5\n")
    assert "cannot be read as times" in cli("process poisson --rate rates.csv").err
