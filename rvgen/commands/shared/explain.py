"""`--explain`: what ran, and what it cost."""

from collections.abc import Mapping

from rvgen.core import kernel
from rvgen.core.model import IndependentModel, Model
from rvgen.core.source import Sequential
from rvgen.files.streaming.runner import Runner
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.costs import uniforms_per_row


def _lines(facts: Mapping[str, str]) -> str:
    return "\n".join(f"{name}: {value}" for name, value in facts.items())


def setup(model: Model, engine: Engine, seed: int) -> str:
    seeding = {"seed": str(seed)} if engine.seeded else {}
    return _lines({**seeding, "engine": engine.name, "kernel": kernel.describe(), **model.facts()})


def costs(runner: Runner, seed: int) -> str:
    """Rates are measured over every block that was made, which may be more than the rows shown."""
    model, streams = runner.model, runner.streams
    counts, costs = streams.log.counts, {}
    unit = "uniforms per variate" if model.bare else "uniforms per row"
    if runner.rows and streams.supply.sequential:
        source = streams.source(0)
        if isinstance(source, Sequential) and isinstance(model, IndependentModel):
            costs[unit] = f"{source.used / (runner.span.start + runner.rows):.5g}"
    elif runner.rows and (used := uniforms_per_row(model, streams.supply, seed)) is not None:
        costs[unit] = f"{used:.5g}"
    if counts["trials"]:
        rate = counts["accepted"] / counts["trials"]
        costs["acceptance rate"] = f"{rate:.4g} over {counts['trials']:,} trials"
    if counts["searches"]:
        costs["comparisons per variate"] = f"{counts['comparisons'] / counts['searches']:.5g}"
    return _lines(costs)
