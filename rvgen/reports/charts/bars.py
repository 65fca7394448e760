"""Histograms as text."""

import math
from itertools import zip_longest
from typing import NamedTuple

from rvgen.reports import Json, count_text, expected_text, percentage, screen_text
from rvgen.reports.charts.histogram import Bar, Chart
from rvgen.reports.screen_text import BOLD, CYAN, DIM, GAP, RED, YELLOW, Screen, pad, width_of
from rvgen.reports.statistics.figures import figure_text, title_of, with_percentiles

EIGHTHS = " ▏▎▍▌▋▊▉"
LEAST_BAR, ROOMY_BAR, LONGEST_BAR = 10, 16, 120
PANEL_WIDTH, PANEL_GAP = 38, "    "
GROUP_WIDTH, LEAST_GROUP_BAR, SHARE_WIDTH = 20, 6, len("100.0%")
SURPRISE = 4.5  # standard deviations from its expected count at which a bar turns red
LINE = ("n", "mean", "sd", "min", "median", "max", "distinct", "missing", "infinite")


class Style(NamedTuple):
    """The options --log-y and --cumulative."""

    log_y: bool = False
    cumulative: bool = False

    def applied(self, bars: list[Bar]) -> list[Bar]:
        running = (Bar(bar.label, bar.running, bar.running_expected, bar.outer) for bar in bars)
        return list(running) if self.cumulative else bars


def draw_histograms(charts: list[Chart], screen: Screen, style: Style, titled: bool) -> list[str]:
    """One chart at full width, or a panel for each of several."""
    needed = max(PANEL_WIDTH, *(_least_width(record, bars) for record, bars in charts))
    gap = len(PANEL_GAP)
    across = max(1, min(len(charts), (screen.width + gap) // (needed + gap)))
    width = (screen.width - gap * (across - 1)) // across
    panel = screen._replace(width=width)
    panels = [_chart(record, bars, panel, style, titled) for record, bars in charts]
    padded = [[pad(line, width) for line in lines] for lines in panels]
    rows = (padded[i : i + across] for i in range(0, len(panels), across))
    return screen_text.paragraphs(_side_by_side(row, PANEL_GAP, width) for row in rows)


def _side_by_side(panels: list[list[str]], gap: str, width: int) -> list[str]:
    return [gap.join(line).rstrip() for line in zip_longest(*panels, fillvalue=" " * width)]


def draw_groups(title: str, charts: dict[str, Chart], screen: Screen, style: Style) -> list[str]:
    """Groups side by side on one set of bins. Bars show shares of the group, on one scale."""
    records = [record for record, _ in charts.values()]
    drawn = [style.applied(bars) for _, bars in charts.values()]
    labels = _labels(records[0], drawn[0], screen, screen.width - GROUP_WIDTH)
    indent = width_of(labels[0]) if labels else 0
    digits = 1 + max((len(count_text(bar.size)) for bars in drawn for bar in bars), default=1)
    least = len(GAP) + SHARE_WIDTH + 1 + LEAST_GROUP_BAR
    # The counts give way, if all the groups then fit side by side.
    if least <= (screen.width - indent) // len(charts) < least + digits:
        digits = 0
    rounds = -(-len(charts) // max(1, (screen.width - indent) // (least + digits)))
    across = -(-len(charts) // rounds)
    width = min((screen.width - indent) // across, LONGEST_BAR // 2) - len(GAP)
    most = max(record["n"] for record in records)
    stretches = [most / (record["n"] or 1) for record in records]
    top = max(_top(bars, style, by) for bars, by in zip(drawn, stretches, strict=True))
    panels = []
    for name, record, bars, stretch in zip(charts, records, drawn, stretches, strict=True):
        lines = [screen.paint(screen.label(name, width), BOLD)]
        cells = max(1, width - digits - SHARE_WIDTH - 1)
        for bar, text in zip(bars, _bars(bars, cells, screen, style, top, stretch), strict=True):
            share = percentage(bar.size / (record["n"] or 1)).rjust(SHARE_WIDTH)
            count = f"{count_text(bar.size)} ".rjust(digits) if digits else ""
            lines.append(f"{count}{screen.paint(share, DIM)} {text}")
        panels.append([pad(line, width) for line in lines])
    names = [" " * indent, *labels]
    rows = ([names, *panels[i : i + across]] for i in range(0, len(panels), across))
    tables = screen_text.paragraphs(_side_by_side(row, GAP, width) for row in rows)
    return [screen.heading(title), *tables]


def figure_names(record: Json) -> list[str]:
    """The figures that go under a chart, apart from the percentiles that were asked for."""
    return [name for name in LINE if name in record and (name != "infinite" or record[name])]


def legend(charts: list[Chart], screen: Screen, style: Style) -> list[str]:
    marked = any(bar.expected is not None for _, bars in charts for bar in bars)
    keys = {
        f"{_mark(screen)} marks the expected count.": marked,
        "Each bar includes those above it.": style.cumulative,
        "Bar lengths are on a log scale.": style.log_y,
    }
    return [text for text, applies in keys.items() if applies]


def _mark(screen: Screen) -> str:
    return "│" if screen.unicode else "|"


def _least_width(record: Json, bars: list[Bar]) -> int:
    """The width that a chart needs to show its bin edges in full; labels may be cut."""
    labels = max((width_of(bar.label) for bar in bars), default=0)
    labels = min(labels, 16) if "distinct" in record else labels
    return labels + max(len("count"), len(count_text(record["n"]))) + LEAST_BAR + 2 * len(GAP)


def _chart(record: Json, bars: list[Bar], screen: Screen, style: Style, titled: bool) -> list[str]:
    title = [screen.heading(title_of(record))] if titled or "unit" in record else []
    names = with_percentiles(figure_names(record), record)
    figures = [f"{screen.paint(name, DIM)} {figure_text(record, name)}" for name in names]
    body = _rows(record, bars, screen, style, not titled) if record["n"] else ["no values"]
    return [*title, *body, *screen.balanced(figures)]


def _labels(record: Json, bars: list[Bar], screen: Screen, room: int) -> list[str]:
    """The bars' names, all of one width."""
    is_text = "distinct" in record
    room = max(4, min(room, max(12, screen.width // 3)) if is_text else room)
    labels = [screen.label(bar.label, room) for bar in bars]
    indent = max(map(width_of, labels), default=0)
    return [pad(label, indent, right=not is_text) for label in labels]


def _rows(record: Json, bars: list[Bar], screen: Screen, style: Style, roomy: bool) -> list[str]:
    """A heading, then for each bar its label, numbers and bar. A narrow chart drops numbers."""
    numbers = {"count": [count_text(bar.size) for bar in bars]}
    bars = style.applied(bars)
    shares = [percentage(bar.size / record["n"]) for bar in bars]
    numbers["so far" if style.cumulative else "share"] = shares
    if bars[0].expected is not None and (roomy or screen.width > 70) and not style.cumulative:
        numbers["expected"] = [expected_text(bar.expected or 0.0) for bar in bars]
    room = screen.width - max(map(len, ["count", *numbers["count"]])) - len(GAP) - 2
    lines = _labels(record, bars, screen, room)
    heading = " " * width_of(lines[0])
    for name, cells in numbers.items():
        width = max(map(len, (*cells, name)))
        left = screen.width - len(heading) - width - 3
        if name == "count" or left >= (ROOMY_BAR if name == "expected" else LEAST_BAR):
            shade = "" if name == "count" else DIM
            cells = [GAP + screen.paint(cell.rjust(width), shade) for cell in cells]
            lines = [line + cell for line, cell in zip(lines, cells, strict=True)]
            heading += GAP + name.rjust(width)
    longest = min(LONGEST_BAR, max(1, screen.width - len(heading) - 1))
    stretch = 1 / min([1, *(bar.size for bar in bars if bar.size)])  # a log scale starts near 1
    drawn = _bars(bars, longest, screen, style, _top(bars, style, stretch), stretch)
    lines = [f"{line} {bar}".rstrip() for line, bar in zip(lines, drawn, strict=True)]
    return [screen.paint(heading, DIM), *lines]


def _height(count: float | None, style: Style) -> float:
    return 0.0 if not count or math.isnan(count) else math.log1p(count) if style.log_y else count


def _top(bars: list[Bar], style: Style, stretch: float = 1.0) -> float:
    """The height of a bar that takes all the room."""
    inner = [bar for bar in bars if not bar.outer]
    # The bins set the scale, and not the bars outside them, unless the bins are nearly empty.
    scaled = inner if any(bar.size > 1 for bar in inner) and not style.cumulative else bars
    counts = (count for bar in scaled for count in (bar.size, bar.expected or 0.0))
    return max((_height(stretch * count, style) for count in counts), default=0.0)


def _bars(
    bars: list[Bar], cells: int, screen: Screen, style: Style, top: float, stretch: float = 1.0
) -> list[str]:
    """Counts are multiplied by `stretch` before they are drawn."""
    marked = any(bar.expected is not None for bar in bars)
    scale = (cells - 1 if marked else cells) / (top or 1.0)

    def length(count: float | None) -> float:
        return scale * _height(stretch * (count or 0.0), style)

    return [_bar(bar, length(bar.size), length(bar.expected), cells, screen) for bar in bars]


def _bar(bar: Bar, length: float, mark: float, cells: int, screen: Screen) -> str:
    """A count above zero always shows. An outer bar that is too long ends in an arrow."""
    full, arrow = ("▒" if bar.outer else "█", "»") if screen.unicode else ("#", ">")
    if screen.unicode and not (bar.outer and length >= 1):
        whole, part = divmod(max(round(8 * length), 1 if bar.size else 0), 8)
        text = full * whole + EIGHTHS[part].strip()
    else:
        text = full * round(min(length, cells)) or ("." if bar.size else "")
    if length > cells + 0.5:
        text = text[: cells - 1] + arrow
    if bar.expected is None or math.isnan(bar.expected):
        return screen.paint(text, CYAN)
    # The root of a count has an sd near 1/2, however small its mean (Anscombe, 1948).
    surprise = 2 * abs(math.sqrt(bar.size + 0.375) - math.sqrt(bar.expected + 0.375))
    counted = isinstance(bar.size, int)  # and so not a sum of fractions
    colour = RED if counted and surprise > SURPRISE else CYAN
    if counted and bar.expected < 0.5:
        return screen.paint(text, colour)
    # The mark goes just past the expected end, so that it hides no part of a bar that fits.
    place = min(max(1, math.ceil(mark) if screen.unicode else round(mark)), cells - 1)
    inside = place < len(text) - 1 and screen.unicode and not bar.outer
    style = f"{colour};7" if inside else f"{BOLD};{YELLOW}"
    before, after = text[:place].ljust(place), text[place + 1 :]
    pieces = (before, colour), (_mark(screen), style), (after, colour)
    return "".join(screen.paint(*piece) for piece in pieces)
