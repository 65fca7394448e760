"""Guide and alias tables, and sums over runs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rvgen.core.numerics.quadrature import LongTable, log_sum
from rvgen.variates.methods.alias import AliasTable
from rvgen.variates.methods.guide import GuideTable

WEIGHTS = st.lists(
    st.sampled_from([0, 1e-30, 1e-7, 0.3, 1, 2, 1e5]), min_size=1, max_size=40
).filter(any)
GRID = (np.arange(1 << 14) + 0.5) / (1 << 14)


@given(WEIGHTS)
def test_a_guide_table_is_a_binary_search(weights):
    table = GuideTable(weights)
    u = np.concatenate([GRID, [0, 1], table.steps.clip(0, 1), np.nextafter(table.steps.clip(0), 1)])
    positions = table(u)
    assert np.array_equal(positions, np.searchsorted(table.steps, u))
    assert np.take(weights, positions).all()
    np.testing.assert_allclose(table.steps.clip(0), np.cumsum(weights) / sum(weights), 1e-12)


@given(WEIGHTS)
def test_an_alias_table_gives_each_position_its_share(weights):
    table = AliasTable(weights)
    shares = np.bincount(table(GRID), minlength=len(weights)) / len(GRID)
    np.testing.assert_allclose(
        shares, np.divide(weights, sum(weights)), atol=len(weights) / len(GRID)
    )
    assert np.take(weights, table(np.append(GRID, [0, 1]))).all()


def test_weights_near_the_greatest_float():
    assert GuideTable([1e308] * 3)(np.array([0.3, 0.4, 0.7])).tolist() == [0, 1, 2]


def test_long_sums_match_adding_every_term():
    def log_mass(k, offset):
        return -0.7 * np.log(k + offset) - (k + offset) / 3e4

    k = np.arange(1, 400_001)
    running = np.cumsum(np.exp(log_mass(k, 0)))
    lasts = np.array([1, 2, 5, 999, 123_456, 399_999])
    with np.errstate(all="ignore"):
        sums = np.exp(log_sum(log_mass, np.ones(6, dtype=int), lasts, False))
        cdf, _ = LongTable(log_mass, 1, 1, 400_000).tails(lasts)
    assert sums == pytest.approx(running[lasts - 1], rel=1e-9)
    assert cdf == pytest.approx(running[lasts - 1] / running[-1], rel=1e-12)
