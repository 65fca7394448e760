"""Every law by name. A law's file is imported only when the law is used."""

from importlib import import_module

from rvgen.core.errors import unknown
from rvgen.laws.base import Law

# name: (module.Class, other names)
LAWS: dict[str, tuple[str, tuple[str, ...]]] = {
    "exp": ("exponential.Exponential", ("exponential", "expon")),
}
_NAMES = {alias: name for name, (_, aliases) in LAWS.items() for alias in (name, *aliases)}


def is_law(name: str) -> bool:
    return name.lower() in _NAMES or name.lower().startswith("scipy.")


def law_names() -> list[str]:
    """Every name of a registered law, aliases too."""
    return list(_NAMES)


def find_law(name: str) -> type[Law]:
    if name.lower() not in _NAMES:
        raise unknown("law", name, _NAMES, "`rvgen list` shows them all.")
    module, class_name = LAWS[_NAMES[name.lower()]][0].split(".")
    law: type[Law] = getattr(import_module(f"rvgen.laws.{module}"), class_name)
    return law
