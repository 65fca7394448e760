"""Trial rows of a spec, as a reader of its JSON would get them."""

import json
from functools import lru_cache
from typing import Any

from rvgen.core import Log
from rvgen.files.streaming.row_spans import plan_span
from rvgen.files.streaming.runner import Runner
from rvgen.files.writers.jsonl import JsonText
from rvgen.language import DrawMode
from rvgen.tables import ColumnText, Definition
from rvgen.tables.model import planned, table_model
from rvgen.variates.engines.native import NativeEngine

ROWS, SEED = 100, 1


def rows_of(definition: Any) -> list[Any]:
    engine = NativeEngine()
    model = table_model(planned(definition, DrawMode(engine.supply)), ROWS)
    keys = {column.name: place for place, column in enumerate(model.columns)}
    writer = JsonText(model.columns, keys.get(".", keys))
    blocks = Runner(model, engine.open(SEED, Log()), plan_span(model, ROWS, 0)).blocks()
    return [json.loads(x) for block in blocks for x in bytes(writer.encode(block)).splitlines()]


@lru_cache(maxsize=256)
def draws(expression: str) -> list[Any]:
    return rows_of(Definition({".": ColumnText(expression)}))
