"""`rvgen multinomial`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.shared import vectors


@generates(vectors.multinomial)
def multinomial(
    trials: Annotated[str, option("--trials", "--size", help="The sum of a row", metavar="N")],
    run: Run,
    reading: Reading,
    probs: Annotated[
        str | None,
        option("--probs", help="Probabilities that sum to 1: 0.2,0.3,0.5 or a file", metavar="V"),
    ] = None,
    weights: Annotated[
        str | None, option("--weights", help="Relative weights, in place of --probs", metavar="V")
    ] = None,
) -> None:
    """Draw the counts of trials by category.

    The time for a row does not grow with the number of trials.

    Examples:
      rvgen multinomial --trials 10 --probs 0.2,0.3,0.5
      rvgen multinomial --trials 1e12 --weights 1,1,1,1,1,1
    """
