"""`rvgen mvn-mix`."""

from collections.abc import Sequence

import numpy as np

from rvgen.commands.shared import Job, RunPlan, option, run, switch, vector_inputs
from rvgen.commands.shared.lists import Data, check_one_stdin
from rvgen.commands.shared.vector_inputs import NamedArray, aligned, named_list, named_matrix
from rvgen.core import UsageError
from rvgen.variates.vectors.covariance import factor
from rvgen.variates.vectors.mixtures import MvnMixture


def mvn_mix(
    plan: RunPlan = run("composition", reads=True),
    weights: Data = option("The components' relative weights. Default: equal", "V"),
    mean: Sequence[Data] | None = option("The mean of one component", "V", repeats=True),
    sigma: Sequence[Data] | None = option(
        "One covariance matrix for all, or one for each. Default: the identity",
        "M",
        also="--cov",
        repeats=True,
    ),
    labels: bool = switch("Add the column `component`, counted from 1"),
    decomp: str = vector_inputs.DECOMP,
    nearest: bool = vector_inputs.NEAREST,
) -> Job:
    """Draw from a mixture of multivariate normals.

    Each row picks its component, so the components come interleaved.

    Examples:
      rvgen mvn-mix --weights 1,2 --mean 0,0 --mean 5,5 --sigma '1,0.5;0.5,1' --labels
      rvgen mvn-mix --mean 0,0 --sigma a.csv --mean 3,1 --sigma b.csv -n 1000
    """
    means, sigmas = mean or [], sigma or []
    if not (means or sigmas):
        raise UsageError("give a --mean for each component, such as --mean 0,0 --mean 5,5")
    check_one_stdin(weights, *means, *sigmas)
    count, reading = max(len(means), len(sigmas)), plan.reading
    shares = NamedArray("--weights", np.full(count, 1 / count))
    if weights is not None:
        shares = vector_inputs.named_shares(weights, "--weights", reading, "mvn-mix")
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
