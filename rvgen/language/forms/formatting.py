"""`format` and `text`: values of any type as text."""

import re
from functools import partial
from string import Formatter
from typing import Any

import numpy as np

from rvgen.core import DAY, DECIMAL_DIGITS, INT64_MAX, TEXTS, TIMES, Kind
from rvgen.language import Call, Computed, Constant, SourceSpan, Term, drawn_once, placed
from rvgen.language.strings import fields
from rvgen.language.terms.joined import TextShape, join
from rvgen.language.terms.text import as_text, changed, quoted, text_type

# A Wednesday in September, late in the day: the longest that any spec writes a time.
LONG_TIME = 1_790_202_142_222_222
# The most characters by which a zone's name, or a cell of CSV, can be longer than that.
SLACK = 12


def format_call(call: Call) -> Term:
    node = call.node
    if not node.args:
        raise call.place.error('write format(TEMPLATE, VALUES...), as in format("C-{:06d}", row())')
    template = call.compiler.term(node.args[0])
    given = [*((str(i), arg) for i, arg in enumerate(node.args[1:])), *node.keywords]
    values = {name: call.compiler.term(arg) for name, arg in given}
    parts = _parts(template, list(values))
    names = [name for _, name, _ in parts]
    for name, term in values.items():
        if name not in names:
            raise term.place.error("the template has no field for this value; a field is {}")

    def build(terms: dict[str, Term]) -> Term:
        if twice := next((x for x in terms if terms[x].random and names.count(x) > 1), None):
            return drawn_once(terms[twice], lambda same: build(terms | {twice: same}))
        pieces: list[Term] = []
        for literal, field, spec in parts:
            pieces.append(Constant(template.place, literal))
            pieces += [] if field is None else [_field(terms[field], spec)]
        return join(call.place, pieces)

    return build(values)


def _parts(template: Term, names: list[str]) -> list[tuple[str, str | None, str]]:
    """Each stretch of plain text, with the name and the spec of any field after it."""
    place = template.place
    try:
        parsed = list(Formatter().parse(quoted(template, "the template")))
    except ValueError as error:
        raise place.error(f"{error}; for a brace itself, write {{{{ or }}}}") from None
    parts: list[tuple[str, str | None, str]] = []
    unnumbered = 0
    for literal, name, spec, conversion in parsed:
        if name == "":
            name, unnumbered = str(unnumbered), unnumbered + 1
        elif name and name.isdecimal() and any(each[1] == "" for each in parsed):
            raise place.error("number all the fields, or none")
        if name and re.search(r"[.\[]", name):
            raise place.error(
                f"a field cannot reach for an attribute or an index, as {{{name}}} does"
            )
        if conversion or "{" in (spec or ""):
            raise place.error("a field cannot hold a conversion such as !r, or another field")
        if name is not None and name not in names:
            advice = "give one for each field" if name.isdecimal() else f"add {name}={name}"
            raise place.error(f"the field {{{name}}} has no value; {advice}")
        parts.append((literal, name, spec or ""))
    return parts


def _field(term: Term, spec: str) -> Term:
    place, term = term.place, _json_as_text(term)
    placed(place, fields.check_spec, term.type, spec)
    if term.kind in TEXTS and not spec:
        return term
    text = as_text(term) if term.kind is Kind.LABEL else term
    try:
        samples = _samples(text, spec)
    except ValueError as error:
        raise place.error(f"the spec {spec!r} does not suit {term.noun}: {error}") from None
    longest = max(map(len, samples)) + (SLACK if term.type.zone else 0)
    write = partial(fields.formatted, text.type, spec)
    if text.kind is Kind.TEXT:
        return changed(place, write, text.type.length and longest, term)
    return _written(place, write, longest, term, spec)


def text(call: Call, x: Term) -> Term:
    if (x := _json_as_text(x)).kind in TEXTS:
        return x
    spec = "f" if x.kind is Kind.DECIMAL else ""
    longest = max(map(len, _samples(x, spec))) + (SLACK if x.kind is Kind.FLOAT else 0)
    return _written(call.place, partial(fields.as_written, x.type), longest, x, spec)


def _json_as_text(term: Term) -> Term:
    if term.kind is not Kind.JSON:
        return term
    from rvgen.files.writers.json_cells import as_texts

    return Computed(term.place, Kind.TEXT, as_texts, term)


def _written(place: SourceSpan, write: Any, longest: int | None, term: Term, spec: str) -> Term:
    if isinstance(term, Constant):
        return Constant(place, write(np.array([term.scalar]))[0].decode())
    written = _Written(place, text_type(place, longest), write, term)
    if term.kind in TIMES:
        written.describe_time(term, spec)
    elif (match := fields.SPEC.fullmatch(spec)) and term.kind is not Kind.BOOL:
        written.describe_number(term, match)
    return written


def _samples(term: Term, spec: str) -> list[str]:
    return fields.python_texts(term.type, spec, np.array(_extremes(term)))


def _extremes(term: Term) -> list[Any]:
    """Values among which are the ones that any spec writes longest, and for integers shortest."""
    match term.kind:
        case Kind.TEXT:
            return [b"x" * (term.type.length or 0)]
        case Kind.BOOL:
            return [False, True]
        case Kind.DATE | Kind.TIMESTAMP:
            return [LONG_TIME // (DAY if term.kind is Kind.DATE else 1)]
        case Kind.DECIMAL:
            return [sign * (10**k - 1) for k in range(DECIMAL_DIGITS + 1) for sign in (1, -1)]
        case Kind.FLOAT:
            most = 10 * float(np.abs(term.bounds()).max())
            sizes = (float(f"1.2345678901234567e{k}") for k in range(-308, 309))
            return [-np.inf, *(-size for size in sizes if not size > max(most, 1))]
        case Kind.RECORD:
            raise term.place.error("a record has no text; take one of its fields")
    low, high = term.bounds()
    ends = [int(low) if abs(low) < 2**53 else -INT64_MAX - 1]
    ends += [int(high) if abs(high) < 2**53 else INT64_MAX]
    return [*ends, *(k for k in (-1, 0) if ends[0] <= k <= ends[1])]


class _Written(Computed):
    """A number or a time as text, with what `unique` needs to know of it."""

    shape = TextShape()

    def describe_number(self, term: Term, spec: re.Match[str]) -> None:
        letter, fill = spec["type"] or "", spec["fill"] or ("0" if spec["zero"] else " ")
        if term.kind is Kind.INT and letter in "dxXob":
            samples = TextShape.of(_samples(term, spec[0]))
            digits = "0123456789" + {"x": "abcdef", "X": "ABCDEF"}.get(letter, "")
            self.shape = TextShape(frozenset(digits).union(samples.alphabet or ()), samples.length)
        elif term.kind is Kind.DECIMAL and letter == "f":
            self.shape = TextShape(frozenset(f"0123456789.-{fill}{spec[0]}"))
            if int(spec["precision"] or term.type.scale) < term.type.scale:
                return
        elif spec[0]:
            return
        # Padding hides a difference only where it can be taken for part of the number.
        leading_zeros = fill == "0" and spec["align"] in (None, ">")
        self.one_to_one = leading_zeros or not (fill.isalnum() or fill == "-")

    def describe_time(self, term: Term, spec: str) -> None:
        needed = {*"Ymd"} if term.kind is Kind.DATE else {*"YmdHMS"}
        needed.update("f" if term.type.precision else "", "z" if term.type.zone else "")
        used = set(re.findall("%(.)", spec))
        fixed = used <= {*"YymdjHMSfz"}
        self.one_to_one = not spec or (fixed and used >= needed)
        if (fixed and spec) or (term.kind is Kind.DATE and not spec):
            self.shape = TextShape(length=len(_samples(term, spec)[0]))
