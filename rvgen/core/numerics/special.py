"""`scipy.special`, loaded when one of its functions is first asked for."""

import math
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from rvgen.core.numerics.scipy_ufuncs import PACKAGE, ufuncs

FEW = 4


def ndtr(z: Any) -> Any:
    """The normal cdf. A few values, such as the ends of a truncation, do not load SciPy."""
    if np.size(z) > FEW:
        return _function("ndtr")(z)
    values = [math.erfc(-value / math.sqrt(2)) / 2 for value in np.ravel(z)]
    return np.reshape(values, np.shape(z))


@cache
def _function(name: str) -> Any:
    public = name in getattr(ufuncs(), "__all__", ())
    return getattr(ufuncs() if public else import_module(PACKAGE), name)


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return _function(name)
