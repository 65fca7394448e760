"""Markov chains, in steps and in continuous time: their matrices, paths and long run."""

import re
from collections.abc import Sequence

import numpy as np

from rvgen.core import Figure, Source, Supply, UsageError, format_number, unknown
from rvgen.core.blocks import BLOCK_VALUES, Array, Column, Floats, Kind
from rvgen.variates.laws import checked_sampler
from rvgen.variates.laws.families.categorical import checked_weights
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.methods.sampler import UNIFORM
from rvgen.variates.processes.base import Process, State, Tile, Watcher, delayed, step_numbers
from rvgen.variates.processes.families.chain_steps import Jumps
from rvgen.variates.processes.paths.path_statistics import Stays
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.paths.step_samplers import together

# The share by which a diagonal of rates, as typed, may miss minus the rest of its row.
DIAGONAL_TOLERANCE = 0.01
MOST_SHARES = 20
TRANSPOSE = "Every column does, so transpose the matrix"
Names = Sequence[str] | None
ChainStart = str | Floats | None


class ChainStates:
    """The states' names. If all are whole numbers, as they are by default, so is their column."""

    def __init__(self, matrix: Floats, names: Names) -> None:
        rows, columns = matrix.shape
        if rows != columns:
            rule = "--matrix must be square, with a row and a column for each state"
            raise UsageError(f"{rule}, not {rows} by {columns}")
        self.names = tuple(map(str, range(1, rows + 1)) if names is None else names)
        if len(self.names) != rows or len(set(self.names)) != rows:
            rule = f"--matrix has {rows} states, so it needs {rows} different names"
            raise UsageError(f"{rule}, not {', '.join(self.names[:20])}")
        self._numbers: Array | None = None
        # The first number, if the others count up from it.
        self._first: int | None = 0
        self.column = Column("state", Kind.LABEL, self.names)
        if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", name) for name in self.names):
            self._numbers = np.array([int(name) for name in self.names])
            self._first = int(self.names[0]) if (np.diff(self._numbers) == 1).all() else None
            self.column = Column("state", Kind.INT)

    def find(self, name: str) -> int:
        if name not in self.names:
            hint = f"Choose stationary, or from {self.names[0]} to {self.names[-1]}."
            known = [*self.names, "stationary"]
            raise unknown("--start state", name, known, hint if len(known) > 20 else "")
        return self.names.index(name)

    def values(self, positions: Array) -> Array:
        """What the column holds for the states at these positions."""
        if self._numbers is not None and self._first is None:
            return self._numbers.take(positions)
        return np.asarray(np.add(positions, self._first or 0, dtype=np.int64))

    def positions(self, values: Array) -> Array:
        if self._numbers is None:
            return values
        order = np.argsort(self._numbers)
        return order.take(self._numbers.searchsorted(values, sorter=order))

    def row(self, position: int) -> str:
        name = self.names[position]
        return f"row {position + 1}" + ("" if name == str(position + 1) else f" ({name!r})")


def checked_chances(matrix: Floats, states: ChainStates) -> Floats:
    """Transition probabilities. Rows that sum to 1 as typed, such as 0.333 thrice, are rescaled."""
    like_rates = (matrix.diagonal() < 0).any() and _unbalanced(matrix) is None
    hint = ". Its rows sum to 0: for rates, use `rvgen process ctmc`" if like_rates else ""
    _check_entries(matrix, matrix, states, "a probability", hint)
    if (row := _not_summing(matrix)) is None:
        return np.asarray(matrix / matrix.sum(axis=1, keepdims=True))
    advice = "A row holds the chances of going from its state to each state"
    if _not_summing(matrix.T) is None:
        advice = f"{TRANSPOSE}. {advice}"
    elif not matrix[row].any():
        advice = "For an absorbing state, put 1 on the diagonal"
    total = matrix[row].sum()
    raise UsageError(f"--matrix: {states.row(row)} sums to {total:.12g}, not 1. {advice}")


def checked_rates(matrix: Floats, states: ChainStates) -> Floats:
    """The rates between different states. The diagonal is minus the rest of its row, or all 0."""
    rates = matrix - np.diag(matrix.diagonal())
    _check_entries(np.where(np.isfinite(matrix), rates, np.nan), matrix, states, "a finite rate")
    if not np.isfinite(rates.sum(axis=1)).all():
        raise UsageError("--matrix: a row's rates sum to more than float64 holds")
    row = _unbalanced(matrix) if matrix.diagonal().any() else None
    if row is None:
        return rates
    advice = "Its diagonal entry must be minus the sum of the others, or the whole diagonal 0"
    if _unbalanced(matrix.T) is None:
        advice = f"{TRANSPOSE}. A row holds the rates out of its state"
    elif (matrix >= 0).all() and _not_summing(matrix) is None:
        advice = "Every row sums to 1: for probabilities, use `rvgen process markov`"
    total = matrix[row].sum()
    raise UsageError(f"--matrix: {states.row(row)} sums to {total:.12g}, not 0. {advice}")


def _check_entries(
    tested: Floats, given: Floats, states: ChainStates, kind: str, hint: str = ""
) -> None:
    if len(bad := np.argwhere(~((tested >= 0) & (tested < np.inf)))):
        row, column = bad[0].tolist()
        rule = f"{states.row(row)}, column {column + 1} must be {kind} of at least 0"
        raise UsageError(f"--matrix: {rule}, not {format_number(given[row, column])}{hint}")


def _not_summing(matrix: Floats) -> int | None:
    """The first row that does not sum to 1, even allowing for the decimals typed."""
    for row in np.flatnonzero(np.abs(matrix.sum(axis=1) - 1) > 1e-9).tolist():
        try:
            checked_weights(matrix[row], "probs", "--matrix")
        except UsageError:
            return int(row)
    return None


def _unbalanced(matrix: Floats) -> int | None:
    """The first row that does not sum to 0."""
    wrong = np.abs(matrix.sum(axis=1)) > DIAGONAL_TOLERANCE * np.abs(matrix.diagonal())
    return int(wrong.argmax()) if wrong.any() else None


def closed_classes(flows: Floats) -> list[Array]:
    """The sets of states that reach each other and are never left, given chances or rates."""
    edges = flows > 0
    if (edges | np.eye(len(flows), dtype=bool)).all():
        return [np.arange(len(flows))]
    from scipy.sparse.csgraph import connected_components

    count, labels = connected_components(edges, connection="strong")
    leaky = set(labels[(edges & (labels != labels[:, np.newaxis])).any(axis=1)].tolist())
    return [np.flatnonzero(labels == label) for label in range(count) if label not in leaky]


def stationary(flows: Floats, members: Array) -> Floats:
    """The stationary law on a closed class, by Grassmann, Taksar and Heyman's elimination (1985).

    It never subtracts, so rare transitions keep their weight. The diagonal plays no part.
    """
    left = flows[np.ix_(members, members)]
    outflows = np.ones(len(members))
    for last in range(len(members) - 1, 0, -1):
        outflows[last] = left[last, :last].sum()
        feeding = np.flatnonzero(left[:last, last])
        left[feeding, :last] += np.outer(left[feeding, last], left[last, :last] / outflows[last])
    weights = np.ones(len(members))
    for last in range(1, len(members)):
        weights[last] = weights[:last] @ left[:last, last] / outflows[last]
        weights[: last + 1] /= weights[: last + 1].sum()
    shares = np.zeros(len(flows))
    shares[members] = weights
    return shares


def long_run(flows: Floats, start: Floats) -> Floats:
    """The expected share of the long run in each state, given the chances of starting in each."""
    classes = closed_classes(flows)
    laws = np.array([stationary(flows, members) for members in classes])
    passing = np.setdiff1d(np.arange(len(flows)), np.concatenate(classes))
    if len(classes) == 1:
        return np.asarray(laws[0])
    moves = (flows - np.diag(flows.diagonal()))[passing]
    generator = np.diag(moves.sum(axis=1)) - moves[:, passing]
    entries = np.column_stack([moves[:, members].sum(axis=1) for members in classes])
    reached = start[passing] @ np.linalg.solve(generator, entries)
    return np.asarray((reached + [start[members].sum() for members in classes]) @ laws)


class Chain(Process):
    """What both kinds of chain share. `flows` are the probabilities or rates between states.

    `start` is a state's name, `stationary`, or the probability of each state.
    """

    shows_start = True
    # The lanes of `Jumps` repay NumPy's overhead only in large tiles.
    tile_values = 4 * BLOCK_VALUES

    def __init__(self, states: ChainStates, flows: Floats, jumps: Jumps, start: ChainStart) -> None:
        self.states, self.flows, self.jumps = states, flows, jumps
        self.first = 0
        self.first_law: Floats | None = None
        if isinstance(start, np.ndarray):
            if len(start) != len(flows):
                found = f"--start has {len(start)} probabilities"
                raise UsageError(f"{found}, and the chain {len(flows)} states")
            weights = checked_weights(start, "probs", "--start")
            self.first_law = weights / weights.sum()
        elif start is not None and start.lower() == "stationary" and start not in states.names:
            self.first_law = self._stationary()
        elif start is not None:
            self.first = states.find(start)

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
            listed = ", ".join(key[:MOST_SHARES])
            self.warnings += (f"states are written as numbers: {listed}{more}",)
            self.states = ChainStates(self.flows, None)
            self.columns = (self.columns[0], self.states.column)

    def long_run(self) -> Floats:
        certain = np.eye(1, len(self.flows), self.first)[0]
        return long_run(self.flows, certain if self.first_law is None else self.first_law)


class Markov(Chain):
    """A chain in discrete time, with a row for each step."""

    sampler = UNIFORM

    def __init__(self, matrix: Floats, names: Names, start: ChainStart) -> None:
        states = ChainStates(matrix, names)
        chances = checked_chances(matrix, states)
        super().__init__(states, chances, Jumps(chances), start)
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
        self, matrix: Floats, names: Names, start: ChainStart, until: float, supply: Supply
    ) -> None:
        states = ChainStates(matrix, names)
        rates = checked_rates(matrix, states)
        self.leaving = rates.sum(axis=1)
        absorbing = self.leaving == 0
        super().__init__(states, rates, Jumps(rates + np.diag(absorbing)), start)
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
        self.states, self.expected, self.stays = states, expected, stays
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
        if not totals.any():
            return []
        shown = np.sort(np.lexsort((-totals, -self.expected))[:MOST_SHARES])
        what, names = "time" if self.stays else "steps", self.states.names
        shares, expected = (totals / totals.sum()).tolist(), self.expected.tolist()
        return [Figure(f"share of {what} in {names[i]}", shares[i], expected[i]) for i in shown]
