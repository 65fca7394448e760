"""`rvgen.process`."""

from typing import Any

from rvgen.api.arguments import RUN_KEYWORDS, run_call
from rvgen.api.public import check_keywords, keyword_of, public
from rvgen.api.rows import Columns, NotRows, as_columns, deliver
from rvgen.commands.registry import COMMANDS, subcommands, work_of
from rvgen.commands.shared.options import options_of
from rvgen.commands.shared.run_options import RUN_OPTIONS
from rvgen.commands.shared.scalars import Number, text
from rvgen.core.errors import unknown

_SHARED = {*RUN_OPTIONS, *RUN_KEYWORDS}


@public
def process(name: str, n: Number | None = None, **options: Any) -> Columns | NotRows:
    """A dict of the columns of `rvgen process NAME`.

    `options` are the process's own flags, with `from_` for `--from`, and the `RunKeywords`.

    >>> list(rvgen.process("arma", ar=[0.7], n=5, seed=1))
    ['t', 'x']
    >>> rvgen.process("markov", 3, matrix=[[0, 1], [1, 0]], states=["on", "off"])["state"].tolist()
    ['on', 'off', 'on']
    """
    words = f"process {text(name, 'the process').lower()}"
    if words not in COMMANDS:
        raise unknown("process", name, subcommands("process"))
    given = {keyword_of(f"--{key}"): value for key, value in options.items() if value is not None}
    own = [key for key in options_of(work_of(words)) if key not in _SHARED]
    check_keywords(given, own, RUN_KEYWORDS)
    arguments = {"name": name, **{key: given.pop(key) for key in own if key in given}, "n": n}
    call = run_call(words, {**arguments, "options": given}, "process")
    return deliver(call, call.invoke(), as_columns)
