"""Running processes without the command line."""

import numpy as np

from rvgen.core import Sequential
from rvgen.core.blocks import Column
from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.files.streaming.row_spans import Span
from rvgen.files.streaming.runner import Runner
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.processes.base import Process
from rvgen.variates.processes.paths.layout import Paths

NATIVE = Supply.NATIVE
ORDERED = Supply.ORDERED
# Past the growing tiles, and over the edges of two whole ones.
LONG = 200_000
# One long path, and bundles of paths that split on the way.
SHAPES = [(1, LONG), (1100, 70)]


def blocks(model, seed=1, uniforms=None):
    if uniforms is None:
        streams = NativeEngine().open(seed, Log())
    else:
        streams = Sequential(iter([uniforms]), Log())
    return Runner(model, streams, Span(), jobs=1).blocks()


def run(process, rows=None, paths=None, skip=0, seed=1, uniforms=None):
    """The columns, with the path first if `paths` is given."""
    made = [block.columns for block in blocks(Paths(process, paths, rows, skip), seed, uniforms)]
    return [np.concatenate(parts) for parts in zip(*made, strict=True)]


def grid(process, rows, paths, seed=1):
    """The process's own columns, each as paths by rows."""
    return [column.reshape(paths, rows) for column in run(process, rows, paths, seed=seed)[1:]]


class Revealing(Process):
    """A process with each step's draws as further columns."""

    def __init__(self, process, draws=1):
        self.process = process
        self.columns = (*process.columns, *(Column(f"draw{i}") for i in range(draws)))
        self.length, self.tile_values = process.length, process.tile_values

    def start(self, source, paths):
        return self.process.start(source, paths)

    def draw(self, source, n):
        return self.process.draw(source, n)

    def advance(self, state, draws, offset):
        shown = np.moveaxis(draws.reshape(*draws.shape[:2], -1).copy(), -1, 0)
        tile = self.process.advance(state, draws, offset)
        return tile._replace(columns=[*tile.columns, *shown])


def figures(process, rows=None, paths=None):
    model = Paths(process, paths, rows)
    monitor = model.monitor()
    for block in blocks(model):
        monitor.update(block)
    return {figure.name: figure for figure in monitor.figures()}
