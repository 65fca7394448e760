"""`rvgen engine-test`."""

import os
import stat
import sys
from functools import partial
from io import BufferedReader
from typing import cast

from rvgen.commands.shared import CALL, JSON, READING, Call, group, option, own_uniforms
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.randomness import ENGINE_OPTIONS, seed_of
from rvgen.commands.shared.scalars import DEFAULT_ALPHA, false_alarm_rate, whole_from
from rvgen.core import Log, UsageError, printable
from rvgen.files.readers import ReadOptions
from rvgen.files.streaming.row_spans import Span
from rvgen.files.streaming.runner import Runner
from rvgen.language.syntax.engine_names import parse_engine
from rvgen.reports import Finding, Json, Screen, columns
from rvgen.reports.goodness.uniform_battery import LEAST_UNIFORMS, Battery, threshold, verdict
from rvgen.variates.engines.raw_output import Uniforms

DEFAULT_UNIFORMS = 10**6


def engine_test(
    call: Call = group(JSON | ENGINE_OPTIONS, CALL.make),
    file: str | None = option("Uniforms to test; - is stdin", "[FILE]", positional=True),
    uniforms: Data = option("The same as FILE", "FILE"),
    n: int | None = option(
        "How many uniforms. Default: 1e6, or all of a file",
        "N",
        whole_from(LEAST_UNIFORMS),
        also="-n",
    ),
    alpha: float = option(
        "The chance that a good source fails any test", "P", false_alarm_rate, DEFAULT_ALPHA
    ),
    reading: ReadOptions = READING,
) -> None:
    """Test an engine, or a file of uniforms.

    The tests are frequency, serial pairs and triples, runs, gap and autocorrelation. The exit code
    is 1 if any of them fails.

    Examples:
      rvgen engine-test --engine randu
      rvgen engine-test --engine 'lcg(a=69069, c=1, m=2^32)' -n 1e7
      rvgen engine-test uniforms.txt
    """
    if file is not None and uniforms is not None:
        raise UsageError("give FILE or --uniforms, not both")
    given = uniforms if file is None else file
    if given is None and call.typed and not call.values(ENGINE_OPTIONS) and _stdin_has_data():
        given = "-"
    design = {name: call.value(name) for name in ("antithetic", "stratified")}
    if given is None:
        n = n or DEFAULT_UNIFORMS
        engine = parse_engine(call.value("engine"), **design, rows=n)
    else:
        engine = own_uniforms(given, reading, "engine" in call.given or any(design.values()))
    seed = seed_of(call)
    seed = engine.fresh_seed() if seed is None else seed
    battery = Battery(typed=not engine.seeded)
    with call.progress(n) as advance:
        for block in Runner(Uniforms(), engine.open(seed, Log(call.warn)), Span(0, n)).blocks():
            battery.update(block.columns[0])
            advance(battery.n)
    if battery.n < LEAST_UNIFORMS:
        raise UsageError(f"the tests need at least {LEAST_UNIFORMS} uniforms, not {battery.n}")
    if battery.decimals:
        step = 0.1**battery.decimals
        call.warn(f"the uniforms come in steps of {step:g}; finer digits are not tested")
    outcomes = battery.outcomes()
    least_p = threshold(outcomes, alpha)
    tests = [outcome._asdict() | {"verdict": verdict(outcome, least_p)} for outcome in outcomes]
    failed = [test["test"] for test in tests if "FAIL" in test["verdict"]]
    head = {"engine": engine.name, "seed": seed if engine.seeded else None, "n": battery.n}
    document = {**head, "alpha": alpha, "passed": not failed, "tests": tests}
    call.show(Finding(document, partial(_lines, document, failed, least_p), indented=True))


def _stdin_has_data() -> bool:
    """Whether stdin is a pipe or a file with anything in it. A pipe is waited for."""
    try:
        readable = stat.S_IFMT(os.fstat(0).st_mode) in (stat.S_IFIFO, stat.S_IFREG)
        return readable and bool(cast(BufferedReader, sys.stdin.buffer).peek(1))
    except (OSError, AttributeError):
        return False


def _lines(document: Json, failed: list[str], least_p: float, screen: Screen) -> list[str]:
    rows = [["test", "detail", "statistic", "p-value", "verdict"]]
    for test in document["tests"]:
        ran = test["p"] is not None
        figures = [f"{test['statistic']:.2f}", f"{test['p']:.3g}"] if ran else ["-", "-"]
        rows.append([test["test"], test["detail"], *figures, test["verdict"]])
    seed = "" if document["seed"] is None else f", seed {document['seed']}"
    alpha = document["alpha"]
    return [
        f"{printable(document['engine'])}{seed}: {document['n']:,} uniforms",
        *columns(screen, rows, right=(2, 3)),
        f"FAIL: {', '.join(failed)}" if failed else "PASS",
        f"A test fails below p = {least_p:.2g}, so a good source fails with probability {alpha:g}.",
    ]
