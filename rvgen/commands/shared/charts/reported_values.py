"""Columns as reports take them: decimals as floats, and times as local clock times."""

from collections.abc import Container, Sequence

from rvgen.core.blocks import Block, Column, Kind
from rvgen.core.zones import to_local


class Reported:
    """Times at the positions in `zoned` keep their zone, which periods must allow for."""

    def __init__(self, columns: Sequence[Column], zoned: Container[int] = ()) -> None:
        self.columns = list(columns)
        self._changed = {
            position: column.type
            for position, column in enumerate(columns)
            if column.kind is Kind.DECIMAL or (column.type.zone and position not in zoned)
        }
        for position, type in self._changed.items():
            kind = type.kind if type.zone else Kind.FLOAT
            self.columns[position] = Column(columns[position].name, kind)

    def rows(self, block: Block) -> Block:
        if not self._changed:
            return block
        arrays = block.columns
        for position, type in self._changed.items():
            values = arrays[position]
            arrays[position] = (
                to_local(type.zone, values) if type.zone else values / 10.0**type.scale
            )
        return Block(arrays, block.missing)
