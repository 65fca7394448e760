"""The options of every command that generates rows, and the plan that they make."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypedDict

import numpy as np

from rvgen.commands.shared import JSON, Call, Idle, Option, group, keys_of, option, switch
from rvgen.commands.shared.charts import chart_options
from rvgen.commands.shared.charts.chart_options import LIVE, PLOT, ChartOptions, wants_summary
from rvgen.commands.shared.randomness import ENGINE_OPTIONS, seed_of
from rvgen.commands.shared.reading import READING_OPTIONS, read_options
from rvgen.commands.shared.run_plan import FORMAT_OPTIONS, Output, RunPlan, plan_output
from rvgen.commands.shared.scalars import Number, Path, number, positive, text, whole, whole_from
from rvgen.core import UsageError
from rvgen.files.writers.binary import DTYPES
from rvgen.files.writers.formats import DIALECTS, FORMATS

MAX_JOBS = 256
_STDOUT = Output()
# These fill the field of their name in a plan.
_PLANNED = {"n", "skip", "shard", "jobs", "pace", "speed"}
_PLANNED |= {"method", "seed", "antithetic", "stratified"}


def _row_count(given: Number, flag: str) -> float:
    endless = not isinstance(given, int) and number(given, flag) == math.inf
    return math.inf if endless else whole(given, flag)


def _shard(given: Any, flag: str) -> tuple[int, int]:
    pair = given.split("/", 1) if isinstance(given, str) else given
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise UsageError(f"{flag} must be I/N, such as 2/8, not {given!r}")
    total = whole(pair[1], f"N in {flag} I/N", 1)
    return whole(pair[0], f"I in {flag} I/N", 1, total), total


def _only_reports(call: Call) -> bool:
    shows = call.given.keys() & {"hist", "summary", "plot", "percentiles"}
    return bool(shows) and "output" not in call.given


_BESIDE_REPORT = "no rows are written beside a chart or a summary; add -o FILE"
_WRITING = Idle(_only_reports, _BESIDE_REPORT)
# With a spec, --table picks one of related tables.
_NAMING = [Idle(lambda call: _only_reports(call) and "spec" not in call.given, _BESIDE_REPORT)]


class RowKeywords(TypedDict, total=False):
    skip: Annotated[Number, option("Start after the first K rows", "K", whole, "0")]
    shard: Annotated[
        str | tuple[int, int] | None, option("Only the I-th of N slices of the rows", "I/N", _shard)
    ]
    jobs: Annotated[
        Number | None,
        option(
            "Workers; they never change a value. Default: the usable cores",
            "J",
            whole_from(1, MAX_JOBS),
            also="-j",
        ),
    ]


class OutputKeywords(TypedDict, total=False):
    output: Annotated[
        Path | None,
        option(
            "Default: stdout. The extension picks the format; .gz compresses", "FILE", also="-o"
        ),
    ]
    format: Annotated[
        str | None,
        option(f"{', '.join(FORMATS)}. Default: csv", "F", also="-f", choices=[*FORMATS]),
    ]
    bytes: Annotated[
        Number | None, option("In place of -n: as many whole rows as fit in 500M, 1G, ...", "SIZE")
    ]
    dtype: Annotated[
        str | type | np.dtype[Any] | None,
        option("For bin and npy: float32, int32, uint8, ...", "T", choices=DTYPES),
    ]
    header: Annotated[
        bool | None, option("Column names. Default: on, but for a bare column", negates=True)
    ]
    decimals: Annotated[
        Number | Mapping[str, Number] | None,
        option("Fixed decimals: 2, or price=2 for one column", "D", repeats=True),
    ]
    na: Annotated[str | None, option("A missing value in csv and tsv. Default: empty", "TEXT")]
    inf: Annotated[
        str | None, option("Infinity in JSON: null, or 1e999 (the default). In SQL: null", "TEXT")
    ]
    spreadsheet: Annotated[bool, switch("Guard labels that look like formulas, and add a BOM")]
    verbatim: Annotated[bool, switch("Write text that a spreadsheet would run, as it is")]
    nest: Annotated[bool, switch("In JSON, write user.id as id inside user")]
    pace: Annotated[
        str | None,
        option("Let rows out at a rate such as 50/s, or at a column's times", "RATE|COLUMN", text),
    ]
    speed: Annotated[Number | None, option("Replay that column X times as fast", "X", positive)]
    dialect: Annotated[str | None, option("For sql. Default: sqlite", "|".join(DIALECTS))]
    table: Annotated[
        str | None, option("One of related tables, or the name in SQL", "NAME", idle=_NAMING)
    ]
    data_only: Annotated[bool, switch("In SQL, add rows to tables that exist")]
    parts: Annotated[
        Number | None, option("Write N part files into -o DIR; a rerun makes the missing ones", "N")
    ]
    scheduler: Annotated[str | None, option("Have this Dask cluster write the parts", "ADDRESS")]


class ShowKeywords(ChartOptions, total=False):
    hist: Annotated[bool, switch("Draw a histogram in place of the rows")]
    summary: Annotated[bool, switch("Print moments and quantiles beside theory")]
    plot: Annotated[Path | None, PLOT]


COUNT = option(
    "Rows: 1000, 1e9, inf. Default: 10, or 100,000 for a chart or summary",
    "N",
    _row_count,
    also="-n",
    panel="Rows",
)
OUTPUT_OPTIONS = keys_of(OutputKeywords, "Output")
# With a report and no file, these have no rows to act on.
for _name in {"format", *FORMAT_OPTIONS} - {"inf", "table"}:
    OUTPUT_OPTIONS[_name] = OUTPUT_OPTIONS[_name]._replace(idle=[_WRITING])
SHOW_OPTIONS = keys_of(ShowKeywords, "Show") | JSON | LIVE
EXPLAIN = switch("Tell the seed, method and costs on stderr", panel="Randomness")
RUN_OPTIONS = {"n": COUNT} | keys_of(RowKeywords, "Rows") | ENGINE_OPTIONS | {"explain": EXPLAIN}
RUN_OPTIONS |= OUTPUT_OPTIONS | SHOW_OPTIONS
UNIFORMS = option(
    "Run the method on your own uniforms, in order: a list, a file, or - for stdin",
    "FILE",
    panel="Randomness",
)
NOW = option("What now() and today() give. Default: the clock", "TIME")


def method_option(names: Sequence[str]) -> Option:
    described = f"The algorithm: {', '.join(('auto', *names))}"
    return Option(described, "NAME", text, "auto", panel="Randomness", choices=("auto", *names))


def run(*methods: str, reads: bool = False, checked: bool = True) -> Any:
    """The options of a generating command, which gets them as a `RunPlan`.

    `methods` are those besides auto; any other is refused if `checked`. A command that `reads`
    files takes the options for that too.
    """

    def make(call: Call) -> RunPlan:
        plan = _plan(call)
        return plan.with_method_of(methods) if checked and "method" in call.given else plan

    options = {"method": method_option(methods), **RUN_OPTIONS}
    return group(options | READING_OPTIONS if reads else options, make)


def _plan(call: Call) -> RunPlan:
    plan = RunPlan(
        call.record,
        read_options(call.given, call.warn),
        **{name: call.value(name) for name in call.given if name in _PLANNED},
        default_seed=seed_of(call) if call.typed else None,
        engine_name=call.value("engine"),
        output=_STDOUT if OUTPUT_OPTIONS.keys().isdisjoint(call.given) else plan_output(call.given),
        report={} if SHOW_OPTIONS.keys().isdisjoint(call.given) else _report(call),
    )
    if plan.output.bytes is None:
        return plan
    if plan.report or call.values(("n", "shard", "parts", "scale", "stratified", "exact_moments")):
        raise UsageError(
            "--bytes leaves the number of rows open, so it takes no -n, --shard, --parts, --scale, "
            "--stratified, --exact-moments, chart or summary"
        )
    return plan._replace(n=math.inf)


def _report(call: Call) -> dict[str, Any]:
    chart = chart_options.chart_of(call)
    hist, plot = bool(call.value("hist")), call.value("plot")
    summary = wants_summary(chart, hist, bool(call.value("summary")), plot)
    if not (hist or summary):
        if "live" in call.given:
            raise UsageError("--live needs --hist or --summary; to slow the rows down give --pace")
        if "json" in call.given and "analyze" not in call.given:
            wanted = "--analyze" if "analyze" in call.options else "--hist or --summary"
            raise UsageError(f"--json needs {wanted}; for rows as JSON give -f jsonl")
        if plot is None:
            return {}
    figures = call.wants_figures
    return {"hist": hist, "summary": summary, "plot": plot, "json": figures, "chart": chart}
