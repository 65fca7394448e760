"""`rvgen.lcg` and `rvgen.bits`."""

from typing import Unpack

from rvgen.api.public import RunKeywords, public, run_call
from rvgen.api.rows import NotRows, as_values, deliver, draw
from rvgen.commands.shared import Number
from rvgen.core import Array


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
    call = run_call("lcg", locals())
    if job := call.invoke():
        return deliver(call, job, as_values)
    from rvgen.api.result import Result

    return Result(call.finding)


@public
def bits(n: Number | None = None, **options: Unpack[RunKeywords]) -> Array | NotRows:
    """An engine's raw words, of 64 or 32 bits.

    >>> rvgen.bits(3, seed=1).dtype
    dtype('uint64')
    """
    return draw("bits", locals(), as_values)
