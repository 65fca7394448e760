"""What an operator or a function means for the types that it is given, and the type they share."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rvgen.core import TEXTS, TIMES, ColumnType, Kind
from rvgen.language import COMPARISONS, Computed, Constant, SourceSpan, Term
from rvgen.language.registry import FUNCTIONS
from rvgen.language.terms.arithmetic import apply
from rvgen.language.terms.decimals import aligned
from rvgen.language.terms.text import as_text


def operate(place: SourceSpan, name: str, args: list[Term]) -> Term:
    kinds = {arg.kind for arg in args}
    if Kind.JSON in kinds:
        raise place.error(f"{name} has no meaning for a list or an object")
    if kinds & TIMES:
        return _on_times(place, name, args)
    if kinds & TEXTS and name == "+":
        if len(args) == 2 and kinds <= TEXTS:
            from rvgen.language.terms.joined import join

            return join(place, args)
        cure = 'write text(x) for the number\'s text, and a date as date("2026-12-31")'
        raise place.error(f"text and a number cannot be added or joined; {cure}")
    if Kind.TEXT in kinds and name in COMPARISONS:
        # UTF-8 bytes sort as their characters do, and so as labels do.
        return Computed(place, Kind.BOOL, FUNCTIONS[name].apply, *alike(args, "values")[1])
    if Kind.LABEL in kinds and name in COMPARISONS:
        return _compare_labels(place, name, args)
    return apply(place, name, args)


def _on_times(place: SourceSpan, name: str, args: list[Term]) -> Term:
    from rvgen.language.terms import dates

    a, b = args[0], args[-1]
    if name in (*COMPARISONS, "min", "max", "clip"):
        kind, times = alike(args, "values")
        result = Kind.BOOL if name in COMPARISONS else kind
        return Computed(place, result, FUNCTIONS[name].apply, *times)
    if name == "+" and len(args) == 2:
        time, amount = (a, b) if a.kind in TIMES else (b, a)
        return dates.shifted(place, time, amount, 1, None)
    if name == "-" and len(args) == 2 and a.kind in TIMES:
        if b.kind in (*TIMES, Kind.LABEL):
            return dates.difference(place, a, b)
        return dates.shifted(place, a, b, -1, None)
    raise place.error(f"{name} has no meaning for a date or a timestamp here")


def _compare_labels(place: SourceSpan, name: str, args: list[Term]) -> Term:
    """Labels are ordered alphabetically. One that can never match is taken for a typing error."""
    for arg, other in (args, args[::-1]):
        if arg.kind is not Kind.LABEL:
            raise arg.place.error(f"a label cannot be compared with {arg.noun}; quote it")
        lone = isinstance(arg, Constant) and other.labels and not isinstance(other, Constant)
        if lone and name in ("==", "!=") and arg.labels[0] not in other.labels:
            hint = "" if len(other.labels) <= 12 else f"{other.place.text} never has it."
            raise arg.place.unknown("label", arg.labels[0], other.labels, hint)
    order = tuple(sorted({*args[0].labels, *args[1].labels}))
    return Computed(place, Kind.BOOL, FUNCTIONS[name].apply, *(relabel(arg, order) for arg in args))


def truth(term: Term) -> Term:
    """A condition as a boolean; a number is true unless it is 0."""
    if term.kind is Kind.BOOL:
        return term
    if not (term.kind.numeric or term.kind is Kind.DECIMAL):
        raise term.place.error(f"a condition must be true or false, and this is {term.noun}")
    return apply(term.place, "!=", [term, Constant(term.place, 0)])


def relabel(term: Term, labels: tuple[str, ...]) -> Term:
    """The same labels, as positions in a list that holds them all."""
    positions = {label: position for position, label in enumerate(labels)}
    codes = np.array([positions[label] for label in term.labels])
    kind = ColumnType(Kind.LABEL, labels)
    if not isinstance(term, Constant):
        return Computed(term.place, kind, partial(np.take, codes), term)
    moved = Constant(term.place, int(codes[0]), Kind.LABEL)
    moved.type = kind
    return moved


def alike(terms: Sequence[Term], what: str) -> tuple[ColumnType, list[Term]]:
    """The one type that the terms share, and the terms in it."""
    if any(term.kind is Kind.JSON for term in terms):
        from rvgen.language.terms.json_values import as_json, json_type, shared_shape

        return json_type(shared_shape(terms)), list(map(as_json, terms))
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
