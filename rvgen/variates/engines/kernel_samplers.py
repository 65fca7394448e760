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


def _or_numpy(sampler: Callable[..., Any]) -> Callable[..., Any]:
    """Make a method that gives None for a call that it cannot serve pass that call on to NumPy."""
    names = frozenset(sampler.__code__.co_varnames[1 : sampler.__code__.co_argcount])

    def method(self: "KernelSamplers", *args: Any, **kwargs: Any) -> Any:
        if len(args) <= len(names) and names.issuperset(kwargs):
            values = sampler(self, *args, **kwargs)
            if values is not None:
                return None if sampler.__name__ == "shuffle" else values
        return self.declined(sampler.__name__)(*args, **kwargs)

    return method


class KernelSamplers:
    """Mix it in before a `Generator`, or override `declined`. It needs `kernel.loops`."""

    # The state of PCG64DXSM as an array, or a bit generator's capsule. No lock is taken on either,
    # since each block has its own.
    bits: Any

    def declined(self, sampler: str) -> Any:
        """NumPy's own method, for a call that the kernel does not take."""
        return getattr(super(), sampler)

    def _filled(self, loop: str, dtype: Any, size: Any, *given: tuple[Any, Any]) -> Any:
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
        if not kernel.ran(loop, self.bits, out, *parameters):
            return None
        return out.item() if size is None and not out.ndim else out

    @_or_numpy
    def random(self, size: Any = None) -> Any:
        return self._filled("uniforms", FLOAT, size)

    @_or_numpy
    def integers(
        self, low: Any, high: Any = None, size: Any = None, dtype: Any = INT, endpoint: Any = 0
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
        return self._filled("integers", dtype, size, (low, dtype), (high, dtype))

    @_or_numpy
    def shuffle(self, x: Any) -> Any:
        if type(x) is not np.ndarray or x.ndim != 1 or x.dtype != INT or not x.flags.carray:
            return None
        kernel.ran("shuffle", self.bits, x)
        return x

    @_or_numpy
    def standard_normal(self, size: Any = None) -> Any:
        return self._filled("normals", FLOAT, size)

    @_or_numpy
    def standard_exponential(self, size: Any = None) -> Any:
        return self._filled("exponentials", FLOAT, size)

    @_or_numpy
    def standard_gamma(self, shape: Any, size: Any = None) -> Any:
        return self._filled("gammas", FLOAT, size, (shape, FLOAT))

    @_or_numpy
    def poisson(self, lam: Any = 1.0, size: Any = None) -> Any:
        return self._filled("poissons", INT, size, (lam, FLOAT))

    @_or_numpy
    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        return self._filled("binomials", INT, size, (n, INT), (p, FLOAT))

    @_or_numpy
    def hypergeometric(self, ngood: Any, nbad: Any, nsample: Any, size: Any = None) -> Any:
        return self._filled("hypergeometrics", INT, size, (ngood, INT), (nbad, INT), (nsample, INT))
