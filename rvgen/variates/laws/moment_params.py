"""The names by which a law is given a moment or a percentile in place of a parameter."""

import re
from collections.abc import Iterable

from rvgen.variates.laws import POSITIVE, REAL, Law, Param

NAMED = (
    Param("mean", REAL, "solve for this mean", None, positional=False),
    Param("sd", POSITIVE, "solve for this standard deviation", None, positional=False),
    Param("variance", POSITIVE, "solve for this variance", None, positional=False),
    Param("median", REAL, "solve for this median", None, positional=False),
)


def percent_of(name: str) -> float | None:
    """5 for `p5`, 99.9 for `p99.9` or `p99_9`, and None for a name that is no percentile's."""
    match = re.fullmatch(r"[pP]([0-9]+)(?:[._-]([0-9]+))?", "p50" if name == "median" else name)
    return float(f"{match[1]}.{match[2] or 0}") if match else None


def target_params(law: type[Law], typed: Iterable[str] = ()) -> list[Param]:
    """The moments that the law can be solved for, and the percentiles among the `typed` names.

    A name that is already one of the law's parameters keeps that meaning.
    """
    if getattr(law.estimate, "__func__", None) is vars(Law)["estimate"].__func__:
        return []
    taken = {name for param in law.params for name in (param.name, *param.aliases)}
    params = [param for param in NAMED if param.name not in taken]
    for name in dict.fromkeys(re.sub("[.-]", "_", name.lower()) for name in typed):
        if name != "median" and (percent := percent_of(name)) is not None:
            meaning = f"solve for this {percent:g}% point; any percentile can be named so"
            params.append(Param(name, REAL, meaning, None, (name.replace("_", "."),), None, False))
    return params
