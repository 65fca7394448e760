"""Timing every method of a law, or every decomposition of a covariance matrix."""

from collections.abc import Iterator
from functools import partial
from time import perf_counter
from typing import Any

from rvgen.commands.check import reference_for
from rvgen.commands.shared.laws import with_rejection
from rvgen.commands.shared.scalars import Number, whole
from rvgen.core.blocks import Floats
from rvgen.core.errors import RvgenError, UsageError
from rvgen.core.source import Supply
from rvgen.reports.finding import Finding
from rvgen.reports.screen_text import Screen, paragraphs
from rvgen.reports.text_table import columns
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.method_declarations import MethodRefused
from rvgen.variates.laws.model import LawModel
from rvgen.variates.methods.timing import measure

DEFAULT_ROWS, MOST_ROWS = 200_000, 10**8
DEFAULT_DIM, MOST_DIM = 30, 5000
FACTORING_SECONDS = 0.05


def compare_methods(
    law: Law,
    n: Number,
    seed: int | None,
    options: dict[str, Any],
    proposal: str | None,
    bound: Number | None,
) -> Finding:
    """`options` go to the methods that take them; `proposal` and `bound` are for rejection."""
    rows = whole(n, "-n", 100, MOST_ROWS)
    if not law.replace:
        raise UsageError("a sample without replacement has only one method; drop --no-replace")
    seed = NativeEngine().fresh_seed() if seed is None else seed
    results = list(_run_methods(law, rows, seed, options, proposal, bound))
    auto = law.method("auto", Supply.NATIVE).name
    document = {"law": str(law), "seed": seed, "auto": auto, "methods": results}
    return Finding(document, partial(_method_lines, document), indented=True)


def _run_methods(
    law: Law,
    rows: int,
    seed: int,
    options: dict[str, Any],
    proposal: str | None,
    bound: Number | None,
) -> Iterator[dict[str, Any]]:
    from rvgen.reports.goodness.goodness_of_fit import fit

    asked = proposal is not None or bound is not None
    methods = {**getattr(law, "base", law).methods(), **law.methods()}
    by_formula = hasattr(law, "log_total")
    for name in {**methods, **({"rejection": None} if asked or by_formula else {})}:
        own = {o.name for o in methods[name].options} if name in methods else set()
        try:
            drawn = with_rejection(law, name, proposal, bound) if name == "rejection" else law
            given = {key: value for key, value in options.items() if key in own}
            model = LawModel(drawn, Supply.NATIVE, name, False, given)
            cost = measure(model, seed, rows)
        except RvgenError as error:
            if name == "rejection" and asked:
                raise
            reason = error.reason if isinstance(error, MethodRefused) else str(error)
            yield {"method": name, "refused": reason}
            continue
        yield {
            "method": name,
            "exact": name not in methods or methods[name].exact,
            "ns_per_value": cost.nanoseconds,
            "uniforms_per_value": cost.uniforms,
            "acceptance_rate": cost.acceptance,
            "p_value": fit(cost.values, model.law.theory().law or reference_for(law)).p_value,
            "n": len(cost.values),
        }


def _method_lines(document: dict[str, Any], screen: Screen) -> list[str]:
    results, auto = document["methods"], document["auto"]
    ran = [result for result in results if "refused" not in result]
    table: list[tuple[str, ...]] = [
        ("method", "ns/value", "uniforms/value", "acceptance", "fit p", "n")
    ]
    if narrow := screen.width < 76:
        table = [("method", "ns", "uniforms", "accepted", "fit p", "n")]
    for result in ran:
        name = result["method"] + ("" if result["exact"] else "~")
        table.append(
            (
                name + (" (auto)" if result["method"] == auto else ""),
                f"{result['ns_per_value']:,.1f}",
                f"{result['uniforms_per_value']:.3f}",
                "-" if result["acceptance_rate"] is None else f"{result['acceptance_rate']:.4f}",
                f"{result['p_value']:.3g}",
                f"{result['n']:,}",
            )
        )
    notes = [[f"{r['method']} cannot run: {r['refused']}"] for r in results if "refused" in r]
    notes += [["~ marks an approximate method."]] * any(not r.get("exact", True) for r in results)
    if narrow:
        notes.append(["ns and uniforms are for each value."])
        if len({result["n"] for result in ran}) == 1:
            table, notes = [row[:-1] for row in table], [*notes, [f"n {ran[0]['n']:,}"]]
    title = columns(screen, [[document["law"]]])
    return paragraphs([title, screen.table(table, name_share=1 / 2), columns(screen, notes)])


def compare_decompositions(
    sigma: Floats | None, dim: Number | None, n: Number, seed: int | None
) -> Finding:
    """For the matrix `sigma`, or else for correlations 0.5^|i-j| in `dim` dimensions."""
    from rvgen.variates.vectors.covariance import ar1_correlations
    from rvgen.variates.vectors.factors import DECOMPOSITIONS, factor
    from rvgen.variates.vectors.mvn import Mvn

    if dim is not None and sigma is not None:
        raise UsageError("give --dim or --sigma, not both")
    if sigma is None:
        size = DEFAULT_DIM if dim is None else whole(dim, "--dim", 1, MOST_DIM)
        sigma = ar1_correlations(size, 0.5)
    seed = NativeEngine().fresh_seed() if seed is None else seed
    factor(sigma)  # refuses a matrix that no decomposition takes, and warms LAPACK up
    rows = whole(n, "-n", 1, MOST_ROWS)
    results: list[dict[str, Any]] = []
    for name in DECOMPOSITIONS:
        times: list[float] = []
        try:
            while sum(times) < FACTORING_SECONDS:
                began = perf_counter()
                root = factor(sigma, name)
                times.append(perf_counter() - began)
        except UsageError as error:
            results.append({"decomp": name, "refused": str(error)})
            continue
        draw = measure(Mvn(root), seed, rows).nanoseconds
        timing = {"factor_ms": 1e3 * min(times), "ns_per_row": draw, "error": root.residual}
        results.append({"decomp": name, **timing})
    document = {"dim": len(sigma), "decompositions": results}
    return Finding(document, partial(_decomposition_lines, document), indented=True)


def _decomposition_lines(document: dict[str, Any], screen: Screen) -> list[str]:
    results = document["decompositions"]
    table = [("decomp", "factoring ms", "drawing ns/row", "error")] + [
        (r["decomp"], f"{r['factor_ms']:,.3f}", f"{r['ns_per_row']:,.1f}", f"{r['error']:.1e}")
        for r in results
        if "refused" not in r
    ]
    notes = [[f"{r['decomp']} cannot run: {r['refused']}"] for r in results if "refused" in r]
    title = f"mvn in {document['dim']} dimensions"
    return [title, "", *screen.table(table), *columns(screen, notes)]
