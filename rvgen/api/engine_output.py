"""`rvgen.lcg` and `rvgen.bits`."""

from typing import Unpack

from rvgen.api.arguments import RunKeywords, plan_call
from rvgen.api.public import public
from rvgen.api.rows import NotRows, as_values, deliver
from rvgen.commands.shared import engine_output
from rvgen.commands.shared.scalars import Number
from rvgen.core.blocks import Array
from rvgen.core.errors import UsageError


@public
def lcg(
    n: Number | None = None,
    *,
    a: Number | None = None,
    c: Number | None = None,
    m: Number | None = None,
    preset: str | None = None,
    unit: bool = False,
    analyze: bool = False,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """The states of a linear congruential generator, from X_1; `seed` is X_0.

    With `analyze` it gives the period, the Hull-Dobell conditions and the spectral test instead.

    >>> rvgen.lcg(4, a=7, c=7, m=10, seed=7).tolist()
    [6, 9, 0, 7]
    >>> rvgen.lcg(a=7, c=7, m=10, seed=7, analyze=True).period
    4
    """
    plan = plan_call("lcg", locals())
    engine = engine_output.chosen_lcg(plan, a, c, m, preset)
    if not analyze:
        return deliver(engine_output.lcg(plan, engine, unit=unit), as_values)
    from rvgen.api.result import Result
    from rvgen.commands.lcg import lcg_report
    from rvgen.variates.engines.lcg_analysis import analyse

    if unit or n is not None or plan.skip or plan.shard or plan.report or plan.output.path:
        raise UsageError("analyze makes no states, so it takes only the generator and seed")
    return Result(lcg_report(analyse(engine.lcg, plan.seed_for(engine))))


@public
def bits(n: Number | None = None, **options: Unpack[RunKeywords]) -> Array | NotRows:
    """An engine's raw words, of 64 or 32 bits.

    >>> rvgen.bits(3, seed=1).dtype
    dtype('uint64')
    """
    return deliver(engine_output.bits(plan_call("bits", locals())), as_values)
