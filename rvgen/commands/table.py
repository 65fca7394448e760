"""The job of `table`."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

from rvgen.commands.shared import lists
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, Path, positive, real, text
from rvgen.commands.shared.tables.settings import scaled, settled_now, with_now
from rvgen.core.errors import UsageError
from rvgen.files.readers.options import ReadOptions
from rvgen.tables.definition import ColumnText, Definition, parse_now
from rvgen.tables.model import table_model
from rvgen.tables.related.definition import Related

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.related import Jobs


@methods("inverse")
def table(
    plan: RunPlan,
    columns: Mapping[str, str],
    *,
    spec: Path | None = None,
    like: Definition | None = None,
    hide: Iterable[str] = (),
    corr: lists.Data = None,
    copula: str | None = None,
    df: Number | None = None,
    nearest: bool | None = None,
    joint: bool = False,
    now: str | date | None = None,
    scale: Number | None = None,
    in_memory: bool = False,
) -> "Job | Jobs":
    """What is given here overrides `spec` or `like`. `in_memory` takes any number of tables."""
    definition: Definition | Related = like or Definition()
    if spec is not None:
        if like:
            raise UsageError("--like makes a spec of its own: give it or --spec, not both")
        from rvgen.tables.spec import read_spec

        definition = read_spec(text(spec, "--spec"), plan.reading)
    factor = None if scale is None else positive(scale, "--scale")
    given = Definition(
        {name: ColumnText(expression) for name, expression in columns.items()},
        copula=None if copula is None else text(copula, "--copula").lower(),
        df=None if df is None else real(df, "--df"),
        seed=plan.seed,
        nearest=nearest,
        now=None if now is None else parse_now(now, "--now"),
    )
    if isinstance(definition, Related):
        from rvgen.commands.shared.tables.related import related_job

        if corr is not None or copula or df or nearest or joint:
            raise UsageError(
                "related tables take their correlations from the spec, and have no joint design; "
                "drop --corr, --copula, --df, --nearest and --joint"
            )
        return related_job(plan, definition, given, hide, factor, in_memory)
    if corr is not None:
        names = list({**definition.columns, **columns})
        given = given._replace(correlations=_correlations(corr, names, plan.reading))
    given = given._replace(decimals=plan.output.format().decimals)
    definition = definition.overridden(given).hiding(hide, "--hide")
    plan = plan._replace(n=definition.rows if plan.n is None else plan.n, seed=definition.seed)
    if factor and (rows := plan.rows()):
        plan = plan._replace(n=scaled(rows, factor))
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
    model.warnings += warnings
    return Job(plan, model)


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
