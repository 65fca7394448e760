import numpy as np
import pytest

from rvgen.core.blocks import Kind
from rvgen.files.readers.data_files import open_data
from rvgen.files.readers.options import Need, ReadOptions


class Files:
    """Writes a file, reads it with a reader, and keeps the warnings."""

    def __init__(self):
        self.warnings = []

    def write(self, content, name="f"):
        with open(name, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
        return name

    def options(self, **options):
        return ReadOptions(warn=self.warnings.append, **options)

    def read(self, reader, content, *more, **options):
        return reader(self.write(content), self.options(**options), *more)

    def columns(self, content, select=(), **options):
        need = Need(select=select, apart=True)
        return self.gather(open_data([self.write(content)], self.options(**options), need))

    def open(self, *paths, **options):
        return open_data(paths, self.options(**options), Need())

    @staticmethod
    def gather(data):
        """Each column as a list by its name, with None for a missing value."""
        found = {column.name: [] for column in data.columns}
        for block in data.blocks:
            for position, (column, values) in enumerate(
                zip(data.columns, block.columns, strict=True)
            ):
                values = np.char.decode(values) if column.kind is Kind.TEXT else values
                if unit := {Kind.DATE: "M8[D]", Kind.TIMESTAMP: "M8[us]"}.get(column.kind):
                    values = values.view(unit)
                absent = block.missing.get(position, np.zeros(len(values), bool))
                found[column.name] += np.where(absent, None, values.astype(object)).tolist()
        return found


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Files()
