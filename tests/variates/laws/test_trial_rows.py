"""`--show-u` with rejection."""

import math

import numpy as np
import pytest
from scipy import stats

import rvgen

LAWS = [
    "normal(3, 2)",
    "halfnormal",
    "beta(2, 4)",
    "gamma(3)",
    "poisson(4)",
    'categorical(["a", "b"], [0.2, 0.8])',
]
RUNS = [
    {"n": 40},
    {"n": 20_000, "engine": "minstd", "skip": 7},
    {"n": 30, "skip": 65_520},
    {"n": 30, "shard": "2/3"},
]


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("run", RUNS)
def test_the_accepted_values_are_those_of_the_plain_run(law, run):
    options = {"seed": 5, "method": "rejection", **run}
    trace = rvgen.sample(law, show_u=True, **options)
    accepted = trace["accepted"]
    assert np.array(trace["x"], object)[accepted].tolist() == rvgen.sample(law, **options).tolist()
    assert (accepted == (trace["u2"] <= trace["chance"])).all()
    assert accepted[-1]


def test_a_trace_can_be_checked_by_hand(cli):
    line = "sample gamma --shape 2 --proposal exp(rate=0.5) --bound 1.5 --show-u --uniforms -"
    result = cli(line, stdin="0.1 0.9 0.6 0.5 0.99 0.7")
    rows = [row.split(",") for row in result.lines]
    assert rows[0] == ["u1", "y", "u2", "chance", "accepted", "x"]
    assert [row[4] for row in rows[1:]] == ["false", "true", "false"]
    for u1, y, _, chance, accepted, x in rows[1:]:
        candidate = -2 * math.log(1 - float(u1))
        ratio = stats.gamma.pdf(candidate, 2) / (1.5 * stats.expon.pdf(candidate, scale=2))
        assert (float(y), float(chance)) == pytest.approx((candidate, ratio))
        assert x == (y if accepted == "true" else "")


def test_the_sign_of_a_normal_follows_each_acceptance():
    u = [0.25, 0.99, 0.5, 0.5, 0.7, 0.5, 0.5, 0.2]
    trace = rvgen.sample("normal", method="rejection", uniforms=u, show_u=True)
    assert trace["u3"][1:] == [0.7, 0.2]
    assert trace["x"][1:] == pytest.approx([-math.log(2), math.log(2)])
