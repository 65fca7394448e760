"""The jobs of `mvn`, `mvt` and `mvn-mix`."""

from collections.abc import Sequence

import numpy as np

from rvgen.commands.shared.covariance import Covariance
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.lists import Data, check_one_stdin
from rvgen.commands.shared.named_arrays import (
    NamedArray,
    aligned,
    named_list,
    named_matrix,
    named_shares,
)
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, real
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.variates.vectors.factors import DECOMPOSITIONS, factor
from rvgen.variates.vectors.mvn import METHODS, Mvn


@methods(*METHODS, *DECOMPOSITIONS)
def mvn(
    plan: RunPlan,
    covariance: Covariance,
    *,
    mean: Data,
    show_factor: bool,
    eigen: bool,
    exact_moments: bool,
    uniforms: Data,
) -> Job:
    check_one_stdin(covariance.sigma, covariance.corr, covariance.sd, mean, uniforms)
    if plan.method in DECOMPOSITIONS:
        if covariance.decomp not in ("auto", plan.method):
            raise UsageError(f"--method {plan.method} contradicts --decomp {covariance.decomp}")
        covariance, plan = covariance._replace(decomp=plan.method), plan._replace(method="auto")
    drawing = plan.with_uniforms(uniforms)
    root, centre, names = covariance.resolve(plan.reading, mean)
    model = Mvn(root, centre, drawing.supply, plan.method, names)
    if show_factor or eigen:
        from rvgen.variates.vectors.factor_rows import FactorRows

        return Job(plan, FactorRows(root, names, eigen), all_rows=True)
    return _with_exact_moments(drawing, model) if exact_moments else Job(drawing, model)


def _with_exact_moments(plan: RunPlan, model: Mvn) -> Job:
    """A first pass over all the shards' rows finds the correction that the job then applies."""
    from rvgen.variates.vectors.exact_moments import UnderlyingNormals, with_exact_moments

    if not plan.engine.seeded:
        raise UsageError("--exact-moments goes over the uniforms twice, so it needs an engine")
    # A mistake in the other options should not wait for the first pass.
    plan.output.format()
    plan = plan._replace(seed=Job(plan, model).seed)
    first = Job(plan._replace(shard=None), UnderlyingNormals(model))
    return Job(plan, with_exact_moments(model, first.span.rows, first.runner(Log()).blocks()))


@methods("ratio")
def mvt(plan: RunPlan, covariance: Covariance, *, df: Number, mean: Data) -> Job:
    from rvgen.variates.vectors.mvt import Mvt

    root, centre, names = covariance.resolve(plan.reading, mean)
    degrees = real(df, "--df")
    if covariance.sd is not None:
        if not degrees > 2:
            raise UsageError(f"with --df {df} a t has no sd; give its scale matrix as --sigma")
        shrink = (degrees - 2) / degrees
        root = root._replace(q=root.q * shrink**0.5, sigma=root.sigma * shrink)
    return Job(plan, Mvt(degrees, root, centre, plan.supply, names))


@methods("composition")
def mvn_mix(
    plan: RunPlan,
    *,
    weights: Data,
    means: Sequence[Data] | None,
    sigmas: Sequence[Data] | None,
    labels: bool,
    decomp: str,
    nearest: bool,
) -> Job:
    from rvgen.variates.vectors.mixture import MvnMixture

    means, sigmas = means or [], sigmas or []
    if not (means or sigmas):
        raise UsageError("give a --mean for each component, such as --mean 0,0 --mean 5,5")
    check_one_stdin(weights, *means, *sigmas)
    count, reading = max(len(means), len(sigmas)), plan.reading
    shares = NamedArray("--weights", np.full(count, 1 / count))
    if weights is not None:
        shares = named_shares(weights, "--weights", reading, "mvn-mix")
    if len(shares.values) != count or {len(means), len(sigmas)} - {0, 1, count}:
        told = "" if weights is None else f"{len(shares.values)} weights, "
        raise UsageError(
            f"there are {told}{len(means)} of --mean and {len(sigmas)} of --sigma; give a weight "
            "and a --mean for each component, and one --sigma for all or one for each"
        )
    parts = [named_matrix(each, what, reading) for what, each in _numbered("--sigma", sigmas)]
    parts += [named_list(each, what, reading) for what, each in _numbered("--mean", means)]
    arrays, dim, names = aligned(parts)
    factors = [
        factor(matrix, decomp, what=part.what, names=names, nearest=nearest)
        for part, matrix in zip(parts, arrays[: len(sigmas)], strict=False)
    ] or [factor(np.eye(dim), decomp)]
    centres = arrays[len(sigmas) :] or [np.zeros(dim)]
    centres *= count // len(centres)
    model = MvnMixture(shares.values, centres, factors, plan.supply, names, labels, shares.names)
    return Job(plan, model)


def _numbered(what: str, given: Sequence[Data]) -> list[tuple[str, Data]]:
    """Each use of a repeated option, with its name for messages."""
    return [(f"{what} no. {i}" if given[1:] else what, each) for i, each in enumerate(given, 1)]
