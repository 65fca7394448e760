"""Parameters and their domains."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from rvgen.core import INT64_MAX, Array, UsageError, format_number, unknown

# One number for all rows, or an array with a number for each row where a parameter is random.
Value = float | Array
# The same for a parameter that is a whole number.
Whole = int | Array
# A mean or a variance: a `Value`, or None where it cannot be worked out.
Moment = Any
# Parameters or other figures, by name.
Named = Mapping[str, Any]
DomainForm = Literal["real", "whole", "choice", "switch", "numbers", "values", "text"]

# From here up, an integer rounds to infinity as a float.
PAST_FLOATS = 2**1024 - 2**970


class Domain(NamedTuple):
    """The values that a parameter may take.

    The form says how one is typed: `numbers` is a list of numbers, and `values` a list of numbers
    or of labels. A whole number may be infinite if `holds` allows it.
    """

    text: str
    holds: Callable[[Any], Any] | None = None
    form: DomainForm = "real"
    choices: tuple[str, ...] = ()
    ends: tuple[float, float] = (-np.inf, np.inf)  # between which a solver may move the value


REAL = Domain("a finite number", np.isfinite)
POSITIVE = Domain("a finite number > 0", lambda v: (v > 0) & (v < np.inf), ends=(0, np.inf))
NON_NEGATIVE = Domain("a finite number >= 0", lambda v: (v >= 0) & (v < np.inf), ends=(0, np.inf))
PROBABILITY = Domain("a probability from 0 to 1", lambda v: (v >= 0) & (v <= 1), ends=(0, 1))
POSSIBLE = Domain("a probability above 0 and at most 1", lambda v: (v > 0) & (v <= 1), ends=(0, 1))
INTEGER = Domain("a whole number", lambda v: abs(v) < np.inf, "whole")
COUNT = Domain("a whole number >= 0", lambda v: (v >= 0) & (v < np.inf), "whole")
NATURAL = Domain("a whole number >= 1", lambda v: (v >= 1) & (v < np.inf), "whole")


def choice(*choices: str) -> Domain:
    return Domain(" or ".join(choices), None, "choice", choices)


REQUIRED: Any = ...


class Param(NamedTuple):
    """A parameter of a law, or an option of a method.

    `instead_of` names a parameter that this one can replace, as `scale` can `rate`. Such a one is
    given by name only, and whichever of the two is not in use is None.
    """

    name: str
    domain: Domain
    meaning: str
    default: Any = REQUIRED
    aliases: tuple[str, ...] = ()
    instead_of: str | None = None
    positional: bool = True

    def check(self, value: Any, owner: str) -> Any:
        """The value in its proper type, or an error that names it."""
        form = self.domain.form
        if form == "switch" and not (isinstance(value, int | np.bool_) and value in (0, 1)):
            raise self._refusal(repr(value), owner)
        if form in ("numbers", "values", "switch"):
            return value
        if form == "choice":
            if not isinstance(value, str) or value.lower() not in self.domain.choices:
                raise unknown(f"{self.name} of {owner}", str(value), self.domain.choices)
            return value.lower()
        if isinstance(value, str | list | tuple | complex):
            raise self._refusal(repr(value), owner)
        if isinstance(value, np.ndarray) and value.ndim:
            return self._check_array(value, owner)
        return self._check_number(value.item() if hasattr(value, "item") else value, owner)

    def _check_number(self, value: float, owner: str) -> float:
        real = float(value) if abs(value) < PAST_FLOATS else np.inf if value > 0 else -np.inf
        whole = self.domain.form == "whole" and abs(real) < np.inf
        inside = value == value and (self.domain.holds is None or self.domain.holds(real))
        if not inside or (whole and value != int(value)):
            raise self._refusal(format_number(value), owner)
        if whole and not -INT64_MAX - 1 <= value <= INT64_MAX:
            given = f"{self.name} {format_number(value)}"
            raise UsageError(f"{owner}: {given} is past what int64 holds")
        return int(value) if whole else real

    def _check_array(self, values: Array, owner: str) -> Array:
        whole = self.domain.form == "whole"
        good = self.domain.holds(values) if self.domain.holds else values == values
        if whole and values.dtype.kind == "f":
            good = good & (values == np.floor(values)) & (np.abs(values) < 2.0**63)
        if not good.all():
            wrong = format_number(values[np.argmin(good)])
            raise self._refusal(f"{wrong}, which a draw gave", owner)
        return values.astype(np.int64 if whole else np.float64, copy=False)

    def _refusal(self, value: str, owner: str) -> UsageError:
        return UsageError(f"{owner}: {self.name} must be {self.domain.text}, not {value}")


def param(*declaration: Any, **more: Any) -> Any:
    """A `Param` for a law's class, where it takes the name of the attribute that holds it."""
    return Param("", *declaration, **more)


Params = Sequence[Param]
SWITCH = Domain("true or false", form="switch")
REPLACE = param(SWITCH, "whether a value may come up again", True, positional=False)


class Facts(NamedTuple):
    """What a law's `estimate` is told of some data. Its numbers overflow without raising."""

    low: Any
    high: Any
    mean: Any
    variance: Any
    skew: Any
    median: Any
    spread: Any  # the sd of a normal with the same quartiles
    reach: tuple[Any, Any]  # from the median to the 1% and the 99% point, in spreads
    log_mean: Any  # of the values above 0
    log_sd: Any
    fixed: Named  # the parameters that are settled already


class Start(NamedTuple):
    """Parameters near the best ones, from which a general search goes on."""

    values: dict[str, Any]
    edges: tuple[str, ...] = ()  # those whose best value is the data's least or greatest
    ends: Mapping[str, tuple[float, float]] = {}  # narrower than a parameter's domain
    rough: bool = False  # whether the likelihood has corners
    unless_named: str = ""  # why the law is not worth trying on this data unless it is asked for


def find_param(params: Params, name: str, owner: str) -> Param:
    """The parameter with this name or alias, in any letter case unless case tells two apart."""
    for param in params:
        if name == param.name:
            return param
    wanted = name.lower().replace("-", "_")
    for param in params:
        if wanted == param.name.lower() or wanted in param.aliases:
            return param
    raise unknown(f"parameter of {owner}", name, [param.name for param in params])


def arrange(params: Params, owner: str, args: Sequence[Any], kwargs: Named) -> dict[str, Any]:
    """Match arguments to parameters and fill in the defaults. The values are not looked at."""
    return with_defaults(params, owner, by_name(params, owner, args, kwargs))


def checked_values(params: Params, owner: str, given: Named) -> dict[str, Any]:
    """Those of the arranged arguments that have a value, each in its proper type."""
    return {p.name: p.check(given[p.name], owner) for p in params if given[p.name] is not None}


def by_name(params: Params, owner: str, args: Sequence[Any], kwargs: Named) -> dict[str, Any]:
    """The arguments that were given, each under its parameter's own name."""
    positional = [param for param in params if param.positional and not param.instead_of]
    if len(args) > len(positional):
        names = ", ".join(param.name for param in positional)
        raise UsageError(f"{owner} takes at most {len(positional)} ({names}), not {len(args)}")
    given = {param.name: value for param, value in zip(positional, args, strict=False)}
    for name, value in kwargs.items():
        param = find_param(params, name, owner)
        if param.name in given:
            raise UsageError(f"{owner}: {param.name} is given twice")
        given[param.name] = value
    return given


def with_defaults(params: Params, owner: str, named: Named) -> dict[str, Any]:
    """A value for every parameter, or an error if one is missing or given in two ways."""
    given = dict(named)
    for param in params:
        if param.instead_of and given.get(param.name) is not None:
            if given.get(param.instead_of) is not None:
                raise UsageError(f"{owner}: give {param.instead_of} or {param.name}, not both")
            given[param.instead_of] = None
    for param in params:
        if param.name not in given and param.default is REQUIRED:
            raise UsageError(f"{owner} needs {param.name} ({param.meaning}), {param.domain.text}")
    return {param.name: given.get(param.name, param.default) for param in params}
