"""Groups by several columns, weights with fractions, antithetic pairs, and low screens."""

import json
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.reports.charts import histogram
from rvgen.reports.statistics import batches, group_stats

RNG = np.random.default_rng(1)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    """Short samples then go the way that those of billions do."""
    monkeypatch.setattr(batches, "MOST_ROWS", 4099)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


def parsed(result):
    assert result.code == 0, result.err
    return json.loads(result.out)


@pytest.mark.parametrize("column", ["", "-c x"])
def test_several_columns_make_the_groups(cli, column):
    data = "a,b,x\nu,10,1\nv,9,2\nu,9,3\nu,10,5\nu,,7\n"
    found = parsed(cli(f"summary {column} --by a,b --json", stdin=data))
    means = [(name, group["mean"]) for name, group in found["groups"].items()]
    assert means == [("u,9", 3), ("u,10", 3), ("u,(missing)", 7), ("v,9", 2)]
    lines = cli(f"summary {column} --by a,b", stdin=data).lines
    assert [line.split()[0] for line in lines[1:5]] == list(found["groups"])


def test_the_file_is_one_of_several_and_only_the_chosen_column_is_shown(cli):
    Path("a.csv").write_text("g,x,y\nu,1,0\nv,2,0\n")
    Path("b.csv").write_text("g,x,y\nu,5,0\n")
    found = parsed(cli("summary a.csv b.csv -c x --by file,g --json"))
    assert list(found["groups"]) == ["a.csv,u", "a.csv,v", "b.csv,u"]
    assert parsed(cli("summary a.csv b.csv -c x --by file --json"))["name"] == "x"


def test_late_rows_with_an_empty_cell_keep_their_group(monkeypatch):
    monkeypatch.setattr(group_stats, "MAX_GROUPS", 2)
    groups = rvgen.summary({"g": [1, 2, 3, None], "x": [1, 2, 3, 4]}, by=["g"]).groups
    assert list(groups) == ["1", "2", "(missing)", "(others)"]


def test_groups_share_the_room_for_labels(monkeypatch):
    monkeypatch.setattr(histogram, "GROUP_LABELS", 300)
    tags = [f"t{k}" for k in RNG.integers(0, 500, 3000)]
    result = rvgen.summary({"g": np.arange(3000) % 2, "tag": tags}, by="g")
    assert len(result.labels) == len(set(tags))
    for group in result.groups.values():
        assert group["labels"] == result.labels[:100]
        assert sum(group["counts"]) + group["other"] == 1500


@pytest.mark.parametrize("scale", [1, 1e-200, 1e6])
@pytest.mark.parametrize("rows", [50, 9000])
def test_weights_with_fractions(rows, scale):
    rng = np.random.default_rng(2)
    x, w = rng.gamma(2, size=rows), rng.exponential(size=rows)
    w[: rows // 2] = 2  # the first fraction comes late
    mean, size = np.average(x, weights=w), w.sum() ** 2 / (w @ w)
    error = np.sqrt(np.sum((w * (x - mean)) ** 2) * size / (size - 1)) / w.sum()
    data = {"x": x, "w": w * scale, "t": np.zeros(rows)}
    result = rvgen.summary(data, "x", weight="w", percentiles=90)
    assert result.standard_error == pytest.approx(error)
    by_period = rvgen.summary(data, "x", weight="w", percentiles=90, by="t", every=1).groups["0"]
    for found in (result, by_period):
        assert (found["n"] / scale, found["mean"]) == pytest.approx((w.sum(), mean))
        assert found["variance"] == pytest.approx(np.cov(x, aweights=w))
        exact = np.percentile(x, 90, weights=w, method="inverted_cdf")
        bound = found.get("error_bounds", {}).get("p90", 0)
        assert abs(found["percentiles"]["90"] - exact) <= bound
    bars = rvgen.hist(data, "x", weight="w")
    assert 4 < len(bars.counts) < 40
    assert np.divide(bars.counts, scale) == pytest.approx(np.histogram(x, bars.edges, weights=w)[0])


def test_labels_with_fractions(cli):
    found = parsed(cli("summary --weight w --json", stdin="g,w\na,0.25\nb,1\na,0.25\n,0.5\n"))
    assert (found["counts"], found["missing"], found["other"]) == ([1, 0.5], 0.5, 0)
    assert "intervals" not in found
    assert "-1 in data row 2" in cli("summary --weight w", stdin="g,w\na,1\nb,-1\n").err


@pytest.mark.slow
def test_the_interval_of_importance_sampling_holds_the_mean():
    """A true 95% falls outside these bounds less than once in 1,000."""
    columns = {"x": "exp(rate=0.5)", "w": "2*exp(-x/2)"}
    found = [rvgen.table(columns, 500, seed=k, summary=True, weight="w") for k in range(400)]
    assert 0.91 <= np.mean([x.interval[0] <= 1 <= x.interval[1] for x in found]) <= 0.985


def test_weight_and_every_stay_names_of_columns_and_parameters(cli):
    assert list(rvgen.table(x="normal()", weight="x", every="3", n=2)) == ["x", "weight", "every"]
    assert len(rvgen.table(x="normal()", weight="normal()", n=9, summary=True).columns) == 2
    Path("d.csv").write_text("name,w\na,0\nb,1\n")
    assert cli("sample categorical --data d.csv --weight w -n 2").lines == ["b", "b"]
    assert rvgen.sample("categorical", 1, data="d.csv", weight="w").tolist() == ["b"]


def test_a_fit_with_whole_weights_is_that_of_repeated_rows():
    x, w = np.arange(9), np.array([4, 9, 17, 15, 11, 0, 3, 2, 1])
    laws = ["poisson", "normal"]
    ours, theirs = (
        rvgen.fit({"x": x, "w": w}, weight="w", law=laws),
        rvgen.fit(x.repeat(w), law=laws),
    )
    assert (ours.fits, ours.n) == (theirs.fits, theirs.n)
    labels = rvgen.fit({"g": ["a", "b"], "w": [1, 3]}, weight="w")
    assert labels.expression == 'categorical(["b", "a"], weights=[3, 1])'


@pytest.mark.parametrize("scale", [1, 1e-6])
def test_a_fit_with_fractions(tmp_path, scale):
    pytest.importorskip("matplotlib")
    x, w = RNG.normal(size=400), RNG.exponential(size=400)
    result = rvgen.fit({"w": w * scale, "x": x}, weight="w", law="normal", plot=tmp_path / "f.svg")
    best, size = result.fits[0], w.sum() ** 2 / (w @ w)
    sd = np.sqrt(np.cov(x, aweights=w, ddof=0))
    assert list(best["parameters"].values()) == pytest.approx([np.average(x, weights=w), sd])
    assert best["errors"]["mean"] == pytest.approx(sd / np.sqrt(size), rel=0.01)


@pytest.mark.parametrize(("skip", "n"), [(0, 10_000), (3, 9001), (0, 9001)])
def test_antithetic_pairs_give_the_standard_error(skip, n):
    options = {"seed": 1, "antithetic": True, "skip": skip}
    x = rvgen.sample("exp(uniform())", n, **options)[skip % 2 :]
    means = x[: len(x) // 2 * 2].reshape(-1, 2).mean(axis=1)
    result = rvgen.sample("exp(uniform())", n, summary=True, **options)
    error = means.std(ddof=1) / np.sqrt(len(means))
    assert result.standard_error == pytest.approx(error, rel=0.02 if n % 2 else 1e-9)


def test_groups_part_the_pairs(cli):
    line = "table g=randint(1,2) x=uniform() --antithetic --summary --by g -n 99 --json"
    assert "standard_error" not in cli(line).out


@pytest.mark.parametrize("height", [16, 24, 30])
@pytest.mark.parametrize("law", ["normal", "randint(1,40)", "exp --range 0,5", "first_name()"])
def test_a_chart_fits_the_height(cli, monkeypatch, law, height):
    line = f"sample {law} -n 9000 --seed 1 --hist"
    figures = cli(f"{line} --json").out
    monkeypatch.setenv("LINES", str(height))
    assert 6 < len(cli(line).lines) < height
    assert cli(f"{line} --json").out == figures


def test_no_rows(cli):
    for line in ("summary", "summary --by a", "summary -c b --by a --every 5m"):
        assert cli(line, stdin="a,b\n").out == cli(line, stdin="").out == "no rows\n"


def test_percentiles_below_one_get_a_note(cli):
    assert "50,95,99 may be" in cli("summary --percentiles 0.5,0.95,0.99", stdin="1\n2\n").err
    assert "50 may be" in cli("sample normal -n 9 --percentiles 0.5").err
    assert not cli("summary --percentiles 0.5,99.5", stdin="1\n2\n").err


@pytest.mark.parametrize("weight", [0.1, 0.3, 0.7, 1 / 3, 0.001])
@pytest.mark.parametrize("n", [20, 100, 1000])
def test_the_scale_of_fractions_moves_no_percentile(n, weight):
    data = {"x": np.tile(np.arange(1.0, n + 1), 3), "t": np.repeat([0, 1, 2], n)}
    data["w"] = np.full(3 * n, weight)
    result = rvgen.summary(data, column="x", weight="w", by="t", every=1)
    for each in (result, *result.groups.values()):
        assert [each[name] for name in ("p25", "median", "p75")] == [n / 4, n / 2, 3 * n / 4]


def test_no_group_of_labels_has_standard_errors_once_a_weight_has_a_fraction(cli):
    data = "g,k,w\n" + "a,u,1\na,v,2\n" + "b,u,1\n" * 1_000_000 + "b,v,0.5\n"
    groups = parsed(cli("summary -c k --by g --weight w --json", stdin=data))["groups"]
    assert ["standard_errors" in each for each in groups.values()] == [False, False]
