"""Judging samples. Each check has a false-alarm rate of 1e-6, so all of them have under 1e-3."""

import numpy as np
from scipy import special

ALARM = 1e-6
REACH = -special.ndtri(ALARM / 2)


def assert_mean(values, expected, off):
    """Independent values have this mean, and the same check tells it from one that is `off`."""
    values = np.asarray(values, float).ravel()
    reach = REACH * values.std() / len(values) ** 0.5
    assert abs(values.mean() - expected) < reach
    assert abs(values.mean() - (expected + off)) > reach


def assert_uniform(u, power=1.1):
    """Kolmogorov's test passes the values, and fails them once they are raised to `power`."""
    u = np.sort(np.ravel(u))

    def chance(v):
        ranks = np.arange(len(v)) / len(v)
        distance = max((v - ranks).max(), (ranks + 1 / len(v) - v).max())
        return special.kolmogorov(distance * len(v) ** 0.5)

    assert chance(u) > ALARM
    assert chance(u**power) < ALARM
