"""A column's statistics, beside their values in theory where those are known."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rvgen.core import DAY, Column, Estimate, Figure, Kind, Theory, computed_from
from rvgen.reports import Json, count_text, exact_text, number, share_of
from rvgen.reports.charts.calendar_bins import UNITS, moment_texts
from rvgen.reports.statistics.intervals import mean_interval, share_interval
from rvgen.reports.statistics.tallies import LabelTally, NumberTally, Tally

QUANTILES = {"p01": 0.01, "p25": 0.25, "median": 0.5, "p75": 0.75, "p99": 0.99}
PLACES = ("mean", "min", *QUANTILES, "max")  # the figures that are in the column's own units

Known = Sequence[float | None]  # None for a column without values


def percentile_names(record: Json) -> list[str]:
    """The percentiles that were asked for, by their names in `figure_text`."""
    return [f"p{key}" for key in record.get("percentiles", ())]


def with_percentiles(names: Sequence[str], record: Json) -> list[str]:
    """The figures to show: any percentiles that were asked for take the place of the usual ones."""
    if not (asked := percentile_names(record)):
        return list(names)
    if "p50" not in asked:
        asked.insert(sum(float(name[1:]) < 50 for name in asked), "median")
    kept = [name for name in names if name not in QUANTILES]
    return [*kept[: kept.index("max")], *asked, *kept[kept.index("max") :]]


def title_of(record: Json) -> str:
    return str(record["name"]) + (f" ({record['unit']})" if "unit" in record else "")


def heading(column: Column) -> Json:
    unit = {"unit": column.type.unit} if column.type.unit else {}
    return {"name": column.name, "kind": column.kind.value} | unit


def asked_shares(percentiles: Sequence[float]) -> dict[str, float]:
    """Their names differ from those in QUANTILES by the space at the start."""
    return {f" {exact_text(each)}": share_of(each) for each in percentiles}


def describe(tally: Tally, fully: bool, percentiles: Sequence[float] = ()) -> Json:
    """The figures under a histogram or, `fully`, those of a summary; as JSON has them."""
    if isinstance(tally, LabelTally):
        distinct = sum(map(bool, tally.counts.values()))
        estimated = ["distinct"] if tally.untracked else []
        counts = {"n": tally.n, "missing": tally.missing, "distinct": distinct}
        return heading(tally.column) | counts | {"estimated": estimated}
    record = heading(tally.column) | _of_numbers(tally, fully, percentiles)
    if (kind := tally.column.kind) not in UNITS:
        known = in_theory(tally.expected.theory, percentiles) if fully else {}
        return record | known if known.get("theory") else record
    asked = record.get("percentiles", {})
    for figures, names in ((record, PLACES), (asked, list(asked))):
        for name in (name for name in names if figures.get(name) is not None):
            [figures[name]] = moment_texts(tally.column.type, [figures[name]])
    record.pop("variance", None)
    record.pop("error_bounds", None)
    return record | {"sd": record["sd"] and record["sd"] / (1 if kind is Kind.DATE else DAY)}


def _of_numbers(tally: NumberTally, fully: bool, percentiles: Sequence[float]) -> Json:
    sketch, groups = tally.sketch, tally.sketch.groups
    moments = sketch.moments.figures()
    shares = (QUANTILES if fully else {"median": 0.5}) | asked_shares(percentiles)
    found = [groups.quantile(share) if groups.n else (None, None) for share in shares.values()]
    ends = (float(groups.low[0]), float(groups.high[-1])) if groups.n else (None, None)
    record: Json = {"n": sketch.n, "missing": sketch.missing}
    record["infinite"] = sketch.minus_inf + sketch.plus_inf
    record |= moments if fully else {name: moments[name] for name in ("mean", "sd")}
    return record | with_quantiles(list(shares), tally.extremes or ends, *zip(*found, strict=True))


def with_quantiles(names: Sequence[str], ends: Known, values: Known, errors: Known) -> Json:
    """A record's keys for its extremes and the named quantiles."""
    found = dict(zip(names, values, strict=True))
    asked = {name[1:]: found.pop(name) for name in names if name not in QUANTILES}
    bounds = {name.replace(" ", "p"): x for name, x in zip(names, errors, strict=True) if x}
    record = {"min": ends[0], **found, "max": ends[1]} | ({"percentiles": asked} if asked else {})
    return record | {"estimated": list(bounds)} | ({"error_bounds": bounds} if bounds else {})


def uncertainty(tally: NumberTally) -> Json:
    """The mean's standard error and 95% interval, if the rows or their pairs are independent."""
    groups, moments = tally.sketch.groups, tally.pairs or tally.sketch.moments
    if (n := float(moments.size)) < 2:
        return {}
    mean, error = tally.sketch.moments.mean, moments.mean_error()
    is_share = tally.sketch.whole and groups.low[0] >= 0 and groups.high[-1] <= 1
    wilson = is_share and not (moments.fractional and 0 < mean < 1)
    interval = share_interval(mean, n) if wilson else mean_interval(mean, error, n)
    return {"standard_error": error, "interval": interval}


def in_theory(theory: Theory, percentiles: Sequence[float] = ()) -> Json:
    """The keys `theory` and, if some of its figures are estimates, `estimated_theory`."""
    law, mean, variance = theory
    known: Json = {} if mean is None else {"mean": mean}
    if variance is not None:
        sd = math.sqrt(variance) if variance >= 0 else math.nan
        known |= {"sd": computed_from(sd, variance), "variance": variance}
    if law is not None:
        values = law.quantile(np.array(list(QUANTILES.values()))).tolist()
        known |= dict(zip(QUANTILES, values, strict=True))
        if percentiles:
            values = law.quantile(np.array(list(map(share_of, percentiles)))).tolist()
            known["percentiles"] = dict(zip(map(exact_text, percentiles), values, strict=True))
    estimated = [name for name, value in known.items() if isinstance(value, Estimate)]
    return {"theory": known} | ({"estimated_theory": estimated} if estimated else {})


def value_of(record: Json, name: str) -> Any:
    return record.get("percentiles", {}).get(name[1:], record.get(name))


def figure_text(record: Json, name: str, theory: bool = False) -> str:
    """A figure with the digits that the column's spread calls for; ~ marks an estimate."""
    value = value_of(record.get("theory", {}) if theory else record, name)
    asked = name[1:] in record.get("percentiles", ())
    if value is None:
        return "" if theory else "-"
    if name in ("n", "missing", "infinite", "distinct"):
        return count_text(value) + ("+" if name in record["estimated"] else "")
    if name == "interval":
        return " to ".join(number(end, 10 * record["standard_error"] or None) for end in value)
    if isinstance(value, float) and math.isnan(value):
        return "none"
    # Values that are all alike are shown in full.
    spread = (record["sd"] or (None if theory else 0.0)) if asked or name in PLACES else None
    text = value if isinstance(value, str) else number(value, spread)
    if name == "sd" and isinstance(record["min"], str):
        text += " days"
    if asked and not theory and (error := record.get("error_bounds", {}).get(name)):
        text += f" +-{_rounded_up(error)}"
    return f"~{text}" if not theory and name in record["estimated"] else text


def _rounded_up(error: float) -> str:
    """To two digits, and never less than it is."""
    return number(float(f"{error * 1.05:.2g}"))


def footnotes(tallies: list[Tally], records: list[Json], figures: Sequence[Figure]) -> list[str]:
    """Notes on what is estimated, rounded or left out."""
    notes = []
    estimates = (set(r["estimated"]) - {"distinct"} or "estimated_theory" in r for r in records)
    if any(estimates) or any(isinstance(figure.theory, Estimate) for figure in figures):
        notes.append("~ marks an estimate; counts are exact.")
    if any(set(r.get("error_bounds", ())) & set(percentile_names(r)) for r in records):
        notes.append("+- is the most that it can be off from the exact percentile of these rows.")
    if any(record.get("infinite") for record in records):
        notes.append("Infinite values are counted, but left out of the other figures.")
    if any(isinstance(tally, NumberTally) and tally.rounded for tally in tallies):
        notes.append("Integers past 2^53 were rounded to floats, except for min and max.")
    if full := [t.most for t in tallies if isinstance(t, LabelTally) and t.untracked]:
        notes.append(f"Only the first {full[0]:,} different labels are counted one by one.")
    return notes
