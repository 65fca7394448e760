"""The methods of NumPy's `Generator` that run in the compiled kernel.

The kernel takes the calls that rvgen makes. Any other, such as one for float32 or with a parameter
out of range, goes on to NumPy, which serves it or raises its usual error.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rvgen.core import kernel

WORD = 2**64
FLOAT, INT, UNSIGNED = np.dtype(np.float64), np.dtype(np.int64), np.dtype(np.uint64)

# The state of PCG64DXSM as an array, or a bit generator's capsule. No lock is taken on either,
# since each block has its own.
Bits = Any


def _filled(bits: Bits, loop: str, dtype: Any, size: Any, *given: tuple[Any, Any]) -> Any:
    """A loop's values, or None if it does not take these pairs of a parameter and its type."""
    shape = np.broadcast(0, *(value for value, _ in given)).shape if size is None else size
    out = np.empty(shape, dtype)
    parameters = []
    for value, kind in given:
        array = np.asarray(value)
        if array.dtype != kind and not np.can_cast(array.dtype, kind):
            return None
        if array.ndim and array.shape != out.shape:
            array = np.broadcast_to(array, out.shape)
        parameters.append(np.ascontiguousarray(array, kind))
    if not kernel.ran(loop, bits, out, *parameters):
        return None
    return out.item() if size is None and not out.ndim else out


# Each function below gives what NumPy's method of the same name does, or None.


def random(bits: Bits, size: Any = None) -> Any:
    return _filled(bits, "uniforms", FLOAT, size)


def integers(
    bits: Bits, low: Any, high: Any = None, size: Any = None, dtype: Any = INT, endpoint: Any = 0
) -> Any:
    if high is None:
        low, high = 0, low
    dtype = np.dtype(dtype)
    if dtype not in (INT, UNSIGNED):
        return None
    if isinstance(low, int | np.integer) and isinstance(high, int | np.integer):
        low, high = int(low), int(high) if endpoint else int(high) - 1
        least = -WORD // 2 if dtype == INT else 0
        if size is None or not least <= low <= high < least + WORD:
            return None
        low, high = dtype.type(low), dtype.type(high)
    else:
        low, high = np.asarray(low), np.asarray(high)
        whole = np.can_cast(low.dtype, dtype) and np.can_cast(high.dtype, dtype)
        if not whole or (low > high if endpoint else low >= high).any():
            return None
        high = high if endpoint else np.subtract(high, 1, dtype=dtype)
    return _filled(bits, "integers", dtype, size, (low, dtype), (high, dtype))


def shuffle(bits: Bits, x: Any) -> Any:
    if type(x) is not np.ndarray or x.ndim != 1 or x.dtype != INT or not x.flags.carray:
        return None
    kernel.ran("shuffle", bits, x)
    return x


def standard_normal(bits: Bits, size: Any = None) -> Any:
    return _filled(bits, "normals", FLOAT, size)


def standard_exponential(bits: Bits, size: Any = None) -> Any:
    return _filled(bits, "exponentials", FLOAT, size)


def standard_gamma(bits: Bits, shape: Any, size: Any = None) -> Any:
    return _filled(bits, "gammas", FLOAT, size, (shape, FLOAT))


def poisson(bits: Bits, lam: Any = 1.0, size: Any = None) -> Any:
    return _filled(bits, "poissons", INT, size, (lam, FLOAT))


def binomial(bits: Bits, n: Any, p: Any, size: Any = None) -> Any:
    return _filled(bits, "binomials", INT, size, (n, INT), (p, FLOAT))


def hypergeometric(bits: Bits, ngood: Any, nbad: Any, nsample: Any, size: Any = None) -> Any:
    return _filled(bits, "hypergeometrics", INT, size, (ngood, INT), (nbad, INT), (nsample, INT))


SAMPLERS: tuple[Callable[..., Any], ...] = (
    *(random, integers, shuffle, standard_normal, standard_exponential, standard_gamma),
    *(poisson, binomial, hypergeometric),
)


class KernelSamplers:
    """Has a method for each of SAMPLERS. Use it only while `kernel.loops` is there."""

    bits: Bits

    def declined(self, sampler: str) -> Any:
        """NumPy's own method, for a call that the kernel does not take."""
        raise NotImplementedError


def _method(sampler: Callable[..., Any]) -> Callable[..., Any]:
    names = frozenset(sampler.__code__.co_varnames[1 : sampler.__code__.co_argcount])

    def method(self: KernelSamplers, *args: Any, **kwargs: Any) -> Any:
        if len(args) <= len(names) and names.issuperset(kwargs):
            values = sampler(self.bits, *args, **kwargs)
            if values is not None:
                return None if sampler is shuffle else values
        return self.declined(sampler.__name__)(*args, **kwargs)

    return method


for _sampler in SAMPLERS:
    setattr(KernelSamplers, _sampler.__name__, _method(_sampler))
