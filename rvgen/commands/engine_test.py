"""Running the battery of tests on an engine's uniforms."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rvgen.commands.shared.scalars import Number, whole
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.screen import printable
from rvgen.files.streaming.row_spans import Span
from rvgen.files.streaming.runner import Runner
from rvgen.reports.finding import Finding
from rvgen.reports.goodness.uniform_battery import LEAST_UNIFORMS, Battery, threshold, verdict
from rvgen.reports.screen_text import Screen
from rvgen.reports.text_table import columns
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.raw_output import Uniforms

DEFAULT_UNIFORMS = "1e6"


def parse_count(given: Number | None) -> int:
    return whole(DEFAULT_UNIFORMS if given is None else given, "-n", LEAST_UNIFORMS)


def run_battery(
    engine: Engine,
    seed: int,
    n: int | None,
    alpha: float,
    log: Log,
    on_progress: Callable[[int], None] = lambda count: None,
) -> Finding:
    """Test the first `n` uniforms, or all of them."""
    battery = Battery(typed=not engine.seeded)
    for block in Runner(Uniforms(), engine.open(seed, log), Span(0, n)).blocks():
        battery.update(block.columns[0])
        on_progress(battery.n)
    if battery.n < LEAST_UNIFORMS:
        raise UsageError(f"the tests need at least {LEAST_UNIFORMS} uniforms, not {battery.n}")
    if battery.decimals:
        log.warn(
            f"the uniforms come in steps of {0.1**battery.decimals:g}; finer digits are not tested"
        )
    outcomes = battery.outcomes()
    least_p = threshold(outcomes, alpha)
    tests = [outcome._asdict() | {"verdict": verdict(outcome, least_p)} for outcome in outcomes]
    failed = [test["test"] for test in tests if "FAIL" in test["verdict"]]
    head = {"engine": engine.name, "seed": seed if engine.seeded else None, "n": battery.n}
    document = {**head, "alpha": alpha, "passed": not failed, "tests": tests}
    return Finding(document, partial(_lines, document, failed, least_p), indented=True)


def _lines(
    document: dict[str, Any], failed: list[str], least_p: float, screen: Screen
) -> list[str]:
    rows = [["test", "detail", "statistic", "p-value", "verdict"]]
    for test in document["tests"]:
        figures = (
            ["-", "-"] if test["p"] is None else [f"{test['statistic']:.2f}", f"{test['p']:.3g}"]
        )
        rows.append([test["test"], test["detail"], *figures, test["verdict"]])
    seed = "" if document["seed"] is None else f", seed {document['seed']}"
    alpha = document["alpha"]
    return [
        f"{printable(document['engine'])}{seed}: {document['n']:,} uniforms",
        *columns(screen, rows, right=(2, 3)),
        f"FAIL: {', '.join(failed)}" if failed else "PASS",
        f"A test fails below p = {least_p:.2g}, so a good source fails with probability {alpha:g}.",
    ]
