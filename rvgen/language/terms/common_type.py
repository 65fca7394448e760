"""Bringing terms to one type, so that they can be compared or stand in for each other."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rvgen.core.blocks import TEXTS, TIMES, ColumnType, Kind
from rvgen.language.terms.base import Computed, Constant, Term
from rvgen.language.terms.decimals import aligned


def relabel(term: Term, labels: tuple[str, ...]) -> Term:
    """The same labels, as positions in a list that holds them all."""
    positions = {label: position for position, label in enumerate(labels)}
    codes = np.array([positions[label] for label in term.labels])
    moved: Term
    if isinstance(term, Constant):
        moved = Constant(term.place, int(codes[0]), Kind.LABEL)
    else:
        moved = Computed(term.place, Kind.LABEL, partial(np.take, codes), term)
    moved.labels = labels
    return moved


def alike(terms: Sequence[Term], what: str) -> tuple[ColumnType, list[Term]]:
    """The one type that the terms share, and the terms in it."""
    if any(term.kind is Kind.DECIMAL for term in terms):
        terms = aligned(terms)
    kinds = {term.kind for term in terms}
    if kinds & TIMES:
        from rvgen.language.terms.dates import as_time, zone_of

        times = [as_time(term) for term in terms]
        kind = Kind.DATE if all(time.kind is Kind.DATE for time in times) else Kind.TIMESTAMP
        zone = zone_of(*times)
        return ColumnType(kind, zone=zone), [as_time(term, kind, zone) for term in terms]
    if kinds == {Kind.LABEL}:
        labels = tuple(dict.fromkeys(label for term in terms for label in term.labels))
        return ColumnType(Kind.LABEL, labels), [relabel(term, labels) for term in terms]
    if kinds <= TEXTS:
        from rvgen.language.terms.text import as_text

        texts = [as_text(term) for term in terms]
        lengths = [text.type.length for text in texts if text.type.length is not None]
        longest = max(lengths) if len(lengths) == len(texts) else None
        return ColumnType(Kind.TEXT, length=longest), texts
    first = terms[0]
    if len(kinds) == 1:
        if other := next((term for term in terms if term.type.records != first.type.records), None):
            raise other.place.error(f"the {what} must be rows of one source")
        return first.type, list(terms)
    if kinds <= {Kind.FLOAT, Kind.INT, Kind.BOOL}:
        return ColumnType(Kind.FLOAT if Kind.FLOAT in kinds else Kind.INT), list(terms)
    odd = next((t for t in terms if t.kind.numeric != first.kind.numeric or t.labels), terms[-1])
    found = " and ".join(sorted({term.noun for term in terms}))
    raise odd.place.error(f"the {what} must be of one type, not {found}")
