"""`rvgen sphere`."""

from rvgen.commands.shared import Job, RunPlan, option, real, run, switch, whole_from
from rvgen.variates.vectors.base import MAX_COLUMNS
from rvgen.variates.vectors.sphere import METHODS, Sphere


def sphere(
    plan: RunPlan = run(*METHODS),
    dim: int = option(
        "Coordinates; 2 is a circle", "D", whole_from(1, MAX_COLUMNS), "3", also="-d"
    ),
    radius: float = option("The radius", "R", real, "1"),
    ball: bool = switch("Fill the inside too"),
) -> Job:
    """Draw uniform points on a sphere or in a ball.

    normal scales a vector of normals. rejection keeps those points of a cube that are in the ball.

    Examples:
      rvgen sphere --dim 3
      rvgen sphere --dim 2 --radius 10 --ball -n 1000
    """
    return Job(plan, Sphere(dim, radius, ball, plan.supply, plan.method))
