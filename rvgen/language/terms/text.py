"""Text in expressions: UTF-8 in arrays of dtype S, which `numpy.strings` joins and compares.

Of NumPy's kinds of string array, this one is the fastest to select from and to write.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from rvgen.core import Array, ColumnType, Kind
from rvgen.language import Computed, Constant, SourceSpan, Term

# A block holds every value at the width of its longest.
MAX_LENGTH = 10_000


class Lookup(Computed):
    """The text at each of `positions` in a list."""

    def __init__(self, place: SourceSpan, texts: Array, positions: Term) -> None:
        text = ColumnType(Kind.TEXT, length=max(len(each.decode()) for each in texts.tolist()))
        super().__init__(place, text, partial(np.take, texts), positions)
        self.texts = texts


def as_text(term: Term) -> Term:
    """Text as it is, or a label as text."""
    if term.kind is Kind.TEXT:
        return term
    if term.kind is not Kind.LABEL:
        raise term.place.error(f"text or a label is needed here, not {term.noun}; use text(...)")
    # An array of dtype S pads with NUL, so it would drop one from the end.
    if any(label.endswith("\0") for label in term.labels):
        raise term.place.error("text cannot end in a NUL character")
    return Lookup(term.place, np.array([label.encode() for label in term.labels], "S"), term)


def quoted(term: Term, what: str) -> str:
    """An argument that must be the same text in every row."""
    if not (isinstance(term, Constant) and isinstance(term.value, str)):
        raise term.place.error(f"{what} must be fixed text, in quotes")
    if "\0" in term.value:
        raise term.place.error(f"{what} cannot hold a NUL character")
    return term.value


def text_type(place: SourceSpan, longest: int | None) -> ColumnType:
    if longest and longest > MAX_LENGTH:
        raise place.error(f"text may have {MAX_LENGTH:,} characters, and this may have {longest:,}")
    return ColumnType(Kind.TEXT, length=longest)


def within_length(term: Term) -> Term:
    """Text whose length is not known ahead, refused as soon as it is too long."""
    return Computed(term.place, term.type, partial(_within_length, term.place), term)


def _within_length(place: SourceSpan, texts: Array) -> Array:
    text_type(place, int(np.strings.str_len(texts).max()))
    return texts


def changed(
    place: SourceSpan, change: Callable[[Array], Array], longest: int | None, term: Term
) -> Term:
    """A function of text. For a list of labels or texts, it is worked out once for each."""
    text, result = as_text(term), text_type(place, longest)
    if not isinstance(text, Lookup):
        return Computed(place, result, change, text)
    texts = change(text.texts)
    if isinstance(term, Constant):
        return Constant(place, texts[0].decode())
    return Lookup(place, texts, text.children[0])
