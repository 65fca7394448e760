"""`rvgen compare mvn`."""

from functools import partial
from time import perf_counter

from rvgen.commands.compare import ROWS
from rvgen.commands.shared import READING, REPORTING_CALL, Call, lists, option, whole_from
from rvgen.commands.shared.randomness import SEED
from rvgen.core import Floats, Supply, UsageError
from rvgen.files.readers import ReadOptions
from rvgen.reports import Finding, Json, Screen, columns
from rvgen.variates.engines.costs import measure
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.vectors.covariance import DECOMPOSITIONS, ar1_correlations, factor
from rvgen.variates.vectors.mvn import Mvn

DEFAULT_DIM, MOST_DIM = 30, 5000
FACTORING_SECONDS = 0.05


def compare_mvn(
    call: Call = REPORTING_CALL,
    dim: int | None = option(
        "The dimension, for correlations 0.5^|i-j|. Default: 30", "D", whole_from(1, MOST_DIM)
    ),
    sigma: lists.Data = option("A covariance matrix of your own", "M"),
    n: int = ROWS._replace(parse=whole_from(1, 10**8)),
    seed: int | None = SEED,
    reading: ReadOptions = READING,
) -> None:
    """Time the three decompositions of a covariance matrix, factoring and drawing apart.

    The time to factor includes the checks of the matrix. The error is the largest of |Q'Q - Sigma|,
    as a share of the two columns' standard deviations.

    Example:
      rvgen compare mvn --dim 30
    """
    if dim is not None and sigma is not None:
        raise UsageError("give --dim or --sigma, not both")
    if sigma is None:
        matrix = ar1_correlations(dim or DEFAULT_DIM, 0.5)
    else:
        matrix = lists.matrix(sigma, "--sigma", reading, symmetric=True).values
    seed = NativeEngine().fresh_seed() if seed is None else seed
    factor(matrix)  # refuses a matrix that no decomposition takes, and warms LAPACK up
    results = [{"decomp": name, **_timed(matrix, name, n, seed)} for name in DECOMPOSITIONS]
    document = {"dim": len(matrix), "decompositions": results}
    call.show(Finding(document, partial(_decomposition_lines, document), indented=True))


def _timed(matrix: Floats, decomposition: str, rows: int, seed: int) -> Json:
    times: list[float] = []
    try:
        while sum(times) < FACTORING_SECONDS:
            began = perf_counter()
            root = factor(matrix, decomposition)
            times.append(perf_counter() - began)
    except UsageError as error:
        return {"refused": str(error)}
    draw = measure(Mvn(root, None, Supply.NATIVE), seed, rows).nanoseconds
    return {"factor_ms": 1e3 * min(times), "ns_per_row": draw, "error": root.residual}


def _decomposition_lines(document: Json, screen: Screen) -> list[str]:
    results = document["decompositions"]
    table = [["decomp", "factoring ms", "drawing ns/row", "error"]]
    for result in (result for result in results if "refused" not in result):
        times = f"{result['factor_ms']:,.3f}", f"{result['ns_per_row']:,.1f}"
        table.append([result["decomp"], *times, f"{result['error']:.1e}"])
    notes = [[f"{r['decomp']} cannot run: {r['refused']}"] for r in results if "refused" in r]
    title = f"mvn in {document['dim']} dimensions"
    return [title, "", *screen.table(table), *columns(screen, notes)]
