"""The jobs of `lcg` and `bits`, which write an engine's own numbers."""

import os

from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, number, text
from rvgen.core.errors import UsageError, unknown
from rvgen.core.log import Log
from rvgen.variates.engines.lcg import PRESETS, LcgEngine, checked_lcg
from rvgen.variates.engines.native import NativeEngine, NativeStreams
from rvgen.variates.engines.raw_output import LcgStates, RawWords

# About as far as an endless run gets, for the warning that a period is passed.
ENDLESS_ROWS = 2**40


class _NameOnly(NativeEngine):
    """An engine for a model that makes its own states. Workers can then share the blocks."""

    def open(self, seed: int, log: Log) -> NativeStreams:
        return NativeEngine().open(seed, log)


@methods()
def chosen_lcg(
    plan: RunPlan, a: Number | None, c: Number | None, m: Number | None, preset: str | None
) -> LcgEngine:
    """The generator that its numbers, a preset or the plan's engine names."""
    if plan.antithetic or plan.stratified:
        raise UsageError(
            "rvgen lcg gives the states as they are; drop --antithetic or --stratified"
        )
    if ((a, c, m) != (None,) * 3) + (preset is not None) + (plan.engine_name is not None) > 1:
        raise UsageError("give the generator once: by --a, --c and --m, by --preset or by --engine")
    if preset is not None:
        if (name := text(preset, "--preset").lower()) not in PRESETS:
            raise unknown("--preset", preset, PRESETS)
        return LcgEngine(PRESETS[name], name)
    if plan.engine_name is not None:
        if not isinstance(engine := plan.engine, LcgEngine):
            raise UsageError(f"{engine.name} is not congruential; `rvgen bits` gives its words")
        return engine
    if a is None or m is None:
        raise UsageError(
            "give --a and --m, as in --a 5 --c 1 --m 16, or a --preset: " + ", ".join(PRESETS)
        )
    numbers = (number(a, "--a"), number(0 if c is None else c, "--c"), number(m, "--m"))
    return LcgEngine(checked_lcg(*numbers, prefix="--"))


def lcg(plan: RunPlan, engine: LcgEngine, *, unit: bool = False) -> Job:
    seed = plan.seed_for(engine)
    model, orbit = LcgStates(engine.lcg, seed, unit), engine.lcg.orbit(seed)
    if orbit.distinct < (plan.skip + ENDLESS_ROWS if plan.last_row is None else plan.last_row):
        model.warnings = (orbit.warning(engine.name),)
    return Job(plan._replace(seed=seed, fixed_engine=_NameOnly(engine.name)), model)


@methods()
def bits(plan: RunPlan) -> Job:
    """The default format is bin, and the default dtype the engine's word."""
    output, model = plan.output, RawWords(plan.engine)
    if output.format_name is None and not os.path.splitext(output.path or "")[1]:
        output = output._replace(format_name="bin")
    if output.format().name in ("bin", "npy"):
        options = {"dtype": f"uint{model.bits}", **output.format_options}
        output = output._replace(format_options=options)
    return Job(plan._replace(output=output), model)
