"""The base class of engines, and checks of their parameters."""

import os
from abc import ABC, abstractmethod

from rvgen.core import Log, Streams, Supply, UsageError, format_number


class Engine(ABC):
    """A source of uniforms before it has a seed.

    A subclass sets `name` and `supply`, and writes `open`. An engine is pickled for Dask workers
    and opened many times, so all state belongs in the streams, and a seed always gives the same
    ones. `GivenUniforms` is the exception: it reads its input once.
    """

    name: str
    supply: Supply
    # Whether its uniforms come to an end, so that with no -n a run goes on until they do.
    finite: bool = False
    # Whether the seed has any effect.
    seeded: bool = True

    @abstractmethod
    def open(self, seed: int, log: Log) -> Streams:
        """The streams for a seed. Raises `UsageError` if the engine cannot use that seed."""

    def fresh_seed(self) -> int:
        """A seed from the system's entropy. Override it if `open` does not take 128 bits."""
        return int.from_bytes(os.urandom(16))


def check_start_state(seed: int, engine: str, least: int, most: int) -> None:
    if not least <= seed <= most:
        rule = f"--seed is the starting state of {engine}, so it must be from {least} to {most}"
        raise UsageError(f"{rule}, not {seed}")


def whole_parameter(value: float, what: str, least: int, most: int) -> int:
    """An engine's parameter. A float above 2^53 has lost digits, and so is refused."""
    inexact = isinstance(value, float) and 2**53 < value < float("inf")
    if inexact or not least <= value <= most or value != int(value):
        limit = "2^64" if most == 2**64 else most
        hint = "; write it without a division or a decimal point" if inexact else ""
        rule = f"{what} must be a whole number from {least} to {limit}"
        raise UsageError(f"{rule}, not {format_number(value)}{hint}")
    return int(value)
