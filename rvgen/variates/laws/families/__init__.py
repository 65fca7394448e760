"""The registered laws. Each is one class, and close kin share a file."""

from importlib import import_module

from rvgen.variates.laws.base import Law


def load_family(path: str) -> type[Law]:
    """The class at `module.Class` in this package. Only that file is imported."""
    module, name = path.split(".")
    return getattr(import_module(f"{__name__}.{module}"), name)
