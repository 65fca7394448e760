"""`hist`, `summary`, `scatter` and `check`: reports on data.

`data` is a path or a list of `Path` objects, a list, an array, a pandas or Polars series or frame,
or a dict of columns. `column` picks columns by name, or by number from 1.
"""

from typing import Any, Unpack

from rvgen.api.arguments import law_parameters
from rvgen.api.data_columns import FileKeywords, Selection, as_paths, load, open_columns, selected
from rvgen.api.public import check_keywords, public, warn
from rvgen.api.result import Result
from rvgen.commands.check import Checker
from rvgen.commands.scatter import Scatter, plotted_columns
from rvgen.commands.shared.alpha import DEFAULT_ALPHA, parse_alpha
from rvgen.commands.shared.charts.chart_options import (
    ChartOptions,
    Ends,
    SummaryOptions,
    parse_scales,
)
from rvgen.commands.shared.charts.data_analysis import Choice, analyse_data
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.charts.picture_file import Picture
from rvgen.commands.shared.laws import build_law
from rvgen.commands.shared.lists import read_options
from rvgen.commands.shared.scalars import Path, text
from rvgen.files.readers.data_files import Data
from rvgen.files.readers.options import Need
from rvgen.reports.finding import Analysis


class HistKeywords(ChartOptions, FileKeywords, total=False):
    """The options of a chart, and of reading a file."""


class SummaryKeywords(SummaryOptions, FileKeywords, total=False):
    """The options of a summary, and of reading a file."""


@public
def hist(
    data: Any,
    column: Selection = None,
    *,
    weight: str | int | None = None,
    against: str | None = None,
    plot: Path | None = None,
    **options: Unpack[HistKeywords],
) -> Result:
    """A histogram of each column, as `rvgen hist` makes it. Print the result to see the bars.

    >>> result = rvgen.hist([0.5, 1.5, 1.7, 9.0, None], bins=2, range=(0, 2))
    >>> result.edges, result.counts, result.above, result.missing
    ([0.0, 1.0, 2.0], [1, 2], 1, 1)
    >>> trial = {"arm": ["a", "b", "a"], "took": ["0.4s", "900ms", "700ms"]}
    >>> result = rvgen.hist(trial, by="arm", edges=[0, 500, 1000])
    >>> result.unit, result.groups["a"]["counts"]
    ('ms', [1, 1])
    """
    check_keywords(options, HistKeywords.__annotations__)
    path = None if plot is None else text(plot, "--plot")
    request = Request(hist=True, summary=False, plot=path, json=True, chart=options)
    return _describe(request, data, column, weight, against, options)


@public
def summary(
    data: Any,
    column: Selection = None,
    *,
    weight: str | int | None = None,
    against: str | None = None,
    **options: Unpack[SummaryKeywords],
) -> Result:
    """The moments and quantiles of each column, and their correlations, as `rvgen summary`.

    >>> result = rvgen.summary([1.0, 2.0, 6.0], against="exp(rate=0.5)")
    >>> result.mean, result.median, result.theory["mean"]
    (3.0, 2.0, 2.0)
    >>> [column["kind"] for column in rvgen.summary({"x": [1, None], "y": ["a", "b"]}).columns]
    ['integer', 'text']
    """
    check_keywords(options, SummaryKeywords.__annotations__)
    chart = ChartOptions(percentiles=options.get("percentiles"), by=options.get("by"))
    request = Request(hist=False, summary=True, plot=None, json=True, chart=chart)
    return _describe(request, data, column, weight, against, options)


@public
def scatter(
    data: Any,
    column: Selection = None,
    *,
    range: Ends = None,
    y_range: Ends = None,
    log_x: bool = False,
    log_y: bool = False,
    plot: Path | None = None,
    **options: Unpack[FileKeywords],
) -> Result:
    """One column against another, or the trace of one, as `rvgen scatter`. Print it to see it.

    >>> result = rvgen.scatter({"age": [20, 30, 40], "pay": [1.0, 2.5, 2.0]})
    >>> result.x, result.y, result.rows
    ('age', 'pay', 3)
    """
    check_keywords(options, FileKeywords.__annotations__)
    scales = parse_scales(range, y_range, log_x, log_y)
    picture = None if plot is None else Picture(text(plot, "--plot"))
    rows = load(data, column, options, single=False)
    positions = plotted_columns(rows.columns, column is not None, warn)
    return _run(rows, Scatter(rows.columns, positions, scales, picture))


@public
def check(
    law: str,
    data: Any,
    /,
    column: str | int | None = None,
    *,
    alpha: float = DEFAULT_ALPHA,
    **options: Any,
) -> Result:
    """Test whether a column follows a law, as `rvgen check`. The result is false if it does not.

    `alpha` is the chance that true data fails. Other keywords are the law's parameters and the
    options for reading a file. A law's own alpha goes in its expression: `"stable(alpha=1.5)"`.

    >>> x = rvgen.sample("gamma(2)", 5000, seed=1)
    >>> rvgen.check("gamma(2)", x).passed, rvgen.check("gamma", x, shape=2.3).passed
    (True, False)
    """
    law, rate = text(law, "the law"), parse_alpha(alpha)
    given = {k: v for k, v in options.items() if k not in FileKeywords.__annotations__}
    checker = Checker(build_law(law, law_parameters(law, given), read_options(options, warn)), rate)
    rows = load(data, column, options, single=True, strict=True)
    checker.expect(rows.columns)
    return _run(rows, checker)


def _describe(
    request: Request,
    data: Any,
    column: Selection,
    weight: str | int | None,
    against: str | None,
    options: FileKeywords,
) -> Result:
    law = None if against is None else text(against, "--against")
    extract, counts = options.get("extract") is not None, None if weight is None else str(weight)
    choice = Choice(selected(column), counts, law, extract, len(as_paths(data)))

    def open_data(need: Need, dates: bool) -> Data:
        return open_columns(data, need, options, dates=dates, counted=counts == "1")

    return _run(*analyse_data(request, choice, open_data, warn))


def _run(data: Data, analysis: Analysis) -> Result:
    for block in data.blocks:
        analysis.update(block)
    return Result(analysis.finish())
