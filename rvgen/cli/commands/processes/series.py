"""`rvgen process arma`, `ear`, `arp` and `arta`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.process_paths import PathCount
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.processes import series

GaussianPhi = Annotated[
    str,
    option(
        "--phi",
        help="The lag-1 correlation of the Gaussian series, between -1 and 1",
        metavar="X",
    ),
]


@generates(series.arma)
def arma(
    *,
    ar: Annotated[str | None, option("--ar", "--phi", help="φ_1, φ_2, ...", metavar="LIST")] = None,
    ma: Annotated[
        str | None, option("--ma", "--theta", help="θ_1, θ_2, ...", metavar="LIST")
    ] = None,
    diff: Annotated[
        str, option("--diff", help="Sum the series this many times. Default: 0", metavar="D")
    ] = "0",
    mean: Annotated[
        str, option("--mean", help="Added to X, so with --diff a drift. Default: 0", metavar="X")
    ] = "0",
    sd: Annotated[
        str | None, option("--sd", help="The sd of normal innovations. Default: 1", metavar="X")
    ] = None,
    innovations: Annotated[
        str | None, option("--innovations", help="The law of ε. Default: normal", metavar="LAW")
    ] = None,
    start: Annotated[
        str | None,
        option(
            "--start",
            "--x0",
            help="The values before the first row, oldest first. Default: a stationary start",
            metavar="LIST",
        ),
    ] = None,
    start_innovations: Annotated[
        str | None,
        option(
            "--start-innovations",
            help="The ε before the first row, oldest first. Default with --start: 0",
            metavar="LIST",
        ),
    ] = None,
    paths: PathCount = None,
    run: Run,
    reading: Reading,
) -> None:
    """An ARMA or ARIMA series, stationary from its first row or following given values.

    The signs are those of R's arima.sim:

      X_t = Σ φ_i X_(t-i) + ε_t + Σ θ_j ε_(t-j)

    With normal innovations the start is exact. Others get a burn-in sized by the roots.

    Examples:
      rvgen process arma --ar 0.7 --ma 0.3 -n 500
      rvgen process arma --ar 0.5,-0.2 --innovations 't(5)' --summary
      rvgen process arma --ma -0.4 --diff 1 --mean 0.1
      rvgen process arma --ar 0.5,0.3 --start 9,10 --paths 100 -n 12
    """


@generates(series.ear)
def ear(
    *,
    phi: Annotated[
        str, option("--phi", help="The lag-1 correlation, from 0 to below 1", metavar="X")
    ],
    rate: Annotated[
        str, option("--rate", "--lambda", help="The marginal's rate. Default: 1", metavar="X")
    ] = "1",
    paths: PathCount = None,
    run: Run,
) -> None:
    """An autoregression whose every value is exponential.

    X_t = φ X_(t-1), plus an exponential with probability 1 - φ. It is stationary from its first
    row, and its autocorrelation at lag k is φ^k.

    Examples:
      rvgen process ear --phi 0.75 --rate 2 -n 200
      rvgen process ear --phi 0.75 --summary
    """


@generates(series.arp)
def arp(
    *,
    phi: GaussianPhi,
    shape: Annotated[str, option("--shape", "--alpha", help="Pareto's tail index", metavar="X")],
    scale: Annotated[
        str, option("--scale", help="Pareto's least value. Default: 1", metavar="X")
    ] = "1",
    paths: PathCount = None,
    run: Run,
) -> None:
    """An autoregression whose every value is Pareto.

    A Gaussian AR(1) of unit variance goes through Φ and then Pareto's quantile function. It is
    stationary from its first row.

    Examples:
      rvgen process arp --phi 0.8 --shape 3 -n 200
      rvgen process arp --phi 0.8 --shape 5 --scale 2 --summary
    """


@generates(series.arta)
def arta(
    *,
    phi: GaussianPhi,
    marginal: Annotated[str, option("--marginal", help="The law of every value", metavar="LAW")],
    paths: PathCount = None,
    run: Run,
) -> None:
    """An autoregression with any marginal law.

    A Gaussian AR(1) of unit variance goes through Φ and then the law's quantile function. It is
    stationary from its first row. The values' own correlation is weaker than φ; --summary gives it.

    Examples:
      rvgen process arta --phi 0.8 --marginal 'gamma(2, 3)' -n 200
      rvgen process arta --phi -0.5 --marginal 'poisson(4)' --summary
    """
