"""Tiles from a sequential engine, where a path takes the uniforms that a plain loop would."""

from functools import partial

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.errors import RunError
from rvgen.core.source import Sequential
from rvgen.variates.processes.base import Fault, Process


class SequentialTiles:
    def __init__(self, process: Process, source: Sequential) -> None:
        self.shows_start = process.shows_start
        self.draw = partial(process.draw, source)
        self.source = source

    def tile(self, width: int) -> tuple[Array, list[Fault]]:
        """The next draws of one path. A uniform that gives no value is a fault at its step."""
        self.source.mark()
        try:
            return self.draw(width)[np.newaxis], []
        except RunError as failure:
            good, error = self.source.count_before_error(self.draw, width, failure, RunError)
        sound = self.draw(good)
        draws = np.zeros((1, width, *sound.shape[1:]), sound.dtype)
        draws[0, :good] = sound
        spoilt = np.arange(width) >= min(good + self.shows_start, width - 1)
        return draws, [Fault(spoilt, lambda path, step: error)]

    def end_path(self, steps: int) -> None:
        """Leave the sequence just after the draws that the tile's first `steps` needed."""
        self.source.rewind()
        if used := steps - self.shows_start:
            self.draw(used)
