"""`scipy.special`, imported when one of its functions is first asked for."""

from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    import scipy.special

    return getattr(scipy.special, name)
