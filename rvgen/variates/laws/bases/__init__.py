"""Base classes that write most of a law from a few formulas. Each states its own contract.

    Law                      (rvgen.variates.laws.base) any law
        Between              (the same file) runs from `low` to `high`: uniform
        Scaled               loc + scale * Z
            Symmetric        Z is symmetric about 0: normal, cauchy
            FromExponential  Z is a function of an exponential: weibull, gumbel
            Solved           Z's quantiles are found from its cdf: skewnormal
        Monotone             a monotone function of another law
            Shifted          loc + scale * that law: scipy.NAME
            Transformed      continuous, with a formula for the inverse: gamma, beta
        Tabled               discrete, and may fit in a table: categorical
            CountLaw         on a run of integers: poisson, binomial

A law made from other laws or from a formula starts from `rvgen.variates.laws.derived.base` instead.
"""
