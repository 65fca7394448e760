"""What an entry of the registry can say: a function of numbers, or a special form."""

from collections.abc import Callable, Sequence
from enum import Flag, IntEnum, auto
from importlib import import_module
from typing import Any, Literal

import numpy as np

from rvgen.language import Node
from rvgen.language.functions.directions import Varying
from rvgen.language.functions.interval_arithmetic import UNBOUNDED, Bounds, monotone, valley


class Trait(Flag):
    NONE = 0
    STEADY = auto()  # exact or correctly rounded, and so monotone to the last bit
    JUMPS = auto()  # has steps, though its values need not be integers
    UNEVEN = auto()  # has waves or branches, so a formula that uses it is not smooth
    POLES = auto()  # may be infinite between finite values
    DIVIDES = auto()  # its second argument must not be 0
    WRAPS = auto()  # on integers, it can go past int64
    CLAMPS = auto()  # returns one of its arguments
    EXPONENTIAL = auto()  # grows as e^x, so a heavy tail has no mean under it


class Needs(IntEnum):
    """What a form needs around it. Each level offers all that the ones before it do."""

    NOTHING = 0  # it is a distribution, and may stand wherever one does
    COLUMN = 1  # its values may be text, times or empty, which only a column holds
    TABLE = 2  # it uses the row's number, other rows, or the run's time
    RELATED = 3  # it uses another table


class Entry:
    """In `usage`, `[x]` may be left out, and `*x` takes the arguments that are left over."""

    example = ""
    needs = Needs.NOTHING

    def __init__(self, usage: str, summary: str, aliases: str, available: str) -> None:
        self.usage, self.summary, self.available = usage, summary, available
        self.aliases = aliases.split()
        self.name, _, inside = usage.removesuffix(")").partition("(")
        words = inside.replace(",", " ").split()
        self.parameters = [_parameter(word.strip("[]")) for word in words if word[0] != "*"]
        self.least = sum(word[0] not in "[*" for word in words)
        self.rest = next((word[1:] for word in words if word[0] == "*"), None)

    def describe(self) -> dict[str, Any]:
        keys = ("name", "usage", "summary", "aliases", "example", "available")
        return {key: getattr(self, key) for key in keys}

    def bind(self, call: Node) -> dict[str, Node]:
        """A call's arguments by name, in the order of `usage`. Those left over become a list."""
        names, most = self.parameters, len(self.parameters)
        hint = f"write {call.value}{self.usage.removeprefix(self.name)}"
        if self.example and not call.children:
            hint += f", as in {self.example}"
        given = dict(zip(names, call.args, strict=False))
        for typed, value in call.keywords:
            if (key := _parameter(typed)) not in names or key in given:
                problem = "given twice" if key in given else f"not an argument of {call.value}"
                raise value.place.error(f"{typed} is {problem}; {hint}")
            given[key] = value
        count = len(call.children)
        if count < self.least or (count > most and not self.rest):
            span = f"{self.least} to {most}" if most > self.least else str(most)
            number = f"{self.least} or more" if self.rest else span
            wanted = "1 argument" if number == "1" else f"{number} arguments"
            raise call.place.error(f"{call.value} takes {wanted}, not {count}; {hint}")
        if not given.keys() >= set(names[: self.least]):
            raise call.place.error(f"an argument is missing; {hint}")
        rest = {self.rest: Node("list", None, call.place, call.args[most:])} if self.rest else {}
        return {name: given[name] for name in names if name in given} | rest


def _parameter(keyword: str) -> str:
    """A keyword's name in the code, which expressions may use too."""
    return "law" if keyword == "distribution" else keyword


class Function(Entry):
    """A function or an operator that `apply` works out on arrays of numbers.

    `result` "same" is an integer if every argument is one. `trend` is 1, -1 or 0 for each argument
    (rises, falls, not known; the last stands for the rest), or a rule from `directions.py`.
    `interval` bounds the values. Without it the function must be monotone on `domain`, or fall to
    `lowest_at` and then rise. `in_flags` works it out for one number typed in an option.
    """

    def __init__(
        self,
        usage: str,
        summary: str,
        apply: Callable[..., Any],
        trend: Sequence[int] | Callable[[Varying], Any] = (0,),
        interval: Callable[..., Bounds] | None = None,
        *,
        result: Literal["float", "same", "int", "bool"] = "float",
        traits: Trait = Trait.NONE,
        domain: Bounds = UNBOUNDED,
        lowest_at: float | None = None,
        in_flags: Callable[[Any], Any] | None = None,
        aliases: str = "",
        available: str = "everywhere",
    ) -> None:
        super().__init__(usage, summary, aliases, available)
        self.apply, self.trend, self.interval, self.result = apply, trend, interval, result
        self.traits, self.domain, self.lowest_at = traits, domain, lowest_at
        self.in_flags = in_flags
        self.jumps = result in ("int", "bool") or Trait.JUMPS in traits

    def arguments(self, call: Node) -> list[Node]:
        bound = self.bind(call)
        rest = bound.pop(self.rest).args if self.rest else ()
        return [*bound.values(), *rest]

    def direction(self, position: int, values: list[Any], low: float, high: float) -> float:
        """The trend as one argument runs from `low` to `high`, and the other `values` are fixed."""
        if not callable(self.trend):
            return self.trend[min(position, len(self.trend) - 1)]
        other = values[1 - position] if values[1:] else None
        return float(self.trend(Varying(position, other, low, high)))

    def bounds(self, args: Sequence[Bounds]) -> Bounds:
        if self.interval:
            return self.interval(*args)
        if self.lowest_at is not None:
            return valley(self.apply, self.domain[0], self.lowest_at, *args)
        return monotone(self.apply, self.domain, *args)

    def floats(self, args: Sequence[Any]) -> Any:
        """The values, with true and false as 1 and 0."""
        return np.multiply(self.apply(*args), 1.0) if self.result == "bool" else self.apply(*args)


class Form(Entry):
    """A special form. `builder` is "file.function" or "file.Class", imported when it is used.

    The builder is in `language/forms/`, and gets a `Call`. If the form needs its table or more, the
    builder is in `tables/forms/`, and also gets the `column` being built. Then comes each
    argument by name as a term; `*x`, and a list given for one of `lists`, come as lists of terms.

    - A `raw` builder gets no arguments, and reads the call's syntax tree itself.
    - Names inside a `formula` form are never columns.
    - The argument that it `repeats` is drawn many times for a row, so it cannot be a column.
    - One that reads `other_rows` of its argument turns a named draw there into a hidden column.
    - It gives one of the arguments that it `passes` unchanged, so a reference stays one.
    """

    def __init__(
        self,
        usage: str,
        builder: str,
        summary: str,
        example: str,
        needs: Needs = Needs.COLUMN,
        *,
        aliases: str = "",
        lists: str = "",
        raw: bool = False,
        formula: bool = False,
        repeats: str = "",
        other_rows: bool = False,
        passes: slice = slice(0),
    ) -> None:
        available = "everywhere" if needs is Needs.NOTHING else "tables"
        super().__init__(usage, summary, aliases, available)
        self.builder, self.example, self.lists = builder, example, [*lists.split(), self.rest]
        self.needs, self.raw, self.formula = needs, raw or formula, formula
        self.repeats, self.other_rows, self.passes = repeats, other_rows, passes
        self.nests = builder.startswith("nested.")  # whether its arguments are inside JSON

    @property
    def stands_alone(self) -> bool:
        """Whether its bare name can be sampled. A record cannot be written, only its fields."""
        bare = not self.least and self.name.isidentifier() and not self.nests
        return bare and self.needs < Needs.RELATED and self.name not in ("place", "mvn", "sphere")

    def builder_in(self, package: str) -> Any:
        module, _, function = self.builder.partition(".")
        return getattr(import_module(f"{package}.{module}"), function)
