"""Every outcome has its exact chance. Each test has a false-alarm rate of 1e-4, and shows power."""

import json
from collections import Counter
from itertools import permutations, product
from math import prod
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rvgen

ALPHA = 1e-4
RUNS = 3000
PINS = json.loads((Path(__file__).parents[2] / "golden" / "lines.json").read_text("utf-8"))


def p_value(counts, chances):
    assert counts.keys() <= chances.keys()
    wanted = np.array(list(chances.values()))
    found = [counts[outcome] for outcome in chances]
    return stats.chisquare(found, wanted * sum(found) / wanted.sum()).pvalue


def chances(weights, n, replace):
    """The chance of each sequence of n draws."""
    if replace:
        return {d: prod(weights[i] for i in d) for d in product(range(len(weights)), repeat=n)}
    return {
        d: prod(
            weights[i] / (sum(weights) - sum(weights[j] for j in d[:k])) for k, i in enumerate(d)
        )
        for d in permutations(range(len(weights)), n)
    }


@pytest.mark.slow
@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize("weights", [[1, 1, 1, 1, 1], [1, 2, 3, 4, 5]])
def test_picks_have_their_joint_chances(weights, replace):
    lines = [f"{i} {weight}" for i, weight in enumerate(weights)]
    options = {"replace": replace, "weight": 2 if weights[1] > 1 else None}
    picks = (rvgen.pick(lines, 2, seed=seed, **options) for seed in range(RUNS))
    counts = Counter(tuple(map(lines.index, each)) for each in picks)
    assert p_value(counts, chances(weights, 2, replace)) > ALPHA
    assert p_value(counts, chances([*weights[:-1], 1.4 * weights[-1]], 2, replace)) < ALPHA


def test_every_order_is_as_likely():
    counts = Counter("".join(rvgen.shuffle(list("abcd"), seed=seed)) for seed in range(RUNS))
    assert p_value(counts, {"".join(order): 1 for order in permutations("abcd")}) > ALPHA
    # The well-known mistake: swapping each place with any place.
    swapped = Counter()
    for places in product(range(4), repeat=4):
        order = list("abcd")
        for i, j in enumerate(places):
            order[i], order[j] = order[j], order[i]
        swapped["".join(order)] += 1
    assert p_value(counts, swapped) < ALPHA


@pytest.mark.parametrize(
    "command", ["shuffle --memory 1M", "pick -n 3e4", "pick -n 1e5 --replace", "pick --fraction .2"]
)
def test_no_part_of_a_long_file_is_favoured(cli, command):
    size = 300_000
    found = cli(f"{command} --seed 1", stdin="".join(f"{i}\n" for i in range(size))).numbers()
    counts = Counter(found[: 30_000 if "shuffle" in command else None] * 10 // size)
    assert p_value(counts, dict.fromkeys(range(10), 1)) > ALPHA
    assert p_value(counts, {tenth: 1 + 0.02 * tenth for tenth in range(10)}) < ALPHA
    if "replace" in command:
        # The number of different lines, whose standard deviation is about 100.
        assert len(set(found)) == pytest.approx(size * -np.expm1(-len(found) / size), abs=400)
    if "fraction" in command:
        assert (np.diff(found) > 0).all()
        tests = [stats.binomtest(len(found), size, share).pvalue for share in (0.2, 0.207)]
        assert tests[0] > ALPHA > tests[1]


def test_a_sample_of_the_same_seed_does_not_steer_the_shuffle(cli):
    values = cli("sample uniform -n 1000 --seed 1").data
    found = cli("shuffle --seed 1", stdin=values).numbers()
    assert stats.spearmanr(found, np.arange(1000)).pvalue > ALPHA


@pytest.mark.parametrize("command", PINS)
def test_pinned_lines(cli, command):
    lines = cli(f"{command} --seed 20260", stdin="".join(f"{i}\n" for i in range(100_000))).lines
    assert [len(lines), *map(int, lines[:4] + lines[-4:])] == PINS[command]
