"""`hist`, `summary`, `scatter`, `check` and `fit`: reports on data.

`data` is a path or a list of `Path` objects, a list, an array, a pandas or Polars series or frame,
or a dict of columns. `column` picks columns by name, or by number from 1.
"""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Unpack

from rvgen.api.data_columns import FileKeywords, open_both, open_columns
from rvgen.api.public import call_of, law_argument, public
from rvgen.api.result import Result
from rvgen.commands.shared import DEFAULT_ALPHA, Ends, Path, Selection, text
from rvgen.commands.shared.charts.chart_options import BinOptions, ChartOptions, SummaryOptions
from rvgen.core import UsageError


class HistKeywords(ChartOptions, FileKeywords, total=False):
    """The options of a chart, and of reading a file."""


class SummaryKeywords(SummaryOptions, FileKeywords, total=False):
    """The options of a summary, and of reading a file."""


@public
def hist(
    data: Any,
    column: Selection = None,
    *,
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
    return _report("hist", locals(), HistKeywords)


@public
def summary(
    data: Any,
    column: Selection = None,
    *,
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
    return _report("summary", locals(), SummaryKeywords)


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
    **options: Unpack[SummaryKeywords],
) -> Result:
    """Columns against each other or over time, as `rvgen scatter`. Print the result to see it.

    >>> result = rvgen.scatter({"age": [20, 30, 40], "pay": [1.0, 2.5, 2.0]})
    >>> result.x, result.y, result.rows
    ('age', 'pay', 3)
    """
    return _report("scatter", locals(), SummaryKeywords)


@public
def check(
    law: str,
    data: Any,
    /,
    column: str | int | None = None,
    *,
    alpha: float = float(DEFAULT_ALPHA),
    **options: Any,
) -> Result:
    """Test whether a column follows a distribution, as `rvgen check`. The result is false if not.

    `alpha` is the chance that true data fails. Other keywords are the distribution's parameters and
    those for reading a file. Its own alpha goes in its expression: `"stable(alpha=1.5)"`.

    >>> x = rvgen.sample("gamma(2)", 5000, seed=1)
    >>> rvgen.check("gamma(2)", x).passed, rvgen.check("gamma", x, shape=2.3).passed
    (True, False)
    """
    reading = {key: options.pop(key) for key in FileKeywords.__annotations__ if key in options}
    chosen = law_argument(text(law, "the distribution"), options)
    arguments = {"data": data, "column": column, "alpha": alpha, "options": reading}
    return _report("check", arguments, FileKeywords, law=chosen)


@public
def fit(
    data: Any,
    column: str | int | None = None,
    *,
    law: str | Sequence[str] | None = None,
    fix: Mapping[str, Any] | str | Sequence[str] | None = None,
    process: str | None = None,
    weight: str | int | None = None,
    expression: bool = False,
    plot: Path | None = None,
    **options: Unpack[FileKeywords],
) -> Result:
    """Fit distributions to a column and rank them, as `rvgen fit`.

    With `expression=True`, `str()` of the result is the best expression alone.

    >>> result = rvgen.fit([1.5, 0.5, 4.0, 2.0], law="gamma", fix={"shape": 2})
    >>> result.expression, round(result.fits[0]["errors"]["rate"], 3)
    ('gamma(shape=2, rate=1)', 0.354)
    """
    return _report("fit", locals(), FileKeywords)


def compare_runs(before: Any, after: Any, options: dict[str, Any]) -> Result:
    keywords = {*BinOptions.__annotations__, *FileKeywords.__annotations__, "column", "plot"}
    call, paths = call_of("compare files", {"options": options}, keywords), (str, os.PathLike)
    if isinstance(before, paths) != isinstance(after, paths):
        raise UsageError("compare takes two paths, or else both samples in memory")
    if isinstance(before, paths):
        call.given["files"] = [os.fspath(before), os.fspath(after)]
    else:
        call.given["files"] = ["before", "after"]
        call.memory = partial(open_both, before, after, call.given)
    call.invoke()
    return Result(call.finding)


def _report(words: str, arguments: Mapping[str, Any], keywords: type, **ready: Any) -> Result:
    """A str is a path, but a list of str is a column of labels."""
    call, data = call_of(words, arguments, keywords.__annotations__), arguments["data"]
    paths = data if isinstance(data, list | tuple) else [data]
    if isinstance(data, str) or (paths and all(isinstance(x, os.PathLike) for x in paths)):
        call.given["files"] = [os.fspath(path) for path in paths]
    else:
        call.memory = partial(open_columns, data, call.given)
    call.invoke(**ready)
    return Result(call.finding)
