"""The job of `sample`."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

from rvgen.commands.shared.job import Job
from rvgen.commands.shared.laws import build_law, method_options, with_rejection
from rvgen.commands.shared.lists import Data, is_stdin
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import Number
from rvgen.core.errors import NotALawError, UsageError
from rvgen.variates.laws.method_declarations import method_name
from rvgen.variates.laws.model import LawModel, law_model


def sample(
    plan: RunPlan,
    law: str,
    parameters: Mapping[str, Any],
    *,
    proposal: str | None = None,
    bound: Number | None = None,
    uniforms: Data = None,
    show_u: bool = False,
    now: str | date | None = None,
) -> Job:
    if is_stdin(uniforms) and any(map(is_stdin, parameters.values())):
        raise UsageError("--uniforms and the law's values cannot both come from stdin")
    # An expression that proves to be text is compiled again, and stdin can be read only once.
    plan = plan._replace(reading=plan.reading._replace(remembered={}))
    plan, method = plan.with_uniforms(uniforms), plan.method
    try:
        built = build_law(law, parameters, plan.reading)
    except NotALawError:
        given = {**parameters, "proposal": proposal, "bound": bound, "uniforms": uniforms}
        given["show-u"] = show_u or None
        for name in (name for name, value in given.items() if value is not None):
            raise UsageError(f"--{name} is for a law, and {law} is not one") from None
        return _column(plan, law, now)
    if now is not None:
        plan.reading.warn(f"--now has no effect: {law} does not use now() or today()")
    chosen = with_rejection(built, method, proposal, bound)
    if proposal is not None or bound is not None:
        method = "rejection"
    elif show_u and method == "auto":
        method = "inverse"
    options = method_options(law, parameters)
    if show_u and method_name(method) == "rejection" and chosen.replace:
        return _trials(plan, LawModel(chosen, plan.supply, method, False, options))
    return Job(plan, law_model(chosen, plan.supply, method, show_u=show_u, **options))


def _trials(plan: RunPlan, plain: LawModel) -> Job:
    """-n, --skip and --shard count values, and the job takes all the trials that those need."""
    from rvgen.variates.laws.trial_rows import TrialRows

    span = Job(plan, plain).span
    whole = plan._replace(n=math.inf, skip=0, shard=None, fixed_engine=plan.engine)
    return Job(whole, TrialRows(plain, span.start, span.rows))


def _column(plan: RunPlan, expression: str, now: str | date | None) -> Job:
    """Text, dates and the like: the values of `rvgen table x=EXPRESSION`, with no header."""
    from rvgen.commands.table import table

    try:
        job = table(plan, {"x": expression}, now=now)
        assert isinstance(job, Job)
    except UsageError as error:
        raise UsageError(str(error).removeprefix("column x: ")) from None
    job.model.bare = True
    return job
