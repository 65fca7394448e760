"""Summaries as text: figures by column, labels by share, correlations, and a model's own."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from rvgen.core import Figure, Floats
from rvgen.reports import GAP, Json, Screen, count_text, number, percentage, width_of
from rvgen.reports.charts.histogram import Bar, Chart
from rvgen.reports.statistics.figures import PLACES, figure_text, percentile_names, with_percentiles
from rvgen.reports.statistics.intervals import share_error, share_interval

OF_MEAN = {"standard_error": "se of mean", "interval": "95% CI of mean"}
COUNTS = ("n", "missing", "infinite")
ORDER = (*COUNTS, "mean", *OF_MEAN, "sd", "variance", "skewness", "kurtosis", *PLACES[1:])
BRIEF = (*COUNTS, "mean", "standard_error", "sd", "min", "p25", "median", "p75", "max")
# What a line for each group leaves out, in turn, until it fits.
SPARED = ("p25", "p75", "standard_error", "min", "sd", "max")
MAX_MATRIX = 12  # columns; of more, only the strongest pairs are listed
STRONGEST = 10
Named = Sequence[tuple[str, Json]]  # records, each after its name


def _shown(names: Sequence[str], records: Sequence[Json]) -> list[str]:
    rare = any(record.get("infinite") for record in records)
    known = [name for name in names if any(name in record for record in records)]
    return with_percentiles([name for name in known if rare or name != "infinite"], records[0])


def draw_column(title: str, record: Json, screen: Screen) -> list[str]:
    """One column, a figure to a line: for the sample, and in theory."""
    sides = ["sample", "theory"] if "theory" in record else ["sample"]
    rows = [[title, *sides]]
    for name in _shown(ORDER, [record]):
        cells = (figure_text(record, name, side == "theory") for side in sides)
        rows.append([OF_MEAN.get(name, name), *cells])
    return screen.table(rows)


def draw_columns(
    title: str, named: Named, screen: Screen, figures: Sequence[str] = BRIEF, groups: bool = False
) -> list[str]:
    """A column or a group to a line, and its theory under it."""
    if not (records := [record for _, record in named]):
        return []
    # Counts that all the columns share are given once, to leave room for the rest.
    alike = [n for n in ("n", "missing") if all(r[n] == records[0][n] for r in records)]
    lines = []
    for label, record in named:
        lines.append((label, record, False))
        if "theory" in record:
            lines.append(("  theory", record, True))
    table = {"": [title, *(label for label, _, _ in lines)]}
    for name in (name for name in _shown(figures, records) if name not in alike):
        cells = (figure_text(record, name, theory) for _, record, theory in lines)
        table[name] = [name.replace("standard_error", "se"), *cells]
    widths = {name: max(map(width_of, cells)) + len(GAP) for name, cells in table.items()}
    for name in SPARED if groups else ():
        too_wide = sum(map(widths.__getitem__, table)) - len(GAP) > screen.width
        if too_wide and name not in percentile_names(records[0]):
            table.pop(name, None)
    # Dates are long, and fit better with a figure to a line.
    turned = isinstance(records[0].get("min"), str) and not groups
    rows = list(table.values() if turned else zip(*table.values(), strict=True))
    counts = (f"{name} {figure_text(records[0], name)}" for name in alike)
    return [*screen.table(rows, 1 / 2 if groups else 1 / 3), *screen.flow(counts)]


def draw_labels(record: Json, bars: Sequence[Bar], screen: Screen) -> list[str]:
    n = record["n"] or math.nan
    table = {"count": [count_text(bar.size) for bar in bars]}
    table["share"] = [_fixed(bar.size / n) for bar in bars]
    if "intervals" in record:
        table["se"] = [_fixed(share_error(bar.size / n, n)) for bar in bars]
        intervals = (share_interval(bar.size / n, n) for bar in bars)
        table["95% CI"] = [" to ".join(map(_fixed, ends)) for ends in intervals]
    if any(bar.expected is not None for bar in bars):
        table["theory"] = [_fixed((bar.expected or 0.0) / n) for bar in bars]
    rows = zip((bar.label for bar in bars), *table.values(), strict=True)
    figures = (f"{name} {figure_text(record, name)}" for name in ("n", "distinct", "missing"))
    return [*screen.table([[record["name"], *table], *rows]), *screen.flow(figures)]


def draw_label_groups(title: str, charts: Mapping[str, Chart], screen: Screen) -> list[str]:
    """A group to a line, with each label's count and its share of the group."""
    labels = (screen.label(bar.label, 24) for bar in next(iter(charts.values()))[1])
    rows = [[title, *labels, "n", "missing"]]
    for name, (record, bars) in charts.items():
        cells = (f"{count_text(x.size)} {percentage(x.size / (record['n'] or 1)):>6}" for x in bars)
        rows.append([name, *cells, figure_text(record, "n"), figure_text(record, "missing")])
    return screen.table(rows, 1 / 2)


def _fixed(value: float, decimals: int = 4) -> str:
    return "-" if math.isnan(value) else f"{round(value, decimals) + 0:.{decimals}f}"


def draw_correlations(
    names: Sequence[str], sample: Floats, theory: Floats | None, screen: Screen
) -> list[str]:
    if len(names) <= MAX_MATRIX:
        rows = [["correlation", *(screen.label(name, 12) for name in names)]]
        for place, name in enumerate(names):
            rows.append([name, *(_fixed(value, 3) for value in sample[place])])
            if theory is not None:
                rows.append(["  theory", *(_fixed(value, 3) for value in theory[place])])
        return screen.table(rows)
    first, second = np.triu_indices(len(names), 1)
    order = np.argsort(-np.abs(sample[first, second]), kind="stable")[:STRONGEST]
    sides = [sample] if theory is None else [sample, theory]
    rows = [["strongest pairs", *("correlation", "theory")[: len(sides)]]]
    for i, j in zip(first[order], second[order], strict=True):
        rows.append([f"{names[i]}, {names[j]}", *(_fixed(side[i, j], 3) for side in sides)])
    return screen.table(rows)


def draw_figures(figures: Sequence[Figure], screen: Screen) -> list[str]:
    if not figures:
        return []
    rows = [[name, number(x), "" if known is None else number(known)] for name, x, known in figures]
    return screen.table([["", "sample", "theory"], *rows], name_share=2 / 3)
