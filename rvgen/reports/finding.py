"""What every report comes to: its figures as JSON, and its text."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from rvgen.core import Block
from rvgen.reports.screen_text import Screen

Json = dict[str, Any]


class Finding(NamedTuple):
    """`document` is what `--json` prints, and `lines` makes the text for a screen."""

    document: Any
    lines: Callable[[Screen], list[str]]
    # Reports on data are one line of JSON, with null for inf and NaN. Reports on laws and engines
    # are indented, with "inf" and "nan". Users' scripts rely on both forms.
    indented: bool = False

    def figures(self) -> Any:
        """The document in Python's own types, with inf and NaN as floats."""
        return _plain(self.document, float)

    def json(self) -> str:
        """The document as ASCII text."""
        document = _plain(self.document, str if self.indented else lambda number: None)
        if not self.indented:
            import orjson

            text = orjson.dumps(document).decode()
            if text.isascii() and "\x7f" not in text:
                return text
        import json

        if self.indented:
            return json.dumps(document, indent=2)
        return json.dumps(document, separators=(",", ":"))


class Analysis(Protocol):
    """Takes rows a block at a time, and reports on those that it has seen."""

    def update(self, block: Block) -> None: ...

    def finish(self) -> Finding: ...


class Previewed(Analysis, Protocol):
    def preview(self) -> Callable[[Screen], list[str]]:
        """The text for the rows so far. More rows may follow."""


def _plain(value: Any, not_finite: Callable[[float], Any]) -> Any:
    """The value in Python's own types, with `not_finite` of each inf or NaN, which JSON lacks."""
    if type(value) in (str, int) or (type(value) is float and math.isfinite(value)):
        return value
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, dict):
        return {key: _plain(item, not_finite) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, not_finite) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else not_finite(value)
    return value
