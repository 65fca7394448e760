"""Aligned columns of plain text, which wrap to a known width and else keep one line a row."""

import textwrap
from collections.abc import Sequence

from rvgen.core.screen import printable
from rvgen.reports.screen_text import GAP, Screen, aligned

LEAST_LAST_WIDTH = 24


def columns(
    screen: Screen, rows: Sequence[Sequence[str]], right: Sequence[int] = (), indent: str = ""
) -> list[str]:
    """The columns in `right` are aligned to the right. The last column wraps."""
    if not rows:
        return []
    grid = aligned([[printable(cell) for cell in row] for row in rows], right, len)
    *widths, last = map(len, grid[0])
    margin = len(indent) + sum(widths) + len(GAP) * len(widths)
    width = screen.width if screen.bounded else margin + last
    cramped = width - margin < min(LEAST_LAST_WIDTH, last)
    if cramped and len(widths) > 1:
        # The columns do not fit side by side, so each row's cells go under its first.
        stacked = [("" if i else row[0], cell) for row in rows for i, cell in enumerate(row[1:])]
        return columns(screen, stacked, indent=indent)
    if len(widths) in right:
        return [(indent + GAP.join(row)).rstrip() for row in grid]
    # With too little room beside the first column, the last goes under it.
    margin = len(indent) + 4 if cramped else margin
    room, turn = max(width - margin, 8), "\n" + " " * margin
    lines = []
    for *cells, text in grid:
        start = indent + "".join(cell + GAP for cell in cells)
        wrapped = turn.join(textwrap.wrap(text.rstrip(" "), room, break_on_hyphens=False))
        line = start.rstrip() + turn + wrapped if cramped else start + wrapped
        lines.append(line.lstrip("\n").rstrip())
    return lines
