"""A run's warnings and counts, collected from all of its threads."""

from _thread import allocate_lock
from collections import Counter
from collections.abc import Callable


class NoEffect(str):
    """The note that `option` was given in vain. Any other note is plain text.

    Code tells a note's kind by its class, never by its words, which may change.
    """

    option: str

    @classmethod
    def of(cls, option: str, why: str) -> "NoEffect":
        note = cls(f"{option} has no effect: {why}")
        note.option = option
        return note


class Log:
    """Counts for `--explain`, and warnings that are each given once.

    `--explain` understands the counts `trials` and `accepted` (of a rejection), and `comparisons`
    and `searches` (of a table search).
    """

    def __init__(self, on_warning: Callable[[str, str], None] | None = None) -> None:
        self.counts: Counter[str] = Counter()
        self.warnings: dict[str, str] = {}
        self.on_warning = on_warning
        self._lock = allocate_lock()

    def count(self, **amounts: int) -> None:
        with self._lock:
            self.counts.update({name: int(amount) for name, amount in amounts.items()})

    def warn(self, message: str, topic: str = "") -> None:
        """Pass the message on, unless its topic (by default, itself) has come up before."""
        topic = topic or message
        with self._lock:
            if topic in self.warnings:
                return
            self.warnings[topic] = message
        if self.on_warning:
            self.on_warning(message, topic)
