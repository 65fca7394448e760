"""Text and aligned columns that fit a terminal: its width, character set and colours."""

import re
import textwrap
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from rvgen.core import cell_width, printable

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# Select Graphic Rendition codes, from the 16 colours that follow the terminal's theme.
BOLD, DIM, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN = "1", "2", *map(str, range(31, 37))
GAP = "  "
LEAST_LAST_WIDTH = 24


def width_of(text: str) -> int:
    """The cells that text takes on screen."""
    return cell_width(_COLOUR.sub("", text) if "\x1b" in text else text)


def pad(text: str, width: int, right: bool = False) -> str:
    spaces = " " * (width - width_of(text))
    return spaces + text if right else text + spaces


def aligned(rows: Sequence[Sequence[str]], right: Container[int]) -> list[list[str]]:
    """Each cell padded to the width of its column. The columns in `right` end in line."""
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    return [[pad(cell, widths[i], i in right) for i, cell in enumerate(row)] for row in rows]


class Screen(NamedTuple):
    width: int = 80
    unicode: bool = True
    colour: bool = False
    bounded: bool = False  # whether it is a terminal, or COLUMNS gives a pipe a width
    height: int = 24
    low: bool = False  # whether it is a terminal, or LINES gives a pipe a height

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and style and text else text

    def label(self, text: str, width: int) -> str:
        """A user's text, made harmless and cut to a width."""
        if text.isascii() and text.isprintable() and len(text) <= width:
            return text
        text = printable(text).replace("\u2028", r"\u2028").replace("\u2029", r"\u2029")
        text = text.encode("utf-8" if self.unicode else "ascii", "backslashreplace").decode()
        if width_of(text) <= width:
            return text
        dots = "…" if self.unicode else "~"
        text = text[: 4 * width]
        while text and width_of(text) >= width:
            text = text[:-1]
        return text + dots

    def heading(self, text: str) -> str:
        return self.paint(self.label(text, self.width), BOLD)

    def flow(self, items: Iterable[str], gap: str = GAP) -> list[str]:
        """Items side by side, on as many lines as they need."""
        lines: list[str] = []
        for item in items:
            if lines and width_of(lines[-1] + gap + item) <= self.width:
                lines[-1] += gap + item
            else:
                lines.append(item)
        return lines

    def balanced(self, items: Sequence[str]) -> list[str]:
        """As `flow`, but with lines of like length, so that no item is left alone on the last."""
        lines = self.flow(items)
        for width in range(self.width - 1, 0, -1) if len(lines) == 2 else ():
            if len(narrower := self._replace(width=width).flow(items)) > 2:
                break
            lines = narrower
        return lines

    def note(self, text: str) -> list[str]:
        words = (self.label(word, self.width) for word in text.split())
        return [self.paint(line, DIM) for line in self.flow(words, " ")]

    def table(self, rows: Sequence[Sequence[str]], name_share: float = 1 / 3) -> list[str]:
        """A heading and rows, with names on the left. Columns that do not fit go on below."""
        names = [self.label(row[0], max(8, int(self.width * name_share))) for row in rows]
        room = max(8, self.width - max(map(width_of, names)) - len(GAP))
        cells = [[self.label(cell, room) for cell in row[1:]] for row in rows]
        grid = [[name, *rest] for name, rest in zip(names, cells, strict=True)]
        left, *others = zip(*aligned(grid, right=range(1, len(rows[0]))), strict=True)
        parts = [[left, *others[:1]]]
        for column in others[1:]:
            if width_of(GAP.join(each[0] for each in (*parts[-1], column))) > self.width:
                parts.append([left])
            parts[-1].append(column)
        tables = ([GAP.join(row).rstrip() for row in zip(*part, strict=True)] for part in parts)
        bare = set(names)
        kept = ((head, [line for line in body if line not in bare]) for head, *body in tables)
        return paragraphs([self.paint(head, BOLD), *body] for head, body in kept)


def paragraphs(parts: Iterable[list[str]]) -> list[str]:
    """The parts that have lines, with a blank line between each two."""
    return [line for part in parts if part for line in ("", *part)][1:]


def columns(
    screen: Screen, rows: Sequence[Sequence[str]], right: Sequence[int] = (), indent: str = ""
) -> list[str]:
    """The columns in `right` are aligned to the right. The last column wraps."""
    if not rows:
        return []
    grid = aligned([[printable(cell) for cell in row] for row in rows], right)
    *widths, last = map(width_of, grid[0])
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
