"""The arrays, series and frames of other libraries mean what they mean there."""

from datetime import date

import numpy as np
import pytest

import rvgen

pd, pl, pa = map(pytest.importorskip, ("pandas", "polars", "pyarrow"))


def test_counts_keep_their_values():
    counts = pd.Series([0] * 90 + [1] * 9 + [2]).value_counts()
    assert set(rvgen.sample("categorical", 5000, weights=counts, seed=1)) == {0, 1, 2}
    assert set(rvgen.sample("categorical", 99, weights=pd.Series([1, 1]), seed=1)) == {1, 2}


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
def test_two_series_pair_up_by_their_index(order):
    frame = pd.DataFrame({"name": [*"abc"], "w": [0, 1, 0]}, index=[7, 3, 5])
    drawn = rvgen.sample("categorical", values=frame["name"], weights=frame["w"].iloc[order])
    assert set(drawn) == {"b"}


@pytest.mark.parametrize("unit", ["ns", "D"])
@pytest.mark.parametrize("law", [("categorical", "values"), ("empirical", "data")])
def test_times_stay_times(law, unit):
    times = np.array(["2024-01-01", "2024-03-05"], f"M8[{unit}]")
    drawn = rvgen.sample(law[0], 50, seed=1, **{law[1]: times})
    assert drawn.dtype.kind == "M" and (np.unique(drawn) == times).all()


def test_counts_of_days_give_days():
    counts = pd.Series(pd.to_datetime(["2024-01-01"] * 3)).value_counts()
    assert rvgen.sample("categorical", 1, weights=counts).astype("M8[D]")[0] == date(2024, 1, 1)


def test_gaps_in_every_container():
    words = ["a", None, None, "b"]
    for data in (
        pa.chunked_array([pa.array(words).dictionary_encode()]),
        {"x": pa.array(words).dictionary_encode()},
        np.array(words, np.dtypes.StringDType(na_object=None)),
        pd.DataFrame({"column_names": words}),
        pd.DataFrame({"get_columns": words}),
        pl.Series([1, None, None, 2], dtype=pl.Int128),
    ):
        report = rvgen.summary(data)
        assert (report["n"], report["missing"]) == (2, 2)


def test_a_frame_is_no_list_of_lines():
    for function in (rvgen.pick, rvgen.shuffle):
        with pytest.raises(rvgen.UsageError, match="the lines"):
            function(pd.DataFrame({"a": [1], "b": [2]}))


def test_polars_gets_typed_columns():
    zoned = 'timestamp("2026-01-01", "2026-12-31", tz="Europe/Berlin")'
    frame = pl.DataFrame(rvgen.table(at=zoned, price="decimal(uniform(1, 9))"))
    assert frame.dtypes == [pl.Datetime("us", "Europe/Berlin"), pl.Decimal(38, 2)]


@pytest.mark.parametrize("odd", [None, "", "é😀", "a\0b", "z" * 5000])
def test_text_is_counted_alike_however_it_is_stored(odd, tmp_path):
    texts = ["a", "long label", odd, "a"] * 50
    pl.DataFrame({"x": texts}).write_parquet(path := tmp_path / "texts.parquet")
    stored = [pl.Series(texts, dtype=dtype) for dtype in (pl.String, pl.Categorical)]
    stored += [pd.Series(["cut", *texts], dtype=dtype)[1:] for dtype in ("string[pyarrow]", object)]
    expected = {"a": 100, "long label": 50} | ({} if odd is None else {odd: 50})
    for result in map(rvgen.summary, [path, *stored]):
        assert dict(zip(result.labels, result.counts, strict=True)) == expected
        assert result.missing == 200 - sum(expected.values())
