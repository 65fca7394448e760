"""A look-alike of nested JSON is nested alike, and shows no more of it than of a flat table."""

import json
import random
from pathlib import Path
from statistics import mean

import pytest


def orders(count=300):
    rng = random.Random(1)
    for i in range(count):
        lines = [
            {
                "sku": f"ZQX-{rng.randrange(10**7, 10**8)}",
                "size": rng.choice(["small", "large"]),
                "price": round(rng.uniform(10, 20), 2),
                "gift": rng.random() < 0.2,
                "due": f"2026-03-{rng.randint(10, 28)}",
                "seller": {"email": f"s{rng.randrange(40)}@secret.org", "city": f"Qq{i}"},
            }
            for _ in range(rng.randint(0, 4))
        ]
        yield {
            "http": {"ms": rng.randint(100, 999), "content-type": rng.choice(["csv", "json"])},
            "user": {"name": f"Zork{i} Blarg", "age": rng.randint(20, 70)} if i % 3 else None,
            "lines": lines,
            "friend_ids": [rng.choice([7001, 7002, 7003]) for _ in range(2)],
            "grid": [[rng.randint(1, 3)] * 2] if i % 2 else None,
            "scores": {f"zork{i}": 1, "boss@secret.org": 2, "total": 3},
            "none": [],
        }


@pytest.fixture
def like(cli):
    def run(rows, options=""):
        Path("real.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
        spec = cli(f"spec real.jsonl -o like.toml {options}")
        assert spec.code == 0, spec.err
        made = cli("table --spec like.toml -f jsonl --seed 1")
        assert made.code == 0, made.err
        assert cli(f"table --like real.jsonl -f jsonl --seed 1 {options}").out == made.out
        return Path("like.toml").read_text(), [json.loads(line) for line in made.lines], spec.err

    return run


def test_the_copy_is_nested_alike(like):
    real = list(orders())
    _, copy, _ = like(real)
    assert all(list(row) == list(real[0]) for row in copy)
    assert {row["http"]["content-type"] for row in copy} == {"csv", "json"}
    assert 500 < mean(row["http"]["ms"] for row in copy) < 600
    users = [row["user"] for row in copy if row["user"] is not None]
    assert 160 < len(users) < 240 and all(user["name"] and user["age"] for user in users)
    assert {len(row["lines"]) for row in copy} == set(range(5))
    lines = [line for row in copy for line in row["lines"]]
    assert all(10 <= line["price"] <= 20 and "@" in line["seller"]["email"] for line in lines)
    assert 0.1 < mean(line["gift"] is True for line in lines) < 0.3
    assert {line["due"][:7] for line in lines} == {"2026-03"}
    assert {len(row["grid"][0]) if row["grid"] else row["grid"] for row in copy} == {2, None}
    assert all(row["none"] == [] for row in copy)


def test_nothing_leaks(like):
    spec, copy, warnings = like(orders())
    for secret in ("zork", "blarg", "secret.org", '"qq1', "700"):
        assert secret not in spec.lower()
    assert {tuple(row["scores"]) for row in copy} == {("total",)} and "left out" in warnings


def test_a_label_that_few_rows_hold_is_not_listed_however_often_they_repeat_it(like):
    rows = [{"tags": ["common"] * 3 + ["zzrare"] * 20 * (i < 2)} for i in range(60)]
    spec, _, _ = like(rows)
    assert '"common"' in spec and "zzrare" not in spec


def test_an_item_that_is_no_number_is_null(like):
    rows = [{"x": [{"a": float("nan"), "b": 'it\'s "info"'}, {"a": 1, "b": "banana"}]}] * 30
    items = [item for row in like(rows)[1] for item in row["x"]]
    assert {item["a"] for item in items} == {None, 1}
    assert {item["b"] for item in items} == {'it\'s "info"', "banana"}


def test_mask_reaches_inside_a_list(like):
    assert '"small"' in like(orders())[0]
    assert '"small"' not in like(orders(), "--mask lines")[0]


def test_dots_in_a_key_and_brackets_in_csv_are_no_nesting(like, cli):
    assert like([{"a.b": 1, "c": {"d.e": 2}}] * 20)[1][0] == {"a.b": 1, "c": {"d.e": 2}}
    Path("a.csv").write_text("a.b,range\n" + '1,"[0, 5]"\n' * 20)
    assert cli("table --like a.csv -n 1 -f jsonl").lines == ['{"a.b":1,"range":"[0, 5]"}']


@pytest.mark.parametrize(
    "values",
    [
        [[1, "a", None, {"b": 1}, [2]]],
        [[{}], [None]],
        [{"a": 1}, 2, [3]],
        [[1], "text"],
        [{"": [True], "true": [1.5e300]}],
        [{}],
        [[[[]]], []],
    ],
)
def test_odd_shapes_run(like, values):
    assert len(like([{"k": 1, "x": x} for x in values * 20])[1]) == 20 * len(values)
