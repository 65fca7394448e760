"""`rvgen engine-test`."""

import os
import stat
import sys
from io import BufferedReader
from typing import Annotated, cast

import typer

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.given_uniforms import given_uniforms
from rvgen.cli.options.randomness import Randomness
from rvgen.cli.options.reading import Reading
from rvgen.cli.terminal.console import print_finding
from rvgen.cli.terminal.messages import warn
from rvgen.cli.terminal.progress import Progress
from rvgen.commands.engine_test import DEFAULT_UNIFORMS, parse_count, run_battery
from rvgen.commands.shared.alpha import DEFAULT_ALPHA, parse_alpha
from rvgen.core.errors import UsageError
from rvgen.core.log import Log


def engine_test(
    randomness: Randomness,
    reading: Reading,
    file: Annotated[
        str | None,
        typer.Argument(metavar="[FILE]", help="Uniforms to test; - is stdin", show_default=False),
    ] = None,
    uniforms: Annotated[
        str | None, option("--uniforms", help="The same as FILE", metavar="FILE")
    ] = None,
    count: Annotated[
        str | None,
        option(
            "--count",
            "-n",
            help=f"How many uniforms. Default: {DEFAULT_UNIFORMS}, or all of a file",
            metavar="N",
        ),
    ] = None,
    alpha: Annotated[
        str | None,
        option(
            "--alpha",
            help=f"The chance that a good source fails any test. Default: {DEFAULT_ALPHA}",
            metavar="P",
        ),
    ] = None,
    as_json: Annotated[bool, option("--json", help="Print the results as JSON")] = False,
) -> int:
    """Test an engine, or a file of uniforms.

    The tests are frequency, serial pairs and triples, runs, gap and autocorrelation. The exit code
    is 1 if any of them fails.

    Examples:
      rvgen engine-test --engine randu
      rvgen engine-test --engine 'lcg(a=69069, c=1, m=2^32)' -n 1e7
      rvgen engine-test uniforms.txt
    """
    level = parse_alpha(alpha)
    if None not in (file, uniforms):
        raise UsageError("give FILE or --uniforms, not both")
    path = uniforms if file is None else file
    if path is None and randomness == Randomness() and _stdin_has_data():
        path = "-"
    n = parse_count(count)
    engine = randomness.engine(n) if path is None else given_uniforms(path, randomness, reading)
    seed = randomness.seed_for(engine)
    limit = None if engine.finite and count is None else n
    with Progress(limit) as progress:
        log = Log(lambda message, topic: progress.aside(lambda: warn(message)))
        finding = run_battery(engine, seed, limit, level, log, progress.update)
    print_finding(finding, as_json)
    return int(not finding.document["passed"])


def _stdin_has_data() -> bool:
    """Whether stdin is a pipe or a file with anything in it. A pipe is waited for."""
    try:
        readable = stat.S_IFMT(os.fstat(0).st_mode) in (stat.S_IFIFO, stat.S_IFREG)
        return readable and bool(cast(BufferedReader, sys.stdin.buffer).peek(1))
    except (OSError, AttributeError):
        return False
