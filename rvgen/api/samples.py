"""`rvgen.sample` and `rvgen.stream`."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any

from rvgen.api.public import RUN_KEYWORDS, check_keywords, law_argument, public, run_call
from rvgen.api.rows import NotRows, as_columns, as_values, blocks, deliver
from rvgen.commands.shared import Call, Job, Number, wrong_type
from rvgen.commands.shared.laws import parameter_names
from rvgen.commands.shared.lists import Data
from rvgen.core import Array, Block, Model, UsageError, unknown
from rvgen.language import NAMES


@public
def sample(
    expression: str,
    n: Number | None = None,
    *,
    seed: Number | None = None,
    proposal: str | None = None,
    bound: Number | None = None,
    uniforms: Data = None,
    show_u: bool = False,
    now: str | date | None = None,
    **options: Any,
) -> Array | NotRows:
    """An array of `n` values (10 by default) of a distribution's name or an expression.

    `options` are the distribution's parameters, `low`, `high`, and the keywords that every
    generating function takes (`RunKeywords`), such as `method`, `engine` and `output`. With
    `show_u`, rejection gives a dict of columns, with a row for each trial.

    >>> rvgen.sample("poisson(100)", 4, seed=42).tolist()
    [106, 103, 93, 109]
    >>> rvgen.sample("uniform", low=0, high=10, uniforms=[0.25, 0.5]).tolist()
    [2.5, 5.0]
    """
    return deliver(*_job("sample", **locals()), _shaped)


@public
def stream(
    expression: str,
    n: Number | None = None,
    *,
    seed: Number | None = None,
    proposal: str | None = None,
    bound: Number | None = None,
    uniforms: Data = None,
    show_u: bool = False,
    now: str | date | None = None,
    **options: Any,
) -> Iterator[Array]:
    """The values of `sample` a block at a time, in constant memory; endless unless `n` is given.

    >>> sum(len(block) for block in rvgen.stream("normal", 1e5, sd=2))
    100000
    """
    n = math.inf if n is None else n
    _, job = _job("stream", **locals())
    if job.plan.output.path is not None or job.plan.report:
        raise UsageError("stream gives only arrays; for a file or a report use rvgen.sample")
    return (_shaped(job.model, block) for block in blocks(job))


def _shaped(model: Model, block: Block) -> Any:
    """The trials of rejection have empty cells, and so come as columns by name."""
    traced = len(model.columns) > 1 and model.columns[-1].nullable
    return (as_columns if traced else as_values)(model, block)


def _job(
    name: str, expression: str, n: Any, seed: Any, options: dict[str, Any], **own: Any
) -> tuple[Call, Job]:
    if not isinstance(expression, str):
        raise wrong_type(expression, "the distribution", 'a str such as "normal(0, 1)"')
    # In brackets, a constant such as pi is not taken for the name of a law.
    law = f"({expression})" if expression.lower() in NAMES else expression
    shared = RUN_KEYWORDS - {"weight"}  # one column has none, but categorical's file may
    run = {key: options.pop(key) for key in list(options) if key in shared} | {"seed": seed}
    if options:
        names = parameter_names(law, options)
        if "(" in law and (extra := [keyword for keyword in options if keyword not in names]):
            hint = "An expression takes its parameters inside its brackets."
            raise unknown("keyword", extra[0], [], hint)
        check_keywords((keyword.rstrip("_") for keyword in options), names, RUN_KEYWORDS, own)
    chosen = law_argument(law, options)
    call = run_call("sample", {"law": law, **options, **own, "n": n, "options": run}, name)
    call.given.pop("weight", None)
    return call, call.invoke(law=chosen)
