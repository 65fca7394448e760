"""Linear recursions by matrix products, with no loop over the steps."""

import numpy as np

from rvgen.core import BLOCK_VALUES, Floats

LEAST_CHUNK = 32
# Smaller weights count for nothing, and products of them would be subnormal and slow.
NEGLIGIBLE = 1e-150


def _flushed(weights: Floats) -> Floats:
    return np.where(np.abs(weights) < NEGLIGIBLE, 0.0, weights)


class LinearFilter:
    """With a row vector s as state: x = s @ read + direct * e, and then s = s @ move + e * push.

    A tile is cut into chunks. The states between them come from a doubling scan (Hillis and Steele
    1986), and then two matrix products give every value.
    """

    def __init__(self, move: Floats, push: Floats, read: Floats, direct: float) -> None:
        self.move, self.push, self.read, self.direct = move, push, read, direct
        self.order = len(move)
        self.chunk = max(LEAST_CHUNK, 1 << (self.order - 1).bit_length())
        # move ** width, for the powers of two up to a block.
        self._powers = {1: move}
        for width in (1 << bit for bit in range(BLOCK_VALUES.bit_length() - 1)):
            last = self._powers[width]
            self._powers[2 * width] = _flushed(last @ last) if last.any() else last
        pushes, reads = push[np.newaxis], read[:, np.newaxis]
        while (width := len(pushes)) < self.chunk:
            pushes = np.vstack([pushes, pushes @ self._powers[width]])
            reads = np.hstack([reads, self._powers[width] @ reads])
        response = np.concatenate([[direct], pushes[:-1] @ read])
        lags = np.arange(self.chunk) - np.arange(self.chunk)[:, np.newaxis]
        self._from_inputs = _flushed(np.where(lags >= 0, response[lags], 0.0))
        self._from_state = _flushed(reads)
        self._to_state = _flushed(pushes[::-1])

    def run(self, state: Floats, inputs: Floats) -> tuple[Floats, Floats]:
        """The values and the last state, for inputs of paths by a power of two of steps."""
        paths, width = inputs.shape
        chunk = min(width, self.chunk)
        chunks = inputs.reshape(-1, chunk)
        pushed = (chunks @ self._to_state[-chunk:]).reshape(paths, -1, self.order)
        states = np.concatenate([state[:, np.newaxis], pushed], axis=1)
        # NumPy's matmul is slow where the inner dimension is 1.
        product = np.multiply if self.order == 1 else np.matmul
        reach = 1
        while reach * chunk <= width and (power := self._powers[reach * chunk]).any():
            states[:, reach:] += product(states[:, :-reach], power)
            reach *= 2
        values = chunks @ self._from_inputs[:chunk, :chunk]
        values += np.dot(states[:, :-1].reshape(-1, self.order), self._from_state[:, :chunk])
        return values.reshape(paths, width), states[:, -1]

    def memory(self, trace: float, most: int) -> int | None:
        """The least power of two of steps, up to `most`, that shrinks every state to `trace`."""
        steps, power = 1, self.move
        while np.linalg.norm(power) > trace:
            steps *= 2
            if steps > most:
                return None
            power = self._powers[steps] if steps in self._powers else power @ power
        return steps


def first_order(phi: float, *, late: bool = False) -> LinearFilter:
    """x = phi * x + e. The state is x, and a `late` filter gives it as it was before each step."""
    read, direct = (1.0, 0.0) if late else (phi, 1.0)
    return LinearFilter(np.array([[phi]]), np.ones(1), np.array([read]), direct)
