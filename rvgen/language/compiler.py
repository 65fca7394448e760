"""From a syntax tree to a term. A call means a law, or an entry of `registry.py`."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from copy import copy
from typing import Any, NamedTuple

from rvgen.core import Kind, NotALawError, UsageError, format_number, unknown
from rvgen.core.other_words import MEANT
from rvgen.files.readers import ReadOptions
from rvgen.language import Argument, ColumnRef, Constant, Term, alike, drawn_once, operate
from rvgen.language.entries import Form, Function, Needs
from rvgen.language.fake.others import faker_lead
from rvgen.language.functions.exact import CONSTANTS
from rvgen.language.law_calls import law_call
from rvgen.language.registry import ENTRIES, FORMULA_VARIABLES, FUNCTIONS, SECOND_MEANINGS, find
from rvgen.language.syntax.parser import DICE, Node, SourceSpan
from rvgen.language.terms.arithmetic import apply
from rvgen.variates.laws import is_law, law_names

NAMES: dict[str, Any] = {**CONSTANTS, "true": True, "false": False}
PLACE_FIELDS = ("city", "state", "postcode", "latitude", "longitude")
_NO_LAWS = FUNCTIONS.keys() - {"gamma", "beta"}
_ZONE = re.compile(r"(Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[\w/]+")


class Call(NamedTuple):
    """One use of a form, as its builder gets it."""

    form: Form
    node: Node
    place: SourceSpan
    compiler: "Compiler"


def not_a_law(place: SourceSpan, what: str) -> NotALawError:
    message = f"{what} is for `rvgen sample` and `rvgen table`; it is no distribution"
    return NotALawError(place.error(message))


def unknown_law(name: str) -> UsageError:
    forms = (entry.name for entry in ENTRIES.values() if isinstance(entry, Form))
    hint = _lead(name) or faker_lead(name) or "`rvgen list` shows them all."
    return unknown("distribution", name, [*law_names(), *forms], hint)


def _lead(word: str) -> str:
    """How to write what people mean by an unknown word, if that is known."""
    if (word := word.lower()) in PLACE_FIELDS:
        in_table = f"home='place()' {word}=home.{word}"
        return f"It is a field of a place: write 'p = place(); p.{word}', or in a table {in_table}."
    meant = MEANT.get(word, "")
    if isinstance(form := find(meant), Form):
        return f"An example: {form.example}."
    return f"`rvgen info {meant}` shows how to write {meant}." if is_law(meant) else ""


def names_in(node: Node) -> set[str]:
    """The names in a tree that could be columns. The name of a call never is one."""
    if node.form == "name":
        return {node.value}
    if node.form == "let":
        value, body = map(names_in, node.args)
        return value | {name for name in body if not _is_use(name, node.value)}
    if node.form == "call" and isinstance(form := find(node.value), Form) and form.formula:
        return set().union(*map(names_in, node.children if takes_law(node) else ()))
    return set().union(*map(names_in, node.children))


def takes_law(call: Node) -> bool:
    """Whether a call such as `pdf(A, b)` has a distribution first, and not a formula."""
    if len(call.children) != 2 or any(key in ("low", "high") for key, _ in call.keywords):
        return False
    first, second = call.children
    # `gamma` and `beta` are functions only in what could be a formula: one that has its variable,
    # and a fixed number for its range.
    varies = any(name.lower() not in NAMES for name in names_in(second))
    has_variable = FORMULA_VARIABLES[call.value.lower()] in names_in(first)
    return _draws(first, FUNCTIONS if has_variable and not varies else _NO_LAWS)


def _draws(node: Node, functions: Collection[str]) -> bool:
    name = node.value.lower() if node.form in ("call", "name") else ""
    random = node.form == "call" and (is_law(name) or isinstance(find(name), Form))
    own = random and (name not in functions or (is_law(name) and bool(node.keywords)))
    return own or bool(DICE.fullmatch(name)) or any(_draws(x, functions) for x in node.children)


def switch(name: str, term: Term | None = None) -> bool:
    """An argument that is a fixed true or false, and false if it is left out."""
    if term and not (isinstance(term, Constant) and term.kind is Kind.BOOL):
        raise term.place.error(f"{name} must be a fixed true or false")
    return isinstance(term, Constant) and bool(term.value)


def _is_use(word: str, name: str) -> bool:
    """Whether `word` is the name, or a field of it."""
    return word == name or word.startswith(f"{name}.")


def field_of(term: Term, field: str, place: SourceSpan) -> Term:
    """The named field of a record; with no name, the term itself."""
    if not field:
        return term
    from rvgen.language.terms.records import RecordField

    return RecordField(place, term, field)


def _refuse_range(node: Node) -> None:
    """A whole expression such as 1-100 is seldom meant as a difference."""
    ends = [arg.value for arg in node.args if arg.form == "number"]
    if (node.form, node.value, len(ends)) == ("operator", "-", 2) and ends[0] < ends[1]:
        law = "randint" if all(isinstance(end, int) for end in ends) else "uniform"
        problem = f"for the range, write {law}({ends[0]}, {ends[1]})"
        raise node.place.error(f"{problem}; for the difference, {format_number(ends[0] - ends[1])}")


def as_call(node: Node) -> Node:
    """A whole expression that is the bare name of a law or a form, such as `uuid`, calls it."""
    _refuse_range(node)
    known = node.form == "name" and (is_law(node.value) or isinstance(find(node.value), Form))
    return node._replace(form="call") if known else node


def as_column(node: Node, name: str, columns: Collection[str]) -> Node:
    """As `as_call`, for the column `name`. Another column wins, and a law needs its parentheses."""
    _refuse_range(node)
    if node.form != "name" or DICE.fullmatch(node.value) or node.value.lower() in NAMES:
        return node
    form = find(node.value)
    bare = isinstance(form, Form) and not form.least
    free = bare and not any(_is_use(node.value, column) for column in columns)
    return node._replace(form="call") if free or (node.value == name and "." not in name) else node


class Compiler:
    """A table's subclass adds its columns, and `offers` the forms more."""

    offers = Needs.NOTHING
    in_json = False  # whether it is inside a list or an object

    def __init__(self, folder: str = "", options: ReadOptions | None = None) -> None:
        self.folder, self.options = folder, options or ReadOptions()
        self.named: dict[str, Term] = {}

    def term(self, node: Node) -> Term:
        term = self._built(node)
        if term.kind is not Kind.JSON:
            return term
        from rvgen.language.terms.keyed import apart

        return apart(term)

    def _built(self, node: Node) -> Term:
        match node.form:
            case "number" | "text":
                return Constant(node.place, node.value)
            case "name":
                return self._named(node) or self.name(node)
            case "let":
                return self._let(node)
            case "operator":
                return self.operator(node)
            case "call":
                return self.call(node)
        return self.call(node._replace(form="call", value="list"))

    def argument(self, node: Node) -> Argument:
        return [self.term(item) for item in node.args] if node.form == "list" else self.term(node)

    def branches(self, terms: list[Term]) -> list[Term]:
        """Inside a list or an object they need share no type, and true is not 1."""
        kinds = {term.kind for term in terms}
        with suppress(UsageError):
            if not self.in_json or len(kinds) < 2 or (Kind.BOOL not in kinds and alike(terms, "")):
                return terms
        from rvgen.language.terms.json_values import as_json

        return list(map(as_json, terms))

    def _law_argument(self, node: Node) -> Argument:
        given = self.argument(node)
        return self.branches(given) if isinstance(given, list) else given

    def known_names(self) -> list[str]:
        return ["pi", "e", "inf", "true", "false"]

    def fixed_value(self, term: Term) -> Any:
        """The term's value if that is the same in every row, and otherwise None."""
        return term.value if isinstance(term, Constant) else None

    def _let(self, node: Node) -> Term:
        name, (value, body) = node.value, node.args
        if name in self.named:
            raise node.place.error(f"{name} is named twice")
        if not any(_is_use(word, name) for word in names_in(body)):
            raise node.place.error(f"{name} is named but never used (a formula cannot use it)")

        def build(draw: Term) -> Term:
            self.named[name] = draw
            return self.term(body)

        return self.share(node, self.term(value), build)

    def share(self, let: Node, draw: Term, build: Callable[[Term], Term]) -> Term:
        """`build(draw)`, where every use of a named draw in a row has the same value."""
        return drawn_once(draw, build, let.place)

    def _named(self, node: Node) -> Term | None:
        """The named draw that a name means, or its field."""
        if node.value in self.named:
            term = self.named[node.value]
            if isinstance(term, ColumnRef):
                term = copy(term)
                term.place = node.place  # so that messages point at this use
            return term
        record, _, field = node.value.partition(".")
        return field_of(self.named[record], field, node.place) if record in self.named else None

    def name(self, node: Node) -> Term:
        name = node.value
        if dice := DICE.fullmatch(name):
            self._refuse_slip(node)
            numbers = (Node("number", int(part or 1), node.place) for part in dice.groups())
            return self.call(Node("call", "dice", node.place, tuple(numbers)))
        if name.lower() in NAMES:
            return Constant(node.place, NAMES[name.lower()])
        if name == "null" and self.in_json:
            return self.call(Node("call", "json", node.place))
        if name.lower() in ("null", "none", "na", "nan"):
            cure = "In a table, missing(x, CONDITION) leaves a cell empty"
            raise node.place.error(f"{name} is no value. {cure}")
        if is_law(name) or isinstance(find(name), Form):
            example = getattr(find(name), "example", "") or f"{name}(...)"
            raise node.place.error(f"{name} needs parentheses, as in {example}")
        known, hint = [*self.named, *self.known_names()], f'For a label, quote it: "{name}"'
        if zone := _ZONE.match(node.place.source, node.place.start):
            hint = f'For a time zone, quote it: "{zone[0]}"'
        elif lead := _lead(name):
            hint = f"{lead} {hint}"
        raise node.place.unknown("name", name, known, hint)

    def _refuse_slip(self, dice: Node) -> None:
        """In d1 + d2 + d3, where the first two are columns, the third is likely meant as one."""
        words = set(re.findall(r"(?<![\w.])[dD][0-9]+\b", dice.place.source))
        columns = words.intersection(self.known_names()) - {dice.value}
        if dice.value in words and columns:
            problem = f"{min(columns)} is a column and {dice.value} is none"
            raise dice.place.error(f"{problem}; for a roll of dice, write 1{dice.value}")

    def operator(self, node: Node) -> Term:
        return operate(node.place, node.value, [self.term(arg) for arg in node.args])

    def call(self, node: Node) -> Term:
        name = node.value.lower()
        entry, second = find(name), SECOND_MEANINGS.get(name)
        for form in (second, entry) if second and second.needs <= self.offers else (entry,):
            if isinstance(form, Form) and (term := self._form(form, node)):
                return term
        if name == "exp" and len(node.args) == 1 and not node.keywords:
            return self._exp(node)
        if is_law(node.value):
            return law_call(node, self._law_argument, self.folder, self.options)
        if name == "int" and len(node.args) == 2:
            meant = f"rand{node.place.text.lower()}"
            raise node.place.error(f"for a random whole number, write {meant}")
        if isinstance(entry, Function):
            return operate(node.place, entry.name, list(map(self.term, entry.arguments(node))))
        names = [*law_names(), *(each for each in ENTRIES if each[0].isalpha())]
        hint = _lead(name) or faker_lead(name) or "`rvgen list` shows the distributions."
        raise node.place.unknown("distribution or function", node.value, names, hint)

    def _form(self, form: Form, node: Node) -> Term | None:
        if form.needs > self.offers:
            raise self._out_of_place(form, node)
        if form.nests and not self.in_json:
            if node.place.text.lower() == form.name:
                raise node.place.error(f"{form.name} needs its values, as in {form.example}")
            self.in_json = True
            try:
                return self._form(form, node)
            finally:
                self.in_json = False
        nodes = [] if form.raw else list(form.bind(node).items())
        if form.needs is Needs.NOTHING:
            # As typed, since the order of building numbers each cumsum, and so picks its stream.
            nodes.sort(key=lambda item: item[1].place.start)
        terms = {key: (self.argument if key in form.lists else self.term)(x) for key, x in nodes}
        if isinstance(repeated := terms.get(form.repeats), Term) and self._is_settled(repeated):
            raise dict(nodes)[form.repeats].place.error(
                f"a column or a named draw has one value in a row, so {form.name} would repeat "
                f"it. Write the distribution itself here, as in {form.name}(..., normal())"
            )
        term: Term | None = self.builder(form)(Call(form, node, node.place, self), **terms)
        return term

    def builder(self, form: Form) -> Any:
        return form.builder_in("rvgen.language.forms")

    def _out_of_place(self, form: Form, node: Node) -> UsageError:
        if self.offers is Needs.NOTHING:
            return not_a_law(node.place, f"{node.value}()")
        message = f"{form.usage} is for related tables: a spec with [tables], in which one has per"
        if form.name == "sum":
            message += ". To add up draws, use sum_of(k, distribution); to add up rows, cumsum(x)"
        return node.place.error(message)

    def _is_settled(self, term: Term) -> bool:
        """Whether this differs from row to row, and yet has no draw of its own."""
        return bool(term.inputs) and not term.random and self.fixed_value(term) is None

    def _exp(self, node: Node) -> Term:
        """`exp` is a law and a function, so `exp(2)` is refused as unclear. No rate is below 0."""
        argument = self.term(node.args[0])
        rate = self.fixed_value(argument) if argument.kind.numeric else None
        if rate is None or rate <= 0:
            return apply(node.place, "exp", [argument])
        text = node.args[0].place.text
        power = f"e^{text}" if node.args[0].form in ("number", "name") else f"e^({text})"
        problem = f"exp({text}) could be the distribution or the function"
        as_law = f"exp(rate={text}) or exponential({text}) for the distribution"
        raise node.place.error(f"{problem}: write {as_law}, and {power} for the number")
