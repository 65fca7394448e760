"""The Python functions' own arguments. Their values are tested with what they draw."""

import numpy as np
import pytest

import rvgen
from rvgen import UsageError

PAIR = {"a": "normal()", "b": "normal()"}


@pytest.mark.parametrize(
    ("call", "problem"),
    [
        (lambda: rvgen.sample(5), "the distribution must be a str"),
        (lambda: rvgen.sample("normal", method=5), "method must be"),
        (lambda: rvgen.sample("normal", engine=np.random.PCG64(1)), "engine must be"),
        (lambda: rvgen.sample("normal", proposal="cauchy", bound=[2]), "bound must be a number"),
        (lambda: rvgen.sample("normal", 1e18), "do not fit in memory"),
        (lambda: rvgen.table(PAIR, 1e30), "do not fit in memory"),
        (lambda: rvgen.table(["normal()"]), "columns must be a dict"),
        (lambda: rvgen.table(x="row()", method="polar"), "unknown method"),
        (lambda: rvgen.table({"": "1"}), "cannot be named"),
        (lambda: rvgen.table(PAIR, corr=np.eye(3)), "corr is 3 by 3, for 2"),
        (lambda: rvgen.table(PAIR, corr={(0, 1): 0.5}), "each column in corr"),
        (lambda: rvgen.table(PAIR, corr={"a,b": "high"}), "must be a number"),
        (lambda: rvgen.table(PAIR, hide=["c"]), "unknown column in hide"),
        (lambda: rvgen.mvn(sigma=[[1, 0], [0]]), "different lengths"),
        (lambda: rvgen.mvn(mean=[1, None]), "none missing"),
        (lambda: rvgen.mvn(np.inf, dim=2), "finite n"),
        (lambda: rvgen.sphere(decimals=2), "give output"),
        (lambda: rvgen.sample("exp", uniforms=[2]), "from 0 to 1"),
        (lambda: rvgen.process("ear"), "ear needs phi"),
    ],
)
def test_a_wrong_argument_is_a_usage_error(call, problem):
    with pytest.raises(UsageError, match=problem):
        call()


def test_rejection_goes_by_each_of_its_names():
    wanted = rvgen.sample("gumbel()", seed=1, method="rejection")
    assert np.array_equal(rvgen.sample("gumbel()", seed=1, method="Accept-Reject"), wanted)


def test_a_helper_can_be_hidden_and_a_name_can_hold_a_comma():
    columns = {"a, net": "normal()", "helper": "normal()", "b": "helper"}
    made = rvgen.table(columns, seed=1, corr={("a, net", "helper"): 1}, hide="helper")
    assert list(made) == ["a, net", "b"]
    assert made["b"] == pytest.approx(made["a, net"], abs=1e-6)


def test_messages_name_keywords():
    with pytest.raises(UsageError, match=r"^rate reaches 5, above rate_max=2\."):
        rvgen.process("poisson", rate=5, rate_max=2, method="thinning")
    with pytest.raises(UsageError, match=r"^from_ must be a number"):
        rvgen.process("poisson", from_="soon")
    with pytest.raises(UsageError, match="did you mean 'shape'"):
        rvgen.sample("gamma", shpe=2)
    with pytest.raises(UsageError, match="did you mean 'seed'"):
        rvgen.mvn(dim=2, sede=1)
    with pytest.warns(rvgen.RvgenWarning, match="^drift has no effect") as caught:
        rvgen.process("brownian", end=1, drift=2)
    assert caught[0].filename == __file__


def test_messages_leave_the_users_text_alone():
    with pytest.raises(UsageError, match=r"^sigma: .*old --rate-max here/s\.csv"):
        rvgen.mvn(sigma="old --rate-max here/s.csv")
    with pytest.raises(UsageError, match="column in hide '--rate-max'"):
        rvgen.table(PAIR, hide="--rate-max")


def test_a_column_may_be_named_as_an_option(tmp_path):
    made = rvgen.table(x="row()", output="2 * x", format="x", summary="1", shard="2/2", n=4)
    assert (list(made), made["output"].tolist()) == (["x", "output", "format", "summary"], [6, 8])
    path = tmp_path / "rows"
    rvgen.table(x="missing(1, 1)", y="2", n=1, output=str(path), format="tsv", na="-1")
    assert path.read_text() == "x\ty\n-1\t2\n"


def test_frames_are_matched_by_name():
    pd, pl = pytest.importorskip("pandas"), pytest.importorskip("polars")
    wanted = rvgen.mvn(sigma="4,1;1,2", mean="10,20", seed=1)
    sigma = {"a": [4, 1], "b": [1, 2]}
    for frame in (pd.DataFrame(sigma, ["a", "b"]).iloc[::-1], pl.DataFrame(sigma), sigma):
        for mean in (pd.Series({"b": 20, "a": 10}), {"b": 20, "a": 10}, pl.Series([10, 20])):
            assert np.array_equal(rvgen.mvn(sigma=frame, mean=mean, seed=1), wanted)
    assert set(rvgen.sample("empirical", 50, data=pl.DataFrame(sigma), column="b")) == {1, 2}


def test_named_weights_go_with_the_values_of_their_names():
    weights = {"b": 1, "a": 0}
    assert set(rvgen.sample("categorical", values=["a", "b"], weights=weights)) == {"b"}
    assert set(rvgen.sample("categorical", weights={7: 0, 5: 1})) == {5}
    with pytest.raises(UsageError, match="one for each of values"):
        rvgen.sample("categorical", values=["a", "c"], weights=weights)


def test_a_dtype_may_be_numpys_own(tmp_path):
    rvgen.sphere(output=tmp_path / "x.npy", dtype=np.float32)
    assert np.load(tmp_path / "x.npy").dtype == np.float32


def test_a_rerun_completes_the_parts_of_the_same_call_only(tmp_path):
    folder = tmp_path / "parts"
    rvgen.mvn(4, sigma=np.eye(2), output=folder, parts=2)
    last = folder / "part-00002.csv"
    before = last.read_bytes()
    last.unlink()
    rvgen.mvn(4, sigma=np.eye(2), output=folder, parts=2)
    assert last.read_bytes() == before
    with pytest.raises(UsageError, match="differs in its options"):
        rvgen.mvn(4, sigma=2 * np.eye(2), output=folder, parts=2)


@pytest.mark.filterwarnings("ignore::rvgen.RvgenWarning")
@pytest.mark.parametrize("text", ["d.csv", 'empirical("d.csv")', "2 * empirical(data='d.csv') / 2"])
def test_a_file_is_read_again_by_each_call(tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    for value in (1.5, 2.5):
        (tmp_path / "d.csv").write_text(f"x\n{value}\n")
        assert rvgen.sample(text, 2).tolist() == [value, value]
