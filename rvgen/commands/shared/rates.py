"""The rate of Poisson arrivals: a number, a formula in t, or a table."""

import math
import numbers
import os
import re
from typing import TYPE_CHECKING

from rvgen.commands.shared import lists
from rvgen.commands.shared.options import option
from rvgen.commands.shared.scalars import as_typed, positive, real
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.options import ReadOptions

if TYPE_CHECKING:
    from rvgen.variates.processes.families.poisson import GivenRate

FILE_NAME = re.compile(r"\.(csv|tsv|txt|dat|jsonl?|xlsx|npy|parquet|arrow|gz)$", re.IGNORECASE)
FROM = option("The time to start at. Default: 0, or a table's first", "A", real)
PERIOD = option("Repeat a table of rates this often", "T", positive)


def rate_and_start(
    rate: lists.Data, start: float | None, until: float, period: float | None, reading: ReadOptions
) -> tuple["GivenRate", float]:
    if is_table(rate):
        return _rate_table(rate, start, until, period, reading)
    if period is not None:
        raise UsageError("--period repeats a table of rates. A formula can use mod(t, PERIOD)")
    return _rate_formula(as_typed(rate, "--rate"), start or 0.0), start or 0.0


def is_table(rate: lists.Data) -> bool:
    if not isinstance(rate, str):
        return not isinstance(rate, numbers.Real)
    if re.fullmatch(r"[\d.]+|t", rate):
        return False
    return rate == "-" or ";" in rate or os.path.exists(rate) or bool(FILE_NAME.search(rate))


def _rate_table(
    given: lists.Data, start: float | None, until: float, period: float | None, reading: ReadOptions
) -> tuple["GivenRate", float]:
    """The rate, and the time to start at."""
    from rvgen.variates.processes.rates.piecewise import Periodic, from_table, with_clock_times

    values, names, note = with_clock_times(*lists.matrix(given, "--rate", reading))
    if note:
        reading.warn(note)
    rate = from_table(values, names, period, [until] if start is None else [start, until])
    first = (rate.cycle if isinstance(rate, Periodic) else rate).edges[0]
    return rate, float(first) if start is None else start


def _rate_formula(text: str, start: float) -> "GivenRate":
    from rvgen.language.parse import parse_formula
    from rvgen.variates.processes.rates.piecewise import Piecewise

    try:
        formula = parse_formula(text, "t")
    except UsageError as error:
        raise UsageError(f"--rate must be a number, a formula in t or a file: {error}") from None
    if formula.constant is None:
        return formula
    if not 0 <= formula.constant < math.inf:
        raise UsageError(
            f"--rate must be finite and at least 0, not {format_number(formula.constant)}"
        )
    return Piecewise.flat(formula.constant, start)
