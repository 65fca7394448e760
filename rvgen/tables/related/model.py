"""One of several related tables, as a model."""

from rvgen.core import INT64_MAX, Block, IndependentModel, Streams
from rvgen.tables.model import BLOCK_ROWS, TableModel
from rvgen.tables.related.dataset import Dataset
from rvgen.tables.related.keys import check_rows, describe


class RelatedTable(TableModel, IndependentModel):
    """The seed of its dataset has decided its length."""

    block_rows = BLOCK_ROWS
    finite = seed_bound = True

    def __init__(self, dataset: Dataset, name: str, warnings: tuple[str, ...] = ()) -> None:
        self.dataset, self.table = dataset, describe(dataset.plans, name)
        super().__init__(dataset.plans.of[name], dataset.rows(name), warnings)
        check_rows(dataset, name)
        self.length, self.columns = dataset.rows(name), tuple(self.table.columns)
        self.key, self.unique = self.table.key, self.table.unique

    def block_at(self, row: int) -> int:
        return self.dataset.block_at(self.table.name, row)

    def first_row(self, index: int) -> int:
        return self.dataset.first_row(self.table.name, index)

    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        block = self.dataset.block(self.table.name, index, streams).block()
        gaps = {i: mask for i, mask in block.missing.items() if self.columns[i].nullable}
        return Block(block.columns, gaps)
