"""Text made of pieces, and which of the pieces can keep the whole from repeating."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import INT64_MAX, Array, Kind
from rvgen.language import Computed, Constant, Frame, SourceSpan, Strict, Term
from rvgen.language.strings import utf8
from rvgen.language.terms import unique_values as unique
from rvgen.language.terms.text import Lookup, as_text, text_type
from rvgen.language.terms.unique_values import MAX_LISTED, Counted, Distinct, Shuffle


class TextShape(NamedTuple):
    """What is known of every value of a text: the characters it may hold, and its one length."""

    alphabet: frozenset[str] | None = None
    length: int | None = None

    @classmethod
    def of(cls, texts: Sequence[str]) -> "TextShape":
        lengths = set(map(len, texts))
        return cls(frozenset("".join(texts)), lengths.pop() if len(lengths) == 1 else None)


def join(place: SourceSpan, terms: Sequence[Term]) -> Term:
    """Text and labels, one after another."""
    pieces: list[Term] = []
    for term in terms:
        as_text(term)
        for piece in term.children if isinstance(term, Joined) else [term]:
            if isinstance(piece, Constant) and pieces and isinstance(last := pieces[-1], Constant):
                pieces[-1] = Constant(piece.place, last.value + piece.value)
            elif not isinstance(piece, Constant) or piece.value:
                pieces.append(piece if isinstance(piece, Constant) else as_text(piece))
    if len(pieces) < 2:
        return pieces[0] if pieces else Constant(place, "")
    return Joined(place, pieces)


class Joined(Strict, Distinct):
    """Two joined texts differ wherever a piece differs that can be told apart from the rest."""

    def __init__(self, place: SourceSpan, pieces: Sequence[Term]) -> None:
        lengths: list[Any] = [as_text(piece).type.length for piece in pieces]
        longest = None if None in lengths else sum(lengths)
        super().__init__(place, text_type(place, longest), *pieces)

    def compute(self, frame: Frame, *values: Any) -> Array:
        pieces = zip(self.children, values, strict=True)
        texts = [p.value.encode() if isinstance(p, Constant) else x for p, x in pieces]
        return utf8.joined(texts, frame.n)

    def _pieces(self) -> tuple[dict[int, Counted | None], list[int]]:
        """The values of each piece that varies, and those pieces that can be told apart."""
        pieces = self.children
        sets = {i: unique.counted(p) for i, p in enumerate(pieces) if not isinstance(p, Constant)}
        shapes = [_shape(piece, sets.get(i)) for i, piece in enumerate(pieces)]
        first = _first_unclear(pieces, shapes)
        last = len(pieces) - 1 - _first_unclear(pieces[::-1], shapes[::-1])
        return sets, [i for i in sets if first >= last or not first <= i <= last]

    def counted(self) -> Counted | None:
        found, clear = self._pieces()
        sets = {i: each for i, each in found.items() if each}
        if len(sets) < len(found) or not _fit(list(sets.values())):
            return None
        whole = self._product(sets)
        if len(clear) == len(sets):
            return whole
        if whole.size > MAX_LISTED:
            return None
        return unique.listed(self, unique.all_values(self, whole), whole.weights)

    def distinct(self, shuffled: Shuffle) -> Term | None:
        """By as many of the pieces as can be used. The others are drawn as usual."""
        sets, clear = self._pieces()
        for i in clear:
            if not sets[i] and (piece := unique.distinct(self.children[i], shuffled)):
                return Joined(self.place, [*self.children[:i], piece, *self.children[i + 1 :]])
        usable = [(i, values) for i in clear if (values := sets[i])]
        chosen: dict[int, Counted] = {}
        for i, values in sorted(usable, key=lambda each: -each[1].size):
            if not chosen or _fit([*chosen.values(), values]):
                chosen[i] = values
        if not chosen:
            return None
        whole = self._product(chosen)
        return whole.at(shuffled(whole.size, whole.weights))

    def _product(self, sets: dict[int, Counted]) -> Counted:
        """Each piece takes one digit of the number, in a base that is its own size."""
        size = math.prod(each.size for each in sets.values())
        weights = None
        if any(each.weights is not None for each in sets.values()):
            weights = np.ones(1)
            for each in sets.values():
                own = np.ones(each.size) if each.weights is None else each.weights
                weights = np.outer(own / own.max(), weights).ravel()

        def at(number: Term) -> Term:
            pieces, unit = list(self.children), 1
            for i, each in sets.items():
                digit = Computed(self.place, Kind.INT, partial(_digit, unit, each.size), number)
                pieces[i], unit = each.at(digit if len(sets) > 1 else number), unit * each.size
            return Joined(self.place, pieces)

        return Counted(size, at, weights)


def _digit(unit: int, base: int, numbers: Array) -> Array:
    return np.asarray(numbers // unit % base)


def _fit(sets: list[Counted]) -> bool:
    """Whether all their combinations can be numbered."""
    weighted = any(each.weights is not None for each in sets)
    return math.prod(each.size for each in sets) <= (MAX_LISTED if weighted else INT64_MAX)


def _shape(piece: Term, values: Counted | None) -> TextShape:
    if isinstance(piece, Constant):
        return TextShape.of([piece.value])
    if isinstance(piece, Lookup):
        return TextShape.of([text.decode() for text in piece.texts.tolist()])
    if (known := getattr(piece, "shape", None)) and any(known):
        return TextShape(*known)
    if values and values.size <= MAX_LISTED:
        return TextShape.of([text.decode() for text in unique.all_values(piece, values).tolist()])
    return TextShape()


def _first_unclear(pieces: Sequence[Term], shapes: Sequence[TextShape]) -> int:
    """The first piece whose end cannot be found, reading from the start."""
    for i, ((alphabet, length), after) in enumerate(pairwise(shapes)):
        if length is not None:
            continue
        if alphabet is None or after.alphabet is None or not after.length:
            return i
        foreign = after.alphabet - alphabet
        if not (foreign if isinstance(pieces[i + 1], Constant) else foreign == after.alphabet):
            return i
    return len(pieces) - 1
