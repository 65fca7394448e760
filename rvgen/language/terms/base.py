"""Terms: the checked, typed form of an expression, which gives a value for each row of a frame."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import INT64_MAX, SECOND, Array, ColumnType, Floats, Kind, Source, Supply
from rvgen.language.functions.interval_arithmetic import UNBOUNDED, Bounds
from rvgen.language.syntax.parser import SourceSpan
from rvgen.variates.engines.native import trial_source
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.methods.sampler import Dealt, total_width

Moments = tuple[Any, Any]
_NOUNS = {Kind.INT: "an integer", Kind.TEXT: "text"}


class ColumnId(NamedTuple):
    """A column, or with `part`, a hidden step on the way to it. A single table has no name."""

    table: str
    column: str
    part: str = ""


class Values(NamedTuple):
    """A value for each row, which is shared and so never changed. `missing` marks empty cells."""

    data: Array
    missing: Array | None = None

    @property
    def empty(self) -> Array:
        """`missing`, as a mask even where no cell is."""
        return np.zeros(len(self.data), bool) if self.missing is None else self.missing

    def marked(self, left_out: Array | bool = False) -> "Values":
        """For an optional column: its missing cells are null, apart from those `left_out`."""
        data = np.where(self.empty, np.ones((), self.data.dtype), self.data)
        return Values(np.where(left_out, np.zeros((), data.dtype), data), self.missing)

    def at(self, rows: Array | slice) -> "Values":
        return Values(self.data[rows], None if self.missing is None else self.missing[rows])


class Outcomes(NamedTuple):
    """Every value that a term can have, in order, and its chance."""

    values: Array
    chances: Array


class DrawMode(NamedTuple):
    """How the draws of an expression are made: by `auto`, or each by `inverse`."""

    supply: Supply
    method: str = "auto"


class Cut:
    """For a frame with only the first rows of a block of `size`: the draws that the rest are owed.

    They are made only if another request follows, which must find the stream at its usual place.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.owed: list[Callable[[], object]] = []

    def settle(self) -> None:
        while self.owed:
            self.owed.pop()()


class Frame(NamedTuple):
    """The `n` rows that a term is asked for, with their random source and their input columns.

    A table's evaluator or an expression's sampler makes one for each block. Terms such as `where`
    pass a selection of it to their children, so a term may not assume that the rows are
    consecutive or distinct. It draws only from `source`, and reads inputs only through `column`.
    `rows` holds the rows' positions in `columns`, and is None if the frame has all of them.
    A frame with a `cut` stops early, and a term that allows that draws only through `draw`.
    """

    source: Source
    n: int
    way: DrawMode
    columns: Mapping[ColumnId, Values] = {}
    rows: Array | None = None
    cut: Cut | None = None

    @classmethod
    def trial(cls, n: int) -> "Frame":
        """Rows under a fixed seed, to learn about a term before any real row is made."""
        source = trial_source()
        return cls(source, n, DrawMode(source.supply))

    def column(self, name: ColumnId) -> Values:
        return self.columns[name] if self.rows is None else self.columns[name].at(self.rows)

    def select(self, rows: Array) -> "Frame":
        """The frame of some of these rows, each as often as it is listed."""
        places = None if not self.columns else rows if self.rows is None else self.rows[rows]
        return self._replace(n=len(rows), rows=places)

    def draw(self, request: Callable[[Source, int], Array], by_row: bool = True) -> Array:
        """These rows of `request(source, n)`. `by_row` is as in `Sampler`."""
        if not self.cut or self.cut.size <= self.n:
            return request(self.source, self.n)
        self.cut.settle()
        if not by_row:
            return request(self.source, self.cut.size)[: self.n].copy()
        self.cut.owed.append(partial(request, self.source, self.cut.size - self.n))
        return request(self.source, self.n)

    def uniforms(self, width: int) -> Floats:
        return self.draw(lambda source, n: source.rows(n, width))

    def uniform(self) -> Floats:
        return self.uniforms(1).reshape(self.n)

    def divide(self, width: int | None) -> Callable[[Array], "Frame"]:
        """A `select` for disjoint sets of rows, each row keeping its own `width` uniforms."""
        if self.way.supply.native or width is None:
            return self.select
        u = self.source.rows(self.n, width)
        return lambda rows: self.select(rows)._dealt(u[rows])

    def _dealt(self, u: Array) -> "Frame":
        return self._replace(source=Dealt(u, self.source.supply, self.source.log))

    def run(self, term: "Term") -> Values:
        """Evaluate a term. Unless the supply is native, each row takes consecutive uniforms."""
        if self.way.supply.native or not term.random or not self.n:
            return term.evaluate(self)
        if (width := term.width(self.way)) is not None:
            return term.evaluate(self._dealt(self.source.rows(self.n, width)))
        rows = np.arange(self.n)[:, np.newaxis]
        return term.assemble(self.n, [(row, term.evaluate(self.select(row))) for row in rows])


class Term(ABC):
    """A checked expression that gives a value of `type` for each row of a frame.

    A term is picklable and never changes once built, so any thread may evaluate it. `evaluate`
    returns `frame.n` values that depend on the frame alone; what needs a row's position or earlier
    rows is a `tables.scans.TableScan`. `random` says that it draws, `nullable` that values may be
    missing, and `inputs` lists the columns that it reads.

    Those three are inherited from the children unless a subclass sets them. So is a timestamp's
    zone, and the precision, which passes through terms of every kind.
    """

    # The uniforms that a value takes besides its children's, or None if that varies.
    uniforms: int | None = 0
    # The next four are for `first_rows.py`. A term that sets none is made for whole blocks.
    # It makes one request after its children's, by `Frame.draw`, and row by row.
    by_row = False
    # It has no children, and makes its requests by `Frame.draw`.
    draws_block = False
    # It draws nothing itself, and evaluates each random child once, in order, for all the rows.
    in_turn = False
    # It works row by row in Python, and takes as much from the source for few rows as for many.
    slow = False
    # For `unique`: whether different values of its one varying child give different values.
    one_to_one = False
    # A term whose bounds are also its own.
    within: "Term | None" = None

    def __init__(self, place: SourceSpan, kind: Kind | ColumnType, *children: "Term") -> None:
        self.place, self.children = place, children
        self.random: bool = self.uniforms != 0 or any(child.random for child in children)
        self.nullable: bool = any(child.nullable for child in children)
        self.inputs: frozenset[ColumnId] = frozenset().union(*(child.inputs for child in children))
        own = ColumnType(kind) if isinstance(kind, Kind) else kind
        types = [own, *(child.type for child in children)]
        zones = (each.zone for each in types if each.zone and own.kind is Kind.TIMESTAMP)
        self.type: ColumnType = own._replace(
            zone=next(zones, None),
            precision=max(each.precision for each in types),
            # A reference is written as a field of its row, which is left out with it.
            optional=any(each.optional and each.kind is Kind.RECORD for each in types[1:]),
        )

    @property
    def kind(self) -> Kind:
        return self.type.kind

    @property
    def labels(self) -> tuple[str, ...]:
        return self.type.labels

    @property
    def dtype(self) -> Any:
        kind = self.type.kind
        return self.type.records.dtype if kind is Kind.RECORD else kind.dtype

    @property
    def noun(self) -> str:
        """Its type, as a message names it."""
        return _NOUNS.get(self.kind, f"a {self.kind.value}")

    @abstractmethod
    def evaluate(self, frame: Frame) -> Values: ...

    def own_width(self, way: DrawMode) -> int | None:
        """`uniforms`, for a term whose number of them depends on how it is drawn."""
        return self.uniforms

    def width(self, way: DrawMode) -> int | None:
        """The uniforms that a value takes in all, if that is fixed."""
        return total_width([*(child.width(way) for child in self.children), self.own_width(way)])

    def cost(self, way: DrawMode) -> float:
        """About how many plain values' work one value is."""
        return max((child.cost(way) for child in self.children), default=1.0)

    def checked_cost(self, cost: float, most: float) -> float:
        if cost > most:
            raise self.place.error(f"one value takes about {cost:.3g} draws; the limit is {most:,}")
        return cost

    def law(self) -> Law | None:
        """The term's law, where its cdf is known. Labels and dates count as their numbers."""
        listed = self.outcomes
        return listed and Categorical(listed.values + 0, weights=listed.chances)

    @property
    def outcomes(self) -> Outcomes | None:
        """For dice and arithmetic on them. Listing other laws would move their seeded inversion."""
        return None

    def moments(self) -> Moments:
        return (None, None) if (law := self.law()) is None else law.moments()

    def bounds(self) -> Bounds:
        """Floats that no value lies outside. They may be loose, and need no cdf."""
        return self.within.bounds() if self.within else UNBOUNDED

    def assemble(self, n: int, parts: list[tuple[Array, Values]]) -> Values:
        """`n` values from those of disjoint sets of rows. A row in no set is missing."""
        covered = sum(len(rows) for rows, _ in parts) == n
        whole = covered and all(values.missing is None for _, values in parts)
        dtype = self.dtype
        if self.kind is Kind.TEXT:
            dtype = f"S{max((values.data.itemsize for _, values in parts), default=1)}"
        data = np.empty(n, dtype) if covered else np.zeros(n, dtype)
        missing = None if whole else np.ones(n, bool)
        for rows, values in parts:
            data[rows] = values.data
            if missing is not None:
                missing[rows] = False if values.missing is None else values.missing
        return Values(data, missing)


# An argument is a term, or a list of them.
Argument = Term | list[Term]


class Strict(Term):
    """A term that needs all its children's values, and is missing where any of them is."""

    @abstractmethod
    def compute(self, frame: Frame, *values: Any) -> Array | Values:
        """The values, given an array for each child, or a single number for a constant."""

    def operands(self, frame: Frame) -> list[Values]:
        terms = self.children
        return [Values(x.scalar) if isinstance(x, Constant) else x.evaluate(frame) for x in terms]

    def evaluate(self, frame: Frame) -> Values:
        inputs = self.operands(frame)
        masks = [values.missing for values in inputs if values.missing is not None]
        if frame.n and not masks:
            return self._computed(frame, [values.data for values in inputs])
        rows = np.flatnonzero(~np.logical_or.reduce([np.zeros(frame.n, bool), *masks]))
        present = frame.divide(self.own_width(frame.way))(rows)
        data = [values.data[rows] if np.ndim(values.data) else values.data for values in inputs]
        return self.assemble(frame.n, [(rows, self._computed(present, data))] if len(rows) else [])

    def _computed(self, frame: Frame, data: list[Any]) -> Values:
        result = self.compute(frame, *data)
        return result if isinstance(result, Values) else Values(result)


class Constant(Term):
    """`value` is a Python number, boolean or label; `scalar` is the same as a column holds it."""

    def __init__(self, place: SourceSpan, value: Any, kind: Kind | None = None) -> None:
        labels = (value,) if isinstance(value, str) else ()
        if labels:
            kind = Kind.LABEL
        elif kind is None:
            whole = isinstance(value, int) and -INT64_MAX - 1 <= value <= INT64_MAX
            kind = Kind.BOOL if isinstance(value, bool) else Kind.INT if whole else Kind.FLOAT
        precision = 6 if kind is Kind.TIMESTAMP and value % SECOND else 0
        super().__init__(place, ColumnType(kind, labels, precision=precision))
        self.value = value
        self.scalar: Any = np.dtype(self.dtype).type(0 if self.labels else value)

    def evaluate(self, frame: Frame) -> Values:
        return Values(np.full(frame.n, self.scalar))

    @property
    def outcomes(self) -> Outcomes | None:
        return Outcomes(np.array([self.scalar]), np.ones(1))

    def law(self) -> Law | None:
        return Categorical([self.scalar.item() + 0]) if np.isfinite(self.scalar) else None

    def bounds(self) -> Bounds:
        return np.float64(self.scalar), np.float64(self.scalar)


class ColumnRef(Term):
    """Another column of the same row."""

    def __init__(self, place: SourceSpan, name: ColumnId, type: ColumnType, nullable: bool) -> None:
        super().__init__(place, type)
        self.name, self.inputs, self.nullable = name, frozenset([name]), nullable
        self.type = type

    def evaluate(self, frame: Frame) -> Values:
        return frame.column(self.name)


class Computed(Strict):
    """The function `f` of the children's values, with no checks of its own."""

    def __init__(
        self, place: SourceSpan, kind: Kind | ColumnType, f: Callable[..., Any], *children: Term
    ) -> None:
        super().__init__(place, kind, *children)
        self.function = f

    def compute(self, frame: Frame, *values: Any) -> Array:
        result = np.asarray(self.function(*values), self.dtype)
        return result if result.ndim else np.full(frame.n, result)


def drawn_once(term: Term, build: Callable[[Term], Term], place: SourceSpan | None = None) -> Term:
    """`build(x)`, where every use of x in a row has the same value of `term`."""
    if not term.random:
        return build(term)
    name = ColumnId("", "", f"shared {term.place.start} {term.place.stop}")
    use = ColumnRef(term.place, name, term.type, term.nullable)
    # It gets no law and no moments, since rules that combine those assume independent draws.
    use.within = term
    body = build(use)
    return Shared(place or body.place, name, term, body)


class Shared(Term):
    in_turn = True

    def __init__(self, place: SourceSpan, name: ColumnId, term: Term, body: Term) -> None:
        super().__init__(place, body.type, term, body)
        self.type, self.nullable, self.within = body.type, body.nullable, body
        self.name, self.inputs = name, term.inputs | (body.inputs - {name})

    def evaluate(self, frame: Frame) -> Values:
        term, body = self.children
        columns = {name: frame.column(name) for name in body.inputs - {self.name}}
        columns[self.name] = term.evaluate(frame)
        return body.evaluate(frame._replace(columns=columns, rows=None))
