"""`fit`: from data to a law or a process."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from rvgen.api.data_columns import FileKeywords, load
from rvgen.api.public import check_keywords, public, warn
from rvgen.api.result import Result
from rvgen.commands.fit import Fitter
from rvgen.commands.shared.scalars import Path, text


@public
def fit(
    data: Any,
    column: str | int | None = None,
    *,
    law: str | Sequence[str] | None = None,
    fix: Mapping[str, Any] | str | Sequence[str] | None = None,
    process: str | None = None,
    expression: bool = False,
    plot: Path | None = None,
    **options: Unpack[FileKeywords],
) -> Result:
    """Fit laws to a column and rank them, as `rvgen fit`. `data` is as for `rvgen.hist`.

    With `expression=True`, `str()` of the result is the best expression alone.

    >>> result = rvgen.fit([1.5, 0.5, 4.0, 2.0], law="gamma", fix={"shape": 2})
    >>> result.expression, round(result.fits[0]["errors"]["rate"], 3)
    ('gamma(shape=2, rate=1)', 0.354)
    """
    check_keywords(options, FileKeywords.__annotations__)
    fitter = Fitter(
        law, fix, process, None if plot is None else text(plot, "--plot"), warn, expression
    )
    rows = load(data, column, options, single=True)
    file = os.fspath(data) if isinstance(data, str | os.PathLike) else None
    fitter.expect(rows.columns, file, None if column is None else str(column))
    for block in rows.blocks:
        fitter.update(block)
    return Result(fitter.finish())
