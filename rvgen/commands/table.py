"""`rvgen table`."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

from rvgen.commands.shared import lists
from rvgen.commands.shared.call import CALL, Call
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import option, switch
from rvgen.commands.shared.run_options import NOW, run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive, real, text
from rvgen.commands.shared.tables.look_choices import CHOICES, Choices
from rvgen.commands.shared.tables.settings import scaled, settled_now, with_now
from rvgen.core.errors import UsageError
from rvgen.files.readers.options import ReadOptions
from rvgen.tables.definition import ColumnText, Definition, parse_now
from rvgen.tables.model import table_model
from rvgen.tables.related.definition import Related

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.lookalike import LookAlike
    from rvgen.commands.shared.tables.related import Jobs


def _columns(words: Sequence[str], flag: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for word in words:
        name, equals, expression = word.partition("=")
        name = name.strip()
        if not (equals and name) or re.match(r"[\w.]+\(\w*$|.*\(.*,[^)]*$", name):
            hint = (
                f"; for a spec file, write --spec {shlex.quote(word)}"
                if os.path.isfile(word)
                else ""
            )
            raise UsageError(f"a column is NAME=EXPRESSION, as in x='normal()', not {word!r}{hint}")
        if name in columns:
            raise UsageError(f"the column {name} is given twice")
        columns[name] = expression
    return columns


def _names(given: Sequence[str], flag: str) -> list[str]:
    return [name for each in given for name in each.split(",")]


def table(
    call: Call = CALL,
    plan: RunPlan = run("inverse", reads=True),
    columns: Mapping[str, str] = option(
        "The columns", "NAME=EXPRESSION...", _columns, (), positional=True, repeats=True
    ),
    spec: str | Mapping[str, object] | None = option(
        "A TOML file; flags override it", "FILE", text
    ),
    like: "str | LookAlike | None" = option(
        "Imitate this file of data; see `rvgen spec`", "FILE", text
    ),
    choices: Choices = CHOICES,
    hide: Iterable[str] = option("Helper columns to leave out", "NAMES", _names, (), repeats=True),
    corr: lists.Data = option(
        "Spearman's rho of two columns, or a matrix of them", "A,B=RHO", repeats=True
    ),
    copula: str | None = option("Default: gaussian", "gaussian|t", text, panel="Correlation"),
    df: float | None = option(
        "The t copula's degrees of freedom. Default: 4",
        "X",
        real,
        also="--copula-df",
        panel="Correlation",
    ),
    nearest: bool | None = option(
        "Move correlations that cannot be reached; tell how much", panel="Correlation"
    ),
    joint: bool = switch(
        "With sobol or halton: one design over all the columns, not one for each",
        panel="Randomness",
    ),
    now: str | date | None = NOW,
    scale: float | None = option(
        "Multiply the rows of every table that has no parent", "X", positive, panel="Rows"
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
    given = given_definition(plan, columns, now)
    given = given._replace(copula=copula and copula.lower(), df=df, nearest=nearest)
    if isinstance(written, Related):
        from rvgen.commands.shared.tables.related import related_job

        if corr is not None or copula or df or nearest or joint:
            raise UsageError(
                "related tables take their correlations from the spec, and have no joint design; "
                "drop --corr, --copula, --df, --nearest and --joint"
            )
        return related_job(plan, written, given, hide, scale, in_memory)
    if corr is not None:
        names = list({**written.columns, **columns})
        given = given._replace(correlations=_correlations(corr, names, plan.reading))
    return one_table(plan, given, written, hide, scale, joint)


def given_definition(
    plan: RunPlan, columns: Mapping[str, str], now: str | date | None
) -> Definition:
    texts = {name: ColumnText(expression) for name, expression in columns.items()}
    return Definition(texts, seed=plan.seed, now=None if now is None else parse_now(now, "--now"))


def one_table(
    plan: RunPlan,
    given: Definition,
    written: Definition | None = None,
    hide: Iterable[str] = (),
    scale: float | None = None,
    joint: bool = False,
) -> Job:
    """What is `given` overrides what is `written` in a spec."""
    given = given._replace(decimals=plan.output.format().decimals)
    definition = (written or Definition()).overridden(given).hiding(hide, "--hide")
    plan = plan._replace(n=definition.rows if plan.n is None else plan.n, seed=definition.seed)
    if scale and (rows := plan.rows()):
        plan = plan._replace(n=scaled(rows, scale))
    definition = definition._replace(now=settled_now(plan.output, definition.now))
    model = table_model(
        definition,
        plan.supply,
        plan.method,
        plan.reading,
        plan.last_row,
        engine=plan.engine.name,
        joint=joint,
    )
    plan, warnings = with_now(plan, [model.plan], definition.now, given.now, plan.is_seeded)
    if plan.shard and not (plan.is_seeded or plan.output.parts or model.plan.is_random):
        plan = plan._replace(default_seed=0)  # so that its shards need none
    return Job(plan, model, notes=warnings)


def _correlations(
    corr: lists.Data, names: list[str], reading: ReadOptions
) -> Mapping[tuple[str, str], float]:
    """From a dict of pairs, a matrix, or a list of `A,B=RHO` and matrices. A pair wins."""
    from rvgen.tables.copula import collect, matrix_pairs, pair

    if isinstance(corr, Mapping):
        return collect(
            pair(_pair_names(key), real(rho, f"the rho of {key}"), "--corr")
            for key, rho in corr.items()
        )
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
