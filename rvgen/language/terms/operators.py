"""What an operator or a function means for the types that it is given."""

from rvgen.core.blocks import TEXTS, TIMES, Kind
from rvgen.core.errors import unknown
from rvgen.language.registry import FUNCTIONS
from rvgen.language.syntax.parser import COMPARISONS, SourceSpan
from rvgen.language.terms.arithmetic import apply
from rvgen.language.terms.base import Computed, Constant, Term
from rvgen.language.terms.common_type import alike, relabel


def operate(place: SourceSpan, name: str, args: list[Term]) -> Term:
    kinds = {arg.kind for arg in args}
    if kinds & TIMES:
        return _on_times(place, name, args)
    if kinds & TEXTS and name == "+":
        if len(args) == 2 and kinds <= TEXTS:
            from rvgen.language.terms.joined import join

            return join(place, args)
        raise place.error(
            "text and a number cannot be added or joined; write text(x) for the number's text, "
            'and a date as date("2026-12-31")'
        )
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
            raise arg.place.error(str(unknown("label", arg.labels[0], other.labels, hint)))
    order = tuple(sorted({*args[0].labels, *args[1].labels}))
    return Computed(place, Kind.BOOL, FUNCTIONS[name].apply, *(relabel(arg, order) for arg in args))


def truth(term: Term) -> Term:
    """A condition as a boolean; a number is true unless it is 0."""
    if term.kind is Kind.BOOL:
        return term
    if not (term.kind.numeric or term.kind is Kind.DECIMAL):
        raise term.place.error(f"a condition must be true or false, and this is {term.noun}")
    return apply(term.place, "!=", [term, Constant(term.place, 0)])
