"""`--parts` and `--scheduler`: a job written as a folder of part files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

from rvgen.commands.shared import RunPlan, late_errors
from rvgen.commands.shared.run_record import file_digests
from rvgen.core import Log, Model, UsageError
from rvgen.files.streaming.cluster import connect, write_on_cluster
from rvgen.files.streaming.parts import Parts, claim_folder
from rvgen.files.streaming.row_spans import Span


class MissingParts(NamedTuple):
    """The parts that a folder still lacks. `client` is the Dask cluster to write them, if any."""

    parts: Parts
    numbers: list[int]
    jobs: int | None
    client: Any

    @property
    def rows(self) -> int:
        return sum(self.parts.rows_of(number).rows or 0 for number in self.numbers)

    def write(self, log: Log, on_progress: Callable[[int], None]) -> None:
        with late_errors(lambda: True):
            if self.client is None:
                self.parts.write_all(self.numbers, log, self.jobs, on_progress)
            else:
                write_on_cluster(self.client, self.parts, self.numbers, log, on_progress)


@contextmanager
def open_folder(plan: RunPlan, model: Model, span: Span, seed: int) -> Iterator[MissingParts]:
    """Begin a run's folder, or check that the same run began it."""
    output, record = plan.output, plan.record
    assert output.path is not None and output.parts is not None
    if span.rows is None or plan.engine.finite:
        raise UsageError("--parts needs to know how many rows there are: give a finite -n")
    if plan.report:
        raise UsageError("--parts draws no chart; run `rvgen hist` or `summary` on the parts")
    form, metadata = output.format(), record.metadata(seed)
    if form.traits.in_place:
        raise UsageError("an SQLite database is one file; drop --parts, or give another --format")
    if form.is_sql and not form.data_only:
        raise UsageError("every part would create the table; with --parts, give --data-only")
    form.writer(model, {})  # refuses what the format cannot hold, before the folder is made
    earlier = output.earlier_run()
    parts = Parts(model, plan.engine, seed, span, output.parts, form, output.path, metadata)
    with connect(output.scheduler) if output.scheduler else nullcontext() as client:
        files = file_digests(plan.reading.opened or ())
        parts = claim_folder(parts, record.identity(), files, earlier)
        yield MissingParts(parts, parts.missing(), plan.jobs, client)
