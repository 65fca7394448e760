"""The options of every generating command."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, NamedTuple

from rvgen.cli.app.typer_command import methods_of, option
from rvgen.cli.options.charts import Show
from rvgen.cli.options.output import OutputOptions
from rvgen.cli.options.randomness import Randomness
from rvgen.cli.options.reading import Reading
from rvgen.cli.terminal.emit import emit
from rvgen.cli.terminal.messages import warn
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, plan_run
from rvgen.commands.shared.run_record import Record
from rvgen.core.errors import UsageError

Command = Callable[..., None]


class Run(NamedTuple):
    """A command gives `run.plan()` to its builder, and the job that it gets back to `run.emit`.

    Each field is named as its Python keyword, which is how `plan_run` looks it up.
    """

    record: Record
    n: Annotated[
        str | None,
        option(
            "--count",
            "-n",
            help="Rows: 1000, 1e9, inf. Default: 10, or 100,000 for a chart or summary",
            metavar="N",
            panel="Rows",
        ),
    ] = None
    skip: Annotated[
        str, option("--skip", help="Start after the first K rows", metavar="K", panel="Rows")
    ] = "0"
    shard: Annotated[
        str | None,
        option(
            "--shard", help="Only the I-th of N slices of the rows", metavar="I/N", panel="Rows"
        ),
    ] = None
    jobs: Annotated[
        str | None,
        option(
            "--jobs",
            "-j",
            help="Workers; they never change a value. Default: the usable cores",
            metavar="J",
            panel="Rows",
        ),
    ] = None
    method: Annotated[
        str, option("--method", help="The algorithm", metavar="M", panel="Randomness")
    ] = "auto"
    randomness: Randomness = Randomness()
    explain: Annotated[
        bool,
        option("--explain", help="Tell the seed, method and costs on stderr", panel="Randomness"),
    ] = False
    output: OutputOptions = OutputOptions()
    show: Show = Show()

    def plan(self, reading: Reading | None = None) -> RunPlan:
        path, randomness = self.output.output, self.randomness
        if path and path.startswith("--"):
            raise UsageError(f"-o needs a file name, but the option {path} follows it")
        options = {"seed": randomness.seed_text, "engine": randomness.engine_name}
        for group in (self, randomness, self.output, reading or Reading()):
            options |= group._asdict()
        plan = plan_run(options, self.record, warn)
        report = self.show._asdict() if self.show.wanted else {}
        return plan._replace(default_seed=randomness.seed, report=report)

    def emit(self, job: Job) -> None:
        emit(job, self.show, self.explain)


def generates(builder: Callable[..., Job]) -> Callable[[Command], Command]:
    """Make a command of a function with no body, which declares the options and the help.

    The builder gets the plan that `run` and `reading` describe, and the other options by their
    names. A group of options arrives whole if the builder names it, and else field by field.
    """

    def decorate(declaration: Command) -> Command:
        @methods_of(builder)
        @wraps(declaration)
        def command(run: Run, reading: Reading | None = None, **options: Any) -> None:
            for group in options.keys() - inspect.signature(builder).parameters.keys():
                options |= options.pop(group)._asdict()
            run.emit(builder(run.plan(reading), **options))

        return command

    return decorate
