"""A table that starts from the user's own rows: its columns, and its model."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from rvgen.core import Ahead, SerialModel, Streams, UsageError
from rvgen.core.blocks import INT64_MAX, Block, Column, whole_column
from rvgen.files.readers import ReadOptions, draining
from rvgen.files.readers.own_rows import OwnRows, Use
from rvgen.language import ColumnId, Values, names_in
from rvgen.language.syntax.parser import Node, parse
from rvgen.tables import ColumnError, ColumnText, Definition, Plan, in_column
from rvgen.tables.model import BLOCK_ROWS, TableModel
from rvgen.tables.scans import Given, as_block, joined


def words_of(expressions: Iterable[str]) -> set[tuple[str, str]]:
    """The names that they use, each as an input or as a key."""
    words = set()

    def without_keys(node: Node) -> Node:
        masks = node.form == "call" and node.value.lower() == "same_for"
        if masks and node.args and node.args[0].form == "name":
            words.add((node.args[0].value, "key"))
            node = node._replace(args=node.args[1:])
        keywords = tuple((key, without_keys(x)) for key, x in node.keywords)
        return node._replace(args=tuple(map(without_keys, node.args)), keywords=keywords)

    for expression in expressions:
        with suppress(UsageError):  # which comes again, under the name of its column
            words.update((word, "input") for word in names_in(without_keys(parse(expression))))
    return words


def with_input(
    definition: Definition,
    words: set[tuple[str, str]],
    options: ReadOptions,
    output: Use | None,
    computed: Collection[str] = (),
) -> tuple[Definition, OwnRows]:
    """The table with its input's columns first. Only those that are used or written are read.

    Those in `computed` are written from their values, and not as they were read. With no
    `output`, none of the input is written.
    """
    assert definition.input is not None
    named = {*dict(words), *definition.columns, *definition.hidden}
    rows = OwnRows(definition.input, options, named)
    words = words | {(name, "input") for name in computed}
    definition = _with_columns(definition, rows, computed)
    definition = definition if output else definition.hiding(rows.names, "")
    columns, wanted = dict(definition.columns), []
    for name in rows.names:
        parts = {part for word, part in words if f".{name}." in f".{word}."}
        if not (columns[name].expression or columns[name].hidden):
            parts.add("output")
        elif not (columns[name].expression or parts):
            del columns[name]
        wanted += [(name, part) for part in sorted(parts)]
    wanted = wanted or [(rows.names[min(rows.table.columns, default=0)], "key")]  # to count rows
    uses = {"input": Use.VALUE, "key": Use.KEY, "output": output or Use.TEXT}
    rows.choose([(name, uses[part]) for name, part in wanted])
    given = [Given(column, part) for column, (_, part) in zip(rows.columns, wanted, strict=True)]
    return definition._replace(columns=columns, given=given, input_names=rows.names), rows


def _with_columns(definition: Definition, rows: OwnRows, computed: Collection[str]) -> Definition:
    """No real cell may stay where the user has meant to replace or hide it."""
    paths = dict(zip(rows.names, rows.table.paths, strict=False))
    columns = {name: ColumnText(name if name in computed else "") for name in rows.names}
    for name, text in definition.columns.items():
        with in_column(ColumnId("", name)):
            parse(text.expression)  # an empty one would stand for the input's column
    columns |= definition.columns
    columns |= {name: columns[name]._replace(path=path) for name, path in paths.items()}
    meant = {*definition.columns, *definition.hidden}
    around = {x: _objects_around(x) if rows.table.origin.typed else set() for x in rows.names}
    inner = {x for x in around.keys() - meant if around[x] & meant}
    kept = {x.casefold(): x for x in around.keys() - meant - inner}
    for name in sorted(meant):
        for holder in kept.keys() & map(str.casefold, around.get(name, {name})):
            problem = f"{name} would leave the column {kept[holder]} of {rows.name} as it is"
            raise UsageError(f"{problem}. Replace or hide that one, or choose another name")
    return definition._replace(columns=columns).with_hidden().hiding(inner, "")


def _objects_around(name: str) -> set[str]:
    return {name[:end] for end, letter in enumerate(name) if letter == "."}


def held(definition: Definition, rows: OwnRows) -> Definition:
    """The table with all its rows in memory, as one of related tables needs them."""
    blocks, given = list(rows.blocks), []
    for place, each in enumerate(definition.given):
        none = Values(np.empty(0, each.type.kind.dtype))
        parts = [_values(block, place) for block in blocks] or [none]
        column, data = whole_column(each.column, [part.data for part in parts])
        empty = np.concatenate([part.empty for part in parts])
        column = Column(column.name, column.type, nullable=bool(empty.any()))
        given.append(Given(column, each.part, Values(data, empty if column.nullable else None)))
    count = sum(map(len, blocks))
    count = count if definition.rows is None else min(count, definition.rows)
    return definition._replace(given=given, rows=count)


def _values(block: Block, place: int) -> Values:
    return Values(block.columns[place], block.missing.get(place))


class FedTable(TableModel, SerialModel):
    """A row for each row of the input.

    It has the usual blocks, and so the usual random values. While a pipe is slow, the block so far
    is made again for each new piece of it. Cells that are only passed on stay in their pieces,
    where a long one pads few others.
    """

    finite = one_pass = True

    def __init__(self, plan: Plan, last_row: int | None, rows: OwnRows) -> None:
        super().__init__(plan, last_row, ())
        self.rows, self.length, self.stop = rows, None, last_row or INT64_MAX
        self.given = {name: scan for name, scan in plan.scans.items() if isinstance(scan, Given)}

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        states: dict[ColumnId, Any] = {}
        so_far: dict[ColumnId, Values] = {}
        pieces: list[Block] = []
        row = 0
        for piece in chain(self._pieces(), [None]):
            if piece:
                pieces.append(piece)
                row += len(piece)
            more_to_come = piece and row % BLOCK_ROWS and row < self.stop
            if not pieces or (more_to_come and not self.rows.is_waiting):
                continue
            evaluator = self.evaluator(streams, (row - 1) // BLOCK_ROWS)
            size = row - evaluator.rows.before
            for place, (name, scan) in enumerate(self.given.items()):
                parts = [so_far[name]] if name in so_far else []
                parts += [_values(each, place) for each in pieces]
                so_far[name] = Values(np.arange(size)) if scan.part == "output" else joined(parts)
            evaluator.last_row, evaluator.made, evaluator.states = row, dict(so_far), dict(states)
            try:
                block = evaluator.block()
            except ColumnError as error:
                raise error.at(self.rows.place) from None
            start = size - sum(map(len, pieces))
            for each in draining(pieces):
                yield self._spliced(block[start : (start := start + len(each))], each)
            if size == BLOCK_ROWS:
                states, so_far = evaluator.states, {}
                self.rows.forget(row)

    def _pieces(self) -> Iterator[Block]:
        """The input's blocks, cut at the ends of the table's blocks, and at its last row."""
        row = 0
        for block in self.rows.blocks:
            while size := min(len(block), BLOCK_ROWS - row % BLOCK_ROWS, self.stop - row):
                yield block[:size]
                block, row = block[size:], row + size
            if row == self.stop:
                return

    def _spliced(self, block: Block, piece: Block) -> Block:
        places = {name: place for place, name in enumerate(self.given)}
        written = enumerate(self.plan.written.values())
        sources = ((piece, places[x]) if x in places else (block, i) for i, x in written)
        return as_block([_values(*source) for source in sources])
