import numpy as np
import pytest

from rvgen.core.blocks import Kind
from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.language.terms.base import ColumnId, DrawMode
from rvgen.tables.columns import BuiltColumns
from rvgen.tables.definition import ColumnText, Definition
from rvgen.tables.evaluator import Evaluator
from rvgen.tables.lag_types import LagTypes
from rvgen.tables.plan import Plan
from rvgen.tables.scans import BlockRows
from rvgen.variates.engines.native import NativeEngine

TEXTS = {"id": "row()", "a": "normal()", "b": "uniform()", "c": "2 * a", "sum": "cumsum(id)"}
TABLE = Definition({name: ColumnText(text) for name, text in TEXTS.items()}, {("a", "b"): 0.5})


def evaluator(key=(0,), size=5, before=0, table=""):
    plan = Plan(
        TABLE,
        DrawMode(Supply.NATIVE),
        built=BuiltColumns(TABLE, table, LagTypes(Kind.FLOAT)).build(None),
    )
    return Evaluator(plan, NativeEngine().open(1, Log()), BlockRows(key, size, before))


def test_a_column_is_made_from_only_what_it_needs():
    alone = evaluator()
    assert np.array_equal(alone.column(ColumnId("", "c")).data, evaluator().block().columns[3])
    assert {name.column for name in alone.made if not name.part} == {"a", "c"}


def test_the_table_and_the_key_choose_the_draws_and_the_position_does_not():
    blocks = [evaluator(), evaluator((1,)), evaluator((0, 0)), evaluator(table="orders")]
    firsts = [each.block().columns[1][0] for each in blocks]
    assert len(set(firsts)) == 4
    assert evaluator(before=99).block().columns[1][0] == firsts[0]


@pytest.mark.parametrize("sizes", [(3, 0, 4), (0, 7)])
def test_scans_run_on_through_blocks_of_any_size(sizes):
    states, sums = {}, []
    for index, size in enumerate(sizes):
        block = evaluator((index,), size, len(sums))
        block.states = states
        sums += block.block().columns[4].tolist()
    assert sums == [1, 3, 6, 10, 15, 21, 28]
