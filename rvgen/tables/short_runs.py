"""Which slow columns may stop at a run's last row, instead of filling their block."""

from enum import Enum, auto

from rvgen.language.terms.base import DrawMode, Strict, Term
from rvgen.language.terms.missing import Chance, Missing


class _Request(Enum):
    """How a term takes numbers from a native source."""

    FIXED = auto()  # as many for few rows as for many
    BY_ROW = auto()  # once, and row by row
    UNKNOWN = auto()


def is_slow(term: Term) -> bool:
    """Only terms that work row by row in Python take the trouble to draw a whole block."""
    return term.draws_whole_block or any(map(is_slow, term.children))


def keeps_first_rows(term: Term, way: DrawMode) -> bool:
    """Whether the term's first values are the same however many rows it is asked for."""
    *earlier, last = _Request.FIXED, *_requests(term, way)
    return set(earlier) <= {_Request.FIXED} and last is not _Request.UNKNOWN


def _requests(term: Term, way: DrawMode) -> list[_Request]:
    if not term.random:
        return []
    if term.draws_whole_block:
        return [_Request.FIXED]
    inner = [request for child in term.children for request in _requests(child, way)]
    if term.by_row or isinstance(term, Chance):
        return [*inner, _Request.BY_ROW]
    draws_nothing = isinstance(term, Missing) or (
        isinstance(term, Strict) and term.own_width(way) == 0
    )
    return inner if draws_nothing else [_Request.UNKNOWN]
