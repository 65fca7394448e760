"""The limits that are given for each fake value are true."""

import pytest

import rvgen
from rvgen.infer.names import _FAKES, PLACE


@pytest.mark.parametrize("fake", _FAKES.values(), ids=lambda fake: fake.expression)
def test_lengths_and_numbers_of_values(fake):
    columns = {PLACE: "place()", "x": fake.expression}
    if fake.values:
        columns["y"] = f"unique({fake.expression})"
    made = rvgen.table(columns, n=int(min(fake.values or 30_000, 30_000)), seed=1)
    lengths = {len(text) for column in made.values() for text in column}
    assert fake.shortest <= min(lengths) and max(lengths) <= fake.longest
