"""`rvgen lcg`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.output import OutputOptions
from rvgen.cli.options.run import Run
from rvgen.commands.shared import engine_output
from rvgen.core.errors import UsageError
from rvgen.variates.engines.lcg import PRESETS


def lcg(
    run: Run,
    a: Annotated[str | None, option("--a", "-a", help="The multiplier", metavar="A")] = None,
    c: Annotated[
        str | None, option("--c", "-c", help="The increment. Default: 0", metavar="C")
    ] = None,
    m: Annotated[
        str | None, option("--m", "-m", help="The modulus, up to 2^64", metavar="M")
    ] = None,
    preset: Annotated[
        str | None, option("--preset", help=", ".join(PRESETS), metavar="NAME")
    ] = None,
    unit: Annotated[bool, option("--unit", help="Write X/m in place of X")] = False,
    analyze: Annotated[
        bool,
        option(
            "--analyze",
            "--analyse",
            help="Give the period, the Hull-Dobell conditions and the spectral test; takes --json",
        ),
    ] = False,
) -> None:
    """Run or analyse a linear congruential generator.

    X_k = (a X_(k-1) + c) mod m. --seed is X_0, and the states are written from X_1. They are exact
    for every modulus, and --skip jumps ahead at once.

    Examples:
      rvgen lcg --a 7 --c 7 --m 10 --seed 7 -n 4
      rvgen lcg --a 16807 --m 2^31-1 --seed 1 --unit --skip 1e9
      rvgen lcg --preset randu --seed 1 --analyze
    """
    plan = run.plan()
    engine = engine_output.chosen_lcg(plan, a, c, m, preset)
    if analyze:
        from rvgen.cli.terminal.console import print_finding
        from rvgen.commands.lcg import lcg_report
        from rvgen.variates.engines.lcg_analysis import analyse

        if unit or run.output != OutputOptions() or run.show.wanted:
            raise UsageError("--analyze prints a report, and no states; it takes only --json")
        print_finding(lcg_report(analyse(engine.lcg, plan.seed_for(engine))), run.show.json)
    elif run.show.json and not run.show.wanted:
        raise UsageError("--json needs --analyze; for the states as JSON give -f jsonl")
    else:
        run.emit(engine_output.lcg(plan, engine, unit=unit))
