"""`rvgen.table`."""

import hashlib
import os
import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from rvgen.api.public import RUN_KEYWORDS, RunKeywords, public, run_call, warn
from rvgen.api.rows import Columns, NotRows, as_columns, as_records, deliver
from rvgen.commands.shared import RUN_OPTIONS, Call, Job, read_options
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.scalars import Number, Path, text, wrong_type
from rvgen.commands.shared.tables.look_choices import Choices
from rvgen.core import UsageError
from rvgen.files.readers import ReadOptions
from rvgen.language import NAMES
from rvgen.language.syntax.parser import parse

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.related import Jobs

_NEVER_COLUMNS = ("method", "engine", "skip", "jobs", "where_")
_SWITCHES = ("nearest", "joint", "last", "records")
_VALUES = ("now", "scale", "like", "input", "paths", "where_")


@public
def table(
    columns: Mapping[str, str] | None = None,
    n: Number | None = None,
    *,
    seed: Number | None = None,
    corr: Data = None,
    copula: str | None = None,
    df: Number | None = None,
    hide: Iterable[str] = (),
    spec: Path | Mapping[str, Any] | None = None,
    **options: Any,
) -> Columns | NotRows:
    """A dict of the columns of `rvgen table`, ready for `pandas.DataFrame` or `polars.DataFrame`.

    A column is an array, or a list with None in the gaps if it may have missing values. `corr`
    maps pairs of names to Spearman's rho, or is a matrix. Arguments override the `spec`, which
    is a path, TOML text or a dict. `records=True` gives a dict of plain values for each row.

    `input` is a file of data or a data frame to start from, and `like` one to imitate, with `keep`
    and `mask`. The other `options` are `paths`, `last`, `where_`, `nearest`, `joint`, `now`,
    `scale`, the `RunKeywords`, and more columns. A keyword that is given an expression is a column,
    so `output="normal()"` is one and `output="a.csv"` is a file. Of a spec with related tables,
    `table` names the one to give.

    >>> rvgen.table(id="row()", twice="2 * id", n=3)["twice"].tolist()
    [2, 4, 6]
    """
    if not isinstance(columns, Mapping | None):
        raise wrong_type(columns, "columns", "a dict of names and expressions")
    texts, (written, recorded) = dict(columns or {}), _spec(spec)
    # Without `like`, keep and mask are columns like any other.
    picks = ("keep", "mask") if options.get("like") is not None else ()
    drawn = [key for key in picks if isinstance(options.get(key), str) and "(" in options[key]]
    choices = {key: options.pop(key) for key in picks if key in options and key not in drawn}
    texts |= {name: options.pop(name) for name in _column_keywords(options, texts, written)}
    for name, each in texts.items():
        if not (isinstance(name, str) and isinstance(each, str)):
            raise UsageError(f"the column {name!r} must be an expression in a str, not {each!r}")
    records = options.pop("records", False)
    own = {name: options.pop(name) for name in (*_SWITCHES, *_VALUES) if name in options}
    hide = [hide] if isinstance(hide, str) else list(hide)
    own |= {"corr": corr, "copula": copula, "df": df, "hide": hide, "spec": recorded}
    arguments = {"columns": texts, **own, "n": n, "options": {**options, "seed": seed}}
    call = run_call("table", arguments)
    ready: dict[str, Any] = {"columns": texts, "hide": hide, "spec": written}
    if not isinstance(own.get("input"), str | os.PathLike | None):
        from rvgen.api.data_columns import as_table, open_columns

        call.memory = partial(open_columns, own["input"], call.given)
        ready["input"] = as_table(own["input"])
    like = own.get("like")
    if like is not None and (choices or not isinstance(like, str | os.PathLike)):
        from rvgen.api.specs import source_of
        from rvgen.commands.shared.tables.lookalike import look_alike

        reading = read_options(call.given, warn)
        picked = Choices(choices.get("keep"), choices.get("mask"))
        ready["like"] = copy = look_alike(source_of(like, call), reading, picked)
        # The spec tells one run from another, and holds none of the real rows.
        call.record = run_call("table", {**arguments, "like": _digest(copy.text)}).record
    return _delivered(call, call.invoke(**ready), records)


@public
def database(
    spec: Path | Mapping[str, Any],
    n: Number | None = None,
    *,
    scale: Number | None = None,
    now: str | date | None = None,
    records: bool = False,
    **options: Unpack[RunKeywords],
) -> dict[str, Columns] | NotRows:
    """The related tables of a spec by name, each as `table` gives it.

    `n` sets the rows of the tables without a parent, and `scale` multiplies them. With `output`,
    a folder or a database, the tables are written there.

    >>> spec = '''
    ...     tables.users = { rows = 2, key = "id", columns.id = "row()" }
    ...     tables.posts = { per = "users", rows = 2, columns.user = "users.id" }'''
    >>> rvgen.database(spec)["posts"]["user"].tolist()
    [1, 1, 2, 2]
    """
    written, recorded = _spec(spec)
    arguments = {"spec": recorded, "scale": scale, "now": now, "n": n}
    call = run_call("table", {**arguments, "options": options}, "database")
    in_memory = "output" not in call.given
    job = call.invoke(in_memory=in_memory, spec=written)
    if in_memory and isinstance(job, Job) and not job.plan.report:
        raise UsageError("database gives the tables of a spec by name; for one, use rvgen.table")
    return _delivered(call, job, records, in_memory)


def _spec(given: object) -> tuple[Any, object]:
    """A path or a dict; and what stands for it in a file's record, which shows no hidden column."""
    # A str is TOML if it has a line break, or sets a key and is no file's name.
    is_toml = isinstance(given, str) and re.match(r"""[\w." ]+=\s*[{"']|.*\n""", given)
    if is_toml and not os.path.exists(is_toml.string):
        from rvgen.tables.spec import parse_spec

        given = parse_spec(is_toml.string)
    if isinstance(given, Mapping):
        return given, _digest(repr(given))
    return None if given is None else text(given, "--spec"), given


def _digest(text: str) -> str:
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"


def _delivered(call: Call, job: "Job | Jobs", records: object, in_memory: bool = False) -> Any:
    if not isinstance(records, bool | None):
        raise wrong_type(records, "records", "True or False")
    if records and ("output" in call.given or (isinstance(job, Job) and job.plan.report)):
        raise UsageError("records=True gives the rows themselves, and so no file and no report")
    shape = as_records if records else as_columns
    if isinstance(job, Job):
        return deliver(call, job, shape)
    if in_memory:
        return {name: deliver(call, each, shape) for name, each in job.each.items()}
    job.run(call)
    return None


def _column_keywords(options: Mapping[str, Any], named: Iterable[str], spec: Any) -> list[str]:
    """The keywords that are columns. One that is named as an option is judged by its value."""
    plain = [name for name in options if name not in (*RUN_KEYWORDS, *_SWITCHES, *_VALUES)]
    # These are common names of columns, and options only where a report can use them.
    reports = any(options.get(name) for name in ("hist", "summary", "plot", "percentiles"))
    weighs = spec is not None or str(options.get("weight")) in {*named, *options}
    usable = {"weight": reports and weighs, "every": reports and "by" in options}
    plain += [name for name in usable if name in options and not usable[name]]
    settled = (*plain, *usable, *_NEVER_COLUMNS)
    doubtful = {k: x for k, x in options.items() if isinstance(x, str) and k not in settled}
    names = {*named, *options}
    if doubtful and spec is not None:
        from rvgen.tables.spec import read_spec

        names |= set(getattr(read_spec(spec, ReadOptions()), "columns", ()))
    switches = {*_SWITCHES, *(name for name, each in RUN_OPTIONS.items() if each.default is False)}
    found = {k for k, v in doubtful.items() if k in switches or _is_expression(v, names - {k})}
    if re.fullmatch(r"\d+/\d+", doubtful.get("shard", "")):
        found.discard("shard")
    if re.fullmatch(r"\d{4}-\d\d-\d\d", doubtful.get("now", "")):
        found.discard("now")
    found -= {name for name in ("like", "input") if os.path.isfile(doubtful.get(name, ""))}
    if any(options.get(name) is True for name in ("hist", "summary")):
        found -= {x for x in ("by", "percentiles", "bin_width") if "(" not in doubtful.get(x, "")}
    if options.get("output") is not None and "output" not in found:
        # These would be constant columns, were they not text for the file.
        found -= {name for name in ("na", "inf") if "(" not in doubtful.get(name, "")}
        if doubtful.get("pace") in names:
            found -= {"pace", "speed"}
    return [name for name in options if name in plain or name in found]


def _is_expression(given: str, columns: Collection[str]) -> bool:
    """Whether the text parses, and calls something, uses a column, or has no unknown name."""
    try:
        nodes = list(parse(given).walk())
    except UsageError:
        return False
    names = {node.value for node in nodes if node.form == "name"}
    calls = any(node.form == "call" for node in nodes)
    return calls or any(name in columns for name in names) or names <= set(NAMES)
