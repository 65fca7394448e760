"""The picture file of `--plot`, which matplotlib draws."""

import io
import os
import warnings
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec

from rvgen.core import RunError, UsageError, require
from rvgen.files.writers.formats import PICTURES
from rvgen.files.writers.sink import open_sink
from rvgen.reports import Screen

P = ParamSpec("P")
Drawing = Callable[Concatenate[Any, P], None]
STYLE: Any = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 7),
    "axes.titlesize": "medium",
    "date.converter": "concise",
    "figure.constrained_layout.use": True,
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.hashsalt": "rvgen",
    "text.usetex": False,
}
# Without a date in it, the same sample gives the same file.
METADATA: Any = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Picture:
    """Checks the path when it is made, so that a long run does not end in a failure to save."""

    def __init__(self, path: str) -> None:
        self.path, self.title, self.format = path, "", os.path.splitext(path)[1][1:].lower()
        if self.format not in PICTURES:
            raise UsageError(f"--plot needs a name that ends in .png, .svg or .pdf, not {path!r}")
        folder = os.path.dirname(os.path.realpath(path))
        if not os.path.isdir(folder):
            raise UsageError(f"--plot {path}: there is no folder {os.path.dirname(path)}")
        if os.path.isdir(path):
            raise UsageError(f"--plot {path}: it names a folder, not a file")
        if not all(os.access(each, os.W_OK) for each in (folder, path) if os.path.exists(each)):
            raise UsageError(f"--plot {path}: permission denied")
        import logging

        # matplotlib reports on its font cache and its settings folder.
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        require("matplotlib", "matplotlib", "--plot")

    def save(self, plot: Drawing[P], *given: P.args, **named: P.kwargs) -> None:
        """Have `plot` draw on a new figure, with these arguments after it."""
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        try:
            # matplotlib's warnings, such as of a tight layout, say nothing that the picture hides.
            with rc_context(STYLE), warnings.catch_warnings(action="ignore"):
                figure, file = Figure(figsize=(8, 5)), io.BytesIO()
                plot(figure, *given, **named)
                if lines := [x for x in (drawable(self.title, 90), figure.get_suptitle()) if x]:
                    figure.suptitle("\n".join(lines), size="medium")
                figure.savefig(file, format=self.format, metadata=METADATA.get(self.format))
        except (OverflowError, ValueError, UnboundLocalError) as error:  # ticks near 1e308
            raise RunError(f"matplotlib cannot draw these values in {self.path}: {error}") from None
        with open_sink(self.path) as sink:
            sink.write(file.getvalue())


def drawable(label: str, width: int = 30) -> str:
    """A user's text, in which matplotlib finds no formula. What the font lacks is spelled out."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    known = get_font(findfont(FontProperties())).get_charmap()
    text = "".join(c if ord(c) in known else ascii(c)[1:-1] for c in Screen().label(label, width))
    # A legend leaves out what begins with an underscore.
    return ("\u200b" + text if text.startswith("_") else text).replace("$", r"\$")
