"""Engines by name."""

from rvgen.core.errors import unknown
from rvgen.engines.base import Engine
from rvgen.engines.native import BIT_GENERATORS, NativeEngine

DEFAULT_ENGINE = "pcg64dxsm"
ENGINE_NAMES = tuple(BIT_GENERATORS)


def find_engine(name: str) -> Engine:
    if name.lower() in BIT_GENERATORS:
        return NativeEngine(name.lower())
    raise unknown("engine", name, ENGINE_NAMES)
