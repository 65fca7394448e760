"""Columns of data from files or stdin, a block at a time."""

import os
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import numpy as np

from rvgen.core import Block, Column, Kind, UsageError, unknown
from rvgen.core.inputs import source_name, unreadable
from rvgen.files.readers import Batch, Cells, InputFile, Need, ReadOptions, Table
from rvgen.files.readers.column_reader import ColumnReader
from rvgen.files.readers.column_types import Field
from rvgen.files.readers.detect.cells import Cell, Form, form, has_mark
from rvgen.files.readers.formats.log_lines import Extractor
from rvgen.files.readers.formats.open_file import open_table

FILE = "file"
Paths = Sequence[str | InputFile]


class Data(NamedTuple):
    """Columns and their rows. `named` tells whether the names came from the file."""

    columns: tuple[Column, ...]
    named: bool
    blocks: Iterator[Block]
    ended: Collection[int] = ()  # the places of the columns that a late cell has made useless
    extractor: Extractor | None = None  # which counts the lines that --extract does not match
    paths: Sequence[tuple[str, ...]] = ()  # those of `Table`, if no columns are picked


def open_data(paths: Paths, options: ReadOptions, need: Need, extract: str | None = None) -> Data:
    """The rows of these files, one after another; no path, or `-`, is stdin.

    Whole numbers in text are floats, unless too large. Empty input has one column and no rows.
    `extract` is a pattern that cuts the cells out of each line. To group by FILE adds a last column
    that names the file of each row, unless there is one file and it has such a column.
    """
    options, paths = options.checked(), paths or ["-"]
    for path in (path for path in paths if isinstance(path, str) and path != "-"):
        try:
            os.stat(path)
        except OSError as error:
            raise unreadable(path, error) from None
    extractor = None if extract is None else Extractor(extract)
    plain = need._replace(hints=[*need.hints, *(x.rpartition("=")[0] for x in options.type)])
    if need.group == FILE:
        plain = plain._replace(select=need.select[:-1], group=None)
    tables = _tables(paths, options, plain, extractor)
    if (first := next(tables, None)) is None:
        return Data((Column("x"),), False, iter(()))
    first.batches = chain(first.batches, _later_batches(first, tables, plain))
    files = [path.name if isinstance(path, InputFile) else source_name(path) for path in paths]
    if need.group != FILE or (len(paths) == 1 and FILE in map(str.casefold, first.names)):
        plain, files = need, []
    return typed_data(first, options, plain, files)._replace(extractor=extractor)


def _tables(
    paths: Paths, options: ReadOptions, need: Need, extractor: Extractor | None
) -> Iterator[Table]:
    """Those that are not empty. A file that follows one with a header is likely to repeat it."""
    for path in paths:
        if (table := open_table(path, options, need, extractor)).positions:
            need = need._replace(hints=[*need.hints, *(table.header or ())][:1000])
            yield need.where(table)
        else:
            next(table.batches, None)  # lets a Ctrl-C that was put off through


def _later_batches(first: Table, others: Iterator[Table], need: Need) -> Iterator[Batch]:
    """With their columns where the first table has them, and with its decimal mark."""
    ours, earlier = _chosen(first, need.select), first.names
    for table in others:
        theirs, names = _chosen(table, need.select), table.names
        named = table.header and first.header
        if not need.select and names != earlier and (named or len(names) != len(earlier)):
            if sorted(names) != sorted(set(earlier)):
                own = f"{table.origin.name} has the columns {', '.join(names)}"
                before = f"the file before it has {', '.join(earlier)}"
                raise UsageError(f"{own}, but {before}. Pick the same ones with --column")
            theirs = list(map(names.index, earlier))
        moves = {first.positions[i]: table.positions[j] for i, j in zip(ours, theirs, strict=True)}
        swaps = {table.mark, first.mark} == {".", ","}
        alike = list(moves) == list(moves.values()) and not swaps
        yield from table.batches if alike else (_moved(x, moves, swaps) for x in table.batches)


def _moved(batch: Batch, moves: dict[int, int], swaps: bool) -> Batch:
    def swapped(cell: Cell) -> Cell:
        marked = has_mark(cell) and form(cell) is Form.NUMBER
        return str(cell).translate(str.maketrans(".,", ",.")) if marked else cell

    def column(j: int) -> Cells:
        return list(map(swapped, batch.cells(moves[j]))) if swaps else batch.column(moves[j])

    return Batch(batch.origin, batch.lines, column, lambda j: batch.nulls(moves[j]))


def typed_data(table: Table, options: ReadOptions, need: Need, files: Sequence[str] = ()) -> Data:
    """The columns that are needed, and one that names each row's file if the `files` are given."""
    said = said_types(table, options)
    fields = [Field(table, options, i, said.get(i)) for i in _chosen(table, need.select)]
    shown, by_position = list(fields), {each.position: each for each in fields}
    for name in filter(None, (need.weight, need.group)):
        with suppress(UsageError, KeyError, ValueError):  # the command says what is wrong with it
            for index in _chosen(table, [name]):
                shown.remove(each := by_position[table.positions[index]])
                each.asked, each.grouping = name == need.weight, name == need.group
    for each in shown:
        each.asked = not need.whole and (bool(need.select) or len(shown) == 1)
    reader = ColumnReader(fields, need)
    columns, blocks = reader.columns, (block for _, block in reader.blocks)
    if files:
        columns += (Column(FILE, Kind.LABEL, tuple(files)),)
        places = ((np.full(len(block), files.index(name)), block) for name, block in reader.blocks)
        blocks = (Block([*block.columns, file], block.missing) for file, block in places)
    return Data(columns, table.header is not None, blocks, reader.ended, paths=table.paths)


def said_types(table: Table, options: ReadOptions) -> dict[int, str]:
    """What --type says, by the index of the column."""
    types = (text.rpartition("=") for text in options.type)
    return {index: type for key, _, type in types for index in _chosen(table, [key], "--type")}


def _chosen(table: Table, select: Sequence[str], flag: str = "--column") -> list[int]:
    file, names, named = table.origin.name, table.names, table.header is not None
    found = [index for key in select for index in find_columns(file, names, named, key, flag)]
    return found or list(range(len(names)))


def find_columns(
    file: str, names: list[str], named: bool, wanted: str, flag: str = "--column"
) -> list[int]:
    """The index of the column that `wanted` means, or of each in a list with commas."""
    text = unicodedata.normalize("NFC", wanted.strip())
    found = [index for index, name in enumerate(names) if name == text]
    found = found or [i for i, name in enumerate(names) if name.casefold() == text.casefold()]
    if len(found) > 1:
        numbers = " or ".join(str(index + 1) for index in found)
        raise UsageError(f"{file} has several columns named {wanted!r}: give {flag} {numbers}")
    if found:
        return found
    if text.removeprefix("-").isdecimal():
        if len(text) > 9 or not 1 <= abs(number := int(text)) <= len(names):
            hint = "" if named else ". For a value in the lines of a log, give --extract REGEX"
            raise UsageError(f"{flag} {wanted}: {file} has columns 1 to {len(names)}{hint}")
        return [number - 1 if number > 0 else len(names) + number]
    if "," in text:
        return [i for part in text.split(",") for i in find_columns(file, names, named, part, flag)]
    hint = "" if named else f"It has no header: give a number from 1 to {len(names)}."
    raise unknown(f"column of {file}", wanted, names, hint)
