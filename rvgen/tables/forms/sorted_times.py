"""`date` and `timestamp`, which `sorted=true` puts in rising order."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, ColumnType, Kind, Streams, Supply, UsageError
from rvgen.language import Call, Constant, DrawMode, Frame, SourceSpan, Term, Values, switch
from rvgen.language.forms import times
from rvgen.tables import BlockRows, BuiltColumns, ColumnBuilder, TableScan
from rvgen.variates.engines.native import BELOW_ONE, LEAST_UNIFORM, NativeStreams
from rvgen.variates.methods.sampler import Dealt

# Begins the keys of the streams that halve a group, to keep them apart from those of the blocks.
HALVING = 0xD51604
_State = tuple[Streams, int]


def moment(call: Call, column: ColumnBuilder, sorted: Term | None = None, **given: Any) -> Term:
    term = times.moment(call, **given)
    if not switch("sorted", sorted):
        return term
    if "end" not in given:
        raise call.place.error("sorted needs a range to draw from: give a start and an end")
    for each in (x for x in (given["start"], given["end"]) if not _is_steady(x, column.table)):
        rule = "the ends of a sorted range must be fixed, or come from the row's parent"
        cure = "For times that rise from any start, use start + seconds(cumsum(x))"
        raise each.place.error(f"{rule}. {cure}")
    if column.table.input_names and not column.table.name:
        raise call.place.error("sorted needs the number of rows, and an input leaves it open")
    return _AtLevel(term, column.scan(call.place, "sorted", SortedUniforms(call.place)))


def _is_steady(term: Term, table: BuiltColumns) -> bool:
    """Whether it is the same for all the rows of one parent."""
    own = [name for name in term.inputs if name.part != "parent"]
    steady = (name not in table.scans and _is_steady(table.terms[name], table) for name in own)
    return not term.random and all(steady)


class _AtLevel(Term):
    """What a term that rises with its one uniform gives for the uniform `level`."""

    def __init__(self, term: Term, level: Term) -> None:
        super().__init__(term.place, term.type, level)
        self.term, self.nullable, self.inputs = term, term.nullable, self.inputs | term.inputs

    def evaluate(self, frame: Frame) -> Values:
        u = self.children[0].evaluate(frame).data[:, np.newaxis]
        source, way = Dealt(u, Supply.POINTS, frame.source.log), DrawMode(Supply.POINTS)
        return self.term.evaluate(frame._replace(source=source, way=way, cut=None))


class SortedUniforms(TableScan):
    """Independent uniforms, sorted within each parent, or else through the table.

    Where a group runs past an edge of the block, its value there is worked out alone, so that both
    blocks find the same. Given those values, the rest are sorted uniforms between them.
    """

    keyed = True

    def __init__(self, place: SourceSpan) -> None:
        super().__init__(Constant(place, False), ColumnType(Kind.FLOAT))

    def start(self, streams: Streams, last_row: int, key: Callable[[], int]) -> _State:
        return NativeStreams("pcg64dxsm", key(), streams.log), last_row

    def apply(self, values: Values, rows: BlockRows, state: _State) -> tuple[Values, _State]:
        (streams, count), family = state, rows.family
        if not family and count == INT64_MAX:
            raise UsageError("sorted needs the number of rows: give a finite -n, and no --where")
        u = streams.source(0, rows.key).uniform(rows.size)
        # The rows after a table's last are never written, and stay plain uniforms.
        groups = family.parents if family else np.zeros(min(rows.size, max(count - rows.before, 0)))
        if family:
            u = u[np.lexsort((u, groups))]
        else:
            u[: len(groups)].sort()
        for group in {*groups[:1], *groups[-1:]}:
            first, stop = (int(np.searchsorted(groups, group, side)) for side in ("left", "right"))
            done = int(family.positions[first]) - 1 if family else rows.before
            size = int(family.counts[group]) if family else count
            ranked = partial(_ranked, streams, rows.before + first - done, size)
            low, high, own = ranked(done), 1.0, u[first:stop]
            if done + len(own) < size:
                high = ranked(done + len(own))
                own /= own[-1]  # below their greatest, the others are still sorted uniforms
            own[:] = np.minimum(low + (high - low) * own, high)
        return Values(np.clip(u[: len(values.data)], LEAST_UNIFORM, BELOW_ONE)), state


def _ranked(streams: Streams, group: int, size: int, rank: int) -> float:
    """The uniform of this rank among `size`, found by halving: each median is a beta variate."""
    below, above, low, high = 0, size + 1, 0.0, 1.0
    while below < rank:
        middle = (below + above) // 2
        generator = streams.source(middle, (HALVING, *divmod(group, 2**32))).generator
        left, right = generator.standard_gamma(np.array([middle - below, above - middle], float))
        value = min(low + (high - low) * left / (left + right), high)
        if middle <= rank:
            below, low = middle, value
        else:
            above, high = middle, value
    return low
