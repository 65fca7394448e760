"""Giving Faker the run's time. It has no setting for that, and asks `datetime` in many places.

So in Faker's own modules the two classes get stand-ins. Outside `set_to` they act as the real ones.
"""

import datetime
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from types import SimpleNamespace
from typing import Any

_time: ContextVar[datetime.datetime | None] = ContextVar("faker_time", default=None)


class _StandIn(type):
    """Passes everything on to the class of its name in `datetime`, but for the present time."""

    @property
    def real(cls) -> Any:
        return getattr(datetime, cls.__name__)

    def __call__(cls, *args: Any, **keywords: Any) -> Any:
        return cls.real(*args, **keywords)

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, cls.real)

    def __getattr__(cls, name: str) -> Any:
        return getattr(cls.real, name)

    def now(cls, tz: datetime.tzinfo | None = None) -> Any:
        if (time := _time.get()) is None:
            return cls.real.now(tz)
        return time.replace(tzinfo=datetime.UTC).astimezone(tz) if tz else time

    def today(cls) -> Any:
        if (time := _time.get()) is None:
            return cls.real.today()
        return time.date() if cls.__name__ == "date" else time


_CLASSES = {name: _StandIn(name, (), {}) for name in ("date", "datetime")}
_STAND_INS = (
    (datetime, SimpleNamespace(**vars(datetime) | _CLASSES)),
    (datetime.date, _CLASSES["date"]),
    (datetime.datetime, _CLASSES["datetime"]),
)


@cache
def _give_stand_ins(provider: type) -> None:
    for base in provider.__mro__:
        if base.__module__.startswith("faker.providers"):
            names = vars(sys.modules[base.__module__])
            for real, stand_in in _STAND_INS:
                names.update({name: stand_in for name, value in names.items() if value is real})


@contextmanager
def set_to(fake: Any, time: datetime.datetime) -> Iterator[None]:
    """Within the block, this Faker takes `time`, which is in UTC, for the present."""
    for provider in fake.providers:
        _give_stand_ins(provider.__class__)
    token = _time.set(time)
    try:
        yield
    finally:
        _time.reset(token)
