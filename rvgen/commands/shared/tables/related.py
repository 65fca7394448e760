"""The job of `table` for a spec of related tables."""

import math
import os
import shlex
from collections.abc import Callable, Iterable, Mapping

from rvgen.commands.shared import Call, Job, Output, RunnerOf, RunPlan, late_errors, write_workbook
from rvgen.commands.shared.tables.nested import NestedJob
from rvgen.commands.shared.tables.settings import passed_on_as, scaled, settled_now, with_now
from rvgen.core import Log, NoEffect, UsageError, unknown
from rvgen.core.inputs import refuse_input
from rvgen.files.streaming.row_spans import DEFAULT_ROWS
from rvgen.files.streaming.runner import Runner
from rvgen.files.writers.folder import new_files
from rvgen.files.writers.formats import find_format
from rvgen.files.writers.sink import STDOUT, holds_database
from rvgen.language import DrawMode
from rvgen.tables import Definition, Related, label, split_name
from rvgen.tables.related.dataset import Dataset
from rvgen.tables.related.keys import check_rows
from rvgen.tables.related.model import RelatedTable
from rvgen.tables.related.plans import Plans


class Jobs:
    """A job for each table, by name. They share `plan`, whose output is a folder or a database."""

    def __init__(self, plan: RunPlan, models: Mapping[str, RelatedTable]) -> None:
        self.plan, self.models = plan, models
        self.each = {name: _job(self._plan_of(name), model) for name, model in self.models.items()}
        named = {column.name for model in self.models.values() for column in model.columns}
        for name in plan.output.format().column_decimals.keys() - named:
            raise unknown("column in --decimals", name, sorted(named))

    def _plan_of(self, name: str) -> RunPlan:
        output = self.plan.output
        form, own = output.format(), self.models[name].plan.written
        options = dict(output.format_options)
        options["column_decimals"] = {k: n for k, n in form.column_decimals.items() if k in own}
        if form.has_tables:
            options["table"] = name
        if _is_folder(output):
            path = _path_of(output, name) + ("" if output.parts else form.extension)
            output = output._replace(path=path, format_name=form.extension[1:])
        return self.plan._replace(output=output._replace(format_options=options))

    def run(self, call: Call) -> None:
        """Write every table."""
        log, output = Log(call.warn), self.plan.output
        next(iter(self.each.values())).explain(call)
        for name, job in self.each.items() if "explain" in call.given else ():
            call.tell(f"rows of {name}: {job.span.rows:,}")
        warnings = [job.warnings(writes=True) for job in self.each.values()]
        for message in (message for each in warnings for message in each):
            # An option has no effect only if it has none on any table.
            if not isinstance(message, NoEffect) or all(message in each for each in warnings):
                log.warn(message)
        runners: list[Runner] = []

        def done() -> int:
            return sum(runner.rows for runner in runners)

        def runner_of(job: Job) -> Runner:
            runner, before = job.runner(log), done()
            runner.on_progress = lambda rows: advance(before + rows)
            runners.append(runner)
            return runner

        on_screen = output.path in (None, "-") and os.isatty(STDOUT)
        total = sum(job.span.rows or 0 for job in self.each.values())
        with call.progress(total, shown=not on_screen) as advance, late_errors(done):
            if output.parts:
                self._write_parts(log, advance)
            elif _is_folder(output):
                self._check_old_files()
                with new_files(str(output.path)) as draft_of:
                    for job in self.each.values():
                        job.write(runner_of(job), draft=draft_of(str(job.plan.output.path)))
            elif output.format().traits.sheets:
                write_workbook(self.each, output.path, runner_of, log, None)
            else:
                self._write_database(runner_of, log)

    def _check_old_files(self) -> None:
        """Refuse before the first row if a file in the folder may not be replaced."""
        form = self.plan.output.format()
        if form.traits.in_place and form.data_only:
            raise UsageError("--data-only fills one database, not a folder: give -o FILE.sqlite")
        for name, job in self.each.items():
            refuse_input(path := str(job.plan.output.path))
            if holds_database(path):
                from rvgen.files.writers.sql.sqlite_file import check_replaceable

                check_replaceable(path, self.models[name].table)

    def _write_database(self, runner_of: RunnerOf, log: Log) -> None:
        from rvgen.files.writers.sql.database import open_database

        tables = []
        for name, model in self.models.items():
            table = self.each[name].plan.output.format().sql_table(model)
            tables.append(table._replace(foreign_keys=model.table.foreign_keys))
        output = self.plan.output
        with open_database(tables, output.format(), output.path, log) as database:
            for name, writer in database.writers.items():
                runner_of(self.each[name]).write(writer, database.sink)

    def _write_parts(self, log: Log, advance: Callable[[int], None]) -> None:
        # A folder of another run must be refused before any part is written.
        for job in sorted(self.each.values(), key=lambda job: not job.plan.output.earlier_run()):
            with job.open_folder():
                pass
        done = 0
        for job in self.each.values():
            with job.open_folder() as missing:
                missing.write(log, lambda rows, done=done: advance(done + rows))  # type: ignore[misc]
            done += job.span.rows or 0


def related_job(
    plan: RunPlan,
    related: Related,
    given: Definition,
    hide: Iterable[str],
    scale: float | None,
    in_memory: bool,
    prints: bool,
) -> Job | Jobs:
    """The job of one table if --table names one, and else of all. `given` overrides the spec."""
    if not plan.supply.native:
        raise UsageError(
            f"related tables draw their blocks in any order, which {plan.engine.name} cannot; "
            "drop --engine, --antithetic and --stratified"
        )
    options = dict(plan.output.format_options)
    if (table := options.pop("table", None)) is not None and table not in related.tables:
        raise unknown("--table", table, related.tables)
    output = plan.output._replace(format_options=options)
    if output.parts and table is None:  # the folder holds folders, and so has no format of its own
        name = find_format(output.format_name, output.path).extension[1:]
        output = output._replace(format_name=name)
    form = output.format()
    related = _edited(related, given._replace(decimals=form.decimals), hide, table)
    plan, related = _with_inputs(plan, related, output, prints)
    names = related.children(None) if form.nest else list(related.tables)
    if table is None and not in_memory:
        table = _only_table(plan._replace(output=output), names)
    if table is not None and form.has_tables:
        output = output._replace(format_options={**options, "table": table})
    elif table is None and (plan.skip or plan.report or plan.pace or plan.speed):
        raise UsageError("--skip, --pace, charts and summaries are for one table: give --table")

    # A folder of parts remembers its seed and its now().
    folders = [output._replace(path=_path_of(output, name)) for name in names]
    first = output if table else next((f for f in folders if f.earlier_run()), folders[0])
    seed = related.seed if plan.seed is None else plan.seed
    asked = plan._replace(seed=seed, output=first)
    seed = asked.seed_for(plan.engine)
    related = related._replace(now=settled_now(first, given.now or related.now))
    dataset, raised = _dataset(plan, related, scale, seed)
    plan = plan._replace(n=None, seed=seed, output=output)
    tables = dataset.plans.of.values()
    plan, warnings = with_now(plan, tables, related.now, bool(given.now), asked.is_seeded)
    warnings = (*warnings, *raised)
    if table is None:
        return Jobs(plan, {name: RelatedTable(dataset, name, warnings) for name in names})
    job = _job(plan, model := RelatedTable(dataset, table, warnings))
    for parent in dict.fromkeys(key.parent for key in model.table.foreign_keys):
        check_rows(dataset, parent)
    return job


def _with_inputs(
    plan: RunPlan, related: Related, output: Output, prints: bool
) -> tuple[RunPlan, Related]:
    tables, texts, words = {}, related.tables.values(), set[tuple[str, str]]()
    for name, text in related.tables.items():
        definition = text.definition
        if definition.input is not None:
            from rvgen.tables.own_rows import held, with_input, words_of

            if text.per is not None:
                raise UsageError(f"table {name}: an input sets the rows, so it cannot go with per")
            columns = (x for each in texts for x in each.definition.columns.values())
            counts = (each.rows_each for each in texts)
            words = words or words_of([*counts, *(column.expression for column in columns)])
            keys = {column for key in (text.key, *text.unique) for column in key}
            used = words | {(column, "input") for column in keys}
            use = passed_on_as(plan._replace(output=output), prints)
            definition = held(*with_input(definition, used, plan.reading, use))
            for column in keys - definition.columns.keys():
                raise unknown(f"column in a key of {name}", column, definition.columns)
            plan = plan._replace(record=plan.record._replace(masks=True))
        tables[name] = text._replace(definition=definition.with_hidden())
    return plan, related._replace(tables=tables)


def _job(plan: RunPlan, model: RelatedTable) -> Job:
    form = plan.output.format()
    nests = form.nest and model.dataset.related.children(model.table.name)
    return NestedJob(plan, model) if nests and "--nest" in form.traits.options else Job(plan, model)


def _dataset(
    plan: RunPlan, related: Related, scale: float | None, seed: int
) -> tuple[Dataset, Iterable[str]]:
    """The tables, with a warning for each that references keep from shrinking as far as asked."""
    if plan.n == math.inf:
        raise UsageError("related tables need a finite -n, and take no --bytes")
    written = {name: related.tables[name].definition.rows for name in related.children(None)}
    full = {name: DEFAULT_ROWS if rows is None else rows for name, rows in written.items()}
    asked = {name: scaled(full[name] if plan.n is None else int(plan.n), scale) for name in full}
    asked |= {name: full[name] for name in full if related.tables[name].definition.given}
    sizes, warnings = dict(asked), {}
    for name, rows in asked.items():
        if (most := related.tables[name].max_rows) is not None and rows > most:
            sizes[name] = most
            warnings[name] = f"{name} has {most:,} rows and not {rows:,}, by its max_rows"
    while True:
        # A plan's references remember the sizes, so new sizes need new plans.
        plans = Plans(related, DrawMode(plan.supply, plan.method), plan.reading)
        dataset = Dataset(plans, sizes, plan.engine, seed)
        shrunk = [name for name in sizes if sizes[name] < full[name]]
        for column, table, rows in dataset.shortages(shrunk):
            if rows <= full[table]:
                sizes[table] = rows
                warnings[table] = (
                    f"{table} has {rows:,} rows and not {asked[table]:,}, since {label(column)} "
                    "must pick that many different ones"
                )
                break
        else:
            return dataset, warnings.values()


def _is_folder(output: Output) -> bool:
    if output.path in (None, "-"):
        return False
    path = str(output.path)
    if output.parts or os.path.isdir(path) or not os.path.basename(path):
        return True
    has_tables = output.format().has_tables
    return not (has_tables or os.path.exists(path) or os.path.splitext(path)[1])


def _path_of(output: Output, table: str) -> str:
    """A table's place in the output folder. Signs that a file's name cannot hold are %-encoded."""
    name = "".join(f"%{ord(c):02X}" if c in '%/\\:*?"<>|' or c < " " else c for c in table)
    return os.path.join(str(output.path), "%2E" + name[1:] if name[0] == "." else name)


def _only_table(plan: RunPlan, names: list[str]) -> str | None:
    """None if the output takes several tables. Otherwise there must be just one."""
    form = plan.output.format()
    if _is_folder(plan.output):
        return None
    if form.has_tables and not (plan.report and len(names) == 1):
        if plan.shard and (form.traits.in_place or not form.data_only):
            raise UsageError(
                "a shard's rows refer to rows in other shards; give --table, a folder, or "
                "-f sql --data-only"
            )
        return None
    if len(names) > 1:
        raise UsageError(
            f"the spec has several tables: {', '.join(names)}. Choose one with "
            f"--table {shlex.quote(names[0])}, "
            "or write them all with -o FOLDER/, -o FILE.sqlite, -o FILE.xlsx or -f sql"
        )
    return names[0]


def _edited(related: Related, given: Definition, hide: Iterable[str], table: str | None) -> Related:
    """The tables with the columns that were given or hidden as TABLE.COLUMN, or under --table."""

    def by_table(names: Iterable[str]) -> Mapping[str, Mapping[str, str]]:
        found: dict[str, dict[str, str]] = {name: {} for name in related.tables}
        for name in names:
            owner, column = split_name(name, related.tables)
            if not (owner and column):
                if table is None:
                    example = f"{next(iter(related.tables))}.{name}"
                    raise UsageError(f"name the table of the column {name}, as in {example}")
                owner, column = table, name
            found[owner][column] = name
        return found

    columns, hidden, tables = by_table(given.columns), by_table(hide), {}
    for name, text in related.tables.items():
        own = {column: given.columns[typed] for column, typed in columns[name].items()}
        definition = text.definition.overridden(Definition(own, decimals=given.decimals))
        tables[name] = text._replace(definition=definition.hiding(hidden[name], "--hide"))
    return related._replace(tables=tables)
