"""Histograms, plots, summaries and tests of fit, each from one pass in bounded memory."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "finding": "Analysis Finding Json Previewed",
    "number_format": "EXACT_INTEGERS LARGEST count_text edge_texts exact_text expected_text "
    "finest_width magnitude multiples number percentage round_ticks share_of "
    "units_below",
    "screen_text": "BLUE BOLD CYAN DIM GAP GREEN MAGENTA RED YELLOW Screen columns paragraphs "
    "width_of",
}
if TYPE_CHECKING:
    from rvgen.reports.finding import *
    from rvgen.reports.number_format import *
    from rvgen.reports.screen_text import *
else:
    __getattr__ = offered(__name__, _NAMES)
