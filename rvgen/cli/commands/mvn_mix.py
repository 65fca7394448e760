"""`rvgen mvn-mix`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.covariance import Decomp, Nearest
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import normal_vectors


@generates(normal_vectors.mvn_mix)
def mvn_mix(
    run: Run,
    reading: Reading,
    weights: Annotated[
        str | None,
        option("--weights", help="The components' relative weights. Default: equal", metavar="W"),
    ] = None,
    means: Annotated[
        list[str] | None,
        option("--mean", help="A component's mean; give one for each", metavar="V"),
    ] = None,
    sigmas: Annotated[
        list[str] | None,
        option(
            "--sigma",
            "--cov",
            help="One covariance matrix for all, or one for each. Default: the identity",
            metavar="M",
        ),
    ] = None,
    labels: Annotated[
        bool, option("--labels", help="Add the column `component`, counted from 1")
    ] = False,
    decomp: Decomp = "auto",
    nearest: Nearest = False,
) -> None:
    """Draw from a mixture of multivariate normals.

    Each row picks its component, so the components come interleaved.

    Examples:
      rvgen mvn-mix --weights 1,2 --mean 0,0 --mean 5,5 --sigma '1,0.5;0.5,1' --labels
      rvgen mvn-mix --mean 0,0 --sigma a.csv --mean 3,1 --sigma b.csv -n 1000
    """
