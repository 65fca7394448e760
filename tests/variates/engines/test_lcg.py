import json
import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rvgen.variates.engines.lcg import PRESETS, Lcg, affine, factorise, fractions
from rvgen.variates.engines.lcg_analysis import analyse, spectral_test
from rvgen.variates.engines.registry import PRESET_NAMES

EDGES = [2**k + step for k in (31, 32, 53, 63, 64) for step in (-59, -1, 0, 1)]
MODULI = st.integers(2, 2**64) | st.sampled_from([m for m in EDGES if m <= 2**64])


def below(m):
    return st.integers(0, m - 1) | st.sampled_from([0, 1, m // 2, m - 2, m - 1])


@st.composite
def generators(draw, moduli):
    m = draw(moduli)
    return Lcg(draw(below(m)), draw(below(m)), m), draw(below(m))


def walk(lcg, x, n):
    return [x := (lcg.a * x + lcg.c) % lcg.m for _ in range(n)]


@pytest.mark.parametrize(
    ("options", "states", "period"),
    [
        ("--a 7 --c 7 --m 10 --seed 7", "6 9 0 7", 4),
        ("--a 6 --c 7 --m 23 --seed 5", "14 22 1 13 16 11 4 8 9 15 5", 11),
    ],
)
def test_textbook_generators(cli, options, states, period):
    result = cli(f"lcg {options} -n {period}")
    assert (result.lines, result.err) == (states.split(), "")
    assert f"has the period {period} " in cli(f"lcg {options} -n {period + 1}").err
    assert json.loads(cli(f"lcg {options} --analyze --json").out)["period"] == period


def test_randu(cli):
    expected = ["0.580999941", "0.155109197", "0.701655716", "0.813951522", "0.568807691"]
    for command in ("lcg --preset randu --unit", "sample uniform --engine randu"):
        assert cli(f"{command} --seed 78953536 -n 5 --decimals 9").lines == expected
    u = cli("lcg --preset randu --seed 1 --unit -n 30000").numbers().reshape(-1, 3)
    triples = json.loads(cli("lcg --preset randu --seed 1 --analyze --json").out)["spectral"][1]
    assert (triples["nu_squared"], triples["vector"]) == (118, [9, -6, 1])
    assert len(set(u @ triples["vector"])) == triples["planes"] == 15


def test_minstd_passes_the_check_of_park_and_miller(cli):
    assert cli("lcg --preset minstd --seed 1 --skip 9999 -n 1").lines == ["1043618065"]
    assert tuple(PRESETS) == PRESET_NAMES


@settings(max_examples=300)
@given(generators(MODULI))
def test_states_are_exact_for_every_modulus(generator):
    lcg, seed = generator
    assert lcg.states(seed, 70).tolist() == walk(lcg, seed, 70)


@given(generators(MODULI), st.integers(0, 2**64))
def test_a_wide_remainder_is_right_where_it_is_near_0_or_half(generator, x):
    (a, _, m), _ = generator
    for rest in (0, 1, m // 4, m // 2, m - m // 4 - 1, m - 1):
        assert affine(np.array([x % m], np.uint64), a, (rest - a * x) % m, m).tolist() == [rest]


@settings(max_examples=200)
@given(generators(MODULI))
def test_uniforms_are_within_an_ulp_and_below_1(generator):
    lcg, seed = generator
    states = [0, 1, seed, lcg.m - 1, *walk(lcg, seed, 20)]
    for x, u in zip(states, fractions(np.array(states, np.uint64), lcg.m).tolist(), strict=True):
        assert u < 1
        assert (
            u == x / lcg.m
            if lcg.m <= 2**53
            else abs(Fraction(u) - Fraction(x, lcg.m)) <= math.ulp(u)
        )


@pytest.mark.parametrize("m", [2**31 - 1, 10**18 + 9, 2**64 - 59, 2**64])
def test_blocks_skips_and_formats_agree_with_a_loop(cli, m):
    lcg = Lcg(6364136223846793005 % m, 12345, m)
    options = f"--a {lcg.a} --c {lcg.c} --m {m} --seed 9"
    states = walk(lcg, 9, 66_000)
    assert np.frombuffer(cli(f"lcg {options} -n 66000 -f bin").data, "<u8").tolist() == states
    assert cli(f"lcg {options} --skip 65534 -n 4").lines == list(map(str, states[65534:65538]))
    sampled = cli(f"sample uniform --engine '{lcg}' --seed 9 -n 66000 -f bin").data
    assert sampled == cli(f"lcg {options} -n 66000 --unit -f bin").data


def test_a_far_skip_is_a_jump(cli):
    m = 2**64 - 59
    assert cli("lcg --a 3 --m 2^64-59 --seed 1 --skip 1e30 -n 1").lines == [
        str(pow(3, 10**30 + 1, m))
    ]


@pytest.mark.slow
@settings(max_examples=1000)
@given(generators(st.integers(2, 1000) | st.sampled_from([64, 243, 360, 1024, 2592])))
def test_period_and_tail_against_brute_force(generator):
    lcg, x = generator
    orbit, seen = lcg.orbit(x), {}
    while x not in seen:
        seen[x], x = len(seen), lcg.step(x)
    assert orbit == (seen[x], len(seen) - seen[x])


@pytest.mark.parametrize("m", [8, 9, 10, 12])
def test_hull_dobell_and_the_longest_period_against_brute_force(m):
    periods = [Lcg(a, 0, m).orbit(1).period for a in range(m)]
    assert analyse(Lcg(1, 0, m), 1)["longest_period"] == max(periods)
    for a, c in product(range(m), range(0, m, 3)):
        lcg = Lcg(a, c, m)
        assert analyse(lcg, 0)["full_period"] == (len(set(walk(lcg, 0, m))) == m)


def test_the_report_gives_each_verdict(cli):
    report = json.loads(cli("lcg --a 16 --c 7 --m 225 --analyze --json").out)
    assert (report["period"], report["tail"], report["full_period"]) == (225, 0, True)
    report = json.loads(cli("lcg --a 7 --c 3 --m 16 --seed 0 --analyze --json").out)
    assert [condition["holds"] for condition in report["hull_dobell"]] == [True, True, False]
    assert "period: 1 (the most for this modulus is 18446744073709551616)\ntail: 64" in (
        cli("lcg --a 2 --c 1 --m 2^64 --seed 0 --analyze").out
    )


def test_periods_of_large_moduli():
    assert PRESETS["minstd"].orbit(1) == (0, 2**31 - 2)
    assert PRESETS["randu"].orbit(78953536) == (0, 2**23)
    assert PRESETS["mmix"].orbit(1) == (0, 2**64)
    assert factorise(4294967291 * 4294967279) == {4294967291: 1, 4294967279: 1}
    assert factorise(4294967291**2) == {4294967291: 2}
    # A strong pseudoprime to every prime base up to 23.
    assert factorise(3825123056546413051) == {149491: 1, 747451: 1, 34233211: 1}


@pytest.mark.parametrize(
    ("name", "squares"),
    [
        ("minstd", [282475250, 408197, 21682, 4439, 895]),
        ("mmix", [8810664174654508192, 6398304806574, 4112636266, 45662836, 1846368]),
    ],
)
def test_spectral_test_gives_the_published_figures(name, squares):
    assert [spectral_test(PRESETS[name], dim).nu_squared for dim in range(2, 7)] == squares


@given(generators(st.integers(2, 400)), st.integers(2, 4))
def test_spectral_test_against_brute_force(generator, dim):
    lcg, _ = generator
    reach = int(1.2 * lcg.m ** (1 / dim)) + 1
    vectors = np.array(list(product(range(-reach, reach + 1), repeat=dim)))
    dual = vectors[(vectors @ [lcg.a**i for i in range(dim)] % lcg.m == 0) & vectors.any(axis=1)]
    found = spectral_test(lcg, dim)
    assert found.nu_squared == (dual**2).sum(axis=1).min()
    assert 0 < found.merit <= 1 + 1e-12
    tuples = np.array([[x, *walk(lcg, x, dim - 1)] for x in range(lcg.m)])
    assert len(set(tuples @ found.vector)) <= found.planes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "give --a and --m"),
        ("--a 3 --m 1", "--m must be a whole number from 2 to 2^64"),
        ("--a 3 --m 2^64+1", "--m must be"),
        ("--a 3 --m 2^64/3", "without a division"),
        ("--a 3 --m inf", "--m must be"),
        ("--a 12 --m 10", "--a must be a whole number from 0 to 9"),
        ("--a 3 --c 0.5 --m 10", "--c must be"),
        ("--a 3 --m 10 --seed 10", "from 0 to 9, not 10"),
        ("--preset rando", "did you mean 'randu'"),
        ("--preset randu --a 3", "once"),
        ("--engine philox", "not congruential"),
        ("--preset randu --antithetic", "drop"),
        ("--preset randu --json", "needs --analyze"),
        ("--preset randu --analyze -o x.csv", "prints a report"),
    ],
)
def test_bad_input_is_refused(cli, options, message):
    result = cli(f"lcg {options}")
    assert (result.code, result.out) == (2, "")
    assert message in result.err
