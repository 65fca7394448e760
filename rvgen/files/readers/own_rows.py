"""The user's own rows, for a table to start from: each column as it was read, typed, or both."""

from collections import Counter, deque
from collections.abc import Collection
from dataclasses import replace
from enum import Enum
from itertools import chain

import numpy as np
import orjson

from rvgen.core import Block, Column, ColumnType, Kind, UsageError
from rvgen.core.digest import digest_of
from rvgen.files.readers import Batch, Cells, InputFile, Need, ReadOptions, Table, as_json
from rvgen.files.readers.column_reader import AHEAD_CELLS, ColumnReader
from rvgen.files.readers.column_types import Field
from rvgen.files.readers.data_files import said_types
from rvgen.files.readers.exact import Part, converted, exact_type
from rvgen.files.readers.formats.open_file import open_table
from rvgen.files.readers.io.chunks import draining, look_ahead

ROW_NAME = "row_name"  # for a first column that has no name of its own
LONGEST_KEY = 256  # a longer one counts by its digest; seeded values rest on this
LONGEST_TEXT = 10_000


class Use(Enum):
    """What a column is read for."""

    VALUE = "value"  # an expression
    TEXT = "text"  # its cells as they stand, for CSV
    KEY = "key"  # the same, less those that --missing names
    JSON = "json"  # as a value, but with dates as they stand
    TYPED = "typed"  # an output that has types


class OwnRows:
    """Once `choose` has said what to read, `blocks` gives those `columns`, once."""

    def __init__(self, source: str | Table, options: ReadOptions, hints: Collection[str]) -> None:
        self.options, self.file = options.checked(), None
        if isinstance(source, str):
            self.file = InputFile(source)
            source = open_table(self.file, self.options, Need(hints=list(hints), as_read=True))
        if (first := source.row_names) is not None:
            positions, header = range(first, source.positions.stop), [ROW_NAME, *source.names]
            source = replace(source, positions=positions, header=header, row_names=None)
        self.table, self.name, self.names = source, source.origin.name, source.names
        if not self.names:
            raise UsageError(f"{self.name} is empty, so there are no columns to start from")
        for twice in (x for x, count in Counter(self.names).items() if count > 1):
            raise UsageError(f"{self.name} has several columns named {twice!r}; rename one")
        # The latest batches' lines, each with the number of rows before it.
        self._lines: deque[tuple[int, Batch]] = deque()
        self._read = self._given = 0

    @property
    def is_waiting(self) -> bool:
        """Whether the next rows have yet to be written to the pipe."""
        return bool(self.file and self.file.paused and self._read == self._given)

    def place(self, row: int, position: int | None = None) -> str:
        """Where a row is, counted from 0."""
        before, batch = next(each for each in reversed(self._lines) if each[0] <= row)
        return batch.origin.place(batch.lines[row - before], position)

    def forget(self, row: int) -> None:
        """No place before this row will be asked for."""
        while len(self._lines) > 1 and self._lines[1][0] <= row:
            self._lines.popleft()

    def choose(self, wanted: list[tuple[str, Use]]) -> None:
        table, said = self.table, said_types(self.table, self.options)

        def is_enough(held: list[Batch]) -> bool:
            paused = self.file is not None and self.file.paused
            return paused or self.options.live or (self._read * len(self.names) >= AHEAD_CELLS)

        first, rest = look_ahead(map(self._noted, table.batches), is_enough)
        ahead, live = self._read, bool(rest and self.file and self.file.paused)
        table.batches, self.uses = chain(draining(first), rest or ()), [use for _, use in wanted]
        options = self.options._replace(live=live or self.options.live)
        self.fields = [self._field(self.names.index(x), use, options, said) for x, use in wanted]
        reader = ColumnReader(self.fields, Need(as_read=True))
        parts = (self._parts(block) for _, block in reader.blocks)
        held, others = look_ahead(parts, lambda held: sum(len(x[0][0]) for x in held) >= ahead)
        self.columns = []
        for i, (column, field) in enumerate(zip(reader.columns, self.fields, strict=True)):
            type = column.type if field.said else exact_type(column, [x[i] for x in held])
            type = ColumnType(Kind.JSON) if field.position < 0 else type
            self.columns.append(Column(column.name, type, nullable=True))
        self.blocks = map(self._block, chain(draining(held), others or ()))

    def _field(self, index: int, use: Use, options: ReadOptions, said: dict[int, str]) -> Field:
        position, type = self.table.positions[index], said.get(index)
        whole = use is Use.JSON and position in self.table.whole and not type
        if given := self.table.columns.get(position):
            is_text = given.type == ColumnType(Kind.TEXT) and use is not Use.VALUE and not type
        else:
            is_text = use in (Use.TEXT, Use.KEY)
        options = options._replace(dates=use is not Use.JSON)
        field = Field(self.table, options, index, "label" if is_text or whole else type)
        field.asked, field.position = use is Use.VALUE, ~position if whole else position
        return field

    def _noted(self, batch: Batch) -> Batch:
        """At the position ~j, it has the values of column j as JSON."""

        def column(j: int) -> Cells:
            return batch.column(j) if j >= 0 else list(map(_json, batch.values(~j)))

        self._lines.append((self._read, Batch(batch.origin, batch.lines, lambda j: [])))
        self._read += len(batch)
        return replace(batch, column=column, nulls=lambda j: batch.nulls(max(j, ~j)))

    def _parts(self, block: Block) -> list[Part]:
        parts = []
        for place, cells in enumerate(block.columns):
            empty = block.missing.get(place, np.zeros(len(cells), bool))
            use, field = self.uses[place], self.fields[place]
            if use in (Use.TEXT, Use.KEY) and not field.given and empty.any():  # NA stays NA
                marks = map(str.encode, self.options.missing if use is Use.KEY else ())
                empty = empty & np.isin(cells, [b"", *marks])
            parts.append((cells, empty))
        return parts

    def _block(self, parts: list[Part]) -> Block:
        arrays = []
        for place, (column, field) in enumerate(zip(self.columns, self.fields, strict=True)):
            use, (cells, odd) = self.uses[place], converted(column.type, *parts[place])
            # In a table's block, each text takes the room of the longest.
            if use is Use.KEY and cells.itemsize > LONGEST_KEY:
                cells = np.array(list(map(_short_key, cells.tolist())))
            wide = use is Use.VALUE and cells.itemsize > LONGEST_TEXT
            if wide and (sizes := np.strings.str_len(cells)).max() > LONGEST_TEXT:
                cell = self.place(self._given + int(sizes.argmax()), field.position)
                raise UsageError(f"{cell}: an expression takes {LONGEST_TEXT:,} bytes of text")
            if odd.any():
                cure = field.flag("label" if column.kind is Kind.BOOL else "number")
                raise UsageError(
                    f"{self.place(self._given + int(odd.argmax()), field.position)}: the first "
                    f"cells of {column.name} are {column.kind.value}s, and this is not. Give {cure}"
                )
            arrays.append(cells)
        self._given += len(arrays[0])
        return Block(arrays, {i: empty for i, (_, empty) in enumerate(parts) if empty.any()})


def _short_key(key: bytes) -> bytes:
    return key if len(key) <= LONGEST_KEY else digest_of(key, 16).hex().encode()


def _json(value: object) -> str:
    try:
        return orjson.dumps(value, str).decode()
    except TypeError:  # an integer beyond 64 bits
        return as_json(value)
