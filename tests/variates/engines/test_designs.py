"""Designed points. Each statistical check has a false-alarm rate of about ALPHA."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.stats import qmc

from rvgen.core.log import Log
from rvgen.core.source import for_scipy
from rvgen.language.syntax.engine_names import parse_engine
from rvgen.variates.engines.designs import SHARED
from rvgen.variates.engines.native import NativeEngine
from tests.golden import check_golden

ALPHA = 1e-5
OPTIONS = {
    "sobol": "--engine sobol",
    "halton": "--engine halton",
    "antithetic": "--antithetic",
    "stratified": "--stratified",
}


def design(name, seed=1, rows=4096):
    engine = (
        parse_engine(name)
        if name in ("sobol", "halton")
        else parse_engine(**{name: True}, rows=rows)
    )
    return engine.open(seed, Log())


def points(name, n, width=1, seed=1, key=()):
    return design(name, seed, n).source(0, key).rows(n, width)


def uniforms(cli, options):
    result = cli(f"sample uniform {options} --seed 4 -f bin")
    assert result.code == 0, result.err
    return np.frombuffer(result.data)


@pytest.mark.parametrize(
    "command",
    ["sample uniform --antithetic", "sample uniform --stratified", "mvn --dim 3 --engine halton"],
)
def test_golden_values(cli, command):
    check_golden(cli, "engines", command)


@pytest.mark.parametrize("n", [1, 5, 64])
@pytest.mark.parametrize("name", ["sobol", "halton"])
def test_blocks_are_scipys_own_sequence(name, n):
    generator = for_scipy(NativeEngine().open(1, Log()).source(0, (SHARED,)).generator)
    theirs = (
        qmc.Sobol(3, bits=52, rng=generator) if name == "sobol" else qmc.Halton(3, rng=generator)
    )
    streams = design(name)
    ours = np.concatenate([streams.source(index).rows(n, 3) for index in range(8)])
    assert_allclose(ours, theirs.random(512)[: 8 * n], rtol=0, atol=2.0**-52)


@pytest.mark.parametrize("name", ["sobol", "halton", "stratified"])
@pytest.mark.parametrize("key", [(), (77,)])
def test_each_stratum_has_one_point(name, key):
    assert sorted((points(name, 1024, key=key)[:, 0] * 1024).astype(int)) == list(range(1024))


@pytest.mark.parametrize("name", ["sobol", "halton", "stratified"])
def test_the_design_runs_across_blocks(cli, name):
    u = uniforms(cli, f"{OPTIONS[name]} -n 2^17")
    assert np.array_equal(np.sort((u * 2**17).astype(int)), np.arange(2**17))


@pytest.mark.parametrize("n", [1, 2, 3, 257, 70_001])
def test_any_number_of_strata(cli, n):
    u = uniforms(cli, f"--stratified -n {n}")
    assert np.array_equal(np.sort((u * n).astype(int)), np.arange(n))


@pytest.mark.parametrize("name", OPTIONS)
def test_jobs_skips_and_shards_change_nothing(cli, name):
    whole = uniforms(cli, f"{OPTIONS[name]} -n 140001 -j 1")
    assert np.array_equal(uniforms(cli, f"{OPTIONS[name]} -n 140001 -j 3"), whole)
    assert np.array_equal(uniforms(cli, f"{OPTIONS[name]} --skip 70001 -n 70000"), whole[70001:])
    assert np.array_equal(uniforms(cli, f"{OPTIONS[name]} -n 140001 --shard 1/2"), whole[:70000])


@pytest.mark.parametrize("name", ["sobol", "halton"])
def test_a_far_skip_is_a_jump_until_the_points_end(cli, name):
    u = uniforms(cli, f"--engine {name} --skip 2^52-256 -n 256")
    assert sorted((u * 256).astype(int)) == list(range(256))
    assert "only 2^52 points" in cli(f"sample uniform --engine {name} --skip 2^52").err


@pytest.mark.parametrize("n", [1, 3, 8])
def test_antithetic_rows_come_in_pairs_for_any_block_size(n):
    streams = design("antithetic")
    u = np.concatenate([streams.source(index).rows(n, 2) for index in range(4)])
    assert np.array_equal(u[1::2], 1 - u[::2])
    assert len(np.unique(u)) == u.size


def test_antithetic_vectors_mirror_each_other(cli):
    x = cli("mvn --dim 3 --rho 0.5 --mean 7 --antithetic").numbers(header=True)
    assert_allclose(x[::2] + x[1::2], 14)


@pytest.mark.parametrize("name", OPTIONS)
def test_a_row_is_uniform_over_seeds(name):
    rows = np.array([points(name, 256, 2, seed)[1] for seed in range(250)])
    for u in (*rows.T, rows.sum(axis=1) % 1):
        assert stats.kstest(u, "uniform").pvalue > ALPHA > stats.kstest(u**2, "uniform").pvalue


def independent(u, v):
    counts = np.histogram2d(u, v, 16, [(0, 1), (0, 1)])[0]
    return stats.chisquare(counts.ravel()).pvalue > ALPHA


@pytest.mark.parametrize("name", OPTIONS)
def test_sub_streams_and_further_requests_are_independent(name):
    streams = design(name)
    source = streams.source(0)
    columns = [source.rows(4096, 2), source.rows(4096, 2)]
    columns += [streams.source(0, (key,)).rows(4096, 2) for key in (1, 2)]
    # The second row of an antithetic pair adds nothing to the first.
    u = np.hstack(columns)[:: 2 if name == "antithetic" else 1].T
    assert all(independent(u[i], u[j]) for i in range(8) for j in range(i))


def test_two_scrambles_in_the_same_order_would_not_be_independent():
    assert not independent(*(points("sobol", 4096, seed=seed)[:, 0] for seed in (1, 2)))


def test_a_sub_streams_points_do_not_depend_on_the_block_size():
    streams = design("sobol")
    small = np.concatenate(
        [streams.source(index, (5,)).rows(3, 2) for index in range(21844, 21847)]
    )
    large = np.concatenate([streams.source(index, (5,)).rows(65_536, 2) for index in (0, 1)])
    assert np.array_equal(small, large[65_532:65_541])


def test_strata_come_in_random_order():
    u = points("stratified", 20_000)[:, 0]
    assert independent(u[:-1], u[1:])
    assert independent(u, np.arange(20_000) / 20_000)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("sample normal --engine sobol --method box-muller", "biased"),
        ("sample normal --antithetic --method rejection", "These can run: inverse"),
        ("sample normal --stratified -n inf", "finite -n"),
        ("sample normal --stratified --antithetic", "not both"),
        ("sample normal --antithetic --engine r", "strictly in order"),
        ("sample normal --stratified --engine minstd", "strictly in order"),
        ("sample normal --antithetic --engine sobol", "design of its own"),
        ("sphere --dim 501 --engine halton", "500 dimensions"),
    ],
)
def test_bad_input_is_refused(cli, command, message):
    result = cli(command)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_sobol_gives_the_same_points_without_scipys_private_tables(monkeypatch):
    class Public:
        def __init__(self, *args, make=qmc.Sobol, **named):
            self.sobol = make(*args, **named)
            self.d = self.sobol.d

        def random(self, n):
            return self.sobol.random(n)

    expected = design("sobol").source(7).rows(5, 3)
    monkeypatch.setattr(qmc, "Sobol", Public)
    assert design("sobol").source(7).rows(5, 3).tolist() == expected.tolist()
