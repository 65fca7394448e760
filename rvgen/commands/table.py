"""`rvgen table`."""

import math
import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

from rvgen.commands.processes.paths import PATHS, PathChoice
from rvgen.commands.shared import CALL, NOW, Call, Job, RunPlan, lists, option, run, switch
from rvgen.commands.shared.scalars import positive, real, text
from rvgen.commands.shared.tables.look_choices import CHOICES, Choices
from rvgen.commands.shared.tables.settings import passed_on_as, scaled, settled_now, with_now
from rvgen.core import Model, UsageError
from rvgen.files.readers import ReadOptions
from rvgen.files.streaming.row_spans import Span
from rvgen.language import ColumnId, DrawMode
from rvgen.tables import PATH, WHERE, ColumnText, Definition, Pairs, Related, parse_now
from rvgen.tables.model import planned, table_model

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.lookalike import LookAlike
    from rvgen.commands.shared.tables.related import Jobs
    from rvgen.files.readers.own_rows import OwnRows
    from rvgen.files.readers.table import Table


_ONE_INPUT = "a table can start from only one file"
_of_copula = partial(option, panel="Correlation")


def _is_file(word: str) -> bool:
    like_a_path = re.search(r"[./]", word) and not re.search(r"[=(]", word)
    return word == "-" or bool(like_a_path) or os.path.exists(word)


def _columns(words: Sequence[str], flag: str) -> dict[str, str]:
    """A file among them is the input, and stands under the empty name."""
    columns: dict[str, str] = {}
    for word in words:
        name, equals, expression = word.partition("=")
        name = name.strip()
        if _is_file(word):
            if word.endswith(".toml"):
                raise UsageError(f"for a spec file, write --spec {shlex.quote(word)}")
            name, expression = "", word
        elif not (equals and name) or re.match(r"[\w.]+\(\w*$|.*\(.*,[^)]*$", name):
            raise UsageError(f"a column is NAME=EXPRESSION, as in x='normal()', not {word!r}")
        if name in columns:
            raise UsageError(f"the column {name} is given twice" if name else _ONE_INPUT)
        columns[name] = expression
    return columns


def _names(given: Sequence[str], flag: str) -> list[str]:
    return [name for each in given for name in each.split(",")]


def table(
    call: Call = CALL,
    plan: RunPlan = run("inverse", reads=True),
    columns: Mapping[str, str] = option(
        "The columns, and any file to start from",
        "[FILE] NAME=EXPRESSION...",
        _columns,
        (),
        positional=True,
        repeats=True,
    ),
    input: "str | Table | None" = option(
        "Make a row for each row of this file, whose columns come first; - is stdin", "FILE", text
    ),
    spec: str | Mapping[str, Any] | None = option("A TOML file; flags override it", "FILE", text),
    like: "str | LookAlike | None" = option(
        "Imitate this file of data; see `rvgen spec`", "FILE", text
    ),
    choices: Choices = CHOICES,
    hide: Iterable[str] = option("Helper columns to leave out", "NAMES", _names, (), repeats=True),
    corr: lists.Data = option(
        "Spearman's rho of two columns, or a matrix of them", "A,B=RHO", repeats=True
    ),
    copula: str | None = _of_copula("Default: gaussian", "gaussian|t", text),
    df: float | None = _of_copula(
        "The t copula's degrees of freedom. Default: 4", "X", real, also="--copula-df"
    ),
    nearest: bool | None = _of_copula("Move correlations that cannot be reached; tell how much"),
    joint: bool = switch(
        "With sobol or halton: one design over all the columns, not one for each",
        panel="Randomness",
    ),
    now: str | date | None = NOW,
    scale: float | None = option(
        "Multiply the rows of every table that has no parent", "X", positive, panel="Rows"
    ),
    paths: PathChoice = PATHS,
    where_: str | None = option(
        "Only the rows where this holds; -n counts those", "CONDITION", text, panel="Rows"
    ),
    in_memory: bool = False,
) -> "Job | Jobs":
    """Make a table whose columns are expressions, which may use each other.

    `rvgen list` shows all that a column may use: distributions, made-up names and addresses, dates,
    and forms such as row(), cumsum(X) and missing(X, P). Adding, removing or moving a column leaves
    the others' values as they were.

    Examples:
      rvgen table id='row()' age='randint(18, 90)' visits='poisson(age / 20)'
      rvgen table a='normal()' b='poisson(3)' --corr a,b=0.6 -n 1e6 -o pairs.csv
      rvgen table users.csv email='same_for(email, email())' --hide ssn --seed 7
      rvgen table x='0.8 * lag(x, start=0) + normal()' -n 100 --paths 3
      rvgen table --spec users.toml -o users.parquet
      rvgen table --like customers.csv -n 1000
      rvgen table --spec shop.toml -o shop.sqlite
    """
    written: Definition | Related = Definition()
    if like is not None and spec is not None:
        raise UsageError("--like makes a spec of its own: give it or --spec, not both")
    if like is not None:
        from rvgen.commands.shared.tables.lookalike import look_alike
        from rvgen.files.readers.io.input_file import InputFile

        copy = look_alike(InputFile(like), plan.reading, choices) if isinstance(like, str) else like
        call.show_likeness(copy)
        written = copy.definition
    else:
        choices.refuse("there is none here: give --like FILE")
    if spec is not None:
        from rvgen.tables.spec import read_spec

        written = read_spec(spec, plan.reading)
    columns = dict(columns)
    if call.typed and "" in columns:
        if input is not None:
            raise UsageError(_ONE_INPUT)
        input = columns.pop("")
    given = given_definition(plan, columns, now)
    where = None if where_ is None else ColumnText(where_)
    given = given._replace(input=input, paths=paths.paths, last=paths.last or None, where=where)
    given = given._replace(copula=copula and copula.lower(), df=df, nearest=nearest)
    if isinstance(written, Related):
        from rvgen.commands.shared.tables.related import related_job

        if corr is not None or copula or df or nearest or joint:
            raise UsageError(
                "related tables take their correlations from the spec, and have no joint design; "
                "drop --corr, --copula, --df, --nearest and --joint"
            )
        if paths.paths or paths.last or where or input is not None:
            raise UsageError(
                "--paths, --last, --where and --input are for a single table. A related table may "
                'have per = "PARENT" and input = "FILE" in the spec'
            )
        return related_job(plan, written, given, hide, scale, in_memory, call.typed)
    if corr is not None:
        names = list({**written.columns, **columns})
        given = given._replace(correlations=_correlations(corr, names, plan.reading))
    return one_table(plan, given, written, hide, scale, joint, call.typed)


def given_definition(plan: RunPlan, columns: dict[str, str], now: str | date | None) -> Definition:
    texts = {name: ColumnText(expression) for name, expression in columns.items()}
    return Definition(texts, seed=plan.seed, now=None if now is None else parse_now(now, "--now"))


def one_table(
    plan: RunPlan,
    given: Definition,
    written: Definition | None = None,
    hide: Iterable[str] = (),
    scale: float | None = None,
    joint: bool = False,
    prints: bool = True,
) -> Job:
    """What is `given` overrides what is `written` in a spec."""
    given = given._replace(decimals=plan.output.format().decimals)
    definition = (written or Definition()).overridden(given).hiding(hide, "--hide")
    plan = plan._replace(n=definition.rows if plan.n is None else plan.n, seed=definition.seed)
    if scale and definition.input is not None:
        raise UsageError("an input sets the number of rows, so drop --scale; -n stops early")
    if scale and (rows := plan.rows()):
        plan = plan._replace(n=scaled(rows, scale))
    definition = definition._replace(now=settled_now(plan.output, definition.now))
    plan, definition, rows_in = _with_own_columns(plan, definition, prints)
    paths, wanted = definition.paths, plan.rows(finite=rows_in is not None)
    if paths or definition.last:  # -n counts the rows of each path
        wanted = PathChoice(paths, bool(definition.last)).rows(plan, rows_in is not None)
        if wanted is None and not rows_in:
            raise UsageError("with --paths or --last, each path must end: give a finite -n")
        if paths and wanted == 0:
            raise UsageError("with --paths, each path needs a row: give an -n of 1 or more")
    stop = None if wanted is None else plan.skip + wanted
    whole = None if definition.where and not paths else stop
    made = planned(definition, DrawMode(plan.supply, plan.method), plan.reading, joint)
    model: Model
    if paths:
        from rvgen.tables.paths import PathsTable

        model = PathsTable(made, paths, stop or 0, plan.skip)
    elif rows_in:
        from rvgen.tables.own_rows import FedTable

        model = FedTable(made, whole, rows_in)
    else:
        model = table_model(made, whole, plan.engine.name)
    plan, warnings = with_now(plan, [made], definition.now, bool(given.now), plan.is_seeded)
    if plan.shard and not (plan.is_seeded or plan.output.parts or made.is_random):
        plan = plan._replace(default_seed=0)  # so that its shards need none
    if definition.where:
        from rvgen.files.streaming.kept import Where

        model = Where(model, ColumnId("", WHERE) not in made.positional, stop)
    if definition.last:
        from rvgen.files.streaming.kept import Last

        model = Last(model, paths, Span() if paths else Span(plan.skip, stop))
    if paths or definition.last:
        plan = plan._replace(n=math.inf, skip=0, fixed_engine=plan.engine)
    if model.finite and model.length is None and (plan.shard or plan.output.parts):
        raise UsageError("--shard and --parts need to know how many rows there are")
    return Job(plan, model, notes=warnings)


def _with_own_columns(
    plan: RunPlan, definition: Definition, prints: bool
) -> "tuple[RunPlan, Definition, OwnRows | None]":
    """With the columns of the input or the paths first, and the condition last."""
    columns, source = dict(definition.columns), definition.input
    if definition.paths and source is not None:
        raise UsageError("an input has its own rows, so drop --paths")
    if (definition.paths or source is not None) and not plan.supply.native:
        raise UsageError(
            f"{'--paths' if definition.paths else 'an input'} needs random numbers in any order, "
            f"which {plan.engine.name} cannot give; drop --engine, --antithetic and --stratified"
        )
    if definition.paths:
        if PATH in columns:
            raise UsageError(f"--paths adds a column named {PATH}; rename yours")
        columns = {PATH: ColumnText(""), **columns}
    if definition.where:
        columns[WHERE] = definition.where
    definition = definition._replace(columns=columns)
    if source is None:
        return plan, definition.with_hidden(), None
    from rvgen.tables.own_rows import with_input, words_of

    words = words_of(column.expression for column in columns.values())
    computed = {plan.pace or "", *plan.output.format().column_decimals}
    use = passed_on_as(plan, prints)
    definition, rows = with_input(definition, words, plan.reading, use, computed)
    # Workers would wait for more of a pipe before they let go of the rows that have come.
    jobs = 1 if isinstance(source, str) and not os.path.isfile(source) else plan.jobs
    return plan._replace(jobs=jobs, record=plan.record._replace(masks=True)), definition, rows


def _correlations(corr: lists.Data, names: list[str], reading: ReadOptions) -> Pairs:
    """From a dict of pairs, a matrix, or a list of `A,B=RHO` and matrices. A pair wins."""
    from rvgen.tables.copula import collect, matrix_pairs, pair

    if isinstance(corr, Mapping):
        rhos = ((_pair_names(key), real(rho, f"the rho of {key}")) for key, rho in corr.items())
        return collect(pair(columns, rho, "--corr") for columns, rho in rhos)
    several = isinstance(corr, list) and all(isinstance(x, str | os.PathLike) for x in corr)
    entries = []
    from_matrices: list[tuple[tuple[str, str], float]] = []
    for each in corr if several else [corr]:
        if isinstance(each, str) and not os.path.exists(each):
            columns, equals, rho = each.rpartition("=")
            if equals:
                entries.append(pair(columns, real(rho, f"the rho in --corr {each}"), "--corr"))
                continue
            _refuse_half_a_pair(each, names)
        given = lists.matrix(each, "--corr", reading, symmetric=True)
        named = given.names or given.row_names
        from_matrices += matrix_pairs(given.values, named, names, "--corr").items()
    return {**collect(from_matrices), **collect(entries)}


def _pair_names(key: Any) -> str | list[str]:
    what = "each column in --corr"
    return [text(name, what) for name in key] if isinstance(key, tuple) else text(key, what)


def _refuse_half_a_pair(typed: str, names: list[str]) -> None:
    if re.fullmatch(r"-?[\d.]+", typed) and len(names) > 1:
        example = shlex.quote(f"{','.join(names[:2])}={typed}")
        raise UsageError(f"--corr needs its columns, as in --corr {example}")
    if typed.split(",")[0].strip() in names:
        raise UsageError(f"--corr needs a rho too, as in --corr {shlex.quote(typed + '=0.6')}")
