"""The layout, through every command: what may change a value, and what may not."""

import pickle

import numpy as np
import pytest

from rvgen.commands.shared.job import Job
from rvgen.core.blocks import BLOCK_VALUES
from rvgen.core.log import Log
from rvgen.files.streaming.row_spans import Span
from rvgen.files.streaming.runner import Runner
from rvgen.language.parse import parse_law
from rvgen.variates.engines.native import NativeStreams
from rvgen.variates.processes.families.diffusions import Brownian
from rvgen.variates.processes.families.walks import Walk
from rvgen.variates.processes.paths.layout import Paths
from rvgen.variates.processes.paths.running_sums import TimeGrid
from tests.golden import check_golden
from tests.variates.processes.tools import NATIVE, ORDERED, Revealing, blocks, grid, run

COMMANDS = [
    "markov --matrix '0.5,0.3,0.2;0.1,0.8,0.1;0.4,0,0.6' --start stationary",
    "ctmc --matrix '-1,1;4,-4' --states up,down",
    "poisson --rate 3",
    "poisson --rate '5+4*sin(t)'",
    "poisson --rate '5+4*sin(t)' --rate-max 10",
    "poisson --rate '50+t' --method inverse",
    "poisson --rate '0,2;8,10' --period 24",
    "poisson --given 1e6 --from 9 --until 17",
    "renewal --gap 'weibull(1.5, 2)'",
    "arma --ar 0.5,-0.2 --ma 0.3 --mean 2",
    "arma --ar 0.6 --innovations 'uniform(-1, 1)' --diff 1",
    "ear --phi 0.7 --rate 2",
    "arp --phi 0.8 --shape 3",
    "arta --phi -0.5 --marginal 'poisson(4)'",
    "queue --arrival 'exp(rate=0.8)' --service 'exp(rate=1)'",
    "queue --arrival 'exp(rate=3)' --service 'uniform(0, 2)' --servers 2 --capacity 4",
    "brownian --dt 0.01 --drift 1",
    "brownian --dt 0.01 --method donsker",
    "brownian --dt 1e-6 --until 1 --end 2",
    "gbm --dt 1e-4 --drift 0.05 --sigma 0.2",
    "ou --dt 0.1 --theta 2 --mean 5",
    "walk",
    "walk --step 'laplace(0, 1)'",
]


def by_path(result):
    assert result.code == 0, result.err
    paths = {}
    for line in result.lines[1:]:
        number, _, rest = line.partition(",")
        paths.setdefault(int(number), []).append(rest)
    assert list(paths) == sorted(paths)
    return paths


@pytest.mark.parametrize("command", COMMANDS)
def test_golden_values(cli, command):
    check_golden(cli, "processes", f"process {command}")
    check_golden(cli, "processes", f"process {command} --paths 3", skips=(20,))


@pytest.mark.parametrize("command", COMMANDS)
def test_more_paths_or_rows_leave_every_bit_as_it_was(cli, command):
    line = f"process {command} --seed 3"
    large = by_path(cli(f"{line} --paths 37 -n 150"))
    assert [len(rows) for rows in large.values()] == [150] * 37
    assert len({tuple(rows) for rows in large.values()}) == 37
    assert by_path(cli(f"{line} --paths 5 -n 17")) == {p: large[p][:17] for p in range(1, 6)}
    assert by_path(cli(f"{line} --paths 2 -n 9 --skip 30")) == {p: large[p][30:39] for p in (1, 2)}
    assert cli(f"{line} -n 100").lines[1:] == large[1][:100]


@pytest.mark.parametrize("command", COMMANDS)
def test_runs_on_a_sequence_and_can_be_pickled(cli, monkeypatch, command):
    models = []
    run = Job.run
    monkeypatch.setattr(Job, "run", lambda job, call: models.append(job.model) or run(job, call))
    short, long = (cli(f"process {command} --engine minstd --seed 77777 -n {n}") for n in (5, 40))
    assert (short.code, long.code, len(long.lines)) == (0, 0, 41)
    assert long.lines[:6] == short.lines
    assert pickle.loads(pickle.dumps(models[0])).columns == models[0].columns


@pytest.mark.parametrize(
    "command",
    [
        "poisson --rate 3",
        "poisson --rate '3+3*cos(t)'",
        "poisson --rate '3+3*cos(t)' --method inverse",
        "ctmc --matrix '-3,3,0;3,-3.1,0.1;0,0,0'",
        "renewal --gap 'pareto(1.5, 0.1)'",
        "queue --arrival 'exp(rate=3)' --service 0.5 --servers 2",
        "ou --dt 0.25",
    ],
)
def test_until_cuts_each_path_at_its_own_row(cli, command):
    line = f"process {command} --seed 3 --paths 40"
    time = 1 if "queue" in command else 0
    longer = by_path(cli(f"{line} -n 400"))
    cut = {p: [r for r in rows if float(r.split(",")[time]) <= 20] for p, rows in longer.items()}
    assert by_path(cli(f"{line} --until 20")) == {p: rows for p, rows in cut.items() if rows}
    assert max(map(len, cut.values())) > 32
    capped = {p: rows[3:33] for p, rows in cut.items() if rows[3:]}
    assert by_path(cli(f"{line} --until 20 -n 30 --skip 3")) == capped


def test_bundles_that_split_keep_their_paths_and_never_share_a_draw():
    process = Revealing(Brownian(TimeGrid(1.0), 0, 0, 1, NATIVE))
    _, wide, draws = grid(process, 40, 9000)
    _, deep, _ = grid(process, 600, 4200)
    assert np.array_equal(deep[:, :40], wide[:4200])
    assert len(np.unique(draws)) == draws.size


@pytest.mark.parametrize("form", ["bin", "csv"])
def test_jobs_change_nothing(cli, form):
    line = f"process arma --ar 0.9 --seed 1 -n 4e5 -f {form}"
    assert cli(f"{line} -j 1").data == cli(f"{line} -j 3").data


@pytest.mark.parametrize("line", ["walk -n 10 --paths 3", "ou --until 1", "poisson --rate t -n 50"])
def test_shards_make_the_whole(cli, line):
    line = f"process {line} --seed 1 --skip 2 --no-header"
    assert b"".join(cli(f"{line} --shard {i}/4").data for i in range(1, 5)) == cli(line).data


@pytest.mark.parametrize("line", ["poisson --until 9 --paths 3", "ctmc --matrix '0,1;0,0' -n 50"])
def test_npy_holds_rows_of_unknown_number(cli, line):
    assert cli(f"process {line} --seed 1 -o x.npy").code == 0
    assert np.array_equal(np.load("x.npy"), cli(f"process {line} --seed 1").numbers(header=True))


def test_short_paths_share_sources_and_blocks():
    class Counting(NativeStreams):
        opened = 0

        def source(self, index, key=()):
            self.opened += 1
            return super().source(index, key)

    streams = Counting("pcg64dxsm", 1, Log())
    model = Paths(Brownian(TimeGrid(1.0), 0, 0, 1, NATIVE), 100_000, 10)
    sizes = [len(block) for block in Runner(model, streams, Span(), 1).blocks()]
    assert sum(sizes) == model.length == 1_000_000
    assert len(sizes) < 50
    assert streams.opened < 100


def test_an_endless_path_comes_a_block_at_a_time():
    endless = blocks(Paths(Brownian(TimeGrid(1.0), 0, 0, 1, NATIVE), None, None))
    assert max(len(next(endless)) for _ in range(12)) == BLOCK_VALUES


@pytest.mark.parametrize("rows", [1, 5, 16, 17, 18, 50])
def test_paths_take_a_sequence_in_turn_and_waste_none_of_it(rows):
    u = np.random.default_rng(1).random(1000)
    *_, x = run(Walk(parse_law("uniform"), 0, ORDERED), rows, 3, uniforms=u)
    steps = u[: 3 * (rows - 1)].reshape(3, rows - 1)
    np.testing.assert_allclose(x.reshape(3, rows)[:, 1:], steps.cumsum(axis=1))


def test_rs_engine_gives_the_sums_of_rnorm(cli):
    rnorm = [-0.62645381074233242, 0.18364332422208224, -0.83562861241004716]
    rows = cli("process brownian --engine r --seed 1 -n 4").numbers(header=True)
    np.testing.assert_allclose(rows[1:, 1], np.cumsum(rnorm))


def test_a_uniform_of_0_matters_only_if_it_is_reached(cli):
    line = "process brownian --engine 'lcg(a=1, c=1, m=8)' --seed 1"
    assert cli(f"{line} -n 7").code == 0
    assert "uniform number 7 is exactly 0" in cli(f"{line} -n 8").err


def test_no_rows_is_a_header(cli):
    assert cli("process walk -n 0 --paths 3").lines == ["path,t,x"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("walk --paths 0", "--paths must be a whole number from 1"),
        ("walk --paths 2 -n inf", "give a finite -n"),
        ("walk --engine sobol", "would bias its paths"),
        ("markov --matrix 1 --antithetic", "would bias its paths"),
        ("poisson --until 5 --shard 1/2", "--shard needs to know"),
        ("walk --step 'nromal(0, 1)'", "--step: "),
        ('walk --step \'categorical(["a", "b"])\'', "--step must be a distribution of numbers"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(f"process {line}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


@pytest.mark.parametrize(
    "options", ["--paths 9000 -n 3 --skip 1", "--paths 11 -n 70", "--paths 2 -n 9 --engine r"]
)
def test_shards_that_pass_over_paths_make_the_whole(cli, options):
    line = f"process ou --seed 1 -f bin {options}"
    assert b"".join(cli(f"{line} --shard {i}/7").data for i in range(1, 8)) == cli(line).data


def test_a_late_shard_does_not_run_the_paths_before_it(cli):
    result = cli("process walk --paths 1e15 -n 2 --shard 1e15/1e15")
    assert list(by_path(result)) == [10**15]
