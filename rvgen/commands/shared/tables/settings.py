"""What one table and related tables settle alike: --scale, and the time that now() gives."""

from collections.abc import Collection
from datetime import datetime
from typing import TYPE_CHECKING

from rvgen.commands.shared import Output, RunPlan
from rvgen.core import NoEffect, UsageError
from rvgen.tables import Plan, parse_now

if TYPE_CHECKING:
    from rvgen.files.readers.own_rows import Use


def scaled(rows: int, scale: float | None) -> int:
    """The nearest number of rows. A table that has some keeps at least one."""
    if scale is None:
        return rows
    from fractions import Fraction

    return max(round(rows * Fraction(repr(scale))), min(rows, 1))


def passed_on_as(plan: RunPlan, prints: bool) -> "Use":
    """How to read the columns of an input that are only passed on. Python `prints` no rows."""
    from rvgen.files.readers.own_rows import Use

    if plan.output.parts:
        raise UsageError("a part folder records the seed, which a run with an input keeps secret")
    traits = plan.output.format().traits
    if plan.output.path is None and (plan.report or not prints):
        return Use.TYPED
    if traits.dialects or not traits.text:
        return Use.TYPED
    return Use.JSON if "--nest" in traits.options else Use.TEXT


def settled_now(output: Output, now: datetime | None) -> datetime | None:
    """The time with which a folder of parts was begun, or else `now`."""
    if not (recorded := (output.earlier_run() or {}).get("rvgen.now")):
        return now
    begun = parse_now(recorded, "the folder's now")
    if now not in (None, begun):
        cure = "use that, or a new folder"
        raise UsageError(f"{output.path} was begun with --now {recorded}: {cure}")
    return begun


def with_now(
    plan: RunPlan, tables: Collection[Plan], fixed: datetime | None, typed: bool, seeded: bool
) -> tuple[RunPlan, tuple[str, ...]]:
    """The plan with a record of the time that the tables used, and any warning about it."""
    used = next((table.now for table in tables if table.now), None)
    for form in (table.unsaid_by for table in tables):
        if form and seeded and fixed is None:
            raise UsageError(
                f"{form} counts from the present time, so the seed alone does not fix its values; "
                "give --now too, as in --now 2026-01-01"
            )
    if used is None:
        return plan, (NoEffect.of("--now", "no column uses now() or today()"),) if typed else ()
    plan = plan._replace(record=plan.record._replace(now=f"{used.isoformat()}Z"))
    if fixed is None and plan.shard and not plan.output.parts:
        raise UsageError("each shard would have a now() of its own: give them all the same --now")
    return plan, ()
