"""`rvgen compare BEFORE AFTER`."""

import math
from collections.abc import Sequence

from rvgen.commands.shared.charts.chart_options import PLOT, BinOptions, ChartOptions, charted
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.intake import INTAKE, DataAnalysis, Intake, column_to
from rvgen.core import UsageError
from rvgen.files.readers.data_files import FILE
from rvgen.reports import Json, Screen, exact_text, number, paragraphs, share_of
from rvgen.reports.report import Report
from rvgen.reports.statistics import differences
from rvgen.reports.statistics.figures import figure_text
from rvgen.reports.statistics.intervals import correlation_time
from rvgen.reports.statistics.tallies import NumberTally


def compare_files(
    intake: Intake = INTAKE,
    column: Sequence[str] = column_to("compare"),
    chart: ChartOptions = charted(BinOptions),
    plot: str | None = PLOT,
) -> None:
    """Set two files side by side, and say how much the second differs from the first.

    It draws their histograms on one scale, and gives after minus before for the mean, the median
    and any --percentiles, each with a 95% interval. The word `files` may be left out.

    Examples:
      rvgen compare before.txt after.txt --percentiles 99
      rvgen compare old.csv new.csv --column ms --log-x --plot both.png
    """
    if len(intake.files) != 2 or intake.files[0] == intake.files[1]:
        raise UsageError("compare takes two different files, BEFORE and AFTER, or a distribution")
    request = Request(chart | {"by": FILE}, hist=True, plot=plot, json=True)
    picked = intake.pick(column, request.chart)
    columns = picked.data.columns
    numeric = [position for position in picked.shown if columns[position].kind.numeric]
    if len(numeric) != 1 or (column and picked.shown[1:]):
        names = ", ".join(columns[position].name for position in (numeric or picked.shown)[:20])
        raise UsageError(f"compare takes one column of numbers; pick it with --column from {names}")
    comparison = Comparison(request, picked._replace(shown=numeric), intake.call.warn)
    intake.report(picked.data, comparison)


class Comparison(DataAnalysis):
    def _differences(self, report: Report) -> Json:
        samples, related = [], dict[str, int]()
        for name, group in report.groups.items():
            [(position, tally)] = group.stats.tallies.items()
            if isinstance(tally, NumberTally) and (n := tally.sketch.groups.n) > 1:
                time = correlation_time(group.stats.first_rows, position, labelled=False) or 1
                samples.append(differences.Sample(tally.sketch, max(2, n / time)))
                related |= {name: round(samples[-1].size)} if time > 1 else {}
        if len(samples) < 2:
            raise UsageError("compare needs at least two finite values in each file")
        before, after = samples
        shares = {"median": 0.5}
        shares |= {f"p{exact_text(x)}": share_of(x) for x in self.contents.percentiles}
        found = {"mean": differences.of_means(before, after)}
        found |= {name: differences.of_quantiles(before, after, x) for name, x in shares.items()}
        return {"differences": found, **differences.of_cdfs(before, after), "effective_n": related}

    def document(self, report: Report) -> Json:
        return report.document() | self._differences(report)

    def lines(self, report: Report, screen: Screen) -> list[str]:
        found = self._differences(report)
        records = [record for _, record in report.group_records(0)]
        rows, notes = [["", *report.groups, "difference", "95% CI"]], []
        for name in ("n", "missing"):
            rows.append([name, *(figure_text(record, name) for record in records), "", ""])
        for name, each in found["differences"].items():
            if name == "median" and "p50" in found["differences"]:
                continue
            value, low, high = each.values()
            if not math.isfinite(width := high - low):
                notes.append(f"There are too few values for a whole interval for {name}.")
            text, *ends = (number(x, 10 * width or None) for x in (value, low, high))
            sides = (figure_text(record, name) for record in records)
            rows.append([name, *sides, f"+{text}" if value > 0 else text, " to ".join(ends)])
        for name, size in found["effective_n"].items():
            notes.append(f"Neighbouring rows of {name} are related, so they count as {size:,}.")
        p = "< 1e-300" if found["p_value"] < 1e-300 else f"{found['p_value']:.2g}"
        test = screen.flow(["Kolmogorov-Smirnov:", f"distance {found['distance']:.3g}", f"p {p}"])
        ending = [*screen.table(rows), *test, *screen.note(" ".join(notes))]
        report.contents = report.contents._replace(figures=False)
        charts = super().lines(report, screen._replace(height=screen.height - len(ending) - 1))
        return paragraphs([charts, ending])
