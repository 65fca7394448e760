"""The moments of a truncated law with a heavy tail or a huge range, against their formulas."""

import mpmath as mp
import numpy as np
import pytest

from rvgen.variates.laws.derived.truncated import truncate
from tests.variates.laws.exact import power_sum
from tests.variates.laws.grid import make

INF = np.inf


def zipf(a, low, high):
    def total(power):
        if high == INF and power <= 1:
            return INF
        with mp.workdps(60):
            return power_sum(mp.mpf(power), mp.mpf(high)) - power_sum(mp.mpf(power), low - 1)

    return "zipf", (a,), low, high, [total(a - j) for j in range(3)]


def pareto(a, low, high):
    sums = [(mp.mpf(high) ** (j - a) - low ** (j - a)) / (j - a) for j in range(3)]
    return "pareto", (a, 1), low, high, sums


CASES = [
    zipf(1.5, 1, 10**7),
    zipf(2.5, 2, INF),
    zipf(2.01, 2, INF),
    zipf(3.01, 10**9, INF),
    zipf(3.5, 10**14, INF),
    zipf(1.1, 5, 10**18),
    pareto(1.01, 2, INF),
    pareto(2.01, 2, INF),
    pareto(0.5, 1, 1e200),
    ("scipy.yulesimon", (1.1,), 2, INF, [1, 22, INF]),
    ("cauchy", (), -INF, 0, [1, -INF, INF]),
    ("stable", (1.1, 0), 0, INF, [1, 2 * mp.gamma(1 - 1 / 1.1) / mp.pi, INF]),
    ("lognormal", (0, 10), 1, INF, [mp.exp(50 * j * j) * mp.ncdf(10 * j) for j in range(3)]),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: str(case[:4]))
def test_moments(case):
    name, args, low, high, (total, first, second) = case
    mean = float(first / total)
    variance = float(second / total - mean * mean) if second < INF else INF
    found = truncate(make(name, *args), low, high).moments()
    assert found == pytest.approx((mean, variance), rel=1e-8)
