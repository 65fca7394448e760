"""What every law is: parameters, moments, functions and methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from rvgen.core.blocks import Array, Kind
from rvgen.core.errors import UsageError, show, unknown
from rvgen.core.source import Supply
from rvgen.core.theory import Theory
from rvgen.laws.params import Param, Value, arrange
from rvgen.methods.sampler import Inversion, Sampler

Builder = TypeVar("Builder", bound=Callable[..., Sampler])


class Method(NamedTuple):
    """A way to draw a law. `when` tells whether a law's parameters are in the `valid` range."""

    name: str
    description: str
    citation: str
    valid: str = "all parameters"
    when: Callable[[Any], Any] | None = None
    exact: bool = True
    native: bool = False  # needs a NumPy generator, not just uniforms
    inverts: bool = False  # one uniform a value and rising in it, so designed points stay unbiased
    options: tuple[Param, ...] = ()

    def __call__(self, build: Builder) -> Builder:
        """Decorate the law's `build(self, supply, **options)` that makes this method's sampler."""
        build.method = self  # type: ignore[attr-defined]
        return build

    def covers(self, law: "Law") -> bool:
        return self.when is None or bool(np.all(self.when(law)))

    def runs_on(self, supply: Supply) -> bool:
        return supply.native or (self.inverts if supply is Supply.POINTS else not self.native)


class Law(ABC):
    """A univariate law with checked parameters, each of which becomes an attribute.

    A random parameter is an array with a value for each row. Then `auto`, `inverse` and the
    functions work row by row, and a draw must ask for exactly that many rows.
    """

    name: str
    summary: ClassVar[str] = ""
    params: ClassVar[tuple[Param, ...]] = ()
    # Typical parameters, for help and the manual.
    example: ClassVar[Mapping[str, Any]] = {}
    discrete: bool = False
    kind: Kind = Kind.FLOAT
    labels: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        given = arrange(self.params, self.name, args, kwargs)
        self.arguments: dict[str, Value] = {
            param.name: param.check(given[param.name], self.name)
            for param in self.params
            if given[param.name] is not None
        }
        vars(self).update(given | self.arguments)
        self.prepare()

    def prepare(self) -> None:  # noqa: B027
        """Check the parameters against each other, and derive what the rest needs."""

    @property
    def varies(self) -> bool:
        """Whether a parameter is random."""
        numbers = (param.name for param in self.params if param.domain.form in ("real", "whole"))
        return any(np.ndim(self.arguments.get(name, 0)) for name in numbers)

    def __str__(self) -> str:
        shown = (f"{name}={show(v)}" for name, v in self.arguments.items() if not np.ndim(v))
        return f"{self.name}({', '.join(shown)})"

    @property
    @abstractmethod
    def support(self) -> tuple[Value, Value]:
        """The least and the greatest value."""

    @abstractmethod
    def moments(self) -> tuple[Value, Value]:
        """The mean and the variance: inf where one diverges, NaN where it does not exist."""

    def theory(self) -> Theory:
        return Theory(self, *(None if m is None else float(m) for m in self.moments()))

    def frozen(self) -> Any:
        """The same law in `scipy.stats`, which serves the functions that a law leaves out."""
        raise NotImplementedError(self.name)

    def log_density(self, x: Value) -> Array:
        frozen = self.frozen()
        return np.asarray(frozen.logpmf(x) if self.discrete else frozen.logpdf(x))

    def density(self, x: Value) -> Array:
        return np.asarray(np.exp(self.log_density(x)))

    def cdf(self, x: Value) -> Array:
        return np.asarray(self.frozen().cdf(x))

    def sf(self, x: Value) -> Array:
        return np.asarray(self.frozen().sf(x))

    def quantile(self, u: Value) -> Array:
        """inf{x: cdf(x) >= u}, in the dtype of the law's kind. `u` is left as it is."""
        return np.asarray(self.frozen().ppf(u))

    def upper_quantile(self, q: Value) -> Array:
        """`quantile(1 - q)`, accurate where `q` is tiny."""
        return np.asarray(self.frozen().isf(q))

    @Method(
        "inverse",
        "The quantile function of one uniform",
        "Devroye (1986), ch. II.2",
        inverts=True,
    )
    def by_inverse(self, supply: Supply) -> Sampler:
        return Inversion(self.quantile)

    def auto(self, supply: Supply) -> str:
        """The name of the fastest exact method. Seeded values rest on it, so it is frozen."""
        return self.fastest() if supply.native else "inverse"

    def fastest(self) -> str:
        """`auto` on a native supply."""
        return "inverse"

    @classmethod
    def _builders(cls) -> dict[str, Any]:
        members = (member for base in reversed(cls.__mro__) for member in vars(base).values())
        return {member.method.name: member for member in members if hasattr(member, "method")}

    @classmethod
    def methods(cls) -> dict[str, Method]:
        return {name: build.method for name, build in cls._builders().items()}

    def method(self, name: str, supply: Supply) -> Method:
        """The method that `name` stands for, or an error that says why it cannot run."""
        methods = self.methods()
        wanted = name.lower().replace("_", "-")
        wanted = {"auto": self.auto(supply), "inversion": "inverse"}.get(wanted, wanted)
        if wanted not in methods:
            raise unknown(f"method for {self.name}", name, ["auto", *methods])
        chosen = methods[wanted]
        if not chosen.covers(self):
            problem = f"does not cover {self}: it needs {chosen.valid}"
        elif chosen.runs_on(supply):
            return chosen
        elif supply is Supply.POINTS:
            problem = "would be biased on designed points, which need a rising map of one uniform"
        else:
            problem = "needs raw bits, and this source gives only uniforms"
        able = [m.name for m in methods.values() if m.covers(self) and m.runs_on(supply)]
        raise UsageError(f"--method {wanted} {problem}. These can run: {', '.join(able)}")

    def sampler(self, supply: Supply, name: str = "auto", **options: Any) -> Sampler:
        chosen = self.method(name, supply)
        for option in options.keys() - {param.name for param in chosen.options}:
            raise UsageError(f"--{option} has no meaning for --method {chosen.name}")
        given = arrange(chosen.options, chosen.name, (), options)
        checked = {p.name: p.check(given[p.name], chosen.name) for p in chosen.options}
        sampler: Sampler = self._builders()[chosen.name](self, supply, **checked)
        return sampler
