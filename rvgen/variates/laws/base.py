"""What every law is: parameters, moments, functions, and the methods that draw it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cache, partial, wraps
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, Kind, Supply, Theory, as_moment
from rvgen.core.errors import UsageError, format_number, unknown
from rvgen.variates.laws.params import Facts, Moment, Param, Start, Value, arrange, checked_values
from rvgen.variates.methods.sampler import Inversion, Native, Sampler

Builder = TypeVar("Builder", bound=Callable[..., Sampler | Array])
METHOD_NAMES = {"inversion": "inverse", "inverse-transform": "inverse", "boxmuller": "box-muller"}
METHOD_NAMES |= {"accept-reject": "rejection", "acceptance-rejection": "rejection"}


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
    """Make a law's `by_NAME(self, supply, **options)`, which builds a sampler, the method NAME.

    Its docstring is what users read of it. The other arguments are the fields of `Method`; one with
    a `when` is not `rowwise` unless it says so.
    """

    def declare(build: Any) -> Any:
        name = build.__name__.removeprefix("by_").replace("_", "-")
        description = " ".join((build.__doc__ or "").split()).removesuffix(".")
        method = Method(name, description, citation, *covered, **traits)
        build.method = method._replace(rowwise=traits.get("rowwise", method.when is None))
        return build

    return declare


def method_like(declared: Any) -> Callable[[Builder], Builder]:
    """Make a `by_NAME` the same method as another law's, with its description."""

    def declare(build: Any) -> Any:
        build.method = declared.method
        return build

    return declare


# For a `by_NAME(self, generator, n)`, which makes the values itself in place of a sampler.
native_method_of = partial(method_of, native=True, by_row=lambda law: False)


def _on_arrays(function: Callable[..., Value]) -> Callable[..., Array]:
    """Let a function written for vectors take any shape, and overflow without a NumPy warning."""

    @wraps(function)
    def wrapped(law: "Law", x: Any, *upper: bool) -> Array:
        x = np.asarray(x)
        if x.dtype.kind not in "if":
            x = x.astype(np.float64)
        with np.errstate(all="ignore"):
            if not law.varies:
                # One point shows the type of the result, and spares each law the empty case.
                points = x.reshape(-1) if x.size else np.full(1, 0.5)
                return np.asarray(function(law, points, *upper))[: x.size].reshape(x.shape)
            return np.asarray(function(law, x if x.ndim else np.full(law.size, x), *upper))

    return wrapped


class Law(ABC):
    """A probability distribution of one variable, with checked parameters.

    A subclass gives a `param` for each parameter, `support`, `moments` and three functions:
    `log_density`, `tail_mass` and `tail_point`. The bases in `continuous`, `discrete` and `derived`
    write these from less. It may add methods (`@method_of`) and name the best in `fastest`.

    It may assume that each parameter is an attribute and lies in its domain, and that the three
    functions are passed a vector with NumPy's warnings off. Callers may pass a number or any shape.

    It gets the method `inverse`, the choice and checking of methods, and random parameters. Such a
    parameter is an array with a value for each row. Then `auto`, `inverse` and the functions work
    row by row, and a draw must ask for exactly that many rows.
    """

    name: str  # in `families`, that of its class in lower case unless it gives another
    summary: ClassVar[str] = ""
    # In positional order. A class that declares any inherits none.
    params: ClassVar[tuple[Param, ...]] = ()
    # Typical parameters, for help and the manual.
    example: ClassVar[Mapping[str, Any]] = {}
    arguments: dict[str, Any] = {}  # the checked parameters that have a value
    discrete: bool = False
    mixed: bool = False  # has both atoms and a density
    kind: Kind = Kind.FLOAT
    labels: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    # What to do when too much of the law is past int64.
    remedy: str = "cut the distribution off with --high (or truncate), or use milder parameters"
    # False asks for a sample without replacement, which only `law_model` can give.
    replace: bool = True
    # Whether draws are checked for overflow. False for a law whose parts are checked already.
    watched: bool = True
    # The number of rows that random parameters are for, and 0 if there are none.
    size: int = 0
    # How far off a tail probability may be, however small it is: 0 if the error shrinks with it.
    resolution = 0.0
    # Whether the density is so slow that a fit should interpolate it.
    slow_density = False
    inversion_cost = 1.0  # `Sampler.cost` of the quantile function

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls) and ".families." in cls.__module__:
            cls.name = cls.__name__.lower()
        if declared := {name: x for name, x in vars(cls).items() if isinstance(x, Param)}:
            cls.params = tuple(x._replace(name=name) for name, x in declared.items())
            for name in declared:
                delattr(cls, name)
        for name in ("log_density", "tail_mass", "tail_point"):
            if name in vars(cls):
                setattr(cls, name, _on_arrays(vars(cls)[name]))
        for name in ("__init__", "prepare", "moments", "past_int64"):
            if name in vars(cls):
                setattr(cls, name, np.errstate(all="ignore")(vars(cls)[name]))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        given = arrange(self.params, self.name, args, kwargs)
        self.arguments = checked_values(self.params, self.name, given)
        for name, value in (given | self.arguments).items():
            # NumPy's floats overflow to inf where Python's raise.
            setattr(self, name, np.float64(value) if isinstance(value, float) else value)
        for param in self.params:
            value = self.arguments.get(param.name)
            if param.domain.form in ("real", "whole") and isinstance(value, np.ndarray):
                self.size = len(value)
        self.prepare()

    def prepare(self) -> None:  # noqa: B027
        """Check the parameters against each other, and derive what the rest needs."""

    @property
    def varies(self) -> bool:
        """Whether a parameter is random."""
        return self.size > 0

    def require(self, holds: Any, need: str, *names: str) -> None:
        """Refuse parameters for which `holds` is false, quoting those with these names."""
        if not np.all(holds):
            row = self.take(np.argmin(holds, keepdims=True)) if np.ndim(holds) else self
            values = (f"{name}={format_number(np.ravel(getattr(row, name))[0])}" for name in names)
            drawn = ", which a draw gave" if np.ndim(holds) else ""
            raise UsageError(f"{self.name}: {need}, not {', '.join(values)}{drawn}")

    def take(self, rows: Array) -> Self:
        """The law of some rows alone, given by their positions."""
        if not self.varies:
            return self
        part = object.__new__(type(self))
        for name, value in vars(self).items():
            if isinstance(value, Law):
                value = value.take(rows)
            elif isinstance(value, np.ndarray) and value.shape == (self.size,):
                value = value[rows]
            vars(part)[name] = value
        part.size = len(rows)
        return part

    def __str__(self) -> str:
        shown = (f"{k}={format_number(v)}" for k, v in self.arguments.items() if np.isscalar(v))
        return f"{self.name}({', '.join(text for text in shown if text != 'replace=True')})"

    @property
    @abstractmethod
    def support(self) -> tuple[Any, Any]:
        """The least and the greatest value. Each is one number unless a parameter is random."""

    @abstractmethod
    def moments(self) -> tuple[Moment, Moment]:
        """The mean and the variance: inf where one diverges, NaN where it does not exist."""

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """Where to start a search for the parameters: to fit data, or to meet percentiles."""
        raise UsageError(f"{cls.name} has no estimator")

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value] | None:
        """The parameters with this mean and variance, if there is a formula for them."""
        return None

    @property
    def has_density(self) -> bool:
        """Whether a known density, or known probabilities, hold all its mass."""
        return not self.mixed

    def theory(self) -> Theory:
        if self.varies:
            return Theory()
        return Theory(self if self.has_density else None, *map(as_moment, self.moments()))

    def past_int64(self) -> float:
        """The share of an integer law that int64 cannot hold."""
        low, high = self.support
        above = 0.0 if np.all(high <= INT64_MAX) else np.mean(self.sf(INT64_MAX))
        return float(above + (0.0 if np.all(low > -np.inf) else np.mean(self.cdf(-(2.0**63)))))

    def for_method(self, method: str, **options: Any) -> "Law":
        """The law that a method really draws from: another one if it smooths, as `kde` does."""
        return self

    def restricted(self, low: Any, high: Any) -> "Law | None":
        """The law truncated to an interval within its support, where that is of the same family."""
        return None

    def conditioned(self, low: Value, high: Value) -> "Law | None":
        """The law truncated through its parts, for when its own cdf is too coarse."""
        return None

    def likely_atoms(self) -> Floats:
        """Rising points at which a mixed law's cdf may jump. They only save a search."""
        return np.empty(0)

    def log_shape(self, x: Any, low: Value, high: Value) -> Array:
        """The log density from `low` to `high`, less any constant that would swamp its digits."""
        return self.log_density(x)

    @abstractmethod
    def log_density(self, x: Any) -> Array:
        """The log of the density, or of the probability of `x` if the law is discrete."""

    def density(self, x: Any) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(np.exp(self.log_density(x)))

    @abstractmethod
    def tail_mass(self, x: Any, upper: bool) -> Array:
        """P(X <= x), or P(X > x) if `upper`. Each is accurate where it is tiny."""

    @abstractmethod
    def tail_point(self, p: Any, upper: bool) -> Array:
        """inf{x: cdf(x) >= p}, at 1 - p if `upper`, as a new array in the dtype of its kind."""

    def cdf(self, x: Any) -> Array:
        return self.tail_mass(x, False)

    def sf(self, x: Any) -> Array:
        return self.tail_mass(x, True)

    def quantile(self, u: Any) -> Array:
        return self.tail_point(u, False)

    def upper_quantile(self, q: Any) -> Array:
        return self.tail_point(q, True)

    @method_of("Devroye (1986), ch. II.2", inverts=True)
    def by_inverse(self, supply: Supply) -> Sampler:
        """The quantile function of one uniform."""
        return Inversion(self.quantile, self.inversion_cost)

    def auto(self, supply: Supply) -> str:
        """The name of the fastest exact method. Changing it would change seeded values."""
        if supply is Supply.R and "r-inversion" in self._builders():
            return "r-inversion"
        return self.fastest if supply.native else "inverse"

    @property
    def fastest(self) -> str:
        """`auto` on a native supply."""
        return "inverse"

    @classmethod
    @cache
    def _builders(cls) -> dict[str, Any]:
        members = (member for base in reversed(cls.__mro__) for member in vars(base).values())
        return {member.method.name: member for member in members if hasattr(member, "method")}

    @classmethod
    def methods(cls) -> dict[str, Method]:
        return {name: build.method for name, build in cls._builders().items()}

    def method(self, name: str, supply: Supply) -> Method:
        """The method that `name` stands for, or an error that says why it cannot run."""
        methods = self.methods()
        wanted = self.auto(supply) if method_name(name) == "auto" else method_name(name)
        if wanted not in methods:
            # The command line offers rejection for every law.
            more = [] if wanted == "rejection" else ["rejection"]
            raise unknown(f"method for {self.name}", name, ["auto", *methods, *more])
        chosen = methods[wanted]
        if not chosen.covers(self):
            need = "fixed parameters" if self.varies and not chosen.rowwise else chosen.valid
            problem = f"does not cover {self}: it needs {need}"
        elif chosen.runs_on(supply):
            return chosen
        elif supply is Supply.POINTS:
            problem = "would be biased on designed points, which need a rising map of one uniform"
        else:
            problem = "needs raw bits, and this source gives only uniforms"
        able = ", ".join(m.name for m in methods.values() if m.covers(self) and m.runs_on(supply))
        raise MethodRefused(f"--method {wanted} {problem}. These can run: {able}", problem)

    def sampler(self, supply: Supply, name: str = "auto", **options: Any) -> Sampler:
        if not self.replace:
            problem = "drawing without replacement needs the whole sample to itself"
            example = f"`rvgen sample {self.name} --no-replace`"
            raise UsageError(f"{self.name}: {problem}, as in {example}")
        chosen = self.method(name, supply)
        checked = chosen.checked(options)
        build = self._builders()[chosen.name]
        if chosen.by_row:
            return Native(getattr(self, build.__name__), not self.varies and chosen.by_row(self))
        with np.errstate(all="ignore"):
            return build(self, supply, **checked)


class Between(Law):
    """A law whose support runs from its attribute `low` to its attribute `high`."""

    low: Value
    high: Value

    @property
    def support(self) -> tuple[Value, Value]:
        return self.low, self.high
