"""Run a job at the command line: rows to the output and the chart, and messages to stderr."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from rvgen.cli.options.charts import Show
from rvgen.cli.terminal.messages import tell, warn
from rvgen.cli.terminal.progress import Progress
from rvgen.commands.shared.job import Job
from rvgen.core.errors import RunError, UsageError
from rvgen.core.log import Log
from rvgen.files.streaming.runner import Runner
from rvgen.files.writers.sink import STDOUT

if TYPE_CHECKING:
    from rvgen.cli.terminal.console import Printer
    from rvgen.commands.shared.tables.related import Jobs


def emit(job: Job, show: Show, explain: bool) -> None:
    output = job.plan.output
    output.format()  # a wrong format is refused even if no row is written
    if output.parts is not None:
        _emit_parts(job, explain)
        return
    path, rows = output.path, job.span.rows
    writes = path is not None or not show.wanted
    viewer = show.viewer(job, to_stderr=path == "-")
    shared = show.live or (writes and path in (None, "-") and os.isatty(STDOUT))
    progress = Progress(rows, allowed=not shared)
    runner = job.runner(_log(job, writes, progress))
    runner.on_progress = progress.update
    with _explained(job, runner, explain), _viewed(viewer), progress, _late_errors(runner):
        if writes:
            job.write(runner, viewer.update if viewer else None)
        elif viewer:
            for block in runner.blocks():
                viewer.update(block)


def emit_tables(jobs: "Jobs", explain: bool) -> None:
    if explain:
        from rvgen.cli.terminal.explain import tell_setup

        first = next(iter(jobs.each.values()))
        tell_setup(first.model, first.engine, first.seed)
        for name, job in jobs.each.items():
            tell(f"rows of {name}: {job.span.rows:,}")
    on_screen = jobs.plan.output.path in (None, "-") and os.isatty(STDOUT)
    with Progress(jobs.rows, allowed=not on_screen) as progress:
        jobs.write(lambda message, topic: progress.aside(lambda: warn(message)), progress.update)


def _emit_parts(job: Job, explain: bool) -> None:
    from rvgen.cli.terminal.explain import tell_setup
    from rvgen.commands.shared.part_folder import open_folder

    if explain:
        tell_setup(job.model, job.engine, job.seed)
    with open_folder(job) as missing:
        if explain:
            tell(f"parts to write: {len(missing.numbers)} of {missing.parts.total}")
        with Progress(missing.rows) as progress:
            missing.write(_log(job, True, progress), progress.update)


def _log(job: Job, writes: bool, progress: Progress) -> Log:
    return job.log(lambda message, topic: progress.aside(lambda: warn(message)), writes)


@contextmanager
def _late_errors(runner: Runner) -> Iterator[None]:
    """Exit code 2 promises that no row was written."""
    try:
        yield
    except UsageError as error:
        if runner.rows:
            raise RunError(str(error)) from None
        raise


@contextmanager
def _viewed(viewer: "Printer | None") -> Iterator[None]:
    try:
        with viewer or nullcontext():
            yield
    except KeyboardInterrupt:
        if viewer:
            viewer.finish()
        raise
    if viewer:
        viewer.finish()


@contextmanager
def _explained(job: Job, runner: Runner, explain: bool) -> Iterator[None]:
    """The seed comes first, so that a run which fails or is cut short can be repeated."""
    if not explain:
        yield
        return
    from rvgen.cli.terminal.explain import tell_costs, tell_setup

    tell_setup(job.model, job.engine, job.seed)
    try:
        yield
    except (KeyboardInterrupt, BrokenPipeError):
        tell_costs(runner, job.seed)
        raise
    tell_costs(runner, job.seed)
