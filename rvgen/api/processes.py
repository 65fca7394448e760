"""`rvgen.process`."""

import inspect
from collections.abc import Callable
from typing import Any

from rvgen.api.arguments import RUN_KEYWORDS, plan_call
from rvgen.api.public import check_keywords, keyword_of, public
from rvgen.api.rows import Columns, NotRows, as_columns, deliver
from rvgen.commands.processes import arrivals, chains, diffusions, series
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.scalars import Number, text
from rvgen.core.errors import UsageError, unknown

PROCESSES: dict[str, Callable[..., Job]] = {
    name: builder
    for family in (chains, arrivals, series, diffusions)
    for name, builder in vars(family).items()
    if inspect.isfunction(builder) and hasattr(builder, "methods")
}


@public
def process(name: str, n: Number | None = None, **options: Any) -> Columns | NotRows:
    """A dict of the columns of `rvgen process NAME`.

    `options` are the process's own flags, with `from_` for `--from`, and the `RunKeywords`.

    >>> list(rvgen.process("arma", ar=[0.7], n=5, seed=1))
    ['t', 'x']
    >>> rvgen.process("markov", 3, matrix=[[0, 1], [1, 0]], states=["on", "off"])["state"].tolist()
    ['on', 'off', 'on']
    """
    builder = PROCESSES.get(text(name, "the process").lower())
    if builder is None:
        raise unknown("process", name, PROCESSES)
    _, *parameters = inspect.signature(builder).parameters.values()
    given = {keyword_of(f"--{key}"): value for key, value in options.items() if value is not None}
    check_keywords(given, [*(each.name for each in parameters), *RUN_KEYWORDS])
    own = {each.name: given.pop(each.name) for each in parameters if each.name in given}
    for each in parameters:
        if each.default is each.empty and each.name not in own:
            raise UsageError(f"{name} needs {each.name}")
    plan = plan_call("process", {"name": name, **own, "n": n, "options": given})
    return deliver(builder(plan, **own), as_columns)
