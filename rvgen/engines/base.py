"""What every engine is."""

from abc import ABC, abstractmethod

from rvgen.core.log import Log
from rvgen.core.source import Streams, Supply


class Engine(ABC):
    """A picklable description of a source of uniforms."""

    name: str
    supply: Supply
    # Whether its uniforms come to an end, so that with no -n a run goes on until they do.
    finite: bool = False
    seeded: bool = True

    @abstractmethod
    def open(self, seed: int, log: Log) -> Streams:
        """The engine's streams for a seed, which it refuses if it cannot use it."""

    def fresh_seed(self) -> int:
        """A seed from the system's entropy."""
        import os

        return int.from_bytes(os.urandom(16))
