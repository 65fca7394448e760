"""`rvgen process markov` and `ctmc`."""

from typing import Annotated, NamedTuple

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.process_paths import PathCount, Until
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.processes import chains


class ChainOptions(NamedTuple):
    matrix: Annotated[
        str,
        option(
            "--matrix",
            help="A row for each state that is left and a column for each that is entered: "
            "'a,b;c,d', or a file, whose header names the states",
            metavar="M",
        ),
    ]
    start: Annotated[
        str | None,
        option(
            "--start",
            help="A state, stationary, or a probability for each state. Default: the first state",
            metavar="STATE",
        ),
    ] = None
    states: Annotated[
        str | None,
        option(
            "--states",
            help="The states' names. Default: the matrix's header, or 1, 2, ...",
            metavar="LIST",
        ),
    ] = None


@generates(chains.markov)
def markov(*, chain: ChainOptions, paths: PathCount = None, run: Run, reading: Reading) -> None:
    """A Markov chain in steps, from a matrix of transition probabilities.

    Each row of the matrix sums to 1. The first row written is the start, at step 0. A chain stays
    in an absorbing state for the rest of its rows.

    Examples:
      rvgen process markov --matrix '0.9,0.1;0.5,0.5' --states sun,rain
      rvgen process markov --matrix chain.csv --start stationary --summary
    """


@generates(chains.ctmc)
def ctmc(
    *, chain: ChainOptions, until: Until = None, paths: PathCount = None, run: Run, reading: Reading
) -> None:
    """A Markov chain in continuous time, from a matrix of rates.

    Each row of the matrix sums to 0, or else its whole diagonal is 0. There is a row for the start,
    at time 0, and one for each jump. A path ends in an absorbing state.

    Examples:
      rvgen process ctmc --matrix '-1,1;4,-4' --states up,down --until 100
      rvgen process ctmc --matrix rates.csv --start stationary --summary
    """
