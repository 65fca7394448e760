"""`first_name`, `email` and the other fake values that are built in."""

import math
import operator
from collections.abc import Sequence
from functools import reduce
from ipaddress import IPv4Network
from itertools import accumulate
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array, ColumnType, Kind
from rvgen.core.byte_slots import Cells, concatenate
from rvgen.files.writers.encode_values import integers
from rvgen.language import Call, Constant, Frame, SourceSpan, Strict, Term
from rvgen.language.fake import handles, recipes
from rvgen.language.fake.parts import Part, picks, stages
from rvgen.language.terms.text import as_text, quoted
from rvgen.language.terms.unique_values import MAX_LISTED, Counted, Distinct, Shuffle, listed

MOST_DIGITS = 1000


class Recipe(Strict, Distinct):
    """A pick from each of `parts`, joined. Under `unique`, `number` picks the first few instead."""

    by_row = True

    def __init__(self, place: SourceSpan, parts: Sequence[Part], *number: Term) -> None:
        length = sum(part.texts.itemsize for part in parts)
        super().__init__(place, ColumnType(Kind.TEXT, length=length), *number)
        self.parts = parts
        self.numbered = self._countable_parts() if number else []
        self.drawn = parts[len(self.numbered) :]
        self.random, self.uniforms = bool(self.drawn), sum(part.varies for part in self.drawn)

    def compute(self, frame: Frame, *values: Any) -> Array:
        pieces = self._by_number(values[0]) if values else []
        pieces += picks(self.drawn, frame)
        if len(pieces) == 1:
            return pieces[0].slots.view(self.parts[0].texts.dtype)
        return concatenate(pieces, frame.n).texts()

    def counted(self) -> Counted | None:
        if self.numbered or math.prod(part.size for part in self.parts) > MAX_LISTED:
            return None
        texts = reduce(lambda a, b: np.strings.add(a[..., None], b), (p.texts for p in self.parts))
        weights = (np.ones(p.size) if p.weights is None else p.weights for p in self.parts)
        return listed(self, texts.ravel(), reduce(np.multiply.outer, weights).ravel())

    def distinct(self, shuffled: Shuffle) -> Term | None:
        *stops, count = accumulate(map(_size, stages(self._countable_parts())))
        return Recipe(self.place, self.parts, shuffled(count, stops=stops))

    def _countable_parts(self) -> list[Part]:
        """As many parts as int64 can number the combinations of."""
        counts = accumulate((part.size for part in self.parts), operator.mul)
        return [part for part, count in zip(self.parts, counts, strict=True) if count <= INT64_MAX]

    def _by_number(self, numbers: Array) -> list[Cells]:
        positions, start = np.empty((len(self.numbered), len(numbers)), np.intp), 0
        for stage in stages(self.numbered):
            rows = np.flatnonzero((numbers >= start) & (numbers < start + _size(stage)))
            rest = numbers[rows] - start
            for i, span in enumerate(stage):
                rest, digit = np.divmod(rest, len(span))
                positions[i, rows] = digit + span.start
            start += _size(stage)
        return [part.cells.take(at) for part, at in zip(self.numbered, positions, strict=True)]


def _size(stage: Sequence[range]) -> int:
    return math.prod(map(len, stage))


class Handle(Strict, Distinct):
    """A user name made of two names, then one of `endings`. Under `unique`, `number` is in it."""

    by_row = True
    uniforms = 3

    def __init__(
        self, place: SourceSpan, endings: Part, first: Term, last: Term, *number: Term
    ) -> None:
        text = ColumnType(Kind.TEXT, length=handles.MAX_LENGTH + endings.texts.itemsize)
        super().__init__(place, text, first, last, *number)
        self.endings = endings

    def compute(self, frame: Frame, *values: Any) -> Array:
        first, last, *given = (np.broadcast_to(each, frame.n) for each in values)
        u = frame.uniforms(3)
        number = integers(given[0] + 10) if given else handles.NUMBER.pick(u[:, 1])
        pieces = [*handles.stem(first, last, u[:, 0]), number, self.endings.pick(u[:, 2])]
        return concatenate(pieces, frame.n).texts()

    def distinct(self, shuffled: Shuffle) -> Term | None:
        """Numbers from 10 on, with all of one length used before any longer one."""
        *stops, count = (10**digits - 10 for digits in range(2, 19))
        first, last = self.children[:2]
        return Handle(self.place, self.endings, first, last, shuffled(count, stops=stops))


def recipe(call: Call) -> Term:
    return Recipe(call.place, recipes.parts_of(call.form.name))


def hexadecimal(call: Call, digits: Term) -> Term:
    count = digits.value if isinstance(digits, Constant) and digits.kind is Kind.INT else 0
    if not 1 <= count <= MOST_DIGITS:
        raise digits.place.error(f"hex takes a fixed number of digits, from 1 to {MOST_DIGITS:,}")
    return Recipe(call.place, [recipes.hex_digits(min(3, left)) for left in range(count, 0, -3)])


def ipv4(call: Call, network: Term | None = None) -> Term:
    if network is None:
        return recipe(call)
    try:
        found = IPv4Network(quoted(network, "the network"))
    except ValueError as error:
        raise network.place.error(f'{error}; write a network as "10.0.0.0/8"') from None
    return Recipe(call.place, recipes.in_network(found[0].packed, found[-1].packed))


def handle(call: Call, first: Term | None = None, last: Term | None = None) -> Term:
    if first is None and last is None:
        first = Recipe(call.place, recipes.parts_of("first_name"))
        last = Recipe(call.place, recipes.parts_of("last_name"))
    elif first is None or last is None:
        name = call.form.name
        raise call.place.error(f'{name} takes both names or none; for one, write {name}(x, "")')
    endings = [f"@{domain}" for domain in recipes.DOMAINS] if call.form.name == "email" else [""]
    return Handle(call.place, Part(endings), as_text(first), as_text(last))
