"""`rvgen compare`."""

from collections.abc import Iterator
from functools import partial

from rvgen.commands.shared import READING, REPORTING_CALL, Call, Number, option, whole_from
from rvgen.commands.shared.laws import BOUND, LAW, PROPOSAL, LawArgument, with_rejection
from rvgen.commands.shared.randomness import SEED
from rvgen.commands.shared.reference import reference_for
from rvgen.core import RvgenError, Supply, UsageError
from rvgen.files.readers import ReadOptions
from rvgen.reports import Finding, Json, Screen, columns, paragraphs
from rvgen.reports.goodness.goodness_of_fit import fit
from rvgen.variates.engines.costs import measure
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws import Law, LawModel, MethodRefused

ROWS = option("Rows for each", "N", whole_from(100, 10**8), "200000", also="-n")


def compare(
    call: Call = REPORTING_CALL,
    law: LawArgument = LAW,
    n: int = ROWS,
    seed: int | None = SEED,
    proposal: str | None = PROPOSAL,
    bound: Number | None = BOUND,
    reading: ReadOptions = READING,
) -> None:
    """Run every method of a distribution, and show its time, uniforms, acceptance rate and fit.

    Times are for one core, without output. The fit is the p-value of `rvgen check`. `rvgen compare
    mvn` compares the decompositions of a covariance matrix. For two runs, give two files: see
    `rvgen compare files --help`.

    Examples:
      rvgen compare normal
      rvgen compare beta --a 2 --b 5 -n 1e6 --seed 1
      rvgen compare mvn --dim 30
      rvgen compare before.txt after.txt --percentiles 99
    """
    target = law.resolve(reading)
    if not target.replace:
        raise UsageError("a sample without replacement has only one method; drop --no-replace")
    seed = NativeEngine().fresh_seed() if seed is None else seed
    results = list(_run_methods(target, n, seed, law.method_options(), proposal, bound))
    auto = target.method("auto", Supply.NATIVE).name
    document = {"law": str(target), "seed": seed, "auto": auto, "methods": results}
    call.show(Finding(document, partial(_method_lines, document), indented=True))


def _run_methods(
    law: Law, rows: int, seed: int, options: Json, proposal: str | None, bound: Number | None
) -> Iterator[Json]:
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


def _method_lines(document: Json, screen: Screen) -> list[str]:
    results, auto = document["methods"], document["auto"]
    ran = [result for result in results if "refused" not in result]
    table = [["method", "ns/value", "uniforms/value", "acceptance", "fit p", "n"]]
    if narrow := screen.width < 76:
        table = [["method", "ns", "uniforms", "accepted", "fit p", "n"]]
    for result in ran:
        name = result["method"] + ("" if result["exact"] else "~")
        name += " (auto)" if result["method"] == auto else ""
        costs = f"{result['ns_per_value']:,.1f}", f"{result['uniforms_per_value']:.3f}"
        rate = "-" if result["acceptance_rate"] is None else f"{result['acceptance_rate']:.4f}"
        table.append([name, *costs, rate, f"{result['p_value']:.3g}", f"{result['n']:,}"])
    notes = [[f"{r['method']} cannot run: {r['refused']}"] for r in results if "refused" in r]
    if not all(result["exact"] for result in ran):
        notes.append(["~ marks an approximate method."])
    if narrow:
        notes.append(["ns and uniforms are for each value."])
        if len({result["n"] for result in ran}) == 1:
            table, notes = [row[:-1] for row in table], [*notes, [f"n {ran[0]['n']:,}"]]
    title = columns(screen, [[document["law"]]])
    return paragraphs([title, screen.table(table, name_share=1 / 2), columns(screen, notes)])
