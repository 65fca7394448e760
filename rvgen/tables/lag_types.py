"""The type of a lag that closes a cycle, which is needed before the column that it lags is built.

The columns are built with a guess, and again with the types that they then have, until those stay.
"""

from collections.abc import Callable
from itertools import count
from typing import TypeVar

from rvgen.core import ColumnType, Kind, UsageError
from rvgen.language import ColumnId, ColumnRef, Node, Term

T = TypeVar("T")
MOST_ROUNDS = 40


class LagTypes:
    """`pending` builds the source of each such lag, once all the columns stand.

    A lag with no start is first taken to be of the kind `fallback`.
    """

    def __init__(self, fallback: Kind) -> None:
        self.fallback, self.fell_back = fallback, False
        self.guesses: dict[ColumnId, ColumnRef] = {}
        self.pending: dict[ColumnId, Callable[[], Term]] = {}

    def guess(self, name: ColumnId, node: Node, start: Term | None, texts: list[str]) -> ColumnRef:
        """A label is first taken to be any of the `texts` that the cycle mentions."""
        self.fell_back |= start is None
        type = start.type if start else ColumnType(self.fallback)
        if type.kind is Kind.LABEL:
            type = type._replace(labels=tuple(dict.fromkeys([*type.labels, *texts])) or ("",))
        return self.guesses.setdefault(name, ColumnRef(node.place, name, type, False))

    def wrong_guess(self) -> Term | None:
        """Build the sources, and correct the guesses. Gives one that was wrong."""
        wrong = None
        while self.pending:
            name = next(iter(self.pending))
            term, guess = self.pending.pop(name)(), self.guesses[name]
            type = term.type._replace(length=None)  # text may grow with every row
            if (type, term.nullable) != (guess.type, guess.nullable):
                wrong = self.guesses[name] = ColumnRef(guess.place, name, type, term.nullable)
        return wrong


def with_lag_types(build: Callable[[LagTypes], T]) -> T:
    errors = []
    for fallback in (Kind.INT, Kind.LABEL, Kind.DATE):
        types = LagTypes(fallback)
        try:
            for done in count(1):
                built = build(types)
                if not (wrong := types.wrong_guess()):
                    return built
                if done == MOST_ROUNDS:
                    raise wrong.place.error("this has a new type in each row; use float or decimal")
        except UsageError as error:
            errors.append(error)
            if not types.fell_back:
                break
    raise errors[0]
