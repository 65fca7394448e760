"""The run plan: all that a command or a Python call asks for, apart from what to draw."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from rvgen.commands.shared.lists import Data, is_file, matrix
from rvgen.commands.shared.run_record import Record
from rvgen.commands.shared.scalars import positive, size, text, whole
from rvgen.core import TIMES, Column, Kind, Model, Supply, UsageError, format_number, unknown
from rvgen.files.readers import ReadOptions
from rvgen.files.streaming.pace import Pace
from rvgen.files.streaming.row_spans import DEFAULT_ROWS, Span, plan_span
from rvgen.files.writers.formats import MAX_DECIMALS, Format, find_format
from rvgen.language.syntax.engine_names import parse_engine
from rvgen.variates.engines.base import Engine

# Each of these options fills the field of its name in a `Format`.
FORMAT_OPTIONS = ["dtype", "header", "decimals", "na", "inf", "spreadsheet", "verbatim", "nest"]
FORMAT_OPTIONS += ["dialect", "data_only", "table"]


class Output(NamedTuple):
    """`path` is a file, or a folder for `parts`. None and "-" mean stdout."""

    path: str | None = None
    format_name: str | None = None
    format_options: Mapping[str, Any] = {}
    parts: int | None = None
    scheduler: str | None = None
    bytes: int | None = None
    plain: bool = False  # whether a .txt or .log file gets text

    def format(self) -> Format:
        # Version 1.1 took text for a name of CSV.
        begun = self._begun_as_csv() if self.format_name in (None, "text", "txt") else None
        plain = self.plain and not self.format_options.get("spreadsheet")
        found = find_format(begun or self.format_name, self.path, plain)
        if found.is_sql and self.path not in (None, "-"):
            found = found._replace(table=_table_name(str(self.path)))
        if found.traits.sheets and self.parts:
            raise UsageError("a workbook is one file; drop --parts, or give another --format")
        if self.bytes and (found.gzip or found.traits.needs_end or not found.traits.streams):
            name = found.extension[1:]
            raise UsageError(f"--bytes is for csv, tsv, text, jsonl and bin; for {name} give -n")
        return found._replace(**self.format_options).checked()

    def earlier_run(self) -> dict[str, Any] | None:
        """The manifest of the part folder, if a run has begun it."""
        if self.parts is None or self.path is None:
            return None
        from rvgen.files.streaming.parts import read_manifest

        return read_manifest(self.path)

    def _begun_as_csv(self) -> str | None:
        """Version 1.0 put CSV parts in folders whose names, such as runs.db, are now refused."""
        begun = os.path.isdir(self.path or "") and self.earlier_run()
        extension = (begun or {}).get("extension", "")
        return extension[1:] if extension in (".csv", ".csv.gz") else None


def _table_name(path: str) -> str:
    """A file's name without its extension. A dot would start a schema prefix, so it becomes _."""
    file = os.path.basename(os.path.abspath(path))
    return os.path.splitext(re.sub(r"(?i)\.gz$", "", file))[0].replace(".", "_")


def plan_output(given: Mapping[str, Any]) -> Output:
    """The output that the options ask for. `given` has only those that were given, by keyword."""
    textual = ("output", "format", "scheduler", "dtype", "na", "inf", "dialect", "table")
    texts = {name: text(given[name], f"--{name}") for name in textual if name in given}
    options = {name: given[name] for name in FORMAT_OPTIONS if name in given}
    if "decimals" in options:
        options["decimals"], options["column_decimals"] = _decimals(options["decimals"])
    path, parts = texts.get("output"), None
    if "parts" in given or "scheduler" in given:
        from rvgen.files.streaming.parts import MAX_PARTS

        if "parts" not in given or path is None or path == "-":
            raise UsageError("part files need both --parts N and -o DIR")
        path, parts = path.rstrip("/") or "/", whole(given["parts"], "--parts", 1, MAX_PARTS)
    most = size(given["bytes"], "--bytes") if "bytes" in given else None
    return Output(path, texts.get("format"), options, parts, texts.get("scheduler"), most)


def _decimals(given: Any) -> tuple[int | None, dict[str, int]]:
    """The decimals of all floats, and of named columns: from 2, "2,price=4", a list or a dict."""
    pairs: list[tuple[str | None, Any]] = []
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, Mapping):
            pairs += each.items()
        elif isinstance(each, str) and "=" in each:
            entries = (entry.rpartition("=") for entry in re.split(r"(?<=\d)\s*,", each))
            pairs += [(name.strip() if equals else None, count) for name, equals, count in entries]
        else:
            pairs.append((None, each))
    counts = {name: whole(count, "--decimals", 0, MAX_DECIMALS) for name, count in pairs}
    return counts.get(None), {str(name): n for name, n in counts.items() if name is not None}


DEFAULT_SHOWN_ROWS = 100_000
USUAL_ENGINE = parse_engine()


class RunPlan(NamedTuple):
    """A command makes its model for `supply` and `method`, and returns it in a `Job`."""

    record: Record
    reading: ReadOptions
    # -n: a whole number, inf for all there are, or None if it was not given.
    n: float | None = None
    skip: int = 0
    shard: tuple[int, int] | None = None
    jobs: int | None = None
    method: str = "auto"
    seed: int | None = None
    # The seed of a run that neither its options nor its spec file give one.
    default_seed: int | None = None
    engine_name: str | None = None
    antithetic: bool = False
    stratified: bool = False
    # Replaces the engine that the three fields above describe.
    fixed_engine: Engine | None = None
    output: Output = Output()
    # A rate or a column's name, as typed: only the model can tell which.
    pace: str | None = None
    speed: float | None = None
    # The fields of `charts.hist_and_summary.Request`, if a chart or a summary is wanted.
    report: Mapping[str, Any] = {}

    def rows(self, finite: bool = False) -> int | None:
        """The rows to make, None meaning all there are. A `finite` stream runs out by default."""
        if self.n is None:
            return None if finite else DEFAULT_SHOWN_ROWS if self.report else DEFAULT_ROWS
        return None if self.n == math.inf else int(self.n)

    @property
    def last_row(self) -> int | None:
        rows = self.rows()
        return None if rows is None else self.skip + rows

    @property
    def engine(self) -> Engine:
        if self.fixed_engine:
            return self.fixed_engine
        if self.engine_name is None and not (self.antithetic or self.stratified):
            return USUAL_ENGINE
        design = {"antithetic": self.antithetic, "stratified": self.stratified}
        return parse_engine(self.engine_name, **design, rows=self.last_row)

    @property
    def supply(self) -> Supply:
        return self.engine.supply

    @property
    def is_seeded(self) -> bool:
        return self.seed is not None or self.default_seed is not None

    def seed_for(self, engine: Engine) -> int:
        """The seed that was given, or else a part folder's own, or else a fresh one."""
        seed = self.default_seed if self.seed is None else self.seed
        if seed is not None:
            return seed
        if self.shard and not self.output.parts and engine.seeded:
            raise UsageError(
                "shards fit together only if they share a seed: give each the same --seed"
            )
        earlier = self.output.earlier_run()
        return engine.fresh_seed() if earlier is None else int(earlier["seed"])

    def span(self, model: Model, rows: int | None) -> Span:
        span = plan_span(model, rows, self.skip)
        if self.shard is None:
            return span
        if span.rows is None:
            raise UsageError("--shard needs to know how many rows there are: give a finite -n")
        return span.shard(*self.shard)

    def with_method_of(self, methods: Sequence[str]) -> "RunPlan":
        """This plan, if its method is auto or one of these."""
        if self.method.lower() not in ("auto", *methods):
            raise unknown("--method", self.method, ("auto", *methods))
        return self._replace(method=self.method.lower())

    def with_uniforms(self, uniforms: Data | None) -> "RunPlan":
        """This plan, with the user's own uniforms in place of an engine if there are any."""
        if uniforms is None:
            return self
        chosen = self.engine_name is not None or self.antithetic or self.stratified
        return self._replace(fixed_engine=own_uniforms(uniforms, self.reading, chosen))


def own_uniforms(given: Data, reading: ReadOptions, engine_chosen: bool) -> Engine:
    """The uniforms of a file, a typed list or an array, row by row."""
    if engine_chosen:
        raise UsageError("--uniforms takes the place of an engine; drop the engine's options")
    from rvgen.variates.engines.sequence import GivenUniforms

    if is_file(given, "--uniforms"):
        from rvgen.files.readers.number_runs import read_uniforms

        path = text(given, "--uniforms")
        name = "stdin" if path == "-" else path
        return GivenUniforms(f"the uniforms of {name}", read_uniforms(path, reading))
    u = matrix(given, "--uniforms", reading).values.reshape(-1)
    if len(outside := u[(u < 0) | (u > 1)]):
        raise UsageError(f"--uniforms must be from 0 to 1, not {format_number(outside[0])}")
    return GivenUniforms("the given uniforms", iter([u]))


UNIT_SECONDS = {"ms": 0.001, "s": 1, "sec": 1, "second": 1, "m": 60, "min": 60, "minute": 60}
UNIT_SECONDS |= {"h": 3600, "hour": 3600, "d": 86400, "day": 86400}


def plan_pace(plan: RunPlan, model: Model) -> Pace:
    """What `--pace` and `--speed` ask for, checked against the model and the output."""
    if plan.pace is None:
        raise UsageError("--speed is for replaying a time column: name it with --pace")
    if plan.output.parts is not None:
        raise UsageError("--pace lets out one stream of rows, so it does not go with --parts")
    if not (form := plan.output.format()).traits.streams:
        raise UsageError(f"{form.name} is read only when whole, so --pace needs text or bin")
    names = [column.name for column in model.columns]
    if plan.pace in names:
        position = names.index(plan.pace)
        pace = Pace(_unit_seconds(model.columns[position]) / (plan.speed or 1), position)
    elif rate := re.fullmatch(r"(.+)/\s*([\d.]*)\s*([a-zA-Z]+)", plan.pace.strip()):
        if plan.speed is not None:
            raise UsageError("--speed is for replaying a time column; change the rate itself")
        rows, units, unit = rate.groups()
        if unit not in UNIT_SECONDS:
            raise unknown("unit in --pace", unit, UNIT_SECONDS)
        seconds = positive(units or 1, "the time in --pace") * UNIT_SECONDS[unit]
        pace = Pace(seconds / positive(rows, "the rate in --pace"))
    else:
        hint = f"Give a rate such as 50/s or 10/min, or a column: {', '.join(names[:20])}."
        raise unknown("column in --pace", plan.pace, names, hint)
    if not math.isfinite(pace.seconds):
        raise UsageError(f"--pace {plan.pace} is so slow that no second row would ever come")
    return pace


def _unit_seconds(column: Column) -> float:
    """The seconds in one unit of the column's array. A plain number counts seconds."""
    if column.kind.numeric or column.kind is Kind.DECIMAL:
        return 10.0**-column.type.scale
    if column.kind in TIMES:
        return 1e-6 if column.kind is Kind.TIMESTAMP else UNIT_SECONDS["day"]
    found = f"{column.name} is a {column.kind.value}"
    raise UsageError(f"--pace needs seconds, dates or timestamps, but {found}")
