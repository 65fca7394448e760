"""A package's front page: the names that most code needs of it, each loaded when first used."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def offered(package: str, names: Mapping[str, str]) -> Callable[[str], Any]:
    """The package's `__getattr__`. `names` has each module's names, with spaces between."""
    homes = {name: module for module, listed in names.items() for name in listed.split()}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(f"{package}.{homes[name]}"), name)
        return vars(sys.modules[package]).setdefault(name, value)

    return find
