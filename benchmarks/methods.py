"""Each law's `auto` on one core, beside its other exact methods and NumPy's own sampler.

`python -m benchmarks.methods`. Times are for a whole block, seeding and checks included.
"""

from statistics import median
from time import perf_counter

import numpy as np
from numpy.random import PCG64DXSM, Generator

from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws.model import law_model
from rvgen.variates.laws.registry import LAWS, find_law

ROUNDS = 61
# The NumPy call that gives each law as `law` has it, for a generator `g` and a size `n`.
NUMPY = {
    "uniform": lambda g, law, n: g.uniform(law.low, law.high, n),
    "exp": lambda g, law, n: g.exponential(law.scale, n),
    "normal": lambda g, law, n: g.normal(law.mean, law.sd, n),
    "lognormal": lambda g, law, n: g.lognormal(law.meanlog, law.sdlog, n),
    "gamma": lambda g, law, n: g.gamma(law.shape, 1 / law.rate, n),
    "beta": lambda g, law, n: g.beta(law.a, law.b, n),
    "chisq": lambda g, law, n: g.noncentral_chisquare(law.df, law.ncp, n),
    "t": lambda g, law, n: g.standard_t(law.df, n),
    "f": lambda g, law, n: g.f(law.df1, law.df2, n),
    "cauchy": lambda g, law, n: g.standard_cauchy(n),
    "laplace": lambda g, law, n: g.laplace(law.loc, law.scale, n),
    "triangular": lambda g, law, n: g.triangular(law.low, law.mode, law.high, n),
    "power": lambda g, law, n: g.power(law.a, n),
    "weibull": lambda g, law, n: g.weibull(law.shape, n),
    "pareto": lambda g, law, n: g.pareto(law.shape, n),
    "logistic": lambda g, law, n: g.logistic(law.loc, law.scale, n),
    "gumbel": lambda g, law, n: g.gumbel(law.loc, law.scale, n),
    "rayleigh": lambda g, law, n: g.rayleigh(law.scale, n),
    "invgauss": lambda g, law, n: g.wald(law.mean, law.shape, n),
    "vonmises": lambda g, law, n: g.vonmises(law.mean, law.kappa, n),
    "bernoulli": lambda g, law, n: g.binomial(1, law.p, n),
    "binomial": lambda g, law, n: g.binomial(law.trials, law.p, n),
    "geometric": lambda g, law, n: g.geometric(law.p, n),
    "negbinomial": lambda g, law, n: g.negative_binomial(law.r, law.p, n),
    "poisson": lambda g, law, n: g.poisson(law.rate, n),
    "hypergeometric": lambda g, law, n: g.hypergeometric(law.good, law.bad, law.draws, n),
    "randint": lambda g, law, n: g.integers(law.low, law.high + 1, n),
    "zipf": lambda g, law, n: g.zipf(law.a, n),
    "logarithmic": lambda g, law, n: g.logseries(law.p, n),
    "categorical": lambda g, law, n: g.choice(law.values, n, p=law.probs),
}


def nanoseconds(law) -> dict[str, float]:
    """The median time for a value by each exact method, and by NumPy. They take turns."""
    streams = NativeEngine().open(1, Log())
    draws = {}
    for name, method in law.methods().items():
        if method.exact and method.covers(law) and law.for_method(name) is law:
            model = law_model(law, Supply.NATIVE, name)
            draws[name] = lambda index, model=model: model.block(index, streams)
    if law.name in NUMPY:
        # Not a source's generator, which runs the kernel.
        draws["NumPy"] = lambda index: NUMPY[law.name](Generator(PCG64DXSM(index)), law, 65_536)
    times = {name: [] for name in draws}
    for index in range(ROUNDS):
        for name, draw in draws.items():
            began = perf_counter()
            rows = len(draw(index))
            times[name].append((perf_counter() - began) * 1e9 / rows)
    return {name: median(each) for name, each in times.items()}


def main() -> None:
    bytes(1 << 24)  # as the command does, so that blocks reuse their memory
    print("| Law | `auto` | ns | Next exact method | ns | NumPy, ns |\n" + "| --- " * 6 + "|")
    for name in LAWS:
        law = find_law(name)(**find_law(name).example)
        times = nanoseconds(law)
        auto = law.method("auto", Supply.NATIVE).name
        ours, theirs = times.pop(auto), times.pop("NumPy", None)
        other = min(times, key=times.get, default=None)
        rival = f"{other} | {times[other]:.1f}" if other else " | "
        print(f"| `{law}` | {auto} | {ours:.1f} | {rival} | {(theirs and f'{theirs:.1f}') or ''} |")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main()
