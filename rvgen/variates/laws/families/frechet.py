"""The Fréchet distribution: P(X <= x) = exp(-(x / scale)^-shape) for x > 0."""

from rvgen.variates.laws.bases.scaled import SCALE, SHAPE
from rvgen.variates.laws.families.weibull import Weibull


class Frechet(Weibull):
    """Its standard form is the reciprocal of Weibull's."""

    summary = "The greatest of many heavy-tailed values"
    shape, scale = SHAPE, SCALE
    example = {"shape": 5, "scale": 2}
    rising = False
