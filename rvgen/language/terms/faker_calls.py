"""A term that calls a provider of the Faker package for each row, at the run's time.

Faker has no setting for the time, and asks `datetime` in many places. So in its own modules the
two classes get stand-ins. While `_now` is not set, they act as the real ones.
"""

import datetime as real_datetime
import sys
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from rvgen.core import ColumnType, Kind, UsageError, require
from rvgen.language import Frame, SourceSpan, Term, Values

TRIAL_ROWS = 30
# A provider uses the clock if it gives other values at these two times.
TRIAL_TIMES = (datetime(2025, 3, 4, 5, 6, 7), datetime(2038, 10, 20, 17, 40, 50))
Arguments = tuple[list[Any], dict[str, Any]]  # by position, and by name
Clock = Callable[[], datetime]
_now: ContextVar[datetime | None] = ContextVar("faker_time", default=None)


def _microseconds(moment: datetime) -> int:
    epoch = datetime(1970, 1, 1, tzinfo=moment.tzinfo and UTC)
    return (moment - epoch) // timedelta(microseconds=1)


_TEXT = (Kind.TEXT, lambda value: str(value).encode())
# For each Python type, the kind of column that holds it, and how.
_KINDS: dict[type, tuple[Kind, Callable[[Any], Any]]] = {
    str: _TEXT,
    time: _TEXT,
    bool: (Kind.BOOL, bool),
    int: (Kind.INT, int),
    float: (Kind.FLOAT, float),
    Decimal: (Kind.FLOAT, float),
    date: (Kind.DATE, lambda day: (day - date(1970, 1, 1)).days),
    datetime: (Kind.TIMESTAMP, _microseconds),
}


class FakerCall(Term):
    """Its type is that of a few trial values. Each frame has its own Faker, as threads need."""

    slow = True
    uniforms = 1

    def __init__(
        self, place: SourceSpan, name: str, locale: str, arguments: Arguments, now: Clock
    ) -> None:
        """`now` gives the run's time, and is called only if the provider needs it."""
        self.place, self.name, self.locale = place, name, locale
        self.args, self.keywords = arguments
        early, late = (self._trial(time) for time in TRIAL_TIMES)
        reads_clock = early is None or early != late
        self.now = now() if reads_clock else TRIAL_TIMES[0]
        trial = self._values([0], TRIAL_ROWS, self.now) if reads_clock else early
        if trial is None or (reads_clock and trial != self._trial(self.now)):
            raise place.error(f"faker.{name} does not give the same values for the same seed")
        example = next((value for value in trial if value is not None), "")
        zone = "UTC" if getattr(example, "tzinfo", None) else None
        super().__init__(place, ColumnType(self._kind(example), zone=zone))
        self.nullable = None in trial

    def _trial(self, now: datetime) -> list[Any] | None:
        """None if the provider fails, as it may where a fixed date falls after `now`."""
        try:
            return self._values([0], TRIAL_ROWS, now)
        except UsageError:
            return None

    def evaluate(self, frame: Frame) -> Values:
        # Seeding costs as much as many values do, so where it can, one seed serves the frame.
        seeds, each = (1, frame.n) if frame.way.supply.native else (frame.n, 1)
        if frame.cut:
            frame.cut.settle()
        chosen = (frame.source.uniform(seeds) * 2**53).astype(np.int64).tolist()
        values = self._values(chosen, each, self.now)
        for value in values:
            fits = self.nullable if value is None else self._kind(value) is self.kind
            if not fits:
                raise self.place.error(f"faker.{self.name} gives values of more than one type")
        try:
            data = [0 if value is None else _KINDS[type(value)][1](value) for value in values]
            missing = np.array([value is None for value in values], bool) if self.nullable else None
            return Values(np.array(data, self.dtype), missing)
        except OverflowError:
            raise self.place.error(f"faker.{self.name} gives integers past int64") from None

    def _kind(self, value: Any) -> Kind:
        if type(value) not in _KINDS:
            found = type(value).__name__
            raise self.place.error(f"faker.{self.name} gives a {found}, which a cell cannot hold")
        return _KINDS[type(value)][0]

    def _provider(self) -> tuple[Any, Any]:
        """A new Faker, and its method."""
        faker = require("faker", "Faker", "faker.NAME()")
        locales = faker.config.AVAILABLE_LOCALES
        if self.locale.replace("-", "_") not in locales:
            raise self.place.unknown("locale", self.locale, locales, "Try de_DE.")
        fake = faker.Factory.create(self.locale.replace("-", "_"))
        methods = {}
        for name, method in vars(fake).items():
            if isinstance(getattr(method, "__self__", None), faker.providers.BaseProvider):
                methods[name] = method
        if self.name not in methods:
            hint = f"Faker's manual lists those of {self.locale}."
            raise self.place.unknown("Faker provider", self.name, methods, hint)
        for provider in fake.providers:
            _give_stand_ins(provider.__class__)
        addresses = methods["city"].__self__
        if self.locale.startswith("it") and hasattr(addresses, "cities"):
            # Faker lists these from a set, whose order differs from one process to the next.
            addresses.cities = sorted(addresses.cities)
        return fake, methods[self.name]

    def _values(self, seeds: Sequence[int], each: int, now: datetime) -> list[Any]:
        fake, method = self._provider()
        values: list[Any] = []
        token = _now.set(now)
        try:
            for seed in seeds:
                fake.seed_instance(seed)
                values += (method(*self.args, **self.keywords) for _ in range(each))
        except Exception as error:  # providers refuse their arguments with errors of any class
            raise self.place.error(f"faker.{self.name} failed: {error}") from None
        finally:
            _now.reset(token)
        return values


class _StandIn(type):
    """Passes everything on to the class of its name in `datetime`, but for the present time."""

    @property
    def real(cls) -> Any:
        return getattr(real_datetime, cls.__name__)

    def __call__(cls, *args: Any, **keywords: Any) -> Any:
        return cls.real(*args, **keywords)

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, cls.real)

    def __getattr__(cls, name: str) -> Any:
        return getattr(cls.real, name)

    def now(cls, tz: tzinfo | None = None) -> Any:
        if (now := _now.get()) is None:
            return cls.real.now(tz)
        return now.replace(tzinfo=UTC).astimezone(tz) if tz else now

    def today(cls) -> Any:
        if (now := _now.get()) is None:
            return cls.real.today()
        return now.date() if cls.__name__ == "date" else now


_CLASSES = {name: _StandIn(name, (), {}) for name in ("date", "datetime")}
_MODULE = SimpleNamespace(**vars(real_datetime) | _CLASSES)
_STAND_INS = (real_datetime, _MODULE), (date, _MODULE.date), (datetime, _MODULE.datetime)


@cache
def _give_stand_ins(provider: type) -> None:
    for base in provider.__mro__:
        if base.__module__.startswith("faker.providers"):
            names = vars(sys.modules[base.__module__])
            for real, stand_in in _STAND_INS:
                names.update({name: stand_in for name, value in names.items() if value is real})
