"""The compiled functions of `scipy.special`, loaded when one of them is first asked for."""

import math
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module, util
from types import ModuleType
from typing import Any

import numpy as np

from rvgen.core.cores import is_only_thread

FEW = 4
PACKAGE = "scipy.special"


def ndtr(z: Any) -> Any:
    """The normal cdf. A few values, such as the ends of a truncation, do not load SciPy."""
    if np.size(z) > FEW:
        return _function("ndtr")(z)
    values = [math.erfc(-value / math.sqrt(2)) / 2 for value in np.ravel(z)]
    return np.reshape(values, np.shape(z))


@cache
def _compiled() -> ModuleType | None:
    """The module inside the package that has its ufuncs, if that can be loaded by itself.

    The whole package takes 0.2 s and 20 MB more, which would double the time of a short run. An
    empty package stands in for it while the module loads, so no other thread may be running.
    """
    if PACKAGE in sys.modules or not is_only_thread() or not (spec := util.find_spec(PACKAGE)):
        return None
    sys.modules[PACKAGE] = util.module_from_spec(spec)
    try:
        with suppress(ImportError, AttributeError):  # a SciPy that is laid out in another way
            return import_module(f"{PACKAGE}._ufuncs")
    finally:
        del sys.modules[PACKAGE]
    return None


@cache
def _function(name: str) -> Any:
    public = name in getattr(_compiled(), "__all__", ())
    return getattr(_compiled() if public else import_module(PACKAGE), name)


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return _function(name)
