"""What `--pace` and `--speed` ask for, checked against the model and the output."""

import math
import re

from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive
from rvgen.core.blocks import TIMES, Column, Kind
from rvgen.core.errors import UsageError, unknown
from rvgen.core.model import Model
from rvgen.files.streaming.pace import Pace

UNIT_SECONDS = {
    "ms": 0.001,
    **dict.fromkeys(("s", "sec", "second"), 1.0),
    **dict.fromkeys(("m", "min", "minute"), 60.0),
    **dict.fromkeys(("h", "hour"), 3600.0),
    **dict.fromkeys(("d", "day"), 86400.0),
}


def plan_pace(plan: RunPlan, model: Model) -> Pace:
    if plan.pace is None:
        raise UsageError("--speed is for replaying a time column: name it with --pace")
    if plan.output.parts is not None:
        raise UsageError("--pace lets out one stream of rows, so it does not go with --parts")
    if not (form := plan.output.format()).traits.streams:
        raise UsageError(f"{form.name} is read only when whole, so --pace needs text or bin")
    names = [column.name for column in model.columns]
    if plan.pace in names:
        position = names.index(plan.pace)
        pace = Pace(_unit_seconds(model.columns[position]) / (plan.speed or 1), position)
    elif rate := re.fullmatch(r"(.+)/\s*([\d.]*)\s*([a-zA-Z]+)", plan.pace.strip()):
        if plan.speed is not None:
            raise UsageError("--speed is for replaying a time column; change the rate itself")
        rows, units, unit = rate.groups()
        if unit not in UNIT_SECONDS:
            raise unknown("unit in --pace", unit, UNIT_SECONDS)
        seconds = positive(units or 1, "the time in --pace") * UNIT_SECONDS[unit]
        pace = Pace(seconds / positive(rows, "the rate in --pace"))
    else:
        hint = f"Give a rate such as 50/s or 10/min, or a column: {', '.join(names[:20])}."
        raise unknown("column in --pace", plan.pace, names, hint)
    if not math.isfinite(pace.seconds):
        raise UsageError(f"--pace {plan.pace} is so slow that no second row would ever come")
    return pace


def _unit_seconds(column: Column) -> float:
    """The seconds in one unit of the column's array. A plain number counts seconds."""
    if column.kind.numeric or column.kind is Kind.DECIMAL:
        return 10.0**-column.type.scale
    if column.kind in TIMES:
        return 1e-6 if column.kind is Kind.TIMESTAMP else UNIT_SECONDS["day"]
    raise UsageError(
        f"--pace needs seconds, dates or timestamps, but {column.name} is a {column.kind.value}"
    )
