"""`rvgen spec DATA` and `rvgen table --like`, with odd tables too."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rvgen
from rvgen.infer.lookalike import observed
from rvgen.infer.lookalike.likeness import compare

SOURCE = """table id=row() 'plan=categorical(["free","pro"])' -n 300 --seed 1 -o d.csv
    'spend=missing(round(gamma(2, where(plan == "pro", 50, 5)), 2), 0.1)' who=full_name()"""


def test_like_gives_the_rows_of_the_spec(cli):
    cli(SOURCE)
    written, direct = cli("spec d.csv -o d.toml"), cli("table --like d.csv --seed 3")
    assert (written.code, written.out) == (0, "")
    assert cli("spec d.csv").out == Path("d.toml").read_text("utf-8")
    assert written.err == direct.err == rvgen.spec("d.csv").likeness + "\n"
    assert [line.split()[0] for line in direct.err.splitlines()[1:]] == [
        "id",
        "plan",
        "spend",
        "who",
    ]
    assert len(rvgen.table(like="d.csv")["id"]) == 300
    Path("d.csv").unlink()
    assert cli("table --spec d.toml --seed 3").out == direct.out


def test_flags_and_columns_override_it(cli):
    cli(SOURCE)
    made = cli("table --like d.csv twice=2*id --hide who,spend,plan -n 2")
    assert made.out == "id,twice\n1,2\n2,4\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("table --like d.csv -o d.csv", "write over"),
        ("spec d.csv -o d.csv", "write over"),
        ("table --like d.csv --spec d.csv", "not both"),
        ("table --like empty.csv", "no rows"),
        ("table --like nowhere.csv", "nowhere.csv"),
    ],
)
def test_refusals(cli, line, message):
    cli(SOURCE)
    Path("empty.csv").write_text("a,b\n")
    result = cli(line)
    assert result.code != 0
    assert message in result.err


def test_like_is_still_a_column_if_it_is_an_expression():
    assert rvgen.table(like="2 * row()", n=2)["like"].tolist() == [2, 4]


def test_a_file_does_not_record_the_frame(tmp_path):
    frame = pd.DataFrame({"email": ["ann@corp.org", "bob@corp.org"] * 5})
    rvgen.table(like=frame, output=tmp_path / "a.parquet")
    assert b"corp.org" not in (tmp_path / "a.parquet").read_bytes()


def test_constant_and_empty_columns(imitate):
    data = {"a": [1.5], "b": [7], "c": [None], "d": [np.datetime64("2025-03-01")], "e": [True]}
    copy = imitate({name: values * 10 for name, values in data.items()}, 3)[1]
    assert copy.c.isna().all()
    assert copy.drop(columns="c").drop_duplicates().values.tolist() == [
        [1.5, 7, pd.Timestamp("2025-03-01"), True]
    ]


def test_odd_names(imitate):
    names = ["unit price", "a.b", "and", "pi", "true", "x`y", "é=1", 'q"', "2", "x", "x_z", "row"]
    rng = np.random.default_rng(1)
    x = rng.normal(size=300)
    noisy = [x + rng.normal(size=300) for _ in names]
    for columns in (noisy, [each > 0 for each in noisy]):
        assert list(imitate(dict(zip(names, columns, strict=True)))[1]) == names


def test_a_long_table_is_sampled_but_keeps_its_keys_and_range(imitate, monkeypatch):
    monkeypatch.setattr(observed, "MOST_ROWS", 2000)
    x = np.random.default_rng(1).random(20_000).round(3)
    x[777] = 9
    text, copy = imitate({"n": np.arange(20_000), "x": x})
    assert "2.59" in text  # the mean of 9 and the four values nearest to it
    assert (copy.n == np.arange(20_000)).all()


def test_the_likeness_sees_a_wrong_copy():
    def table(x, label):
        kinds = {"x": (observed.Kind.INT, x), "label": (observed.Kind.TEXT, np.array(label))}
        return [observed.Observed(name, *kinds[name], np.ones(100, bool)) for name in kinds]

    original = table(np.arange(100), [b"a"] * 40 + [b"b"] * 60)
    x, label = compare(original, table(np.arange(30, 130), [b"a", b"b"] * 50), {})
    assert (x.score, label.score) == pytest.approx((0.7, 0.9))
    assert (x.partner, x.strength) == ("label", pytest.approx((1, 0)))
