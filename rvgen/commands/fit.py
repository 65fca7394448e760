"""`rvgen fit`."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rvgen.commands.shared import REPORTING_CALL, Call, number, option, switch, text
from rvgen.commands.shared.charts import fit_text
from rvgen.commands.shared.charts.chart_options import PLOT, WEIGHT
from rvgen.commands.shared.charts.hist_and_summary import ColumnAnalysis, Request
from rvgen.commands.shared.intake import INTAKE, Intake, column_to, only_column, theory_of
from rvgen.core.blocks import Array, Block, Column, Kind, whole_column
from rvgen.core.errors import RunError, UsageError, format_number, unknown
from rvgen.infer.fitting.markov import fit_chain
from rvgen.infer.fitting.ranking import Ranking, fit_labels, fit_laws, plan, tallied
from rvgen.reports import Finding, Json
from rvgen.reports.charts.picture import plot_fit, plot_histograms
from rvgen.reports.charts.picture_file import Picture
from rvgen.reports.statistics.column_stats import Weights
from rvgen.reports.statistics.sorted_runs import Groups
from rvgen.reports.statistics.tallies import Expected, is_labelled

PROCESSES = ("markov", "arma")
FEW = 30
FEW_VALUES = 20
Words = str | Iterable[str] | None


class Values(NamedTuple):
    """The values that a column has, in which rows, and how many each stands for."""

    column: Column
    values: Array
    present: Array
    counts: Array | None
    offer: str  # of a command that resamples them


def fit(
    call: Call = REPORTING_CALL,
    intake: Intake = INTAKE,
    column: Sequence[str] = column_to("fit"),
    law: Words = option(
        "Only these distributions, or normal-mix2 and the like. Default: all that suit",
        "NAME,...",
        repeats=True,
    ),
    fix: Mapping[str, Any] | Words = option("Hold a parameter at a value", "PARAM=V", repeats=True),
    process: str | None = option("Fit the order of the values too", "|".join(PROCESSES)),
    weight: str | int | None = WEIGHT,
    expression: bool = switch("Print only the best expression, or the process's command"),
    plot: str | None = PLOT,
) -> None:
    """Find the distribution that a column of data follows, and an expression that draws from it.

    Every distribution that suits the values is fitted by maximum likelihood and ranked by AIC.
    Rounding and zeros are allowed for, and it says so when nothing fits. --plot adds Q-Q and cdf
    panels.

    Examples:
      rvgen fit data.csv --column price
      rvgen fit waits.txt --law gamma,weibull --fix shape=2 --json
      rvgen sample "$(rvgen fit waits.txt --expression)" -n 1000
      rvgen fit weather.txt --process markov
    """
    if expression and "json" in call.given:
        raise UsageError("give --json or --expression, not both")
    laws, fixed = _words(law, "--law"), _fixed(fix)
    if process is not None:
        if (process := text(process, "--process").lower()) not in PROCESSES:
            raise unknown("--process", process, PROCESSES)
        for flag, given in {"law": laws, "fix": fixed, "plot": plot, "weight": weight}.items():
            if given:
                raise UsageError(f"--{flag} is for a distribution, so it cannot go with --process")
    plan(laws, fixed)  # which refuses a wrong name before any input is awaited
    picture = None if plot is None else Picture(plot)
    for_labels = laws in ([], ["categorical"]) and not fixed and process != "arma"
    data = _read(intake, column, weight, for_labels)
    record: Json = {
        "n": len(data.values) if data.counts is None else round(data.counts.sum()),
        "name": data.column.name,
        "missing": len(data.present) - len(data.values),
    }
    with np.errstate(all="ignore"):
        if process:
            record |= _process(data, process)
            lines = partial(fit_text.process_lines, record)
        else:
            record |= _laws(data, laws, fixed)
            chart = _chart(data, record["fits"][0], picture) if picture or not expression else None
            lines = partial(fit_text.law_lines, record, chart)
    if record["missing"]:
        call.warn(f"left out {record['missing']:,} missing of {len(data.present):,} values")
    if expression:
        if not (process or laws or record["adequate"]):
            raise RunError(" ".join(record["notes"]))
        for note in record["notes"]:
            call.warn(note)
    best = [record.get("command") or record["expression"]]
    call.show(Finding(record, (lambda screen: best) if expression else lines), intake.tee)


def _words(given: Words, flag: str) -> list[str]:
    """The entries of a flag that may be repeated, or hold several with commas between."""
    if given is None:
        return []
    parts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [word.strip() for part in parts for word in text(part, flag).split(",")]


def _fixed(given: Mapping[str, Any] | Words) -> dict[str, Any]:
    pairs = given.items() if isinstance(given, Mapping) else map(_pair, _words(given, "--fix"))
    fixed = {}
    for name, value in pairs:
        if name in fixed:
            raise UsageError(f"--fix gives {name} twice")
        fixed[text(name, "--fix")] = value if name == "counting" else number(value, f"--fix {name}")
    return fixed


def _pair(word: str) -> tuple[str, str]:
    name, equals, value = word.partition("=")
    if not equals:
        raise UsageError(f"--fix takes PARAM=VALUE, such as shape=2, not {word!r}")
    return name.strip(), value.strip()


def _read(intake: Intake, wanted: Sequence[str], weight: str | int | None, labels: bool) -> Values:
    """The whole column, which may hold `labels`. Unlike a chart, it is of no use after Ctrl-C."""
    weights, words = None, ["--data", intake.files[0] if intake.files else "FILE"]
    if weight is None:
        data = intake.open(wanted, single=True)
        shown = list(range(len(data.columns)))
    else:
        data, shown, _, position, _ = intake.pick(wanted, {"weight": weight}, apart=False)
        weights = None if position is None else Weights(data.columns[position], position)
    column, place = only_column([data.columns[each] for each in shown], "fit"), shown[0]
    if is_labelled(column) and not labels:
        raise UsageError(
            f"column {column.name} holds labels, not numbers. "
            "Give no other option for their shares, or --process markov for their order"
        )
    blocks: list[Block] = []
    intake.feed(data, lambda block: blocks.append(weights.checked(block) if weights else block))
    parts = [(block.columns[place], block.missing.get(place, np.False_)) for block in blocks]
    present = np.concatenate([np.empty(0, bool), *((x == x) & ~empty for x, empty in parts)])
    if not present.any():
        raise UsageError(f"column {column.name} holds no values")
    column, values = whole_column(column, [x for x, _ in parts])
    values, counts = values[present], None
    if values.dtype.kind == "f" and (infinite := np.isinf(values).sum()):
        raise UsageError(f"no distribution gives an infinite value, and the data has {infinite:,}")
    words += ["--column", *wanted] if wanted else []
    if weights:
        counts = np.concatenate([block.columns[weights.position] for block in blocks])[present]
        if counts.dtype.kind == "f":
            # Fractions say only how much each value matters, so scale them to Kish's size.
            shares = counts / counts.sum()
            counts = shares / (shares @ shares)
    words = ["categorical", *words, "--weight", weights.name] if weights else ["empirical", *words]
    offer = f"To resample the values: `rvgen sample {shlex.join(words)}`"
    return Values(column, values, present, counts, offer)


def _coded(values: Array) -> tuple[Array, list[str]]:
    """Each value's place among the distinct ones, and these as text."""
    found, codes = np.unique(values, return_inverse=True)
    if values.dtype.kind == "b":
        return codes, [str(value).lower() for value in found]
    if values.dtype.kind == "S":
        return codes, [value.decode(errors="replace") for value in found]
    return codes, [format_number(value) for value in found]


def _process(data: Values, process: str) -> Json:
    if process == "markov":
        codes = np.full(len(data.present), -1)
        codes[data.present], states = _coded(data.values)
        return fit_chain(codes, states, is_labelled(data.column))
    rows = np.flatnonzero(data.present)
    for gap in rows[:-1][np.diff(rows) > 1] + 2:
        raise UsageError(f"value {gap:,} of the series is missing; fill the gaps, or cut it there")
    from rvgen.infer.fitting.arma import fit_series

    return fit_series(data.values.astype(np.float64))


def _laws(data: Values, laws: list[str], fixed: Mapping[str, Any]) -> Json:
    try:
        if is_labelled(data.column):
            ranking = fit_labels(*_coded(data.values), data.counts)
        else:
            ranking = fit_laws(data.values, laws, fixed, data.counts)
    except UsageError as error:
        raise UsageError(f"{error}. {data.offer}") from None
    if not ranking.fits:
        reasons = "; ".join(f"{k}: {v}" for k, v in (ranking.failed | ranking.skipped).items())
        raise UsageError(f"no distribution could be fitted ({reasons}). {data.offer}")
    return {
        "expression": ranking.fits[0].expression,
        "adequate": ranking.adequate,
        "rounding": ranking.rounding,
        "fits": [fit._asdict() for fit in ranking.fits],
        "failed": [{"law": k, "reason": v} for k, v in ranking.failed.items()],
        "skipped": [{"law": k, "reason": v} for k, v in ranking.skipped.items()],
        "notes": _notes(ranking, data, named=bool(laws)),
    }


def _notes(ranking: Ranking, data: Values, named: bool) -> list[str]:
    best, n, notes = ranking.fits[0], ranking.n, []
    if best.law == "constant":
        return [f"Every value is {format_number(best.parameters['value'])}: it is a constant."]
    if not ranking.adequate:
        notes.append(
            f"{'None of those named' if named else 'Nothing'} fits well: even {best.law} "
            f"is off by {best.distance:.1%} of the values at some point. {data.offer}"
        )
        found, counts = tallied(data.values, data.counts)
        if len(found) <= FEW_VALUES and len(found) < n / 2:
            lists = (", ".join(map(format_number, each)) for each in (found, counts))
            notes[-1] += ". By their counts: `categorical([{}], weights=[{}])`".format(*lists)
    elif not best.discrete and ranking.rounding and (kinds := len(np.unique(data.values))) < 5:
        doubt = f"{kinds} distinct values say little of a continuous distribution"
        notes.append(f"{doubt}. {data.offer}")
    if n < FEW and not is_labelled(data.column):
        notes.append(f"{n} values are few: they can hardly tell one distribution from another.")
    if named:
        notes += [f"{law} was not fitted: {why}." for law, why in ranking.skipped.items()]
    return notes


def _chart(data: Values, best: Json, picture: Picture | None) -> Finding | None:
    """Save the picture if one is wanted, and give the best law over the histogram."""
    column, values, known = data.column, data.values, Expected()
    if not (is_labelled(column) or best["law"] == "constant"):
        known = theory_of(best["expression"], needs_cdf=True, warn=lambda note: None)
        if column.kind is Kind.FLOAT and best["discrete"]:
            column, values = Column(column.name, Kind.INT), values.astype(np.int64)
    elif not picture:
        return None
    request = Request({}, hist=True)
    weight = None if data.counts is None else 1
    chart = ColumnAnalysis(request, [column, Column("weight")], {0: known}, False, (), weight)
    chart.update(Block([values] if data.counts is None else [values, data.counts]))
    finding = chart.finish()
    if picture and (law := known.theory.law):
        found, counts = tallied(values.astype(float), data.counts)
        groups = Groups(found, found, counts).as_rows(counts.sum())
        picture.save(plot_fit, chart.final, groups, law, best["expression"])
    elif picture:
        picture.save(plot_histograms, chart.final, 1)
    return finding
