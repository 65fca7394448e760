"""`--explain`: what ran, and what it cost."""

from collections.abc import Mapping

from rvgen.cli.terminal.messages import tell
from rvgen.core import kernel
from rvgen.core.model import IndependentModel, Model
from rvgen.core.source import Sequential
from rvgen.files.streaming.runner import Runner
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.uniform_counts import uniforms_per_row


def _tell(facts: Mapping[str, str]) -> None:
    for name, value in facts.items():
        tell(f"{name}: {value}")


def tell_setup(model: Model, engine: Engine, seed: int) -> None:
    seeding = {"seed": str(seed)} if engine.seeded else {}
    _tell({**seeding, "engine": engine.name, "kernel": kernel.describe(), **model.facts()})


def tell_costs(runner: Runner, seed: int) -> None:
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
    _tell(costs)
