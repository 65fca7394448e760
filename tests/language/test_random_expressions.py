"""Random expressions against plain NumPy: each method, the support, the moments, and `check`.

RVGEN_CASES=5000 runs more of them. Each comparison has a false-alarm rate of about ALPHA.
"""

import os
import re

import numpy as np
import pytest

import rvgen
from rvgen.commands.shared import reference
from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.language.parse import for_rejection, parse_law
from rvgen.reports.goodness.goodness_of_fit import fit
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.model import checked_sampler
from tests.language.random_expressions import LEAVES, random_case

CASES = int(os.environ.get("RVGEN_CASES", "60"))
N, PLAIN_N = 10_000, 30_000
ALPHA, MOST_ERRORS = 1e-8, 7
# What the manual says that rejection cannot do with its default proposal.
BEYOND_REJECTION = "needs a density|has a pole|is hopeless"


@pytest.fixture(autouse=True)
def small_reference(monkeypatch):
    monkeypatch.setattr(reference, "REFERENCE_BLOCKS", reference.LEAST_BLOCKS)


def same_law(x, plain):
    """Two-sample tests at many cuts, in the tails too. Atoms may differ in their last bits."""
    x, plain = (np.sort(np.round(values * 1.0, 9)) for values in (x, plain))
    both = np.sort(np.append(x, plain))
    cuts = np.concatenate([both[::200], both[:200:10], both[-200::10]])
    for side in ("left", "right"):
        mine, theirs = (np.searchsorted(values, cuts, side) for values in (x, plain))
        pooled = mine + theirs
        # The arcsine gives a share the same variance everywhere; the least counts are skewed.
        gap = np.arcsin(np.sqrt(mine / len(x))) - np.arcsin(np.sqrt(theirs / len(plain)))
        errors = 2 * np.abs(gap) / np.sqrt(1 / len(x) + 1 / len(plain))
        if (errors[(pooled > 80) & (pooled < len(both) - 80)] > MOST_ERRORS).any():
            return False
    return bool(np.isfinite(x).all())


def wrong_moments(law, plain, heavy):
    mean, variance = law.moments()
    squares = (plain - plain.mean()) ** 2
    spread = max(squares.mean(), variance or 0)
    if mean is not None and not heavy and variance is not None:
        # A sample that holds an event a few times or never says little of its weight.
        rare = 30 * np.ptp(plain) / len(plain) + 1e-9
        if not abs(mean - plain.mean()) <= MOST_ERRORS * np.sqrt(spread / len(plain)) + rare:
            yield f"mean {mean}, not {plain.mean()}"
        error = squares.std() / np.sqrt(len(plain))
        steady = 0 < error < 0.05 * squares.mean()
        if (
            steady
            and not abs(variance - squares.mean()) <= MOST_ERRORS * error + rare**2 + 1e-3 * spread
        ):
            yield f"variance {variance}, not {squares.mean()}"


def sample(law, method, seed):
    """One law serves every method, which spares building its tables three times."""
    law = for_rejection(law, method, None, None) if method == "rejection" else law
    source = NativeEngine().open(seed, Log()).source(0, ())
    with np.errstate(all="ignore"):
        return checked_sampler(law, Supply.NATIVE, method).draw(source, N)


def faults(case, seed):
    """What rvgen gets wrong about a case."""
    law, plain = parse_law(case.text), case.draw(np.random.default_rng([seed, 1]), PLAIN_N)
    low, high = law.support
    if plain.min() < low - 1e-12 * abs(low) or plain.max() > high + 1e-12 * abs(high):
        yield f"support {low} to {high}"
    yield from wrong_moments(law, plain, case.heavy)
    for method in ("auto", "inverse", "rejection"):
        try:
            x = sample(law, method, seed)
        except rvgen.UsageError as error:
            if method != "rejection" or not re.search(BEYOND_REJECTION, str(error)):
                yield f"{method} is refused: {error}"
            continue
        if not same_law(x, plain):
            yield method
        if method == "auto":
            verdict = fit(x * 1.0, law.theory().law or reference.reference_for(law))
            if verdict.p_value < ALPHA:
                yield f"check {verdict.notes}"


@pytest.mark.slow
@pytest.mark.parametrize("number", range(CASES))
def test_a_random_expression_agrees_with_numpy(number):
    case = random_case(number)
    assert not list(faults(case, number)), case.text


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("normal(0.12, 1)", {"auto", "inverse", "rejection", "mean"}),
        ("normal(0, 1.12)", {"auto", "inverse", "rejection", "variance"}),
        ("max(normal(), -3)", {"support"}),
        ("mix([0.98, 0.02], normal(), 5)", {"auto", "inverse"}),
    ],
)
def test_a_slightly_wrong_law_is_caught(text, found):
    assert {fault.split()[0] for fault in faults(LEAVES[0]._replace(text=text), 1)} >= found


def test_a_wrong_cdf_is_caught_by_check(monkeypatch):
    monkeypatch.setattr(
        Mapped, "tail_mass", lambda law, x, upper: law.law.tail_mass(x + 0.1, upper)
    )
    assert "check []" in faults(LEAVES[0]._replace(text="normal() + 0"), 1)


@pytest.mark.filterwarnings("ignore::rvgen.RvgenWarning")
@pytest.mark.parametrize("number", range(CASES))
@pytest.mark.slow
def test_a_short_run_of_a_random_expression_starts_a_long_one(number):
    text = random_case(number).text
    *named, last = random_case(number + 1).text.split(";")
    columns = {"a": text, "b": ";".join([*named, f"normal() + ({last}) + a + normal()"])}

    def rows(n, skip=0):
        table = rvgen.table(columns, n, seed=number, skip=skip)
        return np.array([*table.values(), rvgen.sample(text, n, seed=number, skip=skip)])

    long = rows(70_000)
    for n, skip in ((1, 0), (10, 0), (100, 0), (10, 66_000)):
        assert np.array_equal(rows(n, skip), long[:, skip : skip + n]), columns
