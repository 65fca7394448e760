"""`rvgen process brownian`, `gbm`, `ou` and `walk`."""

from typing import Annotated, NamedTuple

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.process_paths import PathCount, Until
from rvgen.cli.options.run import Run, generates
from rvgen.commands.processes import diffusions

Start = Annotated[str, option("--start", help="The value at time 0. Default: 0", metavar="X")]
Drift = Annotated[
    str | None,
    option("--drift", "--mu", help="The drift per unit of time. Default: 0", metavar="X"),
]


class Motion(NamedTuple):
    dt: Annotated[
        str | None,
        option(
            "--dt",
            help="The time between rows. Default: 1; with --until, what spreads the -n rows "
            "from 0 to it, or makes 1,000 steps",
            metavar="X",
        ),
    ] = None
    until: Until = None
    sigma: Annotated[
        str, option("--sigma", help="The sd per root of unit time. Default: 1", metavar="X")
    ] = "1"
    paths: PathCount = None


@generates(diffusions.brownian)
def brownian(
    *,
    start: Start = "0",
    drift: Drift = None,
    end: Annotated[
        str | None,
        option(
            "--end",
            help="Make a bridge with this value at --until, or in the last row",
            metavar="X",
        ),
    ] = None,
    motion: Motion,
    run: Run,
) -> None:
    """Brownian motion, or a Brownian bridge.

    X(t) = start + drift t + sigma W(t). The first row is the start, at time 0. Steps are exact at
    any --dt; --method donsker approximates them by tosses of a coin.

    Examples:
      rvgen process brownian --until 1 --dt 0.001
      rvgen process brownian --until 1 -n 101 --end 0 --paths 5
    """


@generates(diffusions.gbm)
def gbm(
    *,
    start: Annotated[
        str, option("--start", help="The value at time 0, above 0. Default: 1", metavar="X")
    ] = "1",
    drift: Drift = None,
    motion: Motion,
    run: Run,
) -> None:
    """Geometric Brownian motion.

    dX = drift X dt + sigma X dW, so the mean at time t is start exp(drift t). The first row is the
    start, at time 0. Steps are exact at any --dt.

    Examples:
      rvgen process gbm --start 100 --drift 0.05 --sigma 0.2 --dt 1/252 --until 1
      rvgen process gbm --sigma 0.3 --until 1 -n 13 --paths 1000
    """


@generates(diffusions.ou)
def ou(
    *,
    start: Annotated[
        str, option("--start", help="The value at time 0. Default: stationary", metavar="X")
    ] = "stationary",
    theta: Annotated[
        str, option("--theta", help="The speed of return, above 0. Default: 1", metavar="X")
    ] = "1",
    mean: Annotated[
        str, option("--mean", "--mu", help="The level returned to. Default: 0", metavar="X")
    ] = "0",
    drift: Annotated[
        str | None,
        option(
            "--drift",
            help="A constant push, which moves the level by drift/theta. Default: 0",
            metavar="X",
        ),
    ] = None,
    motion: Motion,
    run: Run,
) -> None:
    """The Ornstein-Uhlenbeck process.

    dX = theta (mean - X) dt + sigma dW. The first row is the start, at time 0. Steps are exact at
    any --dt.

    Examples:
      rvgen process ou --theta 2 --mean 5 --start 0 --until 10 --dt 0.01
      rvgen process ou --theta 0.5 --summary
    """


@generates(diffusions.walk)
def walk(
    *,
    step: Annotated[
        str, option("--step", help="The law of a step. Default: -1 or 1, evenly", metavar="LAW")
    ] = "categorical([-1, 1])",
    start: Start = "0",
    paths: PathCount = None,
    run: Run,
) -> None:
    """A random walk with steps of any law.

    The first row is the start, at t = 0. Whole steps from a whole start give whole values.

    Examples:
      rvgen process walk -n 100 --paths 3
      rvgen process walk --step 'cauchy(0, 0.1)' --start 10
    """
