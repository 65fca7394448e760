"""Moments and percentiles that differ from row to row, against the search at fixed values."""

import numpy as np
import pytest

import rvgen

CALLS = [
    "bernoulli(mean=m/9)",
    "binomial(20,mean=m)",
    "poisson(sd=m)",
    "geometric(mean=m+1)",
    'geometric(counting="failures",mean=m)',
    "negbinomial(r=2,mean=m)",
    "negbinomial(p=0.3,mean=m)",
    'negbinomial(r=2,counting="trials",mean=m+2)',
    "negbinomial(r=2,sd=m)",
    "beta(a=2,mean=m/9)",
    "beta(b=2,mean=m/9)",
    "betabinomial(9,a=2,mean=m)",
    "betabinomial(9,b=2,mean=m)",
    "chisq(mean=m)",
    "chisq(sd=m)",
    "t(sd=m)",
    "f(df1=3,mean=m)",
    "gamma(2,mean=m)",
    "gamma(2,p95=m)",
    "gamma(rate=2,mean=m)",
    "gamma(scale=2,mean=m)",
    "erlang(3,mean=m)",
    "invgamma(3,mean=m)",
    "invgamma(scale=9,mean=m)",
    "invgauss(mean=m,sd=2)",
    "exp(median=m)",
    "lognormal(sdlog=0.5,mean=m)",
    "lognormal(median=m,mean=9)",
    "lognormal(p5=m,p95=20)",
    "normal(p5=m,p95=20)",
    "normal(mean=1,p90=m)",
    "pareto(mean=m,sd=3)",
    "pareto(3,mean=m)",
    "pareto(scale=1,mean=m)",
    "power(mean=m/9)",
    "uniform(low=1,mean=m)",
    "uniform(high=9,mean=m)",
    "uniform(p10=m,p90=9)",
    "triangular(low=0,high=6,mean=m)",
    "pert(low=0,high=6,mean=m)",
    "weibull(2,mean=m)",
    "rayleigh(sd=m)",
    "halfnormal(mean=m)",
    "cauchy(median=1,p75=m)",
    "laplace(mean=m,sd=2)",
    "logistic(mean=0,variance=m)",
    "gumbel(mean=m,sd=m)",
    "gev(0.1,mean=m,sd=1)",
    "skewnormal(3,mean=m,sd=2)",
    "frechet(3,median=m)",
    "loglogistic(3,mean=m)",
]


@pytest.mark.slow
@pytest.mark.parametrize("call", CALLS)
def test_a_row_gets_the_law_that_fixed_values_get(call):
    def column(m):
        text = call.replace("=m", f"={m}")
        return rvgen.table(x=text, k="row() % 2", n=400, seed=1, method="inverse")["x"]

    wanted = np.where(np.arange(400) % 2, column("2.2"), column("3.5"))
    assert column("(2.2 + 1.3 * k)") == pytest.approx(wanted, rel=1e-6, abs=1e-6)


def test_a_formula_serves_where_the_search_cannot():
    x = rvgen.sample("negbinomial(r=1e10, mean=5)", 100_000, seed=1)
    assert (x.mean(), x.var()) == pytest.approx((5, 5), rel=0.02)


def test_a_row_that_no_law_meets_is_refused():
    with pytest.raises(rvgen.UsageError, match="row 3"):
        rvgen.table(x="triangular(low=0, high=4, mean=row() / 2 + 1.3)", n=5)
    with pytest.raises(rvgen.UsageError, match="no formula for its shape"):
        rvgen.table(x="weibull(mean=row(), sd=1)", n=5)
