"""A field, the values that it may take, and the entity that it belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, Generic, TypeVar

from rvgen.core import DAY_SECONDS
from rvgen.infer.names import Hint

INFINITY = Decimal("Infinity")
NUMBERS = ("integer", "decimal", "float")
TIMES = ("date", "timestamp", "time")


@dataclass(eq=False)
class Field:
    """`kind` is one of `NUMBERS` or `TIMES`, text or boolean. Any other gets no value here.

    Bounds are included. Those of a date are in days, and those of other times in seconds.
    """

    name: str
    kind: str = "other"
    required: bool = False
    default: str | None = None  # if it is a constant
    zoned: bool = False
    scale: int = 0  # digits after the point
    capacity: tuple[Decimal, Decimal] = (-INFINITY, INFINITY)  # what the type holds
    low: Decimal = -INFINITY
    high: Decimal = INFINITY
    shortest: int = 0
    longest: float = float("inf")
    choices: Sequence[Any] | None = None
    banned: tuple[Any, ...] = ()
    pattern: str | None = None
    case: str | None = None  # lower or upper
    after: tuple[tuple[str, bool], ...] = ()  # columns that it is not below, and whether strictly
    leads: bool = False  # whether another column comes after it
    starts: tuple[str, ...] = ()  # expressions for times that it should not precede
    behind: tuple[str, ...] = ()  # the columns of its own row that those read
    early: int = 0  # how many tables in a chain have their rows created after this time
    filled: bool = False  # never empty, though it is not required
    ignores_case: bool = False
    hint: Hint = field(default_factory=Hint)

    @property
    def step(self) -> Decimal:
        return Decimal(1).scaleb(-self.scale)

    @property
    def bounds(self) -> tuple[Decimal, Decimal]:
        return max(self.low, self.capacity[0]), min(self.high, self.capacity[1])

    @property
    def allowed(self) -> list[Any]:
        """Those of the choices that pass the other limits."""
        return [value for value in self.choices or () if self.allows(value)]

    def allows(self, value: Any) -> bool:
        if not isinstance(value, str):
            return value not in self.banned and self.bounds[0] <= value <= self.bounds[1]
        fits = self.shortest <= len(value) <= self.longest and value not in self.banned
        return fits and bool(re.search(self.pattern or "", value))

    @property
    def optional(self) -> bool:
        return not (self.required or self.filled)


F_co = TypeVar("F_co", bound=Field, covariant=True)


@dataclass
class Entity(Generic[F_co]):
    """A table or an object. `existing` is how many of it there are already."""

    name: str
    columns: dict[str, F_co] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)  # each becomes a comment and a warning
    existing: int = 0

    def may_break(self, constraint: str, why: str = "") -> None:
        self.problems.append(f"rows may break {constraint}" + (f": {why}" if why else ""))

    def follows(self, later: str, earlier: str) -> bool:
        """Whether one column is the other, or is drawn after it."""
        column = self.columns[later]
        before = [*dict(column.after), *column.behind]
        return later == earlier or any(self.follows(name, earlier) for name in before)


def measured(column: Field, literal: Any) -> Any:
    """A constant as the column's bounds and choices have it. ValueError if it is none."""
    if column.kind in (*NUMBERS, "boolean"):
        word = str(literal).lower()
        if not re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?|t|f|true|false", word):
            raise ValueError(literal)
        return Decimal(word[0] == "t") if word[0] in "tf" else Decimal(word)
    if column.kind == "time":
        literal = f"1970-01-01T{time.fromisoformat(str(literal)):%H:%M:%S}"
    if column.kind in TIMES:
        moment = datetime.fromisoformat(str(literal))
        seconds = Decimal(str(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()))
        return seconds / DAY_SECONDS if column.kind == "date" else seconds
    return str(literal)


def written(column: Field, value: Any) -> str:
    """The reverse of `measured`, with no quotes."""
    if isinstance(value, str) or column.kind not in TIMES:
        return value if isinstance(value, str) else f"{value.normalize():f}"
    if column.kind == "date":
        return str(date(1970, 1, 1) + timedelta(int(value)))
    moment = datetime(1970, 1, 1) + timedelta(seconds=int(value))
    return (moment.time() if column.kind == "time" else moment).isoformat()
