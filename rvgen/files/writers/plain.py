"""Cells as they are, with spaces between."""

from rvgen.core.blocks import Array
from rvgen.core.byte_slots import Cells
from rvgen.files.writers.delimited import DelimitedWriter
from rvgen.files.writers.formats import Setup


class PlainWriter(DelimitedWriter):
    delimiter, escaped = " ", b""

    def __init__(self, setup: Setup) -> None:
        form = setup.form._replace(header=bool(setup.form.header), verbatim=True)
        super().__init__(setup._replace(form=form))

    def _quoted(self, text: str, force: bool) -> bytes:
        return text.encode()

    def quoted(self, texts: Array, cells: Cells) -> Cells:
        return cells
