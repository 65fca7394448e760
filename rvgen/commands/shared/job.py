"""A job: a model and its plan, ready to run. Both front ends run it alike."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING

from rvgen.commands.shared.call import Call, Observer, late_errors
from rvgen.commands.shared.run_plan import RunPlan, plan_pace
from rvgen.core import IndependentModel, Kind, Log, Model, NoEffect, Sequential, UsageError, kernel
from rvgen.files.streaming.runner import Runner
from rvgen.files.writers.capped import CappedWriter, FullError
from rvgen.files.writers.formats import DEFAULT_TABLE
from rvgen.files.writers.sink import STDOUT, open_sink

if TYPE_CHECKING:
    from rvgen.commands.shared.part_folder import MissingParts
    from rvgen.reports.finding import Analysis


class Job:
    """`span` is the rows to make, after -n, --skip and --shard; `seed` is never left open."""

    def __init__(
        self, plan: RunPlan, model: Model, *, all_rows: bool = False, notes: Sequence[str] = ()
    ) -> None:
        """With `all_rows`, -n does not apply. `notes` are about this run, and not the model."""
        self.plan, self.model, self.engine, self.notes = plan, model, plan.engine, notes
        self.ends_by_itself = model.finite or self.engine.finite
        rows = None if all_rows else plan.rows(self.ends_by_itself)
        if rows and plan.n is None and model.length is not None:
            # The default is only a limit: without replacement there may be fewer rows to draw.
            rows = min(rows, max(0, model.length - plan.skip))
        self.span = plan.span(model, rows)
        self.seed = plan.seed_for(self.engine)
        self.pace = None if plan.pace is None and plan.speed is None else plan_pace(plan, model)

    @property
    def endless(self) -> bool:
        return self.span.rows is None and not self.ends_by_itself

    def warnings(self, writes: bool) -> list[str]:
        """Those that are known before the first row."""
        return [*self.model.warnings, *self.notes, *(self._format_warnings() if writes else ())]

    def log(self, warn: Callable[[str, str], None], writes: bool) -> Log:
        """A log for the run, which has given these warnings."""
        log = Log(warn)
        for message in self.warnings(writes):
            log.warn(message)
        return log

    def runner(self, log: Log) -> Runner:
        streams = self.engine.open(self.seed, log)
        return Runner(self.model, streams, self.span, self.plan.jobs, self.pace)

    def run(self, call: Call) -> None:
        """Write the rows, and show the report that the plan asks for."""
        output, report = self.plan.output, self.plan.report
        output.format()  # a wrong format is refused even if no row is written
        if output.parts is not None:
            self._run_parts(call)
            return
        writes = output.path is not None or not report
        to_terminal = writes and output.path in (None, "-") and os.isatty(STDOUT)
        on_screen = to_terminal or "live" in call.given
        analysis = self._analysis()
        runner = self.runner(self.log(call.warn, writes))
        with (
            self._explained(call, runner),
            call.watching(analysis, output.path == "-") if analysis else nullcontext() as update,
            call.progress(self.span.rows, shown=not on_screen) as runner.on_progress,
            late_errors(lambda: runner.rows),
        ):
            if writes:
                self.write(runner, update)
            elif update:
                for block in runner.blocks():
                    update(block)

    def _analysis(self) -> "Analysis | None":
        if not self.plan.report:
            return None
        from rvgen.commands.shared.charts.hist_and_summary import Request
        from rvgen.commands.shared.charts.model_analysis import ModelAnalysis

        return ModelAnalysis(Request(**self.plan.report), self.model, self.plan, self.span.start)

    def open_folder(self) -> "AbstractContextManager[MissingParts]":
        from rvgen.commands.shared.part_folder import open_folder

        return open_folder(self.plan, self.model, self.span, self.seed)

    def _run_parts(self, call: Call) -> None:
        self.explain(call)
        with self.open_folder() as missing:
            if "explain" in call.given:
                call.tell(f"parts to write: {len(missing.numbers)} of {missing.parts.total}")
            with call.progress(missing.rows) as advance:
                missing.write(self.log(call.warn, writes=True), advance)

    def explain(self, call: Call) -> None:
        if "explain" in call.given:
            facts = {"seed": str(self.seed)} if self.engine.seeded else {}
            facts |= {"engine": self.engine.name, "kernel": kernel.describe()}
            call.tell(_lines({**facts, **self.model.facts()}))

    @contextmanager
    def _explained(self, call: Call, runner: Runner) -> Iterator[None]:
        """The seed comes first, so that a run which fails or is cut short can be repeated."""

        def tell_costs() -> None:
            if "explain" in call.given:
                call.tell(_costs(runner, self.seed))

        self.explain(call)
        try:
            yield
        except (KeyboardInterrupt, BrokenPipeError):
            tell_costs()
            raise
        tell_costs()

    def write(self, runner: Runner, observe: Observer | None = None, draft: str = "") -> None:
        """Write the rows to `draft`, or else to the plan's file or stdout."""
        form, metadata = self.plan.output.format(), self.plan.record.metadata(self.seed)
        if self.endless and form.traits.needs_end:
            raise UsageError(f"{form.name} {form.traits.needs_end}")
        path, plot = draft or self.plan.output.path, self.plan.report.get("plot")
        if path and plot and os.path.realpath(path) == os.path.realpath(plot):
            raise UsageError(f"-o and --plot both name {path}")
        if form.is_sql:
            from rvgen.files.writers.sql.database import open_database

            table = form.sql_table(self.model)
            with open_database([table], form, path, runner.streams.log) as database:
                if self.pace and not form.traits.in_place:
                    runner.clock.watch(database.sink.descriptor)
                runner.write(database.writers[table.name], database.sink, observe)
            return
        if form.traits.sheets:
            name = DEFAULT_TABLE if form.table is None else form.table
            write_workbook({name: self}, path, lambda job: runner, runner.streams.log, observe)
            return
        with open_sink(path) as sink, suppress(FullError):
            writer = form.writer(self.model, metadata, sink.is_terminal, runner.streams.log)
            if self.plan.output.bytes:
                writer = CappedWriter(writer, self.plan.output.bytes)
            if self.pace:
                runner.clock.watch(sink.descriptor)
            runner.write(writer, sink, observe)

    def _format_warnings(self) -> Iterator[str]:
        form, columns = self.plan.output.format(), self.model.columns
        if form.header and not form.traits.header:
            yield NoEffect.of("--header", f"{form.name} has no header line")
        if form.decimals is not None and not {c.kind for c in columns} & {Kind.FLOAT, Kind.JSON}:
            yield NoEffect.of("--decimals", "no column holds floats")
        if form.nest and not any("." in each.name or each.path[1:] for each in columns):
            yield NoEffect.of("--nest", "no column has a dot in its name")
        path = self.plan.output.path or "-"
        if self.pace and path != "-" and (os.path.isfile(path) or not os.path.exists(path)):
            yield f"{path} appears only after the last row; to follow the rows, redirect stdout"


RunnerOf = Callable[[Job], Runner]


def write_workbook(
    jobs: dict[str, Job], path: str | None, runner_of: RunnerOf, log: Log, observe: Observer | None
) -> None:
    """A sheet for each job, under its name."""
    from rvgen.files.writers.workbook import open_workbook

    sheets = {}
    for name, job in jobs.items():
        sheets[name] = job.plan.output.format().setup(job.model, {}, False, log), job.span.rows
    with open_sink(path) as sink, open_workbook(sheets, sink) as writers:
        for name, job in jobs.items():
            job.plan.output.format().check_terminal(sink.is_terminal)
            runner_of(job).write(writers[name], sink, observe)


def _costs(runner: Runner, seed: int) -> str:
    """Rates are measured over every block that was made, which may be more than the rows shown."""
    from rvgen.variates.engines.costs import uniforms_per_row

    model, streams = runner.model, runner.streams
    counts, costs = streams.log.counts, {}
    unit = "uniforms per variate" if model.bare else "uniforms per row"
    if runner.rows and streams.supply.sequential:
        source = streams.source(0)
        if isinstance(source, Sequential) and isinstance(model, IndependentModel):
            costs[unit] = f"{source.used / (runner.span.start + runner.rows):.5g}"
    elif runner.rows and (used := uniforms_per_row(model, streams.supply, seed)) is not None:
        costs[unit] = f"{used:.5g}"
    if counts["trials"]:
        rate = counts["accepted"] / counts["trials"]
        costs["acceptance rate"] = f"{rate:.4g} over {counts['trials']:,} trials"
    if counts["searches"]:
        costs["comparisons per variate"] = f"{counts['comparisons'] / counts['searches']:.5g}"
    return _lines(costs)


def _lines(facts: Mapping[str, str]) -> str:
    return "\n".join(f"{name}: {value}" for name, value in facts.items())
