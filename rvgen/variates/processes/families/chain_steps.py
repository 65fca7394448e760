"""A Markov chain's next state by inversion, for many steps at once.

A long run is cut into lanes that go side by side, each from a guessed start. Two copies of a chain
on the same uniforms stay together once they meet, so a wrong guess is mended in a few steps. Chains
whose copies do not meet, such as periodic ones, take a slower way to the same states.
"""

from bisect import bisect_left

import numpy as np

from rvgen.core import Array, Floats, kernel

LANE_STEPS = 64
MENDING_ROUNDS = 3
# Up to this many states, following each through every lane beats a plain loop.
FEW_STATES = 24
# With fewer lanes than this, NumPy's overhead is more than a plain loop's.
FEW_LANES = 32
TABLE_CELLS = 1 << 21
ROW_CELLS = 1 << 15
CACHE_LINE = 64
UNSURE = -1


class Jumps:
    """From state i, u leads to the first state with a chance whose cumulative chance reaches u."""

    def __init__(self, chances: Floats) -> None:
        self.size = len(chances)
        self.dtype = np.min_scalar_type(-self.size - 1)
        rows, targets = np.nonzero(chances)
        sums = chances.cumsum(axis=1)
        reach = (sums / sums[:, -1:])[rows, targets]
        # Complex numbers sort by their real part first, so one search serves every row.
        self._keys = rows + 1j * reach
        self._targets = targets.astype(self.dtype)
        # A table by cell of u and state settles all but the cells that a step falls in.
        self.cells = min(ROW_CELLS, 1 << (TABLE_CELLS // self.size).bit_length() - 1)
        places = rows * (self.cells + 1) + (reach * self.cells).astype(np.intp)
        table = np.repeat(self._targets, np.diff(places, prepend=-1))
        table[places] = UNSURE
        self.table = table.reshape(self.size, -1).T.reshape(-1)
        self._row_starts = np.searchsorted(rows, np.arange(self.size + 1))
        self._reach, self._wide_targets = reach, np.ascontiguousarray(targets, np.int64)

    def search(self, states: Array, u: Floats) -> Array:
        """One step from each state."""
        return np.asarray(self._targets.take(self._keys.searchsorted(states + 1j * u)))

    def follow(self, start: Array, u: Floats) -> Array:
        """The states after each step, for uniforms of paths by a power of two of steps."""
        steps = min(u.shape[1], LANE_STEPS)
        if u.size < FEW_LANES * steps:
            return self._loop(start, u)
        lanes = _Lanes(self, u.reshape(-1, steps))
        guess = np.repeat(start.astype(self.dtype), u.shape[1] // steps).reshape(len(u), -1)
        states = lanes.run(guess.reshape(-1))
        if not lanes.mend(states, guess):
            if self.size > FEW_STATES:
                return self._loop(start, u)
            states = lanes.run(lanes.true_starts(start))
        return states.T.reshape(u.shape)

    def _loop(self, start: Array, u: Floats) -> Array:
        out, u = np.empty(u.shape, np.int64), np.ascontiguousarray(u)
        tables = self._row_starts, self._reach, self._wide_targets
        if kernel.ran("chain_states", out, start.astype(np.int64), u, *tables):
            return out.astype(self.dtype)
        reach, targets, firsts = self._reach.data, self._targets.data, self._row_starts.tolist()
        states = []
        for state, uniforms in zip(start.tolist(), u.tolist(), strict=True):
            for value in uniforms:
                state = targets[bisect_left(reach, value, firsts[state], firsts[state + 1])]
                states.append(state)
        return np.array(states, self.dtype).reshape(u.shape)


class _Lanes:
    """Runs of uniforms side by side. States are held as steps by lanes."""

    def __init__(self, jumps: Jumps, u: Floats) -> None:
        self.jumps, self.u = jumps, u
        # Where in the table the states' entries for each u begin.
        self.cells = np.ascontiguousarray((u * jumps.cells).astype(np.int32).T)
        self.cells *= jumps.size
        self.all = np.arange(len(u))

    def _step(self, step: int, states: Array, lanes: Array) -> Array:
        cells = self.cells[step] if lanes is self.all else self.cells[step].take(lanes)
        after: Array = self.jumps.table.take(cells + states)
        if len(unsure := (after == UNSURE).nonzero()[0]):
            after[unsure] = self.jumps.search(states[unsure], self.u[lanes[unsure], step])
        return after

    def run(self, starts: Array) -> Array:
        steps, lanes = self.cells.shape
        # Rows a power of two apart share cache lines, which makes transposing ten times slower.
        states = np.empty((steps, lanes + CACHE_LINE), self.jumps.dtype)[:, :lanes]
        for step in range(steps):
            starts = states[step] = self._step(step, starts, self.all)
        return states

    def mend(self, states: Array, starts: Array) -> bool:
        """Try to make each lane go on from the one before. `starts` is paths by lanes."""
        for _ in range(MENDING_ROUNDS):
            right = starts.copy()
            right[:, 1:] = states[-1].reshape(starts.shape)[:, :-1]
            lanes = np.flatnonzero(right != starts)
            starts, now = right, right.reshape(-1)[lanes]
            for step, row in enumerate(states):
                if not len(lanes):
                    return True
                now = self._step(step, now, lanes)
                apart = (now != row.take(lanes)).nonzero()[0]
                lanes, now = lanes.take(apart), now.take(apart)
                row[lanes] = now
            if len(lanes) > starts.size // 8:
                break
        return False

    def true_starts(self, start: Array) -> Array:
        """Where each lane starts, found from where it would end after every possible start."""
        states = np.arange(self.jumps.size, dtype=self.jumps.dtype)
        ends = [self.run(np.full(len(self.all), state))[-1] for state in states]
        starts = []
        by_path = np.transpose(ends).reshape(len(start), -1, len(ends))
        for state, lanes in zip(start.tolist(), by_path.tolist(), strict=True):
            for end in lanes:
                starts.append(state)
                state = end[state]
        return np.array(starts, self.jumps.dtype)
