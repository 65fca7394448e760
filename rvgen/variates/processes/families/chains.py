"""Markov chains, in steps and in continuous time."""

from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import BLOCK_VALUES, Array, Column, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Figure
from rvgen.variates.laws.families.categorical import checked_weights
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.laws.model import checked_sampler
from rvgen.variates.methods.sampler import UNIFORM
from rvgen.variates.processes.base import Process, State, Tile, Watcher, delayed, step_numbers
from rvgen.variates.processes.families.chain_matrices import (
    ChainStates,
    checked_chances,
    checked_rates,
    closed_classes,
    long_run,
    stationary,
)
from rvgen.variates.processes.families.chain_steps import Jumps
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.paths.stays import Stays
from rvgen.variates.processes.paths.step_samplers import together

MOST_SHARES = 20
ChainStart = str | Floats | None


class Chain(Process):
    """What both kinds of chain share. `flows` are the probabilities or rates between states.

    `start` is a state's name, `stationary`, or the probability of each state.
    """

    shows_start = True
    # The lanes of `Jumps` repay NumPy's overhead only in large tiles.
    tile_values = 4 * BLOCK_VALUES

    def __init__(
        self, states: ChainStates, flows: Floats, jumps: Floats, start: ChainStart
    ) -> None:
        self.states = states
        self.flows = flows
        self.jumps = Jumps(jumps)
        self.first = 0
        self.first_law: Floats | None = None
        if isinstance(start, np.ndarray):
            self.first_law = self._checked_start(start)
        elif start is not None and start.lower() == "stationary" and start not in states.names:
            self.first_law = self._stationary()
        elif start is not None:
            self.first = states.find(start)

    def _checked_start(self, chances: Floats) -> Floats:
        if len(chances) != len(self.flows):
            raise UsageError(
                f"--start has {len(chances)} probabilities, and the chain {len(self.flows)} states"
            )
        weights = checked_weights(chances, "probs", "--start")
        return np.asarray(weights / weights.sum())

    def _stationary(self) -> Floats:
        first, *others = closed_classes(self.flows)
        if others:
            one, other = sorted(members[0] for members in (first, others[0]))
            raise UsageError(
                "--start stationary: this chain has many stationary distributions, since neither "
                f"of the states {self.states.names[one]!r} and {self.states.names[other]!r} leads "
                "to the other. Name a state to start in"
            )
        return stationary(self.flows, first)

    def start(self, source: Source, paths: int) -> State:
        if self.first_law is None:
            return (np.full(paths, self.first),)
        possible = np.flatnonzero(self.first_law)
        reach = self.first_law[possible].cumsum()
        return (possible[(reach / reach[-1]).searchsorted(source.uniform(paths))],)

    def visit(self, now: Array, u: Floats) -> tuple[Array, Array]:
        """The state before each step, and the one after the last."""
        after = self.jumps.follow(now, u)
        return delayed(now.astype(after.dtype), after), after[:, -1]

    def number_states(self) -> None:
        """Write named states as 1, 2, ..., for a format that holds only numbers."""
        if self.states.column.kind is Kind.LABEL:
            key = [f"{place} for {name!r}" for place, name in enumerate(self.states.names, 1)]
            more = ", ..." if len(key) > MOST_SHARES else ""
            self.warnings += (
                f"states are written as numbers: {', '.join(key[:MOST_SHARES])}{more}",
            )
            self.states = ChainStates(self.flows, None)
            self.columns = (self.columns[0], self.states.column)

    def long_run(self) -> Floats:
        certain = np.eye(1, len(self.flows), self.first)[0]
        return long_run(self.flows, certain if self.first_law is None else self.first_law)


class Markov(Chain):
    """A chain in discrete time, with a row for each step."""

    sampler = UNIFORM

    def __init__(self, matrix: Floats, names: Sequence[str] | None, start: ChainStart) -> None:
        states = ChainStates(matrix, names)
        chances = checked_chances(matrix, states)
        super().__init__(states, chances, chances, start)
        self.columns = (Column("step", Kind.INT), states.column)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        visited, last = self.visit(state[0], draws)
        return Tile([step_numbers(offset, draws, 0), self.states.values(visited)], (last,))

    def watcher(self, whole_paths: int | None) -> Watcher:
        return StateShares(self.states, self.long_run())


class ContinuousChain(Chain):
    """A row for the start and for each jump. A step draws its holding time, then its jump."""

    holds_state = True

    def __init__(
        self,
        matrix: Floats,
        names: Sequence[str] | None,
        start: ChainStart,
        until: float,
        supply: Supply,
    ) -> None:
        states = ChainStates(matrix, names)
        rates = checked_rates(matrix, states)
        self.leaving = rates.sum(axis=1)
        absorbing = self.leaving == 0
        super().__init__(states, rates, rates + np.diag(absorbing), start)
        self.columns = (Column("time"), states.column)
        self.until = until
        if absorbing.any():
            self.early_end = "a path has reached an absorbing state, and so has no more rows"
        self.sampler = together(checked_sampler(Exponential(), supply), UNIFORM)

    def start(self, source: Source, paths: int) -> State:
        return *super().start(source, paths), *total_of(paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        visited, last = self.visit(state[0], draws[..., 1])
        jump_times, clock = running_sum(state[1:], draws[..., 0] / self.leaving.take(visited))
        time = delayed(state[1], jump_times)
        live = (time <= self.until) if self.bounded else np.isfinite(time)
        return Tile([time, self.states.values(visited)], (last, *clock), live=live)

    def watcher(self, whole_paths: int | None) -> Watcher:
        return StateShares(self.states, self.long_run(), Stays(self.until if whole_paths else None))


class StateShares:
    """The share of rows, or with `stays` of time, in each state; of many, in the likeliest."""

    def __init__(self, states: ChainStates, expected: Floats, stays: Stays | None = None) -> None:
        self.states = states
        self.expected = expected
        self.stays = stays
        self.totals = np.zeros(len(expected))

    def _totals_of(self, rows: list[Array], lengths: Floats | None = None) -> Array:
        return np.bincount(self.states.positions(rows[-1]), lengths, len(self.totals))

    def observe(self, path: Array, columns: list[Array]) -> None:
        rows, lengths = self.stays.ended([path, *columns]) if self.stays else (columns, None)
        self.totals += self._totals_of(rows, lengths)

    def figures(self) -> list[Figure]:
        totals = self.totals
        if self.stays and (last := self.stays.last()):
            totals = totals + self._totals_of(*last)
        shown = np.sort(np.lexsort((-totals, -self.expected))[:MOST_SHARES])
        return [
            Figure(
                f"share of {'time' if self.stays else 'steps'} in {self.states.names[state]}",
                float(totals[state] / totals.sum()),
                float(self.expected[state]),
            )
            for state in (shown if totals.any() else [])
        ]
