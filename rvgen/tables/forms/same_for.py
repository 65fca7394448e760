"""`same_for`: one draw for each key, in any row, table or run with the seed."""

from collections.abc import Callable

import numpy as np

from rvgen.core import ColumnType, Kind, Streams, UsageError
from rvgen.core.digest import digest_of
from rvgen.language import Call, ColumnRef, Constant, SourceSpan, Term, Values
from rvgen.language.forms.formatting import text
from rvgen.language.terms.keyed import SameFor
from rvgen.language.terms.text import as_text, quoted
from rvgen.tables import BlockRows, ColumnBuilder, TableScan


def same_for(
    call: Call, column: ColumnBuilder, key: Term, x: Term, name: Term | None = None
) -> Term:
    if any(step.part.startswith(("unique ", "ref ", "sorted ")) for step in x.inputs):
        raise x.place.error("unique, sorted and ref of a table go by the row, and not by a key")
    if not x.random:
        cure = f"Write the distribution itself here, as in same_for({key.place.text}, normal())"
        raise x.place.error(f"{x.place.text} has no draw of its own. {cure}")
    # Two effects in one column must not be equal where their keys happen to be.
    earlier = column.scans["same_for"]
    own = f"{column.column.column}\0{earlier}" if earlier else column.column.column
    # A cell of the input counts as it stands in the file, unless a column has replaced it.
    if isinstance(key, ColumnRef) and (step := key.name._replace(part="key")) in column.table.scans:
        replaced = not key.name.part and column.table.texts[key.name.column].expression
        key = key if replaced else column.table.reference(step)
    secret = Secret(call.place, quoted(name, "the name") if name else own)
    column.scans["same_for"] += not name
    term = SameFor(call.place, x, as_text(text(call, key)), column.scan(call.place, "hash", secret))
    term.nullable |= key.kind is Kind.TEXT or "" in key.labels  # blank text is an empty key too
    return term


class Secret(TableScan):
    """16 bytes that follow from the seed and a name alone. Seeded values rest on them."""

    keyed = True

    def __init__(self, place: SourceSpan, name: str) -> None:
        super().__init__(Constant(place, False), ColumnType(Kind.TEXT))
        self.name = name

    def start(self, streams: Streams, last_row: int, key: Callable[[], int]) -> bytes:
        if streams.seed is None:
            problem = "this engine gives them strictly in order; leave out --engine"
            raise UsageError(f"same_for takes its uniforms from each key, and {problem}")
        return digest_of(f"same_for\0{streams.seed}\0{self.name}".encode(), 16)

    def apply(self, values: Values, rows: BlockRows, state: bytes) -> tuple[Values, None]:
        return Values(np.broadcast_to(np.frombuffer(state, "S16"), len(values.data))), None
