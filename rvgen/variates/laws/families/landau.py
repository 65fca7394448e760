"""The Landau distribution, as in SciPy: loc + scale * Z, for Z stable with alpha = beta = 1."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.laws.bases.scaled import LOC, SCALE
from rvgen.variates.laws.families.stable import Stable
from rvgen.variates.laws.params import Facts, Start, Value


class Landau(Stable):
    summary = "Energy lost by a particle in a thin layer"
    loc, scale = LOC, SCALE
    example = {"loc": 0, "scale": 1}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        light = data.reach[1] < 8 or data.reach[0] > 2
        why = "the values have no long upper tail" if light else ""
        scale = max(data.spread / 2.2, (data.median - data.low) / 3)
        return [Start({"loc": data.median - 0.6 * scale, "scale": scale}, unless_named=why)]

    def prepare(self) -> None:
        self.alpha, self.beta, self.shift = np.float64(1), np.float64(1), 0.0

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        from scipy.stats import landau

        # Below -3 the density soon underflows, and its logarithm has a short expansion.
        depth = -1 - np.pi * z / 2 + np.log(2 / np.pi)
        far = depth / 2 - np.exp(depth) + np.log(np.pi / 8) / 2 + np.exp(-depth) / 24
        return landau.cdf(z), landau.sf(z), np.where(depth > 6, far, np.log(landau.pdf(z)))

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        from scipy.stats import landau

        return landau.isf(p) if upper else landau.ppf(p)
