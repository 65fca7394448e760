"""Loading the compiled part of `scipy.special` without the rest of that package.

The rest takes 0.2 s and 20 MB, which would double the time of a short run. So the package's module
is made, but its `__init__.py` is not run until something imports it in the usual way.
"""

import sys
from functools import cache
from importlib import import_module, util
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from rvgen.core import host
from rvgen.core.cores import is_only_thread

PACKAGE = "scipy.special"


class _Resume:
    """Has a later import fill the same module, on which SciPy expects to find what was loaded."""

    def __init__(self, spec: Any, package: ModuleType) -> None:
        self.spec = spec
        spec.loader.create_module = lambda spec: package

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return self.spec if name == PACKAGE else None


@cache
def ufuncs() -> ModuleType | None:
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
