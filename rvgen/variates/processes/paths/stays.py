"""How long each row of a process lasts, where a state holds until the next row."""

import numpy as np

from rvgen.core.blocks import Array, Floats


class Stays:
    """A row is a path's number, a time and a state. A path's last may hold `until` a time."""

    def __init__(self, until: float | None) -> None:
        self.until = until
        self._last: list[Array] = []

    def ended(self, rows: list[Array]) -> tuple[list[Array], Floats]:
        """The rows whose end is known now that these have come, and how long each lasted."""
        if self._last:
            rows = [np.concatenate(parts) for parts in zip(self._last, rows, strict=True)]
        path, time = rows[:2]
        ends = time[:-1] if self.until is None else self.until
        self._last = [column[-1:] for column in rows]
        lengths = np.where(path[1:] == path[:-1], time[1:], ends) - time[:-1]
        return [column[:-1] for column in rows], lengths

    def last(self) -> tuple[list[Array], Floats] | None:
        """The latest row, if it is known how long it lasts should no other follow."""
        if self._last and self.until is not None:
            return self._last, self.until - self._last[1]
        return None
