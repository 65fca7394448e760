"""`scipy.special`, loaded when one of its functions is first asked for.

Its compiled part is loaded alone where it can be. The rest takes 0.2 s and 20 MB, which would
double the time of a short run. So the package's module is made, but its `__init__.py` is not run
until something imports it in the usual way.
"""

import math
import sys
from functools import cache
from importlib import import_module, util
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np

from rvgen.core import host
from rvgen.core.cores import is_only_thread

PACKAGE = "scipy.special"
FEW = 4


def ndtr(z: Any) -> Any:
    """The normal cdf. A few values, such as the ends of a truncation, do not load SciPy."""
    if np.size(z) > FEW:
        return _function("ndtr")(z)
    values = [math.erfc(-value / math.sqrt(2)) / 2 for value in np.ravel(z)]
    return np.reshape(values, np.shape(z))


class _Resume:
    """Has a later import fill the same module, on which SciPy expects to find what was loaded."""

    def __init__(self, spec: Any, package: ModuleType) -> None:
        self.spec = spec
        spec.loader.create_module = lambda spec: package

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return self.spec if name == PACKAGE else None


@cache
def _ufuncs() -> ModuleType | None:
    """None where the whole package must be used. Another thread could see it while it is empty."""
    if PACKAGE in sys.modules or not (host.is_command and is_only_thread()):
        return None
    if not (spec := util.find_spec(PACKAGE)):
        return None
    sys.modules[PACKAGE] = package = util.module_from_spec(spec)
    sys.meta_path.insert(0, _Resume(spec, package))
    try:
        return import_module(f"{PACKAGE}._ufuncs")
    except (ImportError, AttributeError):  # a SciPy that is laid out in another way
        return None
    finally:
        del sys.modules[PACKAGE]


@cache
def _function(name: str) -> Any:
    public = name in getattr(_ufuncs(), "__all__", ())
    return getattr(_ufuncs() if public else import_module(PACKAGE), name)


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return _function(name)
