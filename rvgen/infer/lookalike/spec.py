"""The spec of a table: what each column is, and which others it depends on."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

import numpy as np

from rvgen.core import TIMES, Array, Kind, UsageError
from rvgen.infer.draft import Section, Setting, named, to_toml
from rvgen.infer.lookalike import formulas, identifiers, labels, numbers, repeats, text, times
from rvgen.infer.lookalike.measures import draw_together
from rvgen.infer.lookalike.nested import Lists, assembled, shown_fields
from rvgen.infer.lookalike.observed import Frame, Observed, free_name, sample_rows
from rvgen.infer.lookalike.spellings import Spelled, spelled
from rvgen.infer.lookalike.trees import TreeFactor
from rvgen.infer.names import PLACE

KEY, MADE_UP, EMPTY, LIST = "key", "made up", "empty", "list"
# A column gets two roundings if this share of its values has fewer decimals than the rest.
MOSTLY = 0.8
LONG = 100
_TEXT = r'"(?:[^"\\]|\\.)*"'
_IS_IN = re.compile(rf'(?<=where\()is_in\((?:`(?:[^`]|``)+`|\w+), \[(?:{_TEXT}|[^"\]])*\]\)')


def _usual_decimals(column: Observed) -> int | None:
    """The decimals of most values, if a few have more."""
    values = column.filled
    if column.kind is Kind.INT:
        return None
    usual = numbers.decimals_of(values[values != 0], MOSTLY)
    return usual if usual in (0, 1, 2) and usual != numbers.decimals_of(values) else None


def _as_usual(column: Observed) -> Observed:
    usual = _usual_decimals(column)
    return column if usual is None else replace(column, values=column.values.round(usual))


class Imitation:
    """`expressions` and `hidden` are the spec's columns, and `sample` the rows that they came from.

    `unlike` says, of each column whose values are not meant to be like the data's, why not.
    `spellings` has the columns that are written from hidden numbers or dates. `shown` has those
    that are written, with an object in place of its fields.
    """

    def __init__(self, table: Frame, title: str, keep: Set[str], mask: Set[str]) -> None:
        self.rows, self.title, self._keep = len(table[0].values), title, keep
        self.expressions: dict[str, str] = {}
        self.hidden: dict[str, str] = {}
        self.unlike: dict[str, str] = {}
        self.spellings: dict[str, Spelled] = {}
        self.too_rare: list[str] = []  # columns of labels that may not be listed
        self._taken = {name for column in table for name in (column.name, *column.path[:1])}
        self._factors: list[TreeFactor] = []
        # The expressions of sorted times, and whether the spec uses one.
        self._running: dict[str, str] = {}
        self.sorted = False
        self._table = title.partition(".")[0]
        self._private = {c.name for c in table if identifiers.is_identifier(c, self._table)} | mask
        table = identifiers.with_people(table, self._private, self._table)
        fields = {column.name: column for column in shown_fields(table, keep)}
        self.left_out = [column.name for column in table if column.name not in fields]
        if not (table := list(fields.values())):
            raise UsageError(f"too few rows of {title} share a key for a look-alike to show it")
        rows = sample_rows(table)
        self.sample = [column.at(rows) for column in table]
        rows = np.arange(self.rows) if keep else rows
        parts = (self._lengths(c, rows, c.name in mask) or self._parts(c) for c in table)
        self._imitate([part for own in parts for part in own], rows)
        for name, (own, write) in self.spellings.items():
            self.hidden |= {part.name: self.expressions.pop(part.name) for part in own}
            self.expressions[name] = write(*(named(part.name) for part in own))
        objects = assembled([column for column in table if column.path[1:]])
        names = (column.path[0] if column.path[1:] else column.name for column in table)
        self.shown = {name: objects.get(name) or self.expressions[name] for name in names}

    def _lengths(self, column: Observed, rows: Array, masked: bool) -> list[Observed]:
        """For a column of lists, the hidden one of their lengths."""
        lists = Lists(self._table, self._taken, masked)
        if column.name in self._keep or not (found := lists.split(column, rows)):
            return []
        parts = [replace(found[0], name=free_name(f"{column.name}_length", self._taken))]
        self.spellings[column.name] = Spelled(parts, lambda k: f"list_of({k}, {found[1]})")
        self.unlike[column.name] = LIST
        return parts

    def _parts(self, column: Observed) -> list[Observed]:
        """The column itself, or else the hidden ones that it is written from."""
        few = column.kind is Kind.TEXT and column.variety <= text.FEW_LABELS
        if column.name in self._keep | self._private or (few and text.as_labels(column) is column):
            return [column]
        if not (found := spelled(column)):
            return [column]
        names = (free_name(f"{column.name}_{role}", self._taken) for role in ("value", "unit"))
        parts = [replace(part, name=name) for part, name in zip(found.parts, names, strict=False)]
        self.spellings[column.name] = found._replace(parts=parts)
        return parts

    def _imitate(self, table: Frame, rows: Array) -> None:
        listed = [self._alone(column).at(rows) for column in table]
        left = [each for each in listed if each.name not in self.expressions]
        few = labels.with_few_values([c for c in left if c.name not in self._running], self._keep)
        self._listed = [column.name for column in few]
        timed = list(self._times([column for column in left if column.kind in TIMES]))
        position = free_name("position", self._taken)
        if self.sorted:
            people = min((column.people for column in left), key=len)
            self._factors.append(times.periods(position, rows, people))
        self._labels(few)
        plain = [c for c in left if c.kind.numeric and c.name not in self.expressions]
        self._numbers(plain, few, timed)
        free = [column for column in table if column.name not in self._keep and len(column.filled)]
        made_up = {c.name for c in free if c.name in self.unlike and c.kind is not Kind.BOOL}
        repeats.tie(free, made_up, self.expressions, self.hidden, self._taken)
        self._empty_cells([column for column in listed if column.name not in self._listed])
        self._fix_decimals(listed)
        self._name_long_conditions()
        if any(f"({position} <=" in each for each in (self.expressions | self.hidden).values()):
            self.hidden[position] = f"(row() - 1) % {self.rows} + 1"

    def toml(self) -> str:
        owners = {p.name: name for name, each in self.spellings.items() for p in each.parts}
        lists = (name for name, note in self.unlike.items() if note == LIST)
        real = ", ".join(dict.fromkeys(owners.get(name, name) for name in (*self._listed, *lists)))
        fields = {c.name: self.expressions[c.name] for c in self.sample if c.path[1:]}
        hidden = [*fields, *self.hidden]
        top: list[Setting | str] = [
            f"A look-alike of {self.title}. Read it before you pass it on.",
            f"Real labels are listed in: {real}." if real else "It lists no real labels.",
            Setting("format", 1),
            Setting("rows", self.rows),
            *([Setting("hidden", hidden)] if hidden else []),
        ]
        columns: list[Setting | str] = [
            Setting(name, f"  {each}" if "\n" in each else each, self.unlike.get(name, ""))
            for name, each in (self.shown | fields).items()
        ]
        if self.hidden:
            columns.append("Hidden columns. One that ends in _z is a score that ties numbers.")
            columns += [Setting(name, each) for name, each in self.hidden.items()]
        return to_toml([Section((), top), Section(("columns",), columns)])

    def _alone(self, column: Observed) -> Observed:
        """Settle a column that depends on no other. The one returned lacks rare labels."""
        name, private = column.name, column.name in self._private
        if not len(column.filled):
            self.expressions[name], self.unlike[name] = "0.0", EMPTY
        elif name in self._keep:
            return column
        elif column.kind is Kind.TEXT:
            if not private and (listed := text.as_labels(column)):
                return listed
            if not private and 4 * column.variety <= len(column.filled):
                self.too_rare.append(name)
            fake = text.made_up(column, self._table)
            self.expressions[name], self.unlike[name] = fake.expression, MADE_UP
            if fake.needs_place:
                self.hidden[PLACE] = "place()"
        elif private and column.kind is Kind.INT:
            self.expressions[name], self.unlike[name] = identifiers.made_up_number(column), KEY
        elif private and column.kind is Kind.BOOL:
            self.expressions[name], self.unlike[name] = "uniform() < 0.5", MADE_UP
        elif key := identifiers.key(column):
            self.expressions[name], self.unlike[name] = key, KEY
        elif column.kind in TIMES and (running := times.running(column)):
            self._running[name] = running
        return column

    def _labels(self, columns: Frame) -> None:
        """Those with the fewest values go first, but each after any column that determines it."""
        factors = {column.name: labels.factor_of(column, self._taken) for column in columns}
        # Nothing is keyed on an identifier that was kept, unless that was kept too.
        public = {name for name in factors if name not in self._private}
        sources: dict[str, str] = {}
        ranked = sorted(factors, key=lambda name: -len(factors[name].levels))
        for place, name in enumerate(ranked):
            others = (each for each in ranked[:place][::-1] if each in public or name in self._keep)
            for other in others:
                if labels.determines(factors[other], factors[name]):
                    sources[name] = other
                    break

        def with_followers(name: str) -> Iterator[str]:
            yield name
            for follower in (each for each, source in sources.items() if source == name):
                yield from with_followers(follower)

        roots = sorted(factors.keys() - sources.keys(), key=lambda n: (len(factors[n].levels), n))
        for name in (name for root in roots for name in with_followers(root)):
            factor = factors[name]
            source = factors.get(sources.get(name, ""))
            if source:
                self.expressions[name] = labels.looked_up(source, factor)
            else:
                self.expressions[name] = labels.drawn(factor, self._factors)
            # A constant tells nothing, and nor does another column under new names.
            renames = source and len(source.levels) == len(factor.levels)
            if name in public and not renames and 1 < len(factor.levels) <= text.MOST_LABELS + 2:
                self._factors.append(factor)

    def _numbers(self, columns: Frame, few: Frame, timed: Sequence[times.Timed]) -> None:
        self.expressions |= formulas.formulas(columns, few)
        plain = [column for column in columns if column.name not in self.expressions]
        ties = {c.name: tie for i, c in enumerate(plain) if (tie := formulas.tied(c, plain[:i]))}
        measures = [ties[c.name].rest if c.name in ties else _as_usual(c) for c in plain]
        measures += [each.steps for each in timed]
        draws, scores = draw_together(measures, self._factors, self._taken)
        self.hidden |= scores
        for place, column in enumerate(plain):
            draw = draws[column.name]
            if tie := ties.get(column.name):
                draw = f"clip({tie.before}{draw}, {numbers.shown_range(column)})"
            rounded = self._rounded(column, draw)
            self.expressions[column.name] = formulas.bounded(rounded, column, plain[:place])
        for steps, before, after in timed:
            draw = numbers.grid_of(steps.filled).rounding(draws[steps.name])
            self.expressions[steps.name] = before + draw + after

    def _times(self, columns: Frame) -> Iterator[times.Timed]:
        """A time that follows another keeps that order, even at the cost of being sorted."""
        columns = times.in_order(columns)
        for place, column in enumerate(columns):
            if column.name in self._listed:
                continue
            leads = times.leads_of(column, columns[:place])
            if column.name in self._running and not leads:
                self.expressions[column.name], self.sorted = self._running[column.name], True
            else:
                yield times.timed(column, leads, capped=not self.sorted)

    def _rounded(self, column: Observed, draw: str) -> str:
        """Ages such as 22, 38 and 0.42 stay mostly whole."""
        grid, values = numbers.grid_of(column.filled), column.filled
        if (usual := _usual_decimals(column)) is None:
            return grid.rounding(draw)
        helper = free_name(f"{column.name}_unrounded", self._taken)
        self.hidden[helper], name = f"  {draw}" if "\n" in draw else draw, named(helper)
        is_usual = values.round(usual) == values
        share, mostly = max(1 - is_usual.mean(), 0.001), numbers.grid_of(values[is_usual])
        either = f"where(uniform() < {share:.2g}, {grid.rounding(name)}, {mostly.rounding(name)})"
        return f"clip({either}, {numbers.shown_range(column)})"

    def _fix_decimals(self, columns: Frame) -> None:
        """Prices such as 19.90 keep their last zero, and a column of decimals keeps its type."""
        for column in (column for column in columns if column.scale is not None):
            draw, end = self.expressions[column.name], f", {column.scale})"
            if draw.startswith("round(") and draw.endswith(end):
                draw = draw.removeprefix("round(").removesuffix(end)
            self.expressions[column.name] = f"decimal({draw}{end}"

    def _name_long_conditions(self) -> None:
        """A long list of labels that several columns test is written once, as a hidden column."""
        uses = Counter(_IS_IN.findall("".join((self.expressions | self.hidden).values())))
        for test in (test for test, count in uses.items() if count > 1 and len(test) > LONG):
            name = free_name("group", self._taken)
            for texts in (self.expressions, self.hidden):
                texts |= {key: each.replace(test, name) for key, each in texts.items()}
            self.hidden[name] = test

    def _empty_cells(self, columns: Frame) -> None:
        """Times go in their order, since each may read the ones before it."""
        gappy = [column for column in columns if not column.complete]
        order = {name: place for place, name in enumerate(self.expressions)}
        for column in sorted(gappy, key=lambda column: order[column.name]):
            gaps, name = labels.gaps_of(column), column.name
            self.expressions[name] = labels.with_gaps(self.expressions[name], gaps, self._factors)
            if len(column.filled):
                self._factors.append(gaps)
