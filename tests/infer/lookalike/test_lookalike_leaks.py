"""Marked values are planted in random tables, and sought in all that is made from them."""

import re
import zlib
from base64 import b32decode
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import rvgen

ID_STYLES = [
    ("patient_id", lambda k: 7_310_000 + 977 * k),
    ("id", lambda k: 55_001 + k),
    ("customer", lambda k: 818_181 + 1013 * k),
    ("case", lambda k: f"QX-{4000 + 7 * k}"),
    ("Member No", lambda k: f"{k + 310:05d}M"),
    ("contact", lambda k: f"zq{k}@mail.example.net"),
]


def marked_table(seed):
    """A table in which people recur, and the texts that must not come out of it."""
    rng = np.random.default_rng(seed)
    name, make_id = ID_STYLES[seed % len(ID_STYLES)]
    people, visits = rng.integers(12, 60), rng.integers(6, 12)
    who = rng.permutation(np.repeat(np.arange(people), visits))
    rows = len(who)
    diagnosis = rng.choice(["flu", "cold"], people).astype(object)
    diagnosis[:3] = ["kuru", "kuru", "yaws"]  # many rows, but few people
    ward = rng.choice(["north", "south"], rows).astype(object)
    ward[:4] = "annexe"
    salary = rng.integers(20_000, 90_000, people)
    salary[:2] = 1_234_567, 1_357
    cost = rng.lognormal(3, 1, rows).round(4)
    cost[0] = 98_765.4321
    rating = rng.integers(1, 4, rows)
    rating[1] = 4_242
    born = np.datetime64("1950-01-01") + rng.integers(0, 15_000, people)
    born[0] = np.datetime64("1901-02-03")
    seen = np.datetime64("2024-01-01T00:00:00") + rng.integers(0, 10**7, rows)
    seen[2] = np.datetime64("2031-07-09T03:04:05")
    columns = {name: [make_id(k) for k in who], "diagnosis": diagnosis[who], "ward": ward}
    columns |= {"salary": salary[who], "cost": cost, "rating": rating, "when": born[who]}
    table = pd.DataFrame(columns | {"seen": seen})
    if seed % 2:
        table = table.sort_values("seen")
    marks = ["kuru", "yaws", "annexe", "1234567", "1357", "98765.4321", "4242", "1901-02-03"]
    return table, [*marks, "2031-07-09", *(str(make_id(k)) for k in range(people))]


def found(marks, text):
    return [mark for mark in marks if re.search(rf"(?<![\w.]){re.escape(mark)}(?!\.?\d)", text)]


@pytest.mark.parametrize("seed", range(24))
def test_no_marked_value_comes_out(cli, seed):
    table, marks = marked_table(seed)
    table.to_csv("private.csv", index=False)
    assert found(marks, Path("private.csv").read_text()) == marks
    spec = cli("spec private.csv")
    assert spec.code == 0 and not found(marks, spec.out + spec.err)
    assert not found(map(str, [*table.salary, *table.cost]), spec.out)
    assert '"flu"' in spec.out or (table.drop_duplicates("salary").diagnosis == "flu").sum() < 5
    assert cli("table --like private.csv --seed 1 -o copy.parquet").code == 0
    copy = pq.read_table("copy.parquet")
    # A made-up number may equal a real one by chance, so ids are sought in their own column.
    assert not found(marks[:9], copy.to_pandas().drop(columns="salary").to_csv())
    assert not found(marks, copy.to_pandas().iloc[:, 0].to_csv(index=False))
    assert {key.decode() for key in copy.schema.metadata} == {"rvgen.seed", "rvgen.version"}


def recorded(folder):
    text = "".join(path.name[6:] for path in sorted(Path(folder, ".rvgen").iterdir()))
    return zlib.decompress(b32decode(text + "=" * (-len(text) % 8), casefold=True))


@pytest.mark.parametrize(
    "line",
    [
        "table secret='normal(31337)' x='secret > 0' --hide secret",
        "table --spec secret.toml",
        """table r='ref("secret.csv")' x=r.a""",
        "sample empirical --data secret.csv",
    ],
)
def test_files_record_no_path_and_no_hidden_column(cli, line):
    Path("secret.csv").write_text("a\n1\n2\n")
    Path("secret.toml").write_text("[columns]\nx = '1'\n")
    for output in ("a.parquet", "a.arrow", "parts --parts 2 -f parquet"):
        assert cli(f"{line} -o {output}").code == 0
    files = [*Path().glob("a.*"), *Path("parts").glob("part*")]
    for data in [*map(Path.read_bytes, files), recorded("parts")]:
        assert b"rvgen.seed" in data and not re.search(rb"secret|31337|rvgen.command", data)


def test_nor_data_in_memory_nor_a_pictures_path(cli):
    rvgen.sample("empirical", data=[31337, 31338], output="a.parquet")
    assert b"rvgen.command" not in pq.read_schema("a.parquet").metadata
    cli("sample exp --plot secret.svg -n 5 -o b.parquet")
    assert pq.read_schema("b.parquet").metadata[b"rvgen.command"] == b"rvgen sample exp -n 5"


def luhn(number):
    digits = [int(digit) for digit in re.sub(r"\D", "", str(number))][::-1]
    return sum(sum(divmod(d * (1 + i % 2), 10)) for i, d in enumerate(digits)) % 10 == 0


@pytest.mark.parametrize(
    "write", [int, str, lambda card: " ".join(re.findall("....", card)), lambda card: card[1:]]
)
def test_made_up_cards_fail_luhns_check(imitate, write):
    cards = [
        card for card in map(str, range(4539 * 10**12, 4540 * 10**12, 10**9 + 7)) if luhn(card)
    ]
    name = "card_number" if len(str(write(cards[0]))) == 15 else "c"
    copy = imitate({name: list(map(write, cards))}, 3000)[1][name]
    assert not any(map(luhn, copy))
    assert {len(str(each)) for each in copy} == {len(str(write(cards[0])))}


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("c", "+49 171 58392{}"),
        ("c", "(415) 867-53{}"),
        ("c", "0171/58392{}"),
        ("tel", "41586753{}"),
    ],
)
def test_made_up_phones_are_fictional(cli, name, form):
    Path("p.csv").write_text("\n".join([name, *map(form.format, range(10, 50))]))
    head, *rows = cli("table --like p.csv").lines
    assert head == name and len(rows) == 40
    assert all(re.search(r"555-?01\d\d$", row) for row in rows)


def test_private_addresses_stay_private(imitate):
    copy = imitate({"c": [f"192.168.{k % 3}.{k}" for k in range(50)]})[1]
    assert copy.c.str.startswith("192.168.").all()


def test_keep_mask_and_the_head_of_the_spec(cli):
    marked_table(0)[0].to_csv("d.csv", index=False)
    assert "listed in: diagnosis, ward, rating." in cli("spec d.csv").out
    spec = cli("spec d.csv --keep diagnosis --keep salary --mask ward,rating").out
    assert "listed in: diagnosis, salary." in spec
    assert found(["kuru", "1234567", "north", "4242"], spec) == ["kuru", "1234567"]
    assert spec == rvgen.spec("d.csv", keep=["diagnosis", "salary"], mask="ward,rating")
    assert "yaws" in rvgen.table(like="d.csv", keep="diagnosis", n=5000, seed=1)["diagnosis"]
    assert "north" not in cli("table --like d.csv --mask ward").out
    assert "did you mean 'ward'" in cli("spec d.csv --keep wart").err
    assert "both" in cli("spec d.csv --keep ward --mask ward").err


def test_under_ten_rows_is_refused():
    with pytest.raises(rvgen.UsageError, match="9 rows"):
        rvgen.spec({"x": range(9)})


@pytest.mark.parametrize(("name", "people"), [("id", 8), ("subj", 8), ("case", 6), ("id", 3)])
def test_a_few_people_are_hidden_too_and_the_copy_stays_usable(cli, name, people):
    who = np.arange(200) % people
    data = {name: [f"P-000{k}" for k in who], "dx": np.where(who, "flu", "HIV")}
    data |= {"pay": np.where(who, 51_234, 1_234_567), "level": np.arange(200) // 50}
    pd.DataFrame(data).to_csv("d.csv", index=False)
    assert not found(["P-0000", "P-0001", "HIV", "1234567"], cli("spec d.csv").out)
    cli("table --like d.csv --seed 1 -o copy.csv")
    copy = pd.read_csv("copy.csv")
    assert copy[name].nunique() == people and copy.dx.nunique() == 2
    assert copy.level.value_counts().min() > 30


def test_a_statement_of_one_account(cli):
    rows = [f"43917265,20-45-77,{['debit', 'credit'][k % 2]},{k * 7 % 90}" for k in range(40)]
    result = cli("spec", stdin="\n".join(["Acct,Sort Code,kind,time_on_phone", *rows]))
    assert result.code == 0 and not found(["43917265", "20-45-77"], result.out)
    assert "--keep COLUMN" in result.err and 'time_on_phone = "round(quantiles' in result.out
