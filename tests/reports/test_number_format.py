import pytest

from rvgen.reports.number_format import share_of


@pytest.mark.parametrize(
    ("percentile", "share"),
    [(99.9, 0.999), (50, 0.5), (0.0, 0.0), (100.0, 1.0), (1e-05, 1e-07), (99.999, 0.99999)],
)
def test_a_percentile_becomes_the_share_with_the_same_digits(percentile, share):
    assert share_of(percentile) == share
