"""Ways to make a gamma variate G with scale 1.

Small shapes underflow and large ones crowd round the shape, so most give log(G / shape).
"""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Generator, Source, Supply
from rvgen.variates.methods.gaussian import standard_normal
from rvgen.variates.methods.sampler import Inversion, Sampler, until_accepted
from rvgen.variates.methods.variable_width import Scanning, WidthScan, combined, scan_of

# From this shape up, under 1e-30 of the law underflows, and G itself is safe to work with.
SAFE_SHAPE = 0.1
CITATION = "Marsaglia and Tsang (2000), A simple method for generating gamma variables"


def native_gamma(generator: Generator, shape: Any, n: int) -> Array:
    """G. Below shape 1, G(shape + 1) * U^(1/shape) is faster than NumPy's own method."""
    if np.ndim(shape) or shape >= 1:
        return generator.standard_gamma(shape, n)
    x = generator.standard_exponential(n)
    x *= -1 / shape
    np.exp(x, out=x)
    x *= generator.standard_gamma(shape + 1, n)
    return x


def native_log_gamma(generator: Generator, shape: Any, n: int) -> Array:
    """log(G / shape)."""
    boosted = np.log(generator.standard_gamma(shape + 1, n) / (shape + 1))
    return np.asarray(_lowered(shape, boosted, -generator.standard_exponential(n)))


def _lowered(shape: Any, boosted: Array, log_u: Array) -> Any:
    """log(G / shape), from the same for shape + 1 (Stuart, 1962)."""
    return boosted + np.log1p(1 / shape) + log_u / shape


def marsaglia_tsang(shape: Any, supply: Supply) -> Sampler:
    """log(G / shape): a normal and a uniform a trial, and one more uniform if shape < 1."""
    if shape >= 1:
        return _Squeeze(shape, supply)
    boosted = _Squeeze(shape + 1, supply)
    return combined(supply, partial(_lowered, shape), boosted, Inversion(np.log))


class _Squeeze(Scanning):
    def __init__(self, shape: float, supply: Supply) -> None:
        self.shape = shape
        self.normal = standard_normal(supply)
        super().__init__(self._scan, 1.05 * ((self.normal.width or 1) + 1))

    def _judge(self, z: Array, u: Floats) -> tuple[Array, Array]:
        d = self.shape - 1 / 3
        w = z / (3 * np.sqrt(d))
        log_w = np.log1p(w)
        # z^2/2 + d (1 - v + log v) with v = (1 + w)^3, arranged to keep its digits for large d.
        rest = log_w - w * (1 - w * (0.5 - w / 3))
        series = np.where(np.abs(w) < 1e-4, -(w**2) * w * w / 4, rest)
        accepted = (w > -1) & (np.log(u) < 3 * series * d)
        return 3 * log_w + np.log1p(-1 / (3 * self.shape)), accepted

    def draw(self, source: Source, n: int) -> Array:
        if not source.supply.native:
            return super().draw(source, n)

        def trial(rows: Array) -> tuple[Array, Array]:
            source.log.count(trials=len(rows))
            return self._judge(self.normal.draw(source, len(rows)), source.uniform(len(rows)))

        source.log.count(accepted=n)
        return until_accepted(trial, n)

    def _scan(self, u: Floats, source: Source) -> WidthScan:
        normals = scan_of(self.normal, u, source)
        z = normals.values(np.arange(len(u) + 2))
        candidates, accepted = self._judge(z, np.append(u, [1.0, 1.0])[normals.ends])
        # A normal that makes v <= 0 is thrown out before a uniform is taken.
        ends = np.minimum(normals.ends + (z > -3 * np.sqrt(self.shape - 1 / 3)), len(u) + 1)
        return WidthScan.of_trials(ends, candidates, accepted, source)
