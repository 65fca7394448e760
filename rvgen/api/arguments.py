"""Keywords that several public functions take."""

import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from rvgen.api.public import check_keywords, warn
from rvgen.commands.shared.charts.chart_options import ChartOptions, given_keys, wants_summary
from rvgen.commands.shared.laws import parameter_names
from rvgen.commands.shared.lists import ReadingKeywords
from rvgen.commands.shared.output_plan import FORMAT_OPTIONS
from rvgen.commands.shared.run_plan import MAX_JOBS, RunPlan, plan_run
from rvgen.commands.shared.run_record import NO_EFFECT_ON_ROWS, Record
from rvgen.commands.shared.scalars import Number, Path, text
from rvgen.core.errors import UsageError

# How a file's record of a call shows an argument: whole, unless it is a long list of data.
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxlong = _SHORT.maxdict = 10_000
_SHORT.maxlist = _SHORT.maxtuple = 100
_SHORT.maxother = 1000


def law_parameters(law: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords as `build_law` takes them. Other names of a parameter count, such as `lambda_`."""
    names = parameter_names(law, keywords)
    given = {name.rstrip("_"): value for name, value in keywords.items() if value is not None}
    check_keywords(given, names)
    parameters = {names[name]: value for name, value in given.items()}
    if len(parameters) < len(given):
        raise UsageError(f"{law} is given one parameter by two names, among {', '.join(given)}")
    return parameters


class RunKeywords(ReadingKeywords, ChartOptions, total=False):
    """The keywords of every generating function. Each is the flag of that name."""

    seed: Number | None
    method: str
    engine: str | None
    antithetic: bool
    stratified: bool
    skip: Number
    shard: str | tuple[int, int] | None
    jobs: Number | None
    output: Path | None
    format: str | None
    dtype: str | type | np.dtype[Any] | None
    header: bool | None
    decimals: Number | Mapping[str, Number] | None
    na: str | None
    inf: str | None
    spreadsheet: bool
    verbatim: bool
    nest: bool
    pace: str | None
    speed: Number | None
    dialect: str | None
    table: str | None
    data_only: bool
    parts: Number | None
    scheduler: str | None
    hist: bool
    summary: bool
    plot: Path | None


RUN_KEYWORDS = tuple(RunKeywords.__annotations__)
DATA_KEYWORDS = ("data", "like", "uniforms")


def _is_data(value: Any) -> bool:
    """Whether this is an array, a series or a frame, and not a parameter that was typed out."""
    return bool(getattr(value, "shape", ())) or hasattr(value, "__arrow_c_stream__")


def plan_call(name: str, arguments: Mapping[str, Any]) -> RunPlan:
    """The plan for a call of `rvgen.NAME`.

    `arguments` are all of the call's, as `locals()` has them: `options` holds the `RunKeywords`.
    """
    options = {**arguments["options"], "n": arguments["n"]}
    check_keywords(options, [*(key for key in arguments if key != "options"), *RUN_KEYWORDS])
    if isinstance(jobs := options.get("jobs"), int):
        options["jobs"] = min(jobs, MAX_JOBS)
    if isinstance(dtype := options.get("dtype"), type | np.dtype):
        options["dtype"] = np.dtype(dtype).name
    given = {
        keyword: value
        for keyword, value in {**arguments, **options}.items()
        if keyword != "options" and value is not None
    }
    flags = {key: "--count" if key == "n" else f"--{key.replace('_', '-')}" for key in given}
    shown = (
        f"{keyword}={_SHORT.repr(value)}"
        for keyword, value in given.items()
        if flags[keyword] not in NO_EFFECT_ON_ROWS and value is not False
    )
    record = Record(
        f"rvgen.{name}({', '.join(shown)})",
        {"command": f"rvgen.{name}", **{flags[key]: value for key, value in given.items()}},
        has_data=any(key in DATA_KEYWORDS or _is_data(value) for key, value in given.items()),
    )
    plan = plan_run(options, record, warn)._replace(report=_report(options))
    _check_all_used(plan, given)
    return plan


def _report(options: Mapping[str, Any]) -> dict[str, Any]:
    chart = {key: options[key] for key in given_keys(options)}
    hist, plot = bool(options.get("hist")), options.get("plot")
    summary = wants_summary(chart, hist, bool(options.get("summary")), plot)
    if not (hist or summary or plot is not None):
        return {}
    path = None if plot is None else text(plot, "--plot")
    return {"hist": hist, "summary": summary, "plot": path, "json": True, "chart": chart}


def _check_all_used(plan: RunPlan, given: Mapping[str, Any]) -> None:
    writing = [name for name in ("format", *FORMAT_OPTIONS) if given.get(name, False) is not False]
    if "spec" in given and "table" in writing:
        writing.remove("table")  # it picks one of related tables
    if writing and plan.output.path is None:
        raise UsageError(f"{writing[0]} is for a file: give output too")
    reading = [name for name in ReadingKeywords.__annotations__ if name in given]
    if reading and not plan.record.names_input():
        warn(f"{reading[0]} has no effect: no file is read")
    if "uniforms" in given and "seed" in given:
        warn("seed has no effect: the uniforms are your own")
