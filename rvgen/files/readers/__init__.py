"""Matrices, lists and columns from users' files."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "detect.cells": "CODE Cell Form counting form has_mark parse quote value_form",
    "io.chunks": "HEAD_ROWS Chunk Rest count_lines draining encoding_of look_ahead read_lines",
    "io.input_file": "CHUNK_BYTES GZIP MAGIC UNPACKERS InputFile",
    "options": "ANY_MISFIT FORMATS MISSING_LABELS SPACES Need ReadOptions Shape",
    "table": "MAX_CELL_BYTES MOST_PADDING Batch Cells Origin Place Row Table as_bytes as_cell "
    "as_json as_list default_names packed",
}
if TYPE_CHECKING:
    from rvgen.files.readers.detect.cells import *
    from rvgen.files.readers.io.chunks import *
    from rvgen.files.readers.io.input_file import *
    from rvgen.files.readers.options import *
    from rvgen.files.readers.table import *
else:
    __getattr__ = offered(__name__, _NAMES)
