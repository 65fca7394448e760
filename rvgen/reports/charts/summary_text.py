"""Summaries as text: figures by column, labels by share, correlations, and a model's own."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.theory import Figure
from rvgen.reports.charts.histogram import Bar
from rvgen.reports.number_format import number, percentage
from rvgen.reports.screen_text import Screen
from rvgen.reports.statistics.figures import PLACES, Json, figure_text, with_percentiles
from rvgen.reports.statistics.intervals import share_error, share_interval

OF_MEAN = {"standard_error": "se of mean", "interval": "95% CI of mean"}
COUNTS = ("n", "missing", "infinite")
ORDER = (*COUNTS, "mean", *OF_MEAN, "sd", "variance", "skewness", "kurtosis", *PLACES[1:])
BRIEF = (*COUNTS, "mean", "standard_error", "sd", "min", "p25", "median", "p75", "max")
MAX_MATRIX = 12  # columns; of more, only the strongest pairs are listed
STRONGEST = 10


def _shown(names: Sequence[str], records: Sequence[Json]) -> list[str]:
    rare = any(record.get("infinite") for record in records)
    known = [name for name in names if any(name in record for record in records)]
    return with_percentiles([name for name in known if rare or name != "infinite"], records[0])


def draw_column(title: str, records: Mapping[str, Json], screen: Screen) -> list[str]:
    """One column, a figure to a line: for the sample or for each group, and then in theory."""
    sides = [(name, record, False) for name, record in records.items()]
    sides += [("theory", record, True) for _, record, _ in sides[:1] if "theory" in record]
    rows = [
        [OF_MEAN.get(name, name), *(figure_text(record, name, side) for _, record, side in sides)]
        for name in _shown(ORDER, list(records.values()))
    ]
    return screen.table([[title, *(name for name, _, _ in sides)], *rows])


def draw_columns(
    title: str, named: Sequence[tuple[str, Json]], screen: Screen, figures: Sequence[str] = BRIEF
) -> list[str]:
    """A column or a group to a line, and its theory under it."""
    if not (records := [record for _, record in named]):
        return []
    # Counts that all the columns share are given once, to leave room for the rest.
    alike = [n for n in ("n", "missing") if all(r[n] == records[0][n] for r in records)]
    names = [name for name in _shown(figures, records) if name not in alike]
    rows = [[title, *(name.replace("standard_error", "se") for name in names)]]
    for label, record in named:
        rows.append([label, *(figure_text(record, name) for name in names)])
        if "theory" in record:
            rows.append(["  theory", *(figure_text(record, name, True) for name in names)])
    if isinstance(records[0].get("min"), str):
        # Dates are long, and fit better with a figure to a line.
        rows = [list(row) for row in zip(*rows, strict=True)]
    counts = (f"{name} {figure_text(records[0], name)}" for name in alike)
    return [*screen.table(rows), *screen.flow(counts)]


def draw_labels(record: Json, bars: Sequence[Bar], screen: Screen) -> list[str]:
    n = record["n"] or math.nan
    table = {
        "count": [f"{bar.size:,}" for bar in bars],
        "share": [_fixed(bar.size / n) for bar in bars],
    }
    if "intervals" in record:
        table["se"] = [_fixed(share_error(bar.size / n, n)) for bar in bars]
        intervals = (share_interval(bar.size / n, n) for bar in bars)
        table["95% CI"] = [" to ".join(map(_fixed, ends)) for ends in intervals]
    if any(bar.expected is not None for bar in bars):
        table["theory"] = [_fixed((bar.expected or 0.0) / n) for bar in bars]
    rows = zip((bar.label for bar in bars), *table.values(), strict=True)
    figures = (f"{name} {figure_text(record, name)}" for name in ("n", "distinct", "missing"))
    return [*screen.table([[record["name"], *table], *rows]), *screen.flow(figures)]


def draw_label_groups(
    title: str, charts: Mapping[str, tuple[Json, list[Bar]]], screen: Screen
) -> list[str]:
    """A label to a line, with its count in each group and its share of the group."""
    columns = [[title, *(bar.label for bar in next(iter(charts.values()))[1]), "n", "missing"]]
    for name, (record, bars) in charts.items():
        cells = (f"{bar.size:,} {percentage(bar.size / (record['n'] or 1)):>6}" for bar in bars)
        columns.append([name, *cells, f"{record['n']:,}", f"{record['missing']:,}"])
    return screen.table(list(zip(*columns, strict=True)))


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
    rows = [
        [f.name, number(f.sample), "" if f.theory is None else number(f.theory)] for f in figures
    ]
    return screen.table([["", "sample", "theory"], *rows], name_share=2 / 3)
