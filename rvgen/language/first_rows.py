"""Which terms give their first rows without working out the rest, on a native source.

This is judged from the terms alone, since a short draw cannot show what later rows would do.
"""

from enum import Enum, auto

from rvgen.language import Draw, DrawMode, RowDraw, Strict, Term


class Request(Enum):
    """How a term takes numbers from its source."""

    FIXED = auto()  # as many for few rows as for many
    BY_ROW = auto()  # row by row
    SOME_ROWS = auto()  # row by row, in a way that rests on each row's arguments
    BLOCK = auto()  # in a way that rests on the size of the block
    UNKNOWN = auto()


def requests(term: Term, way: DrawMode) -> list[Request]:
    """Those of the term and its children, in order."""
    if not term.random:
        return []
    if term.slow:
        return [Request.FIXED]
    inner = [request for child in term.children for request in requests(child, way)]
    drawer = term.sampler(way) if isinstance(term, Draw) else term
    if drawer.by_row:
        gaps = any(child.nullable for child in term.children)
        return [*inner, Request.SOME_ROWS if gaps else Request.BY_ROW]
    if isinstance(term, RowDraw) and term.in_row_order:
        return [*inner, Request.SOME_ROWS]
    if term.draws_block:
        return [Request.BLOCK]
    only_children = term.in_turn or (isinstance(term, Strict) and term.own_width(way) == 0)
    return inner if only_children else [Request.UNKNOWN]


def keeps_first_rows(term: Term, way: DrawMode, size_known: bool) -> bool:
    """Whether a frame that stops early gives the first values of the whole block.

    Where the whole block's size is not known, the values must be the same for any size.
    """
    *earlier, last = Request.FIXED, *requests(term, way)
    allowed = {Request.FIXED, Request.BY_ROW, Request.BLOCK} if size_known else {Request.FIXED}
    return set(earlier) <= allowed and last in {*allowed, Request.BY_ROW, Request.SOME_ROWS}


def is_slow(term: Term) -> bool:
    return term.slow or any(map(is_slow, term.children))
