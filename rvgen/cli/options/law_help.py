"""The help of a command that takes a law, once the law is known."""

from collections.abc import Callable
from typing import Any

from rvgen.variates.laws.base import Law
from rvgen.variates.laws.description import describe, example_flags, method_names


def help_for(function: Callable[..., Any], law: type[Law]) -> tuple[str, tuple[str, ...]]:
    """A command's help once its law is known, and the names of the law's methods."""
    facts, command = describe(law), function.__name__
    purpose = "" if command == "sample" else (function.__doc__ or "").partition("\n")[0]
    about = "\n\n".join(filter(None, [purpose, f"{law.summary}.", facts["definition"]]))
    ending = {"sample": "-n 5 --seed 1", "check": "data.csv"}.get(command, "")
    example = " ".join(filter(None, ["rvgen", command, law.name, example_flags(law), ending]))
    names = method_names(law) + ["rejection"] * ("rejection" not in law.methods())
    note = f"`rvgen info {law.name}` describes the methods; ~ marks an approximate one."
    return f"{about}\n\n{note}\n\nExample:\n  {example}", tuple(names)
