"""The options that give a covariance matrix."""

from typing import Annotated, Any, NamedTuple

from rvgen.cli.app.typer_command import group_making, option
from rvgen.commands.shared.covariance import Covariance

Mean = Annotated[
    str | None, option("--mean", help="The mean: 1,2,3 or a file. Default: 0", metavar="V")
]
Decomp = Annotated[
    str,
    option(
        "--decomp",
        help="chol, eigen, svd or auto (default): Cholesky, or eigen where the matrix is singular",
        metavar="NAME",
    ),
]
Nearest = Annotated[
    bool,
    option("--nearest", help="Repair an indefinite matrix, keeping its variances; tell how much"),
]


class _Options(NamedTuple):
    sigma: Annotated[
        str | None,
        option("--sigma", "--cov", help="The matrix: '4,1;1,2', a file, or -", metavar="M"),
    ] = None
    corr: Annotated[
        str | None, option("--corr", help="A correlation matrix, in place of --sigma", metavar="M")
    ] = None
    sd: Annotated[
        str | None,
        option("--sd", help="The sds that go with the correlations. Default: 1", metavar="V"),
    ] = None
    dim: Annotated[
        str | None, option("--dim", "-d", help="The number of dimensions", metavar="D")
    ] = None
    rho: Annotated[
        str | None, option("--rho", help="One correlation for every pair", metavar="R")
    ] = None
    ar1: Annotated[
        str | None, option("--ar1", help="The correlation R^k of columns k apart", metavar="R")
    ] = None
    decomp: Decomp = "auto"
    nearest: Nearest = False


CovarianceOptions: Any = group_making(Covariance, _Options)
