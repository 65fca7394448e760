"""Columns as reports take them: decimals as floats, and times as local clock times."""

from collections.abc import Container, Sequence

import numpy as np

from rvgen.core.blocks import Array, Block, Column, ColumnType, Kind
from rvgen.core.zones import to_local

_TAKEN_AS = {Kind.DECIMAL: Kind.FLOAT, Kind.JSON: Kind.TEXT}


class Reported:
    """Times at the positions in `zoned` keep their zone, which periods must allow for."""

    def __init__(self, columns: Sequence[Column], zoned: Container[int] = ()) -> None:
        self.columns = list(columns)
        self._changed = {
            position: column.type
            for position, column in enumerate(columns)
            if column.kind in _TAKEN_AS or (column.type.zone and position not in zoned)
        }
        for position, type in self._changed.items():
            name, nullable = columns[position].name, columns[position].nullable
            kind = _TAKEN_AS.get(type.kind, type.kind)
            self.columns[position] = Column(name, kind, nullable=nullable)

    def rows(self, block: Block) -> Block:
        if not self._changed:
            return block
        arrays = block.columns
        for position, type in self._changed.items():
            arrays[position] = _reported(type, arrays[position])
        return Block(arrays, block.missing)


def _reported(type: ColumnType, values: Array) -> Array:
    if type.kind is Kind.DECIMAL:
        return values / 10.0**type.scale
    if type.kind is Kind.JSON:
        from rvgen.files.writers.json_cells import as_texts

        return as_texts(values)
    return np.asarray(to_local(type.zone, values))
