"""Columns that are cut out in bulk hold what a loop over the lines would give."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rvgen.files.readers.formats.json_text import _has_long_integer
from rvgen.files.readers.formats.log_lines import Extractor
from rvgen.files.readers.formats.open_file import open_table
from rvgen.files.readers.io.chunks import Chunk
from rvgen.files.readers.options import Need
from rvgen.files.readers.table import as_cell, as_list, packed


@given(st.lists(st.text("a1 \0\n\xa0é") | st.just("long" * 300), min_size=1))
def test_packed_texts_are_the_stripped_texts(texts):
    assert as_list(packed(texts)) == [text.strip() for text in texts]


def test_one_long_text_does_not_pad_the_others():
    assert packed(["ab", "", "c"]).dtype == "S2"
    assert isinstance(packed(["a"] * 100 + ["b" * 900]), list)


@given(st.lists(st.sampled_from([b"1234567890", b"123456789", b"0", b"-", b".", b"/", b":"])))
def test_long_integers_are_found(pieces):
    data = b"".join(pieces)
    assert _has_long_integer(data) == bool(re.search(rb"(?<![-.\d])[-\d]{20}", data))


@pytest.mark.parametrize(
    "values",
    [
        [1, 2.5, None, 10**25],
        [" a ", None, "", "é\n"],
        ["a\0", "b"],
        [None, None],
        [True, None, 1, " 1"],
        [[1], None, {"a": 1}, "b"],
    ],
)
def test_a_json_column_of_any_kinds(files, values):
    text = "".join(json.dumps({"k": 1, "v": value}) + "\n" for value in values) + '{"k": 2}'
    batches = files.read(open_table, text, Need()).batches
    assert [cell for batch in batches for cell in batch.cells(1)] == [*map(as_cell, values), ""]


def test_extracted_cells_keep_their_lines():
    extractor = Extractor(r"t=([^;]*)(;x)?")
    chunks = [Chunk(1, b"t= 1 ;x\nnone\n\x1b[1mt=2\x1b[0m\n"), Chunk(4, b"\n"), Chunk(5, b"t=\n")]
    batches = extractor.table("log", chunks).batches
    rows = [(row.line, *row.cells) for batch in batches for row in batch.as_rows(2)]
    assert rows == [(1, "1", ";x"), (3, "2", ""), (5, "", "")]
    assert (extractor.unmatched, extractor.example) == (2, "none")
