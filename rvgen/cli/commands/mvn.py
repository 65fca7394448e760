"""`rvgen mvn`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.covariance import CovarianceOptions, Mean
from rvgen.cli.options.given_uniforms import Uniforms
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import normal_vectors


@generates(normal_vectors.mvn)
def mvn(
    covariance: CovarianceOptions,
    run: Run,
    reading: Reading,
    mean: Mean = None,
    show_factor: Annotated[
        bool, option("--show-factor", help="Write the factor Q, with QᵀQ = Σ, and draw nothing")
    ] = False,
    eigen: Annotated[
        bool,
        option(
            "--eigen",
            "--show-eigen",
            help="As --show-factor, but write each eigenvalue of Σ and then its eigenvector",
        ),
    ] = False,
    exact_moments: Annotated[
        bool,
        option(
            "--exact-moments",
            help="Give the sample exactly this mean and covariance; every value then depends on -n",
        ),
    ] = False,
    uniforms: Uniforms = None,
) -> None:
    """Draw multivariate normal vectors.

    Each row is mean + Z Q, for standard normals Z and a factor Q of the covariance matrix.
    --decomp picks the factor, and --method the way to make Z. Names in a file name the columns.

    Examples:
      rvgen mvn --sigma '4,1;1,2' --mean 10,20
      rvgen mvn --sigma file.csv --decomp chol -n 1e6 --seed 1 -o out.npy
      rvgen mvn --dim 5 --rho 0.7 --summary
    """
