"""The compiled kernel: loops in C that NumPy cannot run well. `src/kernel.h` lists them.

`loops` is None where the kernel was not built from today's sources, and every caller then has a
NumPy path that gives the same bytes. RVGEN_KERNEL=0 forces that path, and RVGEN_KERNEL=1 refuses to
go without the kernel. Read it as `kernel.loops` at each use, so that a test can switch it off.
"""

import os
from importlib import import_module
from types import ModuleType

from rvgen.core.kernel.checksum import SOURCES, checksum

# What a loop returns when it did nothing, because an argument was outside its range.
REFUSED = -1


def _load() -> ModuleType | None:
    wanted = os.environ.get("RVGEN_KERNEL")
    if wanted == "0":
        return None
    try:
        built = import_module("rvgen.core.kernel._loops")
        # Only a checkout has the sources.
        if os.path.isdir(SOURCES) and built.sources() != checksum():
            raise ImportError("its sources have changed; run python -m scripts.build_kernel")
        return built
    except ImportError as error:
        if wanted == "1":
            raise ImportError(f"RVGEN_KERNEL=1, but the kernel is not built: {error}") from None
        return None


loops = _load()


def ran(loop: str, *arrays: object) -> bool:
    """Run a loop if the kernel is there. If not, or if it refuses, NumPy must do the work."""
    return bool(loops) and getattr(loops, loop)(*arrays) != REFUSED


def describe() -> str:
    """Which path runs, for `--explain`."""
    if loops:
        return "compiled"
    return f"NumPy ({'RVGEN_KERNEL=0' if os.environ.get('RVGEN_KERNEL') == '0' else 'not built'})"
