"""A model's columns as reports take them: decimals as floats, and times as local clock times."""

from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Kind
from rvgen.core.zones import to_local

_TAKEN_AS = {Kind.DECIMAL: Kind.FLOAT, Kind.JSON: Kind.TEXT}


def reported_column(column: Column) -> Column:
    if column.kind in _TAKEN_AS:
        return Column(column.name, _TAKEN_AS[column.kind], nullable=column.nullable)
    return column


def reported_block(columns: Sequence[Column], block: Block) -> Block:
    if not any(column.kind in _TAKEN_AS or column.type.zone for column in columns):
        return block
    return Block(list(map(_reported, columns, block.columns)), block.missing)


def _reported(column: Column, values: Array) -> Array:
    if column.kind is Kind.DECIMAL:
        return np.asarray(values / 10.0**column.type.scale)
    if column.kind is Kind.JSON:
        from rvgen.files.writers.json_cells import as_texts

        return as_texts(values)
    return np.asarray(to_local(column.type.zone, values))
