"""`rvgen mvn`."""

from rvgen.commands.shared import UNIFORMS, Job, RunPlan, run, switch
from rvgen.commands.shared.lists import Data, check_one_stdin
from rvgen.commands.shared.vector_inputs import COVARIANCE, MEAN, Covariance
from rvgen.core import Log, UsageError
from rvgen.variates.vectors.covariance import DECOMPOSITIONS
from rvgen.variates.vectors.mvn import METHODS, FactorRows, Mvn, UnderlyingNormals, exact_model


def mvn(
    plan: RunPlan = run(*METHODS, *DECOMPOSITIONS, reads=True),
    covariance: Covariance = COVARIANCE,
    mean: Data = MEAN,
    show_factor: bool = switch("Write the factor Q, with QᵀQ = Σ, and draw nothing"),
    eigen: bool = switch(
        "As --show-factor, but write each eigenvalue of Σ and its eigenvector", also="--show-eigen"
    ),
    exact_moments: bool = switch(
        "Give the sample exactly this mean and covariance; every value then depends on -n"
    ),
    uniforms: Data = UNIFORMS,
) -> Job:
    """Draw multivariate normal vectors.

    Each row is mean + Z Q, for standard normals Z and a factor Q of the covariance matrix. --decomp
    picks the factor, and --method the way to make Z. Names in a file name the columns.

    Examples:
      rvgen mvn --sigma '4,1;1,2' --mean 10,20
      rvgen mvn --sigma file.csv --decomp chol -n 1e6 --seed 1 -o out.npy
      rvgen mvn --dim 5 --rho 0.7 --summary
    """
    if uniforms is not None:
        check_one_stdin(covariance.sigma, covariance.corr, covariance.sd, mean, uniforms)
    if plan.method in DECOMPOSITIONS:
        if covariance.decomp not in ("auto", plan.method):
            raise UsageError(f"--method {plan.method} contradicts --decomp {covariance.decomp}")
        covariance, plan = covariance._replace(decomp=plan.method), plan._replace(method="auto")
    drawing = plan.with_uniforms(uniforms)
    root, centre, names = covariance.resolve(plan.reading, mean)
    model = Mvn(root, centre, drawing.supply, plan.method, names)
    if show_factor or eigen:
        return Job(plan, FactorRows(root, names, eigen), all_rows=True)
    return _exact_model(drawing, model) if exact_moments else Job(drawing, model)


def _exact_model(plan: RunPlan, model: Mvn) -> Job:
    """A first pass over all the shards' rows finds the correction that the job then applies."""
    if not plan.engine.seeded:
        raise UsageError("--exact-moments goes over the uniforms twice, so it needs an engine")
    # A mistake in the other options should not wait for the first pass.
    plan.output.format()
    plan = plan._replace(seed=Job(plan, model).seed)
    first = Job(plan._replace(shard=None), UnderlyingNormals(model))
    return Job(plan, exact_model(model, first.span.rows, first.runner(Log()).blocks()))
