"""`pattern`: a uniform match of a bounded regular expression."""

from functools import partial

import numpy as np

from rvgen.core import INT64_MAX, Array, ColumnType, Kind
from rvgen.language import Call, Computed, Constant, Draw, Frame, SourceSpan, Term, Values, placed
from rvgen.language.strings import regex as regexes
from rvgen.language.strings.utf8 import joined
from rvgen.language.terms.joined import TextShape, join
from rvgen.language.terms.text import Lookup, quoted
from rvgen.language.terms.unique_values import Counted, Distinct, Shuffle
from rvgen.variates.laws.families.randint import RandInt

# Parts with this few matches together are listed, and drawn as one. Seeded values rest on it.
MAX_TABLE = 10_000
# A part with too many matches for int64 is cut into this many stretches, one for each row.
STRETCHES = 2**48


def pattern(call: Call, regex: Term) -> Term:
    pieces: list[Term | Array] = []
    for part in placed(regex.place, regexes.parts, quoted(regex, "the pattern")):
        if part.size > MAX_TABLE:
            pieces.append(_Part(call.place, part))
            continue
        table = part.at(np.arange(part.size))
        last = pieces[-1] if pieces else None
        if isinstance(last, np.ndarray) and len(last) * len(table) <= MAX_TABLE:
            pair = [last.repeat(len(table)), np.tile(table, len(last))]
            pieces[-1] = joined(pair, len(pair[0]))
        else:
            pieces.append(table)
    terms = [each if isinstance(each, Term) else _from_table(call.place, each) for each in pieces]
    return join(call.place, terms)


def _from_table(place: SourceSpan, table: Array) -> Term:
    if len(table) == 1:
        return Constant(place, table[0].decode())
    return Lookup(place, table, Draw(place, RandInt(0, len(table) - 1)))


class _Part(Term, Distinct):
    draws_block = True

    def __init__(self, place: SourceSpan, matches: regexes.Matches) -> None:
        self.matches, self.uniforms = matches, len(matches.layers)
        super().__init__(place, ColumnType(Kind.TEXT, length=matches.longest))

    @property
    def shape(self) -> TextShape:
        matches = self.matches
        alphabet = frozenset(chr(code) for span in matches.ranges for code in range(*span))
        return TextShape(alphabet, matches.longest if matches.shortest == matches.longest else None)

    def evaluate(self, frame: Frame) -> Values:
        if not frame.n:
            return self.assemble(0, [])
        return Values(self.matches.drawn(frame.n, lambda n: frame.uniform()))

    def counted(self) -> Counted | None:
        at = partial(Computed, self.place, self.type, self.matches.at)
        return Counted(self.matches.size, at) if self.matches.size <= INT64_MAX else None

    def distinct(self, shuffled: Shuffle) -> Term | None:
        """Each row gets a stretch of the matches to itself, and a uniform one within it."""
        return _InStretch(self, shuffled(STRETCHES))


class _InStretch(Term):
    """A uniform match within a stretch. It works in Python's integers, and so is slow."""

    slow = True

    def __init__(self, part: _Part, stretch: Term) -> None:
        words = -(-(part.matches.size // STRETCHES).bit_length() // 32) + 1
        draws = [Draw(part.place, RandInt(0, 2**32 - 1)) for _ in range(words)]
        super().__init__(part.place, part.type, stretch, *draws)
        self.matches = part.matches

    def evaluate(self, frame: Frame) -> Values:
        if not frame.n:
            return self.assemble(0, [])
        stretch, *draws = self.children
        stretches, random = stretch.evaluate(frame).data.astype(object), 0
        for draw in draws:
            random = (random << 32) + draw.evaluate(frame).data.astype(object)
        first, stop = ((stretches + k) * self.matches.size // STRETCHES for k in (0, 1))
        return Values(self.matches.at(first + random % (stop - first)))
