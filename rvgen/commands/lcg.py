"""`rvgen lcg`."""

from functools import partial
from typing import TYPE_CHECKING, Any

from rvgen.commands.shared import CALL, Call, Job, RunPlan, number, option, switch, text
from rvgen.commands.shared.run_options import OUTPUT_OPTIONS, run
from rvgen.core import Log, UsageError, unknown
from rvgen.variates.engines.lcg import PRESETS, LcgEngine, checked_lcg
from rvgen.variates.engines.native import NativeEngine, NativeStreams
from rvgen.variates.engines.raw_output import LcgStates

if TYPE_CHECKING:
    from rvgen.reports.screen_text import Screen

# About as far as an endless run gets, for the warning that a period is passed.
ENDLESS_ROWS = 2**40
_ANALYSED = ("a", "c", "m", "preset", "engine", "seed", "method", "jobs", "analyze", "json")


def lcg(
    call: Call = CALL,
    plan: RunPlan = run(),
    a: int | float | None = option("The multiplier", "A", number, also="-a"),
    c: int | float | None = option("The increment. Default: 0", "C", number, also="-c"),
    m: int | float | None = option("The modulus, up to 2^64", "NUMBER", number, also="-m"),
    preset: str | None = option(", ".join(PRESETS), "NAME", text, choices=[*PRESETS]),
    unit: bool = switch("Write X/m in place of X"),
    analyze: bool = switch(
        "Give the period, the Hull-Dobell conditions and the spectral test; takes --json",
        also="--analyse",
    ),
) -> Job | None:
    """Run or analyse a linear congruential generator.

    X_k = (a X_(k-1) + c) mod m. --seed is X_0, and the states are written from X_1. They are exact
    for every modulus, and --skip jumps ahead at once.

    Examples:
      rvgen lcg --a 7 --c 7 --m 10 --seed 7 -n 4
      rvgen lcg --a 16807 --m 2^31-1 --seed 1 --unit --skip 1e9
      rvgen lcg --preset randu --seed 1 --analyze
    """
    engine = _chosen(plan, (a, c, m), preset)
    seed = plan.seed_for(engine)
    if analyze:
        from rvgen.reports.finding import Finding
        from rvgen.variates.engines.lcg_analysis import analyse

        if unit or plan.report or call.values(OUTPUT_OPTIONS):
            raise UsageError("--analyze prints a report, and makes no states to write or to show")
        call.no_effect([x for x in call.given if x not in _ANALYSED], "--analyze makes no rows")
        analysis = analyse(engine.lcg, seed)
        call.show(Finding(analysis, partial(_lines, analysis), indented=True))
        return None
    orbit = engine.lcg.orbit(seed)
    if orbit.distinct < (plan.skip + ENDLESS_ROWS if plan.last_row is None else plan.last_row):
        call.warn(orbit.warning(engine.name))
    model = LcgStates(engine.lcg, seed, unit)
    return Job(plan._replace(seed=seed, fixed_engine=_NameOnly(engine.name)), model)


class _NameOnly(NativeEngine):
    """An engine for a model that makes its own states. Workers can then share the blocks."""

    def open(self, seed: int, log: Log) -> NativeStreams:
        return NativeEngine().open(seed, log)


def _chosen(plan: RunPlan, numbers: tuple[float | None, ...], preset: str | None) -> LcgEngine:
    """The generator that its numbers, a preset or the plan's engine names."""
    if plan.antithetic or plan.stratified:
        raise UsageError(
            "rvgen lcg gives the states as they are; drop --antithetic or --stratified"
        )
    ways = [numbers != (None, None, None), preset is not None, plan.engine_name is not None]
    if sum(ways) > 1:
        raise UsageError("give the generator once: by --a, --c and --m, by --preset or by --engine")
    if preset is not None:
        if (name := preset.lower()) not in PRESETS:
            raise unknown("--preset", preset, PRESETS)
        return LcgEngine(PRESETS[name], name)
    if plan.engine_name is not None:
        if not isinstance(engine := plan.engine, LcgEngine):
            raise UsageError(f"{engine.name} is not congruential; `rvgen bits` gives its words")
        return engine
    a, c, m = numbers
    if a is None or m is None:
        presets = ", ".join(PRESETS)
        raise UsageError(f"give --a and --m, as in --a 5 --c 1 --m 16, or a --preset: {presets}")
    return LcgEngine(checked_lcg(a, c or 0, m, prefix="--"))


def _lines(analysis: dict[str, Any], screen: "Screen") -> list[str]:
    from rvgen.reports.screen_text import columns

    period, longest = analysis["period"], analysis["longest_period"]
    kind = "this modulus" if analysis["c"] else "this modulus with c = 0"
    most = "" if period == longest else f" is {longest}"
    full = analysis["full_period"]
    verdict = "holds: the period is m from every seed" if full else "fails: the period is below m"
    conditions = []
    for c in analysis["hull_dobell"]:
        conditions.append((c["condition"], "yes" if c["holds"] else "no", f"({c['detail']})"))
    cells = ("{dim}", "{nu_squared}", "{spacing:.3g}", "{planes}", "{merit:.3f}")
    spectra = [[cell.format_map(s) for cell in cells] for s in analysis["spectral"]]
    return [
        "X' = ({a} X + {c}) mod {m}, from X = {seed}".format_map(analysis),
        f"period: {period} (the most for {kind}{most})",
        f"tail: {analysis['tail']}",
        "",
        f"Hull-Dobell {verdict}",
        *columns(screen, conditions, indent="  "),
        "",
        "Spectral test: tuples lie on parallel planes; a merit of 1 is the best possible",
        *columns(screen, [("dim", "nu^2", "spacing", "planes", "merit"), *spectra], range(5), "  "),
    ]
