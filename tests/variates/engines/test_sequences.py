"""Engines by name, and those that give one sequence in order."""

import pickle
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rvgen.language.syntax.engine_names import parse_engine
from rvgen.variates.engines.native import BIT_GENERATORS
from rvgen.variates.engines.registry import ENGINE_NAMES
from tests.golden import check_golden

NAMED = [name for name in ENGINE_NAMES if name != "lcg"]


@pytest.mark.parametrize("name", NAMED)
def test_golden_values(cli, name):
    check_golden(cli, "engines", f"sample uniform --engine {name}")


@pytest.mark.parametrize("name", [*NAMED, "lcg(a=5, c=0, m=16)"])
def test_a_fresh_seed_is_valid_and_repeats_the_run(cli, name):
    first = cli(f"sample uniform --engine '{name}' --explain -n 2")
    seed = first.err.split("seed: ")[1].split()[0]
    assert len(set(first.lines)) == 2 or name == "middle-square"
    assert cli(f"sample uniform --engine '{name}' --seed {seed} -n 2").out == first.out != ""
    assert pickle.loads(pickle.dumps(parse_engine(name))).name == name


@pytest.mark.parametrize(
    ("seed", "uniforms", "normals"),
    [
        (0, (0.8966972001362592, 0.09235741151496768), (1.2629542848807933, -0.60671338419981768)),
        (1, (0.2655086631421, 0.12311414023861289), (-0.62645381074233242, 0.71181993911908892)),
        (
            2**31 - 1,
            (0.68966742674820125, 0.99019713839516044),
            (0.49490790107688132, 1.4044249624761405),
        ),
    ],
)
def test_the_first_and_the_100000th_values_of_r(cli, seed, uniforms, normals):
    def ends(law):
        data = cli(f"sample {law} --engine r --seed {seed} -n 1e5 -f bin").data
        return tuple(np.frombuffer(data)[[0, -1]])

    assert ends("uniform") == uniforms
    assert_allclose(ends("normal"), normals, rtol=1e-14)


def test_course_examples_in_r(cli):
    uniforms = cli("sample uniform --engine r --seed 1 -n 3").numbers()
    assert uniforms.tolist() == [0.26550866314209998, 0.37212389963679016, 0.57285336335189641]
    normals = cli("sample normal --engine R --seed 1 -n 3").numbers()
    assert_allclose(
        normals, [-0.62645381074233242, 0.18364332422208224, -0.83562861241004716], 1e-14
    )
    counts = cli("sample geometric --p 0.25 --method inverse --engine r --seed 308 -n 8").numbers()
    assert counts.tolist() == [3, 1, 2, 3, 1, 5, 8, 2]
    # matrix(rnorm(4), 2, byrow = TRUE) %*% chol(sigma)
    rows = cli("mvn --sigma '4,12;12,37' --engine r --seed 5 -n 2").numbers(header=True)
    assert_allclose(rows, [[-1.681710961573, -3.660773541239], [-2.510983725255, -7.462808409339]])


@pytest.mark.parametrize(
    ("options", "values"),
    [
        ("middle-square --seed 7182", [0.5811, 0.7677, 0.9363]),
        ("middle-square --seed 675248", [0.959861, 0.333139, 0.981593]),
        ("'middle-square(digits=2)' --seed 42", [0.76, 0.77, 0.92]),
        ("middle-square --seed 2100 --skip 99999", [0.2100, 0.4100, 0.8100]),
        ("'LCG(m=2^4, c=3, a=5)' --seed 7", [6 / 16, 1 / 16, 8 / 16]),
        ("'lcg(5, 3, 16)' --seed 7", [6 / 16, 1 / 16, 8 / 16]),
    ],
)
def test_the_kth_uniform_is_the_kth_state(cli, options, values):
    assert cli(f"sample uniform -n 3 --engine {options}").numbers().tolist() == values


def test_a_run_is_warned_just_when_it_repeats(cli):
    command = "sample uniform --engine middle-square --seed 7182"
    result = cli(f"{command} -n 14")
    assert (len(set(result.lines)), result.lines[-1], result.err) == (14, "0.0", "")
    assert "sticks at one state" in cli(f"{command} -n 15").err


def test_uniforms_that_a_rejection_gives_back_are_not_counted(cli):
    command = "sample normal --method polar --engine 'lcg(a=6, c=7, m=23)' --seed 5"
    assert cli(f"{command} -n 2").err == ""
    assert "has the period 11" in cli(f"{command} -n 20").err


@pytest.mark.parametrize("law", ["normal", "normal --method box-muller", "cauchy", "gumbel"])
def test_a_state_of_0_is_never_a_silent_inf(cli, law):
    result = cli(f"sample {law} --engine 'lcg(a=7, c=7, m=10)' --seed 7 -n 4")
    assert (result.code, result.out) == (1, "")
    assert "uniform number 3 is exactly 0, which gives an infinite value" in result.err


@pytest.mark.parametrize(
    "command", ["sample normal --method polar", "sphere --ball --method rejection"]
)
def test_a_short_cycle_does_not_hang_a_rejection(cli, command):
    result = cli(f"{command} --engine middle-square --seed 7182 -n 100")
    assert result.code == 1
    assert "short cycle" in result.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--engine sobel", "did you mean 'sobol'"),
        ("--engine lcg", "needs a and m"),
        ("--engine 'lcg(a=5, m=16, seed=3)'", "set by --seed"),
        ("--engine 'lcg(5, a=5, m=16)'", "twice"),
        ("--engine 'lcg(a=5, m=x)'", "unknown name 'x'"),
        ("--engine 'lcg(a=5, m=16'", "^"),
        ("--engine 'lcg(a=5, m=16) + 1'", "must be a name"),
        ("--engine 'lcg(a=5, m=2^65)'", "from 2 to 2^64"),
        ("--engine 'lcg(a=1, m=16)'", "another a or c"),
        ("--engine 'philox(3)'", "no parameters"),
        ("--engine minstd --seed 0", "never leaves the state 0"),
        ("--engine randu --seed 2^31", "from 0 to 2147483647"),
        ("--engine r --seed 2^31", "up to 2147483647"),
        ("--engine middle-square --seed 0", "from 1 to"),
        ("--engine 'middle-square(4)' --seed 12345", "from 1 to 9999"),
        ("--engine 'middle-square(3)'", "even"),
        ("--engine randu --method ziggurat", "These can run: inverse"),
    ],
)
def test_bad_input_is_refused(cli, options, message):
    result = cli(f"sample normal {options}")
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize("name", BIT_GENERATORS)
def test_bits_are_the_raw_words_of_each_block(cli, name):
    dtype = "<u4" if name == "mt19937" else "<u8"
    words = np.frombuffer(cli(f"bits --engine {name} --seed 3 -n 65540").data, dtype)
    bits = getattr(np.random, BIT_GENERATORS[name])
    blocks = (bits(np.random.SeedSequence(3, spawn_key=(i,))) for i in (0, 1))
    assert np.array_equal(words, np.ravel([bits.random_raw(65_536) for bits in blocks])[:65_540])


def test_bits_of_a_sequence_fill_32_from_the_top(cli):
    words = np.frombuffer(cli("bits --engine randu --seed 1 -n 2").data, "<u4")
    assert words.tolist() == [2 * 65539, 2 * 393225]
    assert cli("bits --engine randu --seed 1 -n 1 -f csv").lines == ["131078"]
    assert cli("bits --engine r --seed 1 -n 1 -o words.npy").code == 0
    assert np.load("words.npy").tobytes() == int(0.2655086631421 * 2**32).to_bytes(4, "little")


def test_bits_go_on_until_the_reader_of_a_pipe_stops(program):
    with subprocess.Popen(
        [*program, "bits"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert len(process.stdout.read(2_000_000)) == 2_000_000
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (0, b"")
