"""`rvgen dirichlet`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import vectors


@generates(vectors.dirichlet)
def dirichlet(
    alpha: Annotated[
        str, option("--alpha", help="The shapes: 1,2,3 or a file; one with --dim", metavar="V")
    ],
    run: Run,
    reading: Reading,
    dim: Annotated[
        str | None, option("--dim", "-d", help="The number of shares, for one --alpha", metavar="D")
    ] = None,
) -> None:
    """Draw shares that sum to 1.

    The mean of a share is its alpha over the sum of all. Small alphas favour the corners.

    Examples:
      rvgen dirichlet --alpha 2,3,5
      rvgen dirichlet --alpha 0.1 --dim 20 -n 1000
    """
