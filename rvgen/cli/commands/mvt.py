"""`rvgen mvt`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.covariance import CovarianceOptions, Mean
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import normal_vectors


@generates(normal_vectors.mvt)
def mvt(
    df: Annotated[str, option("--df", help="The degrees of freedom, above 0", metavar="X")],
    covariance: CovarianceOptions,
    run: Run,
    reading: Reading,
    mean: Mean = None,
) -> None:
    """Draw multivariate t vectors.

    Each row is a normal vector divided by one sqrt(V / df), for a chi-squared V. The matrix is the
    scale: the covariance is df / (df - 2) times it.

    Examples:
      rvgen mvt --df 4 --sigma '4,1;1,2'
      rvgen mvt --df 2.5 --dim 10 --ar1 0.8 -n 1e6 -o returns.npy
    """
