"""Arrow's parser of JSON lines must give what orjson gives, or leave the lines to it."""

import json

import pytest

from rvgen.core import UsageError
from rvgen.files.readers import Need, ReadOptions
from rvgen.files.readers.data_files import open_data
from rvgen.files.readers.formats import json_columns, json_text

pytest.importorskip("pyarrow")
ROWS, ODD_LINE = 30_000, 29_000


def row(i):
    cents = i * 37 % 1000
    inner = {"ms": i / 7, "path": [" /a", "/\u00e9\u00a0", 'say "b"', None][i % 4]}
    values = {"id": i, "price": cents / 100 if cents % 100 else cents // 100, "ok": i % 3 == 0}
    return values | {"none": None, "http": inner if i % 5 else None} | ({"n": i} if i % 2 else {})


def read(path, monkeypatch, quick_line, select):
    monkeypatch.setattr(json_text, "QUICK_LINE", quick_line)
    monkeypatch.setattr(json_text, "KEY_ROWS", 10)
    monkeypatch.setattr(json_text, "CHUNK_BYTES", 1)
    try:
        data = open_data([str(path)], ReadOptions(warn=lambda *_: None), Need(select=select))
        cells = [[] for _ in data.columns]
        for block in data.blocks:
            for place, values in enumerate(block.columns):
                gaps = block.missing.get(place, [False] * len(block))
                cells[place] += [
                    None if y else x for x, y in zip(values.tolist(), gaps, strict=True)
                ]
        return data.columns, repr(cells)
    except UsageError as error:
        return str(error)


@pytest.mark.slow
@pytest.mark.parametrize("select", [(), ("price", "http.path", "id")])
@pytest.mark.parametrize(
    "odd",
    [
        "{}",
        "",
        "null",
        "[1]",
        '{"id": 1, "id": 2}',
        '{"id": 1.5}',
        '{"id": 9007199254740993}',
        '{"price": 123456789012345678901234567890}',
        '{"price": NaN}',
        '{"price": "dear"}',
        '{"none": 3}',
        '{"late": 1}',
        '{"http": {"late": 1}}',
        '{"http": 7}',
        '{"http": {"path": "a\\u0000b"}}',
        '{"http": {"path": "\\udc00"}}',
        '{"id": 1, "ok": tru}',
        '{"id": 1,',
        '{"id":\n1}',
    ],
)
def test_both_parsers_agree(tmp_path, monkeypatch, odd, select):
    lines = [odd if i == ODD_LINE else json.dumps(row(i)) for i in range(ROWS)]
    (path := tmp_path / "d.jsonl").write_text("\n".join(lines))
    taken, real = [], json_columns.quickly
    monkeypatch.setattr(json_columns, "quickly", lambda *x: taken.append(real(*x)) or taken[-1])
    assert read(path, monkeypatch, 0, select) == read(path, monkeypatch, 10**9, select)
    assert sum(len(batch or ()) for batch in taken) > ROWS / 2
