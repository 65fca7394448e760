"""Counts, values at the ends of a range, and searches that would not end."""

import json

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.infer.fitting import estimation
from rvgen.infer.fitting.ranking import fit_laws


def test_counts_are_judged_by_a_test_for_counts(cli):
    answers = "".join(f"{k}\n" * n for k, n in enumerate([31, 10, 12, 18, 29], 1))
    report = json.loads(cli("fit --json", stdin=answers).out)
    assert not report["adequate"] and "weights=[31, 10, 12, 18, 29]" in report["notes"][0]
    result = cli("fit --expression", stdin=answers)
    assert (result.code, result.out) == (1, "") and "empirical" in result.err
    assert cli("fit --expression --law poisson", stdin=answers).out.startswith("poisson(")


def test_true_counts_stay_adequate():
    rng = np.random.default_rng(1)
    assert all(fit_laws(rng.poisson(3, 300), ["poisson"]).adequate for _ in range(20))


def test_shares_that_were_rounded_to_0_or_1():
    rng = np.random.default_rng(1)
    x = rng.beta(2, 2, 200)
    fitted = fit_laws(np.append(x, [0, 1, 1]), ["beta"]).fits[0].parameters
    assert list(fitted.values()) == pytest.approx(stats.beta.fit(x, floc=0, fscale=1)[:2], rel=0.2)


@pytest.mark.slow
def test_a_stable_law_near_alpha_1_is_found_within_the_budget(monkeypatch):
    x = rvgen.sample("stable(1.1, -0.9)", 3000, seed=1)
    fit = fit_laws(x, ["stable"]).fits[0]
    for name, value in {"alpha": 1.1, "beta": -0.9, "loc": 0, "scale": 1}.items():
        assert abs(fit.parameters[name] - value) < 4 * fit.errors[name]
    monkeypatch.setattr(estimation, "SLOW_BUDGET", 30)
    assert fit_laws(x, ["stable"]).failed == {"stable": "the search did not settle"}
