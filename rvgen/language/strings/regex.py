"""The strings that a bounded regular expression matches: counted, numbered and drawn.

The automaton is deterministic, so a string that matches in several ways is still counted once.
"""

import re
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, UsageError
from rvgen.language.strings.utf8 import of_codes

# Python's own parser, so that the syntax is exactly that of `re`.
_parser = import_module("re._parser")

MAX_LENGTH = 1000
MAX_STEPS = 1_000_000
# A regular expression as parsed: a list of operations, each with its argument.
Items = list[tuple[Any, Any]]
# Code points, each range from its first up to but not including its second.
Ranges = list[tuple[int, int]]
# The places in the expression that may come next. END is among them where a match may stop.
State = frozenset[int]
END = 0
_REPEATS = ("MAX_REPEAT", "MIN_REPEAT")
_CATEGORIES = {"DIGIT": r"\d", "WORD": r"\w", "SPACE": r"\s"}
_CATEGORIES |= {f"NOT_{name}": escape.upper() for name, escape in _CATEGORIES.items()}
_PRINTABLE = range(0x20, 0x7F)
# UTF-8 has no surrogates, and an array of text cannot end in NUL.
_WRITABLE = ((1, 0xD800), (0xE000, 0x110000))
_UNSUPPORTED = {
    "AT": "an anchor, but for ^ at its start and $ at its end",
    "GROUPREF": "a reference to a group",
    "SUBPATTERN": "flags such as (?i); write both cases, as in [A-Za-z]",
    **dict.fromkeys(("ASSERT", "ASSERT_NOT"), "a lookahead or a lookbehind"),
}


def parts(regex: str) -> list["Matches"]:
    """Parts whose matches, joined, give each match of the whole once.

    Those of a fixed length are split off both ends, which keeps each automaton small.
    """
    items = _parsed(regex)
    fixed = [low == high for low, high in map(_lengths, items)]
    start = fixed.index(False) if False in fixed else len(items)
    stop = len(items) - fixed[::-1].index(False) if False in fixed else start
    groups = [*([x] for x in items[:start]), items[start:stop], *([x] for x in items[stop:])]
    return [Matches(group) for group in groups if group]


def _parsed(regex: str) -> Items:
    if re.search(r"\[:\^?[a-z]+:\]", regex):
        raise UsageError("a pattern has no classes such as [:alpha:]; write [A-Za-z]")
    _refuse_other_syntax(regex)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = _parser.parse(regex)
    except (re.error, OverflowError, RecursionError) as error:
        raise UsageError(f"this is not a regular expression: {error}") from None
    if tree.state.flags & re.IGNORECASE:
        raise UsageError(f"a pattern cannot have {_UNSUPPORTED['SUBPATTERN']}")
    _drop_anchor(tree, 0)
    _drop_anchor(tree, -1)
    _check(tree)
    if (longest := tree.getwidth()[1]) > MAX_LENGTH:
        raise UsageError(f"a match may have {MAX_LENGTH:,} characters, not {longest:,}")
    return list(_flat(tree))


def _refuse_other_syntax(regex: str) -> None:
    """Refuse what Python would take for plain characters, though it is meant as more."""
    plain = re.sub(r"\\.", "_", regex, flags=re.DOTALL)
    a_class = r"\[\^?+\]?+[^\]]*\]"
    outside = re.sub(a_class, "_", plain)
    for each in re.findall(a_class, plain):
        if "&&" in each or ("[" in each[1:] and "]" in outside):
            raise UsageError(
                "a class in a pattern cannot hold && or another class; list its characters, as in "
                r"[b-df-h], or write \& and \[ for the signs"
            )
    for count in re.findall(r"\{[\d\s,.-]*\}", outside):
        if re.search(r"\d", count) and not re.fullmatch(r"\{\d*,?\d*\}", count):
            cure = r"write it as {2,3}, with no spaces, or \{ for the sign"
            raise UsageError(f"{count} is no count; {cure}")


def _drop_anchor(items: Items, end: int) -> None:
    """Take a ^ off the start (`end` 0), or a $ off the end (-1), of every alternative."""
    if not items:
        return
    name, argument = str(items[end][0]), items[end][1]
    if name == "AT" and str(argument).startswith("AT_END" if end else "AT_BEGINNING"):
        del items[end]
    elif name == "BRANCH":
        for each in argument[1]:
            _drop_anchor(each, end)


def _flat(items: Items) -> Iterator[tuple[Any, Any]]:
    """With groups opened, and repeats of a fixed count written out."""
    for name, argument in items:
        if str(name) == "SUBPATTERN":
            yield from _flat(argument[-1])
        elif str(name) in _REPEATS and argument[0] == argument[1]:
            if argument[2].getwidth()[1]:
                yield from list(_flat(argument[2])) * argument[0]
        else:
            yield name, argument


def _lengths(*items: tuple[Any, Any]) -> tuple[int, int]:
    """The characters in the shortest match, and in the longest."""
    shortest, longest = _parser.SubPattern(None, items).getwidth()
    return shortest, longest


def _inside(name: str, argument: Any) -> list[Items]:
    return list(argument[1]) if name == "BRANCH" else [argument[-1]]


def _check(items: Items) -> None:
    for operation, argument in items:
        name = str(operation)
        if name in _REPEATS and argument[1] == _parser.MAXREPEAT:
            raise UsageError(
                "this pattern has no longest match; in place of *, + or {2,}, write a bound such "
                r"as {1,8}. For the sign itself, write \* or \+"
            )
        if name in (*_REPEATS, "BRANCH") or (name == "SUBPATTERN" and not argument[1]):
            for each in _inside(name, argument):
                _check(each)
        elif name not in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            what = _UNSUPPORTED.get(name, "conditions, atomic groups or possessive repeats")
            raise UsageError(f"a pattern cannot have {what}")


def _characters(name: str, argument: Any) -> Ranges:
    """What a class takes. One that lists no characters of its own takes printable ASCII."""
    if name == "CATEGORY":
        escape = _CATEGORIES[str(argument).removeprefix("CATEGORY_")]
        return [(code, code + 1) for code in _PRINTABLE if re.match(escape, chr(code))]
    if name in ("LITERAL", "RANGE"):
        low, high = argument if name == "RANGE" else (argument, argument)
        return [(max(low, a), min(high + 1, b)) for a, b in _WRITABLE if low < b and high >= a]
    if name != "IN":
        excluded = [("LITERAL", argument)] if name == "NOT_LITERAL" else []
        argument = [("NEGATE", None), *excluded]
    negated = str(argument[0][0]) == "NEGATE"
    members = argument[1:] if negated else argument
    ranges = [x for kind, value in members for x in _characters(str(kind), value)]
    if negated:
        ranges = [(c, c + 1) for c in _PRINTABLE if not any(a <= c < b for a, b in ranges)]
    merged: Ranges = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            low, high = merged[-1][0], max(merged.pop()[1], high)
        merged.append((low, high))
    return merged


class _Automaton:
    """Glushkov's automaton, made deterministic as its states are asked for."""

    def __init__(self, items: Items) -> None:
        self.steps = 0
        # Each place's characters, and the state after it. An ended match goes on with zeros.
        self.places: list[tuple[Ranges, State]] = [([(0, 1)], frozenset([END]))]
        self.start = self._before(items, frozenset([END]))
        self.edges = cache(self._edges)

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            cure = "shorten its repeats, or split it, as in pattern(A) + pattern(B)"
            raise UsageError(f"this pattern is too intricate to count; {cure}")

    def _before(self, items: Items, state: State) -> State:
        """The state from which the items lead to `state`."""
        self.spend(len(state))
        for operation, argument in reversed(list(items)):
            name = str(operation)
            if name in _REPEATS:
                (least, most, inner), after = argument, state
                for done in range(most):
                    state = self._before(inner, state)
                    state |= after if done < most - least else frozenset()
            elif name in ("BRANCH", "SUBPATTERN"):
                starts = [self._before(each, state) for each in _inside(name, argument)]
                state = frozenset().union(*starts)
            elif ranges := _characters(name, argument):
                self.places.append((ranges, state))
                state = frozenset([len(self.places) - 1])
            else:
                raise UsageError("a class in this pattern has no character that can be written")
        return state

    def _edges(self, state: State) -> list[tuple[int, int, State]]:
        """Ranges of characters, in order, each with the state that it leads to."""
        moves = [(*span, self.places[i][1]) for i in state for span in self.places[i][0]]
        cuts = sorted({end for move in moves for end in move[:2]})
        targets: dict[int, set[int]] = {cut: set() for cut in cuts}
        position = {cut: i for i, cut in enumerate(cuts)}
        for low, high, after in moves:
            self.spend((position[high] - position[low]) * (1 + len(after) // 8))
            for cut in cuts[position[low] : position[high]]:
                targets[cut] |= after
        return [(a, b, frozenset(targets[a])) for a, b in pairwise(cuts) if targets[a]]


class _Layer(NamedTuple):
    """The edges for one character of a match. The endings from all its states are numbered in turn.

    An edge has `sizes` characters from `lows` on, and leads to state `targets` of the next layer.
    """

    lows: Array
    sizes: Array
    targets: Array
    # The number of its first ending; the endings after each character; the first of those.
    starts: Array
    endings: Array
    next_starts: Array
    # Its state's position plus the chance of that state's earlier edges; and its own chance.
    marks: Floats
    chances: Floats


class Matches:
    """`size` strings, in the order of their code points."""

    def __init__(self, items: Items) -> None:
        automaton = _Automaton(items)
        self.shortest, self.longest = _lengths(*items)
        self.ranges = {span for ranges, _ in automaton.places[1:] for span in ranges}
        states, found = {automaton.start: 0}, []
        for _ in range(max(1, self.longest)):
            edges, states = [automaton.edges(state) for state in states], {}
            automaton.spend(4 * sum(map(len, edges)))
            found.append(
                [[(a, b - a, states.setdefault(to, len(states))) for a, b, to in e] for e in edges]
            )
        counts = [1] * len(states)
        self.layers: list[_Layer] = []
        for layer in reversed(found):
            made, counts = _layer(layer, counts)
            self.layers.insert(0, made)
        self.size: int = counts[0]

    def _codes(self, n: int) -> Array:
        plain = all(high <= 0x80 for _, high in self.ranges)
        return np.empty((len(self.layers), n), np.uint8 if plain else np.uint32)

    def at(self, numbers: Array) -> Array:
        """The strings with these numbers, which past int64 are Python's integers."""
        codes = self._codes(len(numbers))
        for row, layer in zip(codes, self.layers, strict=True):
            numbers = numbers.astype(layer.starts.dtype, copy=False)
            edges = np.searchsorted(layer.starts, numbers, "right") - 1
            numbers, endings = numbers - layer.starts[edges], layer.endings[edges]
            offsets = numbers // endings
            row[:] = layer.lows[edges] + offsets
            numbers += layer.next_starts[edges] - offsets * endings
        return of_codes(codes.T)

    def drawn(self, n: int, uniform: Callable[[int], Floats]) -> Array:
        """Uniform strings, from one uniform for each character."""
        codes, states = self._codes(n), np.zeros(n, np.int64)
        for row, layer in zip(codes, self.layers, strict=True):
            x = np.minimum(states + uniform(n), np.nextafter(states + 1.0, 0))
            edges = np.searchsorted(layer.marks, x, "right") - 1
            sizes = layer.sizes[edges]
            offsets = (x - layer.marks[edges]) / layer.chances[edges] * sizes
            row[:] = layer.lows[edges] + np.minimum(offsets, sizes - 1).astype(np.int64)
            states = layer.targets[edges]
        return of_codes(codes.T)


def _layer(states: list[list[tuple[int, int, int]]], after: list[int]) -> tuple[_Layer, list[int]]:
    """A layer and the endings from each of its states, given those from each state `after` it."""
    next_starts = [0, *accumulate(after)]
    rows, counts, start = [], [], 0
    for position, edges in enumerate(states):
        count, first = sum(size * after[to] for _, size, to in edges), start
        counts.append(count)
        for low, size, to in edges:
            mark, chance = position + (start - first) / count, size * after[to] / count
            rows.append((low, size, to, start, after[to], next_starts[to], mark, chance or 1.0))
            start += size * after[to]
    whole = np.int64 if start <= INT64_MAX else object
    dtypes = [np.int64] * 3 + [whole] * 3 + [float] * 2
    return _Layer(*map(np.array, zip(*rows, strict=True), dtypes)), counts
