"""`--show-u` for rejection: a row for each trial, with the values of the plain run."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rvgen.core import Ahead, Array, Block, Column, Floats, Kind, Log, SerialModel, UsageError
from rvgen.core.source import ExhaustedError, Sequential, Streams, too_few_uniforms
from rvgen.variates.engines.sequence import CHUNK
from rvgen.variates.laws import LawModel, Recorder, Watched
from rvgen.variates.methods.sampler import Composed, Converted, Sampler, Trials, check_progress
from rvgen.variates.methods.variable_width import Chained

# The two uniforms of each trial, then those that follow each acceptance, and the values.
TrialBatch = tuple[Floats, Floats, Array]


class TrialRows(SerialModel):
    """The trials that give `wanted` values of `plain`, or all, after the first `skip` values."""

    def __init__(self, plain: LawModel, skip: int, wanted: int | None) -> None:
        self.plain, self.skip, self.wanted = plain, skip, wanted
        self.trials, self.extra = _stages(plain.sampler)
        self.finite, self.warnings = wanted is not None, plain.warnings
        law = plain.law
        self.columns = (
            Column("u1"),
            Column("y", law.kind, law.labels),
            Column("u2"),
            Column("chance"),
            Column("accepted", Kind.BOOL),
            *(Column(f"u{3 + i}", nullable=True) for i in range(self.extra)),
            Column("x", law.kind, law.labels, nullable=True),
        )

    def facts(self) -> dict[str, str]:
        return self.plain.facts()

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        source = streams.source(0)
        stop = np.inf if self.wanted is None else self.skip + self.wanted
        if isinstance(source, Sequential):
            made, batches = 0, self._in_sequence(source, stop)
        else:
            first = self.skip // self.plain.block_rows
            made, batches = first * self.plain.block_rows, self._by_block(streams, first)
        while made < stop and (batch := next(batches, None)):
            u, after, x = batch
            y, accepted = self.trials.trial(u.copy())
            # The number of the value that each trial is for.
            number = made + np.cumsum(accepted) - accepted
            shown = np.flatnonzero((number >= self.skip) & (number < stop))
            made += len(x)
            if len(shown):
                outcomes = [_spread(values, accepted)[shown] for values in (*after.T, x)]
                y, accepted, u = y[shown], accepted[shown], u[shown]
                assert self.trials.chance
                columns = [u[:, 0], y, u[:, 1], self.trials.chance(y), accepted, *outcomes]
                yield Block(columns, dict.fromkeys(range(5, len(columns)), ~accepted))
        if made < stop < np.inf:
            raise too_few_uniforms(made, int(stop))

    def _by_block(self, streams: Streams, first: int) -> Iterator[TrialBatch]:
        """Here a block makes all its trials first, and then takes the further uniforms."""
        n = self.plain.block_rows
        for index in count(first):
            recorder = Recorder(streams.source(index))
            x = self.plain.sampler.draw(recorder, n)
            u, after = np.split(taken := recorder.taken, [len(taken) - n * self.extra])
            yield u.reshape(-1, 2), after.reshape(n, self.extra), x

    def _in_sequence(self, source: Sequential, stop: float) -> Iterator[TrialBatch]:
        """Here further uniforms follow each acceptance, so every place is tried as a start."""
        dry = 0
        while True:
            try:
                u = source.offer(CHUNK, 1).ravel()
            except ExhaustedError:
                return
            pairs = sliding_window_view(np.append(u, 0.5), 2)
            step = 1 if self.extra else 2
            keeps = self.trials.trial(pairs[::step].copy())[1].tolist()
            starts: list[int] = []
            ends: list[int] = []
            place = 0
            while place + 2 <= len(u) and len(ends) < stop:
                kept = keeps[place // step]
                end = place + 2 + (self.extra if kept else 0)
                if end > len(u):
                    break
                starts.append(place)
                place = end
                if kept:
                    ends.append(end)
            source.give_back(len(u) - place)
            if not starts:
                return source.finish()
            stop, dry = stop - len(ends), 0 if ends else dry + len(starts)
            check_progress(dry, self.trials.rate)
            source.log.count(trials=len(starts), accepted=len(ends))
            after = u[np.array(ends, np.intp)[:, np.newaxis] - np.arange(self.extra, 0, -1)]
            x = np.empty(0, self.plain.law.kind.dtype)
            if ends:
                replay = Sequential(iter([u]), Log(source.log.warn), source.supply)
                x = self.plain.sampler.draw(replay, len(ends))
            yield pairs[starts], after, x


def _spread(values: Array, accepted: Array) -> Array:
    """The values in the accepted rows. The others hold NaN where they can, for binary formats."""
    column = np.full(len(accepted), np.nan if values.dtype.kind == "f" else 0, values.dtype)
    column[accepted] = values
    return column


def _stages(sampler: Sampler) -> tuple[Trials, int]:
    """The sampler's trials, and the uniforms that a value takes after them."""
    extra = 0
    while isinstance(sampler, Watched | Converted):
        sampler = sampler.inner
    if isinstance(sampler, Composed | Chained) and all(part.width for part in sampler.parts[1:]):
        extra = sum(part.width or 0 for part in sampler.parts[1:])
        sampler = sampler.parts[0]
    if not (isinstance(sampler, Trials) and sampler.chance):
        problem = "--show-u traces one rejection, and here --low or --high adds a second"
        raise UsageError(f"{problem}. Give a --proposal, which rejects in one step")
    return sampler, extra
