"""Building a table's columns, each after the ones that it uses."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property, partial
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from rvgen.core import Kind, UsageError, unknown
from rvgen.files.readers import ReadOptions
from rvgen.language import Compiler, RowDraw, as_column, field_of, names_in, operate
from rvgen.language.entries import Form, Needs
from rvgen.language.registry import TIME_UNITS, find
from rvgen.language.syntax.parser import DICE, Node, SourceSpan, parse
from rvgen.language.terms.base import ColumnId, ColumnRef, Constant, Frame, Term, Values
from rvgen.language.terms.missing import Logic
from rvgen.language.terms.text import within_length
from rvgen.tables.definition import PATH, WHERE, Definition, clock
from rvgen.tables.lag_types import LagTypes
from rvgen.tables.scans import PathNumber, TableScan

T = TypeVar("T")
MAX_COLUMNS = 2000
THROUGH_LAG = "For a value of the row before, write lag(COLUMN, start=...)"
# The name of a hidden column that a total or a reference has made, in any of the related tables.
_MADE_FOR = re.compile(r"(?:count|sum|mean|min|max|weights|within) \d+ of (.+\..+)")


class BuiltColumns:
    """Once built, `terms` lists every column after those it uses; those in `scans` are hidden.

    `written` has the step that is written in place of a column, where that is another. Only
    `lag_sources` are listed too early: those steps close a cycle, which `Plan` undoes.
    """

    def __init__(
        self, definition: Definition, table: str, lag_types: LagTypes, restarts: bool = False
    ) -> None:
        """A table that `restarts` begins its lags and sums again with each parent or path."""
        if len(texts := definition.columns) > MAX_COLUMNS:
            raise UsageError(f"a table may have {MAX_COLUMNS:,} columns, not {len(texts):,}")
        self.name, self.names, self.start = table, list(texts), definition.now
        self.lag_types, self.restarts = lag_types, restarts or bool(definition.paths)
        self.texts, self.input_names = texts, definition.input_names
        self.lag_sources: dict[ColumnId, None] = {}
        # What now() gave, if any column asked, and a form that asked without the user's saying so.
        self.now: datetime | None = None
        self.unsaid_by = ""
        self.terms: dict[ColumnId, Term] = {}
        self.scans: dict[ColumnId, TableScan] = {}
        self.written: dict[str, ColumnId] = {}
        self._constants: dict[ColumnId, Values] = {}
        self._judged = 0  # how many of the terms have been looked at for that
        self.trees: dict[str, Node] = {}
        # What a column's own name means in it.
        self.old: dict[str, ColumnId] = {}
        steps: dict[tuple[str, str], TableScan] = {}
        steps |= {(each.column.name, each.part): each for each in definition.given}
        if definition.paths:
            steps[PATH, "input"] = PathNumber(SourceSpan(PATH, 0, 0))
        for (name, part), scan in steps.items():
            step = ColumnId(table, name, part)
            self.terms[step], self.scans[step] = scan.term, scan
            self.old.setdefault(name, step)
            if part == "output" and name in texts and not texts[name].expression:
                self.written[name] = step
        for name, text in texts.items():
            if not name or "\0" in name:
                raise UsageError(f"a column cannot be named {name!r}")
            with in_column(ColumnId(table, name)):
                if name in self.old and text.expression.strip() in ("", name):
                    self.trees[name] = Node("name", name, SourceSpan(name, 0, len(name)))
                else:
                    self.trees[name] = as_column(parse(text.expression), name, texts)

    def build(self, options: ReadOptions | None) -> "BuiltColumns":
        """Build the columns of a table that stands alone."""
        trees = self.trees
        uses = {name: self._uses(self._this_row(tree, name), name) for name, tree in trees.items()}
        for name in (name for name in uses if name in uses[name] and self.input_names):
            raise unknown("column of the input", name, self.input_names, THROUGH_LAG)
        for name in _in_order(uses):
            builder = ColumnBuilder(self, name, self.texts[name].folder, options)
            with in_column(builder.column):
                self.terms[builder.column] = builder.term(trees[name])
        return self

    def _uses(self, node: Node, user: str) -> set[str]:
        """The columns that a part of the column `user` names."""
        prefix = f"{self.name}." if self.name else ""
        words = (word.removeprefix(prefix) for word in names_in(node))
        used = {_column_meant(word, user, self.texts) for word in words}
        means_another = DICE.fullmatch(user) or user in self.old
        return (used - {user} if means_another else used) & self.texts.keys()

    @cached_property
    def _all_uses(self) -> dict[str, set[str]]:
        return {name: self._uses(tree, name) for name, tree in self.trees.items()}

    def _behind(self, node: Node, user: str) -> set[str]:
        """All the columns that a part of the column `user` is computed from."""
        used = self._uses(node, user)
        return used.union(*(reached(name, self._all_uses) for name in used))

    def leads_to(self, node: Node, user: str) -> bool:
        """Whether a part of the column `user` is computed from that column."""
        return user in self._behind(node, user)

    def texts_behind(self, node: Node, user: str) -> list[str]:
        trees = (self.trees[name] for name in sorted(self._behind(node, user)))
        return [each.value for tree in trees for each in tree.walk() if each.form == "text"]

    def _this_row(self, node: Node, user: str) -> Node:
        """The tree less the source of each lag that closes a cycle."""
        children = list(node.children)
        if node.form == "call" and (form := find(node.value)) and form.name == "lag":
            with in_column(ColumnId(self.name, user)):
                if self.leads_to(source := form.bind(node)["x"], user):
                    children.remove(source)
        return node._replace(args=tuple(self._this_row(x, user) for x in children), keywords=())

    def reference(self, name: ColumnId) -> ColumnRef:
        made = self.scans.get(name) or self.terms[name]
        return ColumnRef(self.terms[name].place, name, made.type, made.nullable)

    def time(self, unsaid_by: str = "") -> datetime:
        """The run's time. `unsaid_by` names a form that uses it without the user's saying so."""
        self.unsaid_by = self.unsaid_by or unsaid_by
        self.now = self.now or self.start or clock()
        return self.now

    def constants(self) -> dict[ColumnId, Values]:
        """The one value of each column so far that is the same in every row."""
        found, start, self._judged = self._constants, self._judged, len(self.terms)
        for name, term in islice(self.terms.items(), start, None):
            if not (term.random or name in self.scans) and term.inputs <= found.keys():
                found[name] = _one_value(term, found)
        return found


@np.errstate(all="ignore")
def _one_value(term: Term, columns: Mapping[ColumnId, Values]) -> Values:
    return term.evaluate(Frame.trial(1)._replace(columns=columns))


def label(name: ColumnId) -> str:
    """A column as messages name it. The count of a child table's rows has the child's name."""
    return f"{name.table}.{name.column}" if name.table and name.part != "count" else name.column


class ColumnError(UsageError):
    """An error that names its column, and perhaps its row."""

    name: ColumnId
    row: int | None
    cause: str

    def at(self, place: Callable[[int], str]) -> UsageError:
        """With the row's place in the input in front."""
        if self.row is None:
            return self
        return UsageError(f"{place(self.row - 1)}: {_called(self.name)}: {self.cause}")


def _called(name: ColumnId) -> str:
    return label(name) if name.part == "count" or name.column == WHERE else f"column {label(name)}"


@contextmanager
def in_column(name: ColumnId, row: int | None = None) -> Iterator[None]:
    """Name the column, and any row, in an error raised inside. The innermost column counts."""
    try:
        yield
    except UsageError as error:
        cause = str(error)
        if isinstance(error, ColumnError):
            name, row, cause = error.name, error.row or row, error.cause
        where, of = _called(name), ""
        if name.table and (user := _MADE_FOR.fullmatch(name.column)):
            where, of = f"column {user[1]}", f" of {name.table}"
        at = "" if row is None else f", row {row:,}{of}"
        named = ColumnError(f"{where}{at}: {cause}")
        named.name, named.row, named.cause = name, row, cause
        raise named from None


def reached(start: T, links: Mapping[T, Iterable[T]]) -> set[T]:
    """All that one or more links lead to."""
    found: set[T] = set()
    pending = [start]
    while pending:
        pending += (new := set(links.get(pending.pop(), ())) - found)
        found |= new
    return found


def _column_meant(word: str, user: str, names: Container[str]) -> str:
    """The column that `word` means in the column `user`: itself, or its longest part before a dot.

    So a column named `home.city` may be defined as `home.city`, the field of `home`.
    """
    name = word
    while name and (name == user or name not in names):
        name = name.rpartition(".")[0]
    return name or word


def _is_span(node: Node) -> bool:
    return node.form == "call" and node.value.lower() in TIME_UNITS and len(node.args) == 1


def _reads_other_rows(node: Node) -> bool:
    form = find(node.value) if node.form == "call" else None
    own = isinstance(form, Form) and form.other_rows
    return own or any(map(_reads_other_rows, node.children))


def _in_order(uses: Mapping[str, set[str]]) -> list[str]:
    try:
        return list(TopologicalSorter({name: sorted(uses[name]) for name in uses}).static_order())
    except CycleError as error:
        cycle = " -> ".join(reversed(error.args[1]))
        raise UsageError(f"columns use each other in a cycle: {cycle}. {THROUGH_LAG}") from None


class ColumnBuilder(Compiler):
    offers = Needs.TABLE

    def __init__(
        self, table: BuiltColumns, name: str, folder: str, options: ReadOptions | None
    ) -> None:
        super().__init__(folder, options)
        self.table, self.column = table, ColumnId(table.name, name)
        self.scans: Counter[str] = Counter()
        if name in table.old:
            self.named[name] = table.reference(table.old[name])

    def known_names(self) -> list[str]:
        return list(dict.fromkeys([*self.table.names, *self.table.input_names]))

    def name(self, node: Node) -> Term:
        meant = _column_meant(node.value, self.column.column, self.table.names)
        name = self.column._replace(column=meant)
        if not (term := self.table.terms.get(name)):
            return super().name(node)
        column = ColumnRef(node.place, name, term.type, term.nullable)
        return field_of(column, node.value[len(meant) + 1 :], node.place)

    def call(self, node: Node) -> Term:
        if isinstance(term := super().call(node), RowDraw) and self.table.input_names:
            term.keep_row_order()
        return term

    def operator(self, node: Node) -> Term:
        if node.value in ("and", "or"):
            first, second = map(self.term, node.args)
            if first.nullable or second.nullable or second.inputs:
                return Logic(node.place, node.value, first, second)
            return operate(node.place, node.value, [first, second])
        if node.value in ("+", "-") and len(node.args) == 2:
            left, right = node.args
            if _is_span(right) and not _is_span(left):
                return self._shifted(node, left, right)
            if node.value == "+" and _is_span(left) and not _is_span(right):
                return self._shifted(node, right, left)
        return super().operator(node)

    def _shifted(self, node: Node, time: Node, span: Node) -> Term:
        """`time + days(x)`: a unit is part of the sum, not a value of its own."""
        from rvgen.language.terms import dates

        start, amount = dates.as_time(self.term(time)), self.term(span.args[0])
        unit, sign = span.value.lower(), 1 if node.value == "+" else -1
        if unit in dates.MONTHS:
            return dates.shifted_by_months(node.place, start, amount, sign * dates.MONTHS[unit])
        return dates.shifted(node.place, start, amount, sign, dates.UNITS[unit])

    def fixed_value(self, term: Term) -> Any:
        """Also of a term that reads only constant columns."""
        if term.random or term.nullable or not (term.inputs and term.kind.numeric):
            return super().fixed_value(term)
        constants = self.table.constants()
        return _one_value(term, constants).data[0] if term.inputs <= constants.keys() else None

    def share(self, let: Node, draw: Term, build: Callable[[Term], Term]) -> Term:
        value, body = let.args
        if draw.random and _reads_other_rows(body):
            return build(self.step(value.place, "named", draw))
        return super().share(let, draw, build)

    def builder(self, form: Form) -> Any:
        if form.needs < Needs.TABLE:
            return super().builder(form)
        return partial(form.builder_in("rvgen.tables.forms"), column=self)

    def step(self, place: SourceSpan, word: str, term: Term) -> ColumnRef:
        """Give a term a hidden column. `word` is in its stream key, and so must never change."""
        self.scans[word] += 1
        name = self.column._replace(part=f"{word} {self.scans[word]}")
        self.table.terms[name] = term
        return ColumnRef(place, name, term.type, term.nullable)

    def later_step(self, node: Node, start: Term | None) -> ColumnRef:
        """The source of a lag that closes a cycle. It is built after all the columns."""
        table, name = self.table, self.step(node.place, "lagged", Constant(node.place, 0)).name
        texts = table.texts_behind(node, name.column)
        guess = table.terms[name] = table.lag_types.guess(name, node, start, texts)
        table.lag_sources[name] = None

        def build() -> Term:
            with in_column(name):
                term = self.term(node)
                table.terms[name] = within_length(term) if term.kind is Kind.TEXT else term
            return table.terms[name]

        table.lag_types.pending[name] = build
        return guess

    def scan(self, place: SourceSpan, word: str, scan: TableScan) -> Term:
        name = self.step(place, word, scan.term).name
        self.table.scans[name] = scan
        return ColumnRef(place, name, scan.type._replace(optional=False), scan.nullable)
