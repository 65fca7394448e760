"""`@method_of`: how a law declares a way to draw it, and when that way may run."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.errors import UsageError
from rvgen.core.source import Supply
from rvgen.variates.laws.params import Param, arrange, checked_values
from rvgen.variates.methods.sampler import Sampler

Builder = TypeVar("Builder", bound=Callable[..., Sampler | Array])
METHOD_NAMES = {
    "inversion": "inverse",
    "inverse-transform": "inverse",
    "boxmuller": "box-muller",
    "accept-reject": "rejection",
    "acceptance-rejection": "rejection",
}


def method_name(typed: str) -> str:
    """The registry's spelling of a method's name."""
    name = typed.lower().replace("_", "-")
    return METHOD_NAMES.get(name, name)


class MethodRefused(UsageError):
    """A method cannot draw this law. `reason` says why, and can follow the method's name."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class Method(NamedTuple):
    """A way to draw a law. `when` tells whether a law's parameters are in the `valid` range."""

    name: str
    description: str
    citation: str
    valid: str = "all parameters"
    when: Callable[[Any], Any] | None = None
    exact: bool = True
    native: bool = False  # needs a NumPy generator, not just uniforms
    inverts: bool = False  # rising in one uniform a value, so designed points stay unbiased
    rowwise: bool = True  # takes random parameters
    options: tuple[Param, ...] = ()
    by_row: Callable[[Any], bool] | None = None  # `Sampler.by_row` of a `native_method_of`

    def declare(self, build: Builder) -> Builder:
        """Decorate the law's `build(self, supply, **options)` that makes this method's sampler."""
        build.method = self  # type: ignore[attr-defined]
        return build

    def checked(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The method's options with their defaults, or an error that names a wrong one."""
        if foreign := options.keys() - {param.name for param in self.options}:
            raise UsageError(f"--{min(foreign)} has no meaning for --method {self.name}")
        given = arrange(self.options, self.name, (), options)
        return checked_values(self.options, self.name, given)

    def covers(self, law: Any) -> bool:
        if law.varies and not self.rowwise:
            return False
        with np.errstate(all="ignore"):
            return self.when is None or bool(np.all(self.when(law)))

    def runs_on(self, supply: Supply) -> bool:
        return supply.native or (self.inverts if supply is Supply.POINTS else not self.native)


def method_of(citation: str, *covered: Any, **traits: Any) -> Callable[[Builder], Builder]:
    """Make a law's `by_NAME` the method NAME. Its docstring is what users read of it.

    The other arguments are the fields of `Method`. One with a `when` is not `rowwise` by default.
    """

    def declare(build: Builder) -> Builder:
        name = build.__name__.removeprefix("by_").replace("_", "-")
        description = " ".join((build.__doc__ or "").split()).removesuffix(".")
        method = Method(name, description, citation, *covered, **traits)
        return method._replace(rowwise=traits.get("rowwise", method.when is None)).declare(build)

    return declare


# For a `by_NAME(self, generator, n)`, which makes the values itself in place of a sampler.
native_method_of = partial(method_of, native=True, by_row=lambda law: False)
