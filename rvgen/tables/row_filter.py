"""`--where` for a command that reads data: only the rows in which an expression holds."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from rvgen.core import Array, Log, Supply, UsageError
from rvgen.files.readers import Batch, Need, ReadOptions, Table
from rvgen.language import DrawMode, Values
from rvgen.tables import WHERE, BlockRows, ColumnError, ColumnText, Definition, Given, Plan
from rvgen.tables.evaluator import Evaluator, States
from rvgen.tables.own_rows import with_input, words_of
from rvgen.variates.engines.native import NativeEngine


def with_filter(need: Need, condition: str, options: ReadOptions) -> Need:
    def kept(table: Table) -> Table:
        return replace(table, batches=_kept(table, condition, options))

    return need._replace(hints=[*need.hints, *dict(words_of([condition]))], where=kept)


def _kept(table: Table, condition: str, options: ReadOptions) -> Iterator[Batch]:
    waiting: deque[Batch] = deque()

    def noted() -> Iterator[Batch]:
        for batch in filter(len, table.batches):
            waiting.append(batch)
            yield batch

    holds = np.empty(0, bool)
    for more in _verdicts(replace(table, batches=noted()), condition, options):
        holds = np.append(holds, more)
        while waiting and (size := len(waiting[0])) <= len(holds):
            batch, rows, holds = waiting.popleft(), np.flatnonzero(holds[:size]), holds[size:]
            if len(rows):
                yield batch.take(rows)


def _verdicts(table: Table, condition: str, options: ReadOptions) -> Iterator[Array]:
    """Nothing is drawn, so the rows need not come in a table's usual blocks."""
    if not (first := next(table.batches, None)):
        return
    words = words_of([condition])
    # As for --column, a name may be typed in any letter case.
    typed = {word.casefold(): word for word in dict(words).keys() - table.names}
    header = table.header and [typed.get(name.casefold(), name) for name in table.header]
    table = replace(table, header=header, batches=chain([first], table.batches))
    definition = Definition({WHERE: ColumnText(condition)}, input=table)
    definition, rows = with_input(definition, words, options._replace(one_unit=True), None)
    plan = Plan(definition, DrawMode(Supply.NATIVE), options)
    if plan.is_random:
        raise UsageError(f"{WHERE} cannot draw here; for some of the lines, use rvgen pick")
    names = [name for name, scan in plan.scans.items() if isinstance(scan, Given)]
    states: States = {}
    streams, before = NativeEngine().open(0, Log()), 0
    for block in filter(len, rows.blocks):
        evaluator = Evaluator(plan, streams, BlockRows((0,), len(block), before))
        evaluator.states, before = states, before + len(block)
        for place, name in enumerate(names):
            evaluator.made[name] = Values(block.columns[place], block.missing.get(place))
        try:
            verdicts = evaluator.column(plan.written[WHERE])
        except ColumnError as error:
            raise error.at(rows.place) from None
        rows.forget(before)
        yield verdicts.data & ~verdicts.empty
