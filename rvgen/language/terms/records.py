"""Records: a term picks a row of some source of columns, and `name.field` reads that row."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Column, ColumnType, Kind
from rvgen.language import Computed, Frame, SourceSpan, Strict, Term, Values
from rvgen.language.terms.unique_values import Counted, Distinct
from rvgen.variates.methods.guide import GuideTable


class Records(ABC):
    """Rows with named columns. Two sources with one `name` hold the same rows."""

    name: str
    columns: Mapping[str, Column]
    # Of a term's values: row numbers, unless the values hold the fields themselves.
    dtype: np.dtype[Any] = np.dtype(np.int64)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Records) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def column(self, place: SourceSpan, field: str) -> Column:
        """The column of this name, or the only one that differs from it just in case."""
        alike = [name for name in self.columns if name.casefold() == field.casefold()]
        field = alike[0] if len(alike) == 1 else field
        if field not in self.columns:
            raise place.unknown(f"field of {self.name}", field, self.columns)
        return self.columns[field]

    @abstractmethod
    def read(self, field: str, rows: Array) -> Values:
        """A column's values at these row numbers, which count from 0."""


class HeldRecords(Records):
    """Rows that are all in memory."""

    def __init__(self, name: str, fields: Sequence[tuple[Column, Values]]) -> None:
        self.columns = {column.name: column for column, _ in fields}
        self.values = {column.name: values for column, values in fields}
        self.name, self.count = name, len(fields[0][1].data)

    def read(self, field: str, rows: Array) -> Values:
        data, missing = self.values[field]
        return Values(data.take(rows), None if missing is None else missing.take(rows))


def checked_weights(place: SourceSpan, values: Values, what: str) -> Array:
    weights = np.where(values.empty, np.nan, values.data)
    if not (good := np.isfinite(weights) & (weights >= 0)).all():
        row = int(good.argmin())
        found = "is empty" if np.isnan(weights[row]) else f"has {values.data[row]}"
        raise place.error(f"{what} must be finite and at least 0, but row {row + 1:,} {found}")
    if not weights.any():
        raise place.error(f"{what} are all 0")
    return weights


class RandomRecord(Term, Distinct):
    """A row of `records`: each as likely as any other, or in proportion to its weight."""

    uniforms, by_row = 1, True

    def __init__(self, place: SourceSpan, records: HeldRecords, weights: Array | None) -> None:
        super().__init__(place, ColumnType(Kind.RECORD, records=records))
        self.records, self.weights = records, weights
        self.guide = None if weights is None else GuideTable(weights)

    def evaluate(self, frame: Frame) -> Values:
        u, count = frame.uniform(), self.records.count
        if self.guide:
            return Values(self.guide(u))
        return Values(np.minimum((u * count).astype(np.int64), count - 1))

    def counted(self) -> Counted:
        at = partial(Computed, self.place, self.type)
        if self.weights is None:
            return Counted(self.records.count, partial(at, np.positive))
        rows = np.flatnonzero(self.weights)
        return Counted(len(rows), partial(at, partial(np.take, rows)), self.weights[rows])


class RecordField(Strict):
    """A column of the row that `record` picked."""

    def __init__(self, place: SourceSpan, record: Term, field: str) -> None:
        if record.kind is not Kind.RECORD:
            raise place.error(
                f"only place(), ref() and vectors have fields, and this is {record.noun}"
            )
        self.records: Records = record.type.records
        column = self.records.column(place, field)
        super().__init__(place, column.type, record)
        self.field, self.nullable = column.name, record.nullable or column.nullable

    def compute(self, frame: Frame, *values: Any) -> Values:
        return self.records.read(self.field, values[0])
