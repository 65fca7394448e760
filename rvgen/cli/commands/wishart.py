"""`rvgen wishart`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.covariance import CovarianceOptions
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import vectors


@generates(vectors.wishart)
def wishart(
    df: Annotated[
        str,
        option("--df", help="Any number above d - 1, or a whole number from 1", metavar="X"),
    ],
    covariance: CovarianceOptions,
    run: Run,
    reading: Reading,
    inverse: Annotated[
        bool, option("--inverse", help="Inverse Wishart, with the mean Σ / (df - d - 1)")
    ] = False,
) -> None:
    """Draw Wishart or inverse Wishart matrices.

    The mean is df Σ, for the d by d scale Σ. Each matrix is one row of d² values; npy has the shape
    (n, d, d). bartlett takes any df above d - 1, and direct any whole df.

    Examples:
      rvgen wishart --df 5 --sigma '2,0.5;0.5,1'
      rvgen wishart --df 12.5 --dim 10 --inverse -n 1e4 -o priors.npy
    """
