"""The cells of a JSON column: as finished text, and as Python's values.

A cell is compact JSON with a tab before each float, which tells it from an exact decimal. JSON
itself has no other tab, and no line break.
"""

import json
import re
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import orjson

from rvgen.core import ANY, Array, Kind, Shape

_FLOAT = re.compile(rb"\t([-\d][^,\]}\n]*)")


def finished(cells: Array, decimals: int | None = None) -> list[bytes]:
    """A missing cell may hold anything, and is null here."""
    text = b"\n".join([cell if type(cell) is bytes else b"null" for cell in cells.tolist()])
    if decimals is not None:
        text = _FLOAT.sub(lambda match: b"%.*f" % (decimals, float(match[1])), text)
    return text.replace(b"\t", b"").split(b"\n")[: len(cells)]


def as_texts(cells: Array) -> Array:
    return np.array(finished(cells), "S")


def python_values(shape: Shape, cells: Array, for_arrow: bool = False) -> list[object]:
    """`for_arrow` leaves as JSON text whatever has no one type."""
    values = json.loads(b"[%b]" % b",".join(finished(cells)), parse_float=Decimal)
    return [_typed(shape, value, for_arrow) for value in values]


def _typed(shape: Shape, value: object, for_arrow: bool) -> object:
    kind = shape.kind
    if for_arrow and shape.loose and value is not None:
        return json_text(value)
    if isinstance(value, str):
        if kind is Kind.TIMESTAMP:
            time = datetime.fromisoformat(value)
            return time.astimezone(ZoneInfo(shape.zone)) if shape.zone else time
        return date.fromisoformat(value) if kind is Kind.DATE else value
    if isinstance(value, dict):
        return {key: _typed(shape.parts.get(key, ANY), x, for_arrow) for key, x in value.items()}
    if isinstance(value, list):
        return [_typed(shape.parts.get("", ANY), x, for_arrow) for x in value]
    if kind is Kind.DECIMAL and isinstance(value, int | Decimal):
        return Decimal(value)
    return float(value) if isinstance(value, Decimal) else value


def json_text(value: object) -> str:
    """A decimal is a number with all its digits."""
    return orjson.dumps(value, lambda number: orjson.Fragment(format(number, "f"))).decode()
