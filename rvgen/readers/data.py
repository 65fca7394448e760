"""Columns of data from files or stdin, a block at a time."""

import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Block, Column, Kind
from rvgen.core.errors import UsageError, unknown
from rvgen.readers.options import ReadOptions


class Data(NamedTuple):
    """Columns and their rows. `named` tells whether the names came from a header."""

    columns: tuple[Column, ...]
    named: bool
    blocks: Iterator[Block]


def is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return cell in ("", "NA")
    return True


def read_rows(path: str) -> list[list[str]]:
    try:
        with open(sys.stdin.fileno() if path == "-" else path, encoding="utf-8-sig") as file:
            lines = file.read().splitlines()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    return [line.split("," if "," in line else None) for line in lines if line.strip()]


def open_data(paths: Sequence[str], options: ReadOptions, select: Sequence[str] = ()) -> Data:
    rows = [row for path in paths or ["-"] for row in read_rows(path)]
    if not rows:
        return Data((Column("x"),), False, iter(()))
    named = any(not is_number(a) and (len(rows) > 1 and is_number(b)) for a, b in zip(rows[0], rows[-1], strict=True))
    names = rows.pop(0) if named else [f"x{i + 1}" for i in range(len(rows[0]))]
    columns, arrays, missing = [], [], {}
    for wanted in select or names:
        if wanted not in names and not (wanted.isdigit() and 0 < int(wanted) <= len(names)):
            raise unknown("column", wanted, names)
        position = names.index(wanted) if wanted in names else int(wanted) - 1
        cells = [row[position] for row in rows]
        mask = np.array([cell in ("", "NA") for cell in cells])
        if mask.any():
            missing[len(arrays)] = mask
        if all(map(is_number, cells)):
            columns.append(Column(names[position]))
            arrays.append(np.array([np.nan if c in ("", "NA") else float(c) for c in cells]))
        else:
            columns.append(Column(names[position], Kind.TEXT))
            arrays.append(np.array([cell.encode() for cell in cells]))
    return Data(tuple(columns), named, iter([Block(arrays, missing)]))
