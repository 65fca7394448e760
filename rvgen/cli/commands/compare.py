"""`rvgen compare`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.commands.list_laws import Json
from rvgen.cli.options.law_flags import LawArgument
from rvgen.cli.options.randomness import Randomness
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.rejection import Rejection
from rvgen.cli.terminal.console import print_finding
from rvgen.commands.compare import DEFAULT_ROWS, compare_decompositions, compare_methods
from rvgen.commands.shared.lists import matrix

Count = Annotated[
    str, option("--count", "-n", help="Rows for each. Default: 200,000", metavar="N", panel="Rows")
]
Seed = Annotated[
    str | None, option("--seed", help="Default: fresh entropy", metavar="S", panel="Randomness")
]


def compare(
    law: LawArgument,
    rejection: Rejection,
    reading: Reading,
    count: Count = str(DEFAULT_ROWS),
    seed: Seed = None,
    as_json: Json = False,
) -> None:
    """Run every method of a law, and show its time, uniforms, acceptance rate and fit.

    Times are for one core, without output. The fit is the p-value of `rvgen check`.
    `rvgen compare mvn` compares the decompositions of a covariance matrix.

    Examples:
      rvgen compare normal
      rvgen compare beta --a 2 --b 5 -n 1e6 --seed 1
      rvgen compare mvn --dim 30
    """
    target, options = law.resolve(reading), law.method_options()
    finding = compare_methods(
        target, count, Randomness(seed).seed, options, rejection.proposal, rejection.bound
    )
    print_finding(finding, as_json)


def compare_mvn(
    reading: Reading,
    dim: Annotated[
        str | None,
        option("--dim", help="The dimension, for correlations 0.5^|i-j|. Default: 30", metavar="D"),
    ] = None,
    sigma: Annotated[
        str | None, option("--sigma", help="A covariance matrix of your own", metavar="M")
    ] = None,
    count: Count = str(DEFAULT_ROWS),
    seed: Seed = None,
    as_json: Json = False,
) -> None:
    """Time the three decompositions of a covariance matrix, factoring and drawing apart.

    The time to factor includes the checks of the matrix. The error is the largest of
    |Q'Q - Sigma|, as a share of the two columns' standard deviations.

    Example:
      rvgen compare mvn --dim 30
    """
    values = (
        None
        if sigma is None
        else matrix(sigma, "--sigma", reading.options(), symmetric=True).values
    )
    print_finding(compare_decompositions(values, dim, count, Randomness(seed).seed), as_json)
