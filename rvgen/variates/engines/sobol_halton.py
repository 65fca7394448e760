"""SciPy's scrambled Sobol and Halton sequences, read from any place in them."""

from copy import copy, deepcopy
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats, rows_per_block
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.quiet import silently
from rvgen.core.source import Streams, Supply, for_scipy
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.designs import ORDER, SHARED, Design, Key
from rvgen.variates.engines.native import NativeEngine, NativeStreams

# The middle of a cell of 2^-52 is still a float, and is never 0 or 1.
BITS = 52
SHUFFLED_BITS = 16
# Halton's scrambling tables grow with the square of the dimension.
MAX_WIDTHS = {"sobol": 21_201, "halton": 500}


class _Quasi(Design):
    def __init__(self, random: NativeStreams, name: str) -> None:
        super().__init__(random)
        self.name = name
        self.stretch = _sobol_points if name == "sobol" else _halton_points
        self._scrambled: dict[tuple[int, Key], Any] = {}

    def _scramble(self, width: int, key: Key) -> Any:
        from scipy.stats import qmc

        rng = for_scipy(self.random.source(0, (*key, SHARED)).generator)
        if self.name == "sobol":
            return qmc.Sobol(width, bits=BITS, rng=rng)
        return qmc.Halton(width, rng=rng)

    def points(self, index: int, n: int, width: int, key: Key) -> Floats:
        if width > MAX_WIDTHS[self.name]:
            raise UsageError(
                f"--engine {self.name} has {MAX_WIDTHS[self.name]:,} dimensions, and a row takes "
                f"{width:,} uniforms; use --stratified"
            )
        if (index + 1) * n > 2**BITS:
            raise UsageError(f"--engine {self.name} has only 2^{BITS} points; lower --skip or -n")
        if (width, key) not in self._scrambled:
            self._scrambled[width, key] = self._scramble(width, key)
        sequence = self._scrambled[width, key]
        if not key:
            return self.stretch(sequence, index * n, n)
        places = self._shuffled(index * n, n, key)
        first = int(places.min())
        points = self.stretch(sequence, first, int(places.max()) + 1 - first)
        return points.take(places - first, axis=0)

    def _shuffled(self, start: int, n: int, key: Key) -> Array:
        """The places of a sub-stream's rows in its sequence.

        Two scrambles of one sequence move in step, so each sub-stream also takes its points in an
        order of its own. Swapping halves, quarters and so on at random keeps every aligned run of
        2^k points together, and so as even as it was (Burley 2020).
        """
        groups = []
        for group in range(start >> SHUFFLED_BITS, ((start + n - 1) >> SHUFFLED_BITS) + 1):
            generator = self.random.source(group, (*key, ORDER)).generator
            swaps = generator.integers(2, size=1 << SHUFFLED_BITS, dtype=bool)
            places = np.array([group])
            for _ in range(SHUFFLED_BITS):
                firsts = 2 * places + swaps[len(places) : 2 * len(places)]
                places = np.column_stack([firsts, firsts ^ 1]).reshape(-1)
            groups.append(places)
        return np.concatenate(groups)[start % (1 << SHUFFLED_BITS) :][:n]


def _sobol_points(sequence: Any, start: int, n: int) -> Floats:
    """A point is the shift, xor the direction numbers that its place's Gray code picks.

    SciPy's own `fast_forward` walks every point on the way, so this reads its tables,
    which are private.
    """
    if not (hasattr(sequence, "_sv") and hasattr(sequence, "_shift")):
        return _walked_to(sequence, start, n)
    directions = np.ascontiguousarray(sequence._sv.T)
    runs = []
    while n:
        size = min(1 << (n.bit_length() - 1), start & -start or n)
        gray = start ^ start >> 1
        picked = directions[[bit for bit in range(BITS) if gray >> bit & 1]]
        run = np.empty((size, sequence.d), dtype=np.uint64)
        run[0] = np.bitwise_xor.reduce(picked, axis=0) ^ sequence._shift
        # In an aligned run, each half is the other backwards with one more bit turned.
        for bit in range(size.bit_length() - 1):
            half = 1 << bit
            np.bitwise_xor(run[:half][::-1], directions[bit], out=run[half : 2 * half])
        runs.append(run)
        start, n = start + size, n - size
    return np.asarray((np.concatenate(runs).view(np.int64) + 0.5) * 2.0**-BITS)


def _walked_to(sobol: Any, start: int, n: int) -> Floats:
    """The same points by SciPy's public calls. Its `fast_forward` fails above 32 bits."""
    reader = deepcopy(sobol)
    step = rows_per_block(sobol.d)
    # SciPy warns when a count is no power of 2.
    for done in range(0, start, step):
        silently(reader.random, min(step, start - done))
    return np.asarray(silently(reader.random, n) + 0.5 * 2.0**-BITS)


def _halton_points(sequence: Any, start: int, n: int) -> Floats:
    reader = copy(sequence)
    reader.num_generated = start
    return np.ascontiguousarray(reader.random(n))


class QuasiEngine(Engine):
    supply = Supply.POINTS

    def __init__(self, name: str) -> None:
        self.name = name

    def open(self, seed: int, log: Log) -> Streams:
        return _Quasi(NativeEngine().open(seed, log), self.name)
