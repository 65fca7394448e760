"""The picture file of `--plot`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rvgen.core.errors import RunError, UsageError, require
from rvgen.files.writers.sink import open_sink


class Picture:
    """Checks the path when it is made, so that a long run does not end in a failure to save."""

    def __init__(self, path: str) -> None:
        from rvgen.files.writers.formats import PICTURES

        self.path = path
        self.format = os.path.splitext(path)[1][1:].lower()
        if self.format not in PICTURES:
            raise UsageError(
                f"--plot needs a file name that ends in .png, .svg or .pdf, not {path!r}"
            )
        folder = os.path.dirname(os.path.realpath(path))
        if not os.path.isdir(folder):
            raise UsageError(f"--plot {path}: there is no folder {os.path.dirname(path)}")
        if os.path.isdir(path):
            raise UsageError(f"--plot {path}: it names a folder, not a file")
        if not os.access(folder, os.W_OK) or (
            os.path.exists(path) and not os.access(path, os.W_OK)
        ):
            raise UsageError(f"--plot {path}: permission denied")
        import logging

        # matplotlib reports on its font cache and its settings folder.
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        require("matplotlib", "matplotlib", "--plot")

    @contextmanager
    def figure(self, title: str = "") -> Iterator[Any]:
        """A figure to draw on, which is saved afterwards."""
        from rvgen.reports.charts.picture import drawing

        try:
            with drawing(self.format, title) as (figure, file):
                yield figure
        except (OverflowError, ValueError, UnboundLocalError) as error:  # ticks near 1e308
            raise RunError(f"matplotlib cannot draw these values in {self.path}: {error}") from None
        with open_sink(self.path) as sink:
            sink.write(file.getvalue())
