"""A look-alike keeps how its numbers and times are written."""

import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def test_prices_keep_two_decimals_and_their_relations(cli):
    rng, lines = np.random.default_rng(1), ["price,plan,units,net,total,tip,whole"]
    for _ in range(400):
        price, units, net = rng.choice([9.9, 19.9, 50]), rng.integers(1, 9), rng.integers(900) / 10
        tip = f"{rng.integers(500) / 100:.2f}" if price < 50 else ""
        cells = f"{price:.2f},p{price:.0f},{units},{net:.2f},{net * units:.2f},{tip}"
        lines.append(f"{cells},{rng.integers(99)}.00")
    Path("sales.csv").write_text("\n".join(lines))
    assert cli("spec sales.csv -o sales.toml").code == 0
    rows = [line.split(",") for line in cli("table --spec sales.toml --seed 1").lines[1:]]
    assert len(rows) == 400
    for price, plan, units, net, total, tip, whole in rows:
        assert (price, plan) in {("9.90", "p10"), ("19.90", "p20"), ("50.00", "p50")}
        assert all(re.fullmatch(r"\d+\.\d\d", cell) for cell in (net, total, whole, tip or net))
        assert Decimal(total) == Decimal(net) * int(units)
        assert (tip == "") == (price == "50.00")


def test_later_rows_with_more_decimals_are_not_cut_short(cli):
    Path("x.csv").write_text("x\n" + "1.50\n" * 20_000 + "1.625\n" * 20_000)
    assert set(cli("table --like x.csv -n 99 --seed 1").lines[1:]) == {"1.5", "1.625"}


def test_parquet_keeps_its_decimals_and_zones(cli):
    rng = np.random.default_rng(1)
    hours = pd.to_timedelta(rng.integers(0, 2000, 200), unit="h")
    columns = {
        "rate": [Decimal(int(k)).scaleb(-3) for k in rng.integers(1, 9999, 200)],
        "at": pd.Timestamp("2026-02-01", tz="Europe/Berlin") + hours,
    }
    pq.write_table(pa.table(columns), "real.parquet")
    assert cli("table --like real.parquet --seed 1 -o copy.parquet").code == 0
    rate, at = (copy := pq.read_table("copy.parquet")).schema.types
    assert (rate.scale, at.tz) == (3, "Europe/Berlin")
    assert columns["at"].min() <= min(copy["at"].to_pylist()) < columns["at"].mean()


@pytest.mark.parametrize("width", [8, 60, 400, 3000])
def test_long_integers_in_a_narrow_range_keep_their_spread(imitate, width):
    real = 123_456_101 + np.random.default_rng(1).integers(0, width, 90)
    copy = imitate({"reading": real}, 2000)[1]["reading"]
    assert copy.std() == pytest.approx(real.std(), rel=0.4)
    assert abs(copy.mean() - real.mean()) < width / 5
