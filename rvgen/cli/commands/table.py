"""`rvgen table`."""

import os
import re
import shlex
from typing import Annotated

import typer

from rvgen.cli.app.typer_command import methods_of, option
from rvgen.cli.options.likeness import Keep, Mask
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run
from rvgen.cli.terminal.emit import emit_tables
from rvgen.cli.terminal.messages import tell
from rvgen.commands import table as builder
from rvgen.commands.shared.job import Job
from rvgen.core.errors import UsageError


@methods_of(builder.table)
def table(
    run: Run,
    reading: Reading,
    columns: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=EXPRESSION...", help="The columns", show_default=False),
    ] = None,
    spec: Annotated[
        str | None, option("--spec", help="A TOML file; flags override it", metavar="FILE")
    ] = None,
    like: Annotated[
        str | None,
        option("--like", help="Imitate this file of data; see `rvgen spec`", metavar="FILE"),
    ] = None,
    keep: Keep = None,
    mask: Mask = None,
    hide: Annotated[
        list[str] | None,
        option("--hide", help="Helper columns to leave out; repeatable", metavar="NAMES"),
    ] = None,
    corr: Annotated[
        list[str] | None,
        option(
            "--corr",
            help="Spearman's rho of two columns, or a matrix of them; repeatable",
            metavar="A,B=RHO",
        ),
    ] = None,
    copula: Annotated[
        str | None, option("--copula", help="gaussian (default) or t", metavar="NAME")
    ] = None,
    df: Annotated[
        str | None,
        option(
            "--df", "--copula-df", help="The t copula's degrees of freedom. Default: 4", metavar="X"
        ),
    ] = None,
    nearest: Annotated[
        bool,
        option("--nearest", help="Move correlations that cannot be reached; tell how much"),
    ] = False,
    joint: Annotated[
        bool,
        option(
            "--joint",
            help="With sobol or halton: one design over all the columns, not one for each",
            panel="Randomness",
        ),
    ] = False,
    now: Annotated[
        str | None,
        option("--now", help="What now() and today() give. Default: the clock", metavar="TIME"),
    ] = None,
    scale: Annotated[
        str | None,
        option(
            "--scale",
            help="Multiply the rows of every table that has no parent",
            metavar="X",
            panel="Rows",
        ),
    ] = None,
) -> None:
    """Make a table whose columns are law expressions, which may use each other.

    Besides the forms of `sample`, a column may use row(), uuid(), date(START, END),
    timestamp(START, END), cumsum(X) and missing(X, P). Adding, removing or moving a column leaves
    the others' values as they were.

    Examples:
      rvgen table id='row()' age='randint(18, 90)' visits='poisson(age / 20)'
      rvgen table a='normal()' b='poisson(3)' --corr a,b=0.6 -n 1e6 -o pairs.csv
      rvgen table --spec users.toml -o users.parquet
      rvgen table --like customers.csv -n 1000
      rvgen table --spec shop.toml -o shop.sqlite
    """
    plan, given, copy = run.plan(reading), _columns(columns or []), None
    if like is not None:
        from rvgen.commands.shared.tables.look_choices import Choices
        from rvgen.commands.shared.tables.lookalike import LookAlike
        from rvgen.files.readers.io.input_file import InputFile

        copy = LookAlike.of_file(InputFile(like), plan.reading, Choices(keep, mask))
    elif keep or mask:
        raise UsageError("--keep and --mask are for a look-alike of data: give --like FILE")
    job = builder.table(
        plan,
        given,
        spec=spec,
        like=copy.definition if copy else None,
        hide=",".join(hide).split(",") if hide else (),
        corr=corr or None,
        copula=copula,
        df=df,
        nearest=nearest or None,
        joint=joint,
        now=now,
        scale=scale,
    )
    if copy:
        from rvgen.cli.terminal.console import find_screen

        tell(copy.likeness_text(find_screen(to_stderr=True)))
    if isinstance(job, Job):
        run.emit(job)
    else:
        emit_tables(job, run.explain)


def _columns(words: list[str]) -> dict[str, str]:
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
