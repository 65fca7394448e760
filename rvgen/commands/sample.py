"""`rvgen sample`."""

import math
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from rvgen.commands.shared import NOW, UNIFORMS, Job, Number, RunPlan, run, switch
from rvgen.commands.shared.laws import BOUND, LAW, PROPOSAL, LawArgument, with_rejection
from rvgen.commands.shared.lists import Data, is_stdin
from rvgen.core import Model, NoEffect, NotALawError, Supply, UsageError
from rvgen.files.readers import ReadOptions
from rvgen.variates.laws import LawModel, is_law, law_model, method_name


def sample(
    law: LawArgument = LAW,
    plan: RunPlan = run("inverse", "rejection", reads=True, checked=False),
    proposal: str | None = PROPOSAL,
    bound: Number | None = BOUND,
    uniforms: Data = UNIFORMS,
    show_u: bool = switch(
        "Write each uniform beside its value, or each trial of rejection", panel="Randomness"
    ),
    now: str | date | None = NOW._replace(panel="Randomness"),
) -> Job:
    """Draw from a distribution, an expression, or a formula of your own.

    DIST is a name from `rvgen list`, followed by its parameters, in order or as flags; a range such
    as 1..100; a quoted expression; or `custom`. `rvgen sample DIST --help` shows DIST's own flags.

    Examples:
      rvgen sample 1..100
      rvgen sample 2d6+3 -n 5
      rvgen sample normal --mean 100 --sd 15 --hist
      rvgen sample exp --rate 2 --method inverse
      rvgen sample 'mix([1/3, 2/3], normal(0, 1), normal(3, 1))' --hist
      rvgen sample custom --pdf '6*x*(1-x)' --low 0 --high 1
    """
    word, parameters = law
    if is_stdin(uniforms) and any(map(is_stdin, parameters.values())):
        raise UsageError("--uniforms and the distribution's values cannot both come from stdin")
    if plan.output.path is not None:
        plan = plan._replace(output=plan.output._replace(plain=True))
    plan = plan.with_uniforms(uniforms)
    asked = _Asked(plan.supply, plan.method, show_u, proposal, bound)
    try:
        if proposal is None and bound is None and _stands_alone(law):
            model = _recent_model(word, asked, None, **parameters)
        else:
            # An expression that proves to be text is compiled again; stdin is read only once.
            plan = plan._replace(reading=plan.reading._replace(remembered={}))
            model = _model(word, asked, plan.reading, **parameters)
    except NotALawError:
        given = {**parameters, "proposal": proposal, "bound": bound, "uniforms": uniforms}
        given["show-u"] = show_u or None
        for name in (name for name, value in given.items() if value is not None):
            raise UsageError(f"--{name} is for a distribution, and {word} is not one") from None
        return _column(plan, word, now)
    if now is not None:
        plan.reading.warn(NoEffect.of("--now", f"{word} does not use now() or today()"))
    if show_u and isinstance(model, LawModel) and model.bare:
        return _trials(plan, model)
    return Job(plan, model)


def _stands_alone(law: LawArgument) -> bool:
    """Whether it is short and names no file, so that it means the same in every call."""
    call = "(" in law.word and len(law.word) < 200 and set(law.word).isdisjoint("\"'")
    numbers = all(type(each) in (int, float) for each in law.given.values())
    return numbers and (call or is_law(law.word))


class _Asked(NamedTuple):
    supply: Supply
    method: str
    show_u: bool
    proposal: str | None
    bound: Number | None


def _model(word: str, asked: _Asked, reading: ReadOptions | None, /, **parameters: Any) -> Model:
    """It has no column of uniforms if the trials of a rejection are to be shown in their place."""
    supply, method, show_u, proposal, bound = asked
    argument = LawArgument(word, parameters)
    law = with_rejection(argument.resolve(reading or ReadOptions()), method, proposal, bound)
    if proposal is not None or bound is not None:
        method = "rejection"
    elif show_u and method == "auto":
        method = "inverse"
    shown = show_u and not (method_name(method) == "rejection" and law.replace)
    return law_model(law, supply, method, show_u=shown, **argument.method_options())


# A loop of small calls asks for the same model again and again, and a model never changes.
_recent_model = lru_cache(8, typed=True)(_model)


def _trials(plan: RunPlan, plain: LawModel) -> Job:
    """-n, --skip and --shard count values, and the job takes all the trials that those need."""
    from rvgen.variates.laws.trial_rows import TrialRows

    span = Job(plan, plain).span
    whole = plan._replace(n=math.inf, skip=0, shard=None, fixed_engine=plan.engine)
    return Job(whole, TrialRows(plain, span.start, span.rows))


def _column(plan: RunPlan, expression: str, now: str | date | None) -> Job:
    """Text, dates and the like: the values of `rvgen table x=EXPRESSION`, with no header."""
    from rvgen.commands.table import given_definition, one_table

    plan = plan.with_method_of(["inverse"])
    try:
        job = one_table(plan, given_definition(plan, {"x": expression}, now))
    except UsageError as error:
        raise UsageError(str(error).removeprefix("column x: ")) from None
    job.model.bare = True
    return job
