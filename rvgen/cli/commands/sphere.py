"""`rvgen sphere`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import vectors


@generates(vectors.sphere)
def sphere(
    run: Run,
    dim: Annotated[
        str,
        option("--dim", "-d", help="The coordinates; 2 is a circle. Default: 3", metavar="D"),
    ] = "3",
    radius: Annotated[str, option("--radius", help="Default: 1", metavar="R")] = "1",
    ball: Annotated[bool, option("--ball", help="Fill the inside too")] = False,
) -> None:
    """Draw uniform points on a sphere or in a ball.

    normal scales a vector of normals. rejection keeps those points of a cube that are in the ball.

    Examples:
      rvgen sphere --dim 3
      rvgen sphere --dim 2 --radius 10 --ball -n 1000
    """
