"""Designed points: every row is uniform by itself, and the rows together are spread out.

Block i of n rows holds rows i n onward of one design, so neither workers nor skipping change it.
"""

from abc import abstractmethod
from collections.abc import Callable
from copy import copy, deepcopy
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Log, UsageError, rows_per_block
from rvgen.core.quiet import silently
from rvgen.core.source import Source, Streams, Supply, for_scipy
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.native import BELOW_ONE, LEAST_UNIFORM, NativeEngine, NativeStreams

Key = tuple[int, ...]
# Appended to a sub-stream's key: for a further request of one block, for what all blocks share, and
# for the order of the rows.
FURTHER, SHARED, ORDER = 0xD51601, 0xD51602, 0xD51603
MAX_STRATA = 2**48
FEISTEL_ROUNDS = 6
# The two multipliers of SplitMix64 (Steele, Lea and Flood 2014).
MIXERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
# The middle of a cell of 2^-52 is still a float, and is never 0 or 1.
BITS = 52
SHUFFLED_BITS = 16
# Halton's scrambling tables grow with the square of the dimension.
MAX_WIDTHS = {"sobol": 21_201, "halton": 500}


class Design(Streams):
    """Streams of designed points. `random` gives their shuffles, scrambles and jitter."""

    supply = Supply.POINTS

    def __init__(self, random: NativeStreams) -> None:
        self.random, self.log, self.seed = random, random.log, random.seed

    @abstractmethod
    def points(self, index: int, n: int, width: int, key: Key) -> Floats:
        """Block `index`, for blocks of `n` rows."""

    def source(self, index: int, key: Key = ()) -> Source:
        return _BlockOfDesign(self, index, key)


class _BlockOfDesign(Source):
    supply = Supply.POINTS

    def __init__(self, design: Design, index: int, key: Key) -> None:
        self.design, self.index, self.key = design, index, key
        self.log, self.requests = design.log, 0

    def rows(self, n: int, width: int) -> Floats:
        """A further request gets an independent design, never the same points again."""
        if not (n and width):
            return np.empty((n, width))
        key = (*self.key, FURTHER, self.requests) if self.requests else self.key
        self.requests += 1
        u = self.design.points(self.index, n, width, key)
        return np.clip(u, LEAST_UNIFORM, BELOW_ONE, out=u)


class _Antithetic(Design):
    """Rows come in pairs: one from uniforms u, and the next from 1 - u."""

    def points(self, index: int, n: int, width: int, key: Key) -> Floats:
        # Where n is odd, two blocks share their pairs.
        blocks = 2 if n % 2 else 1
        u = self.random.source(index // blocks, key).rows(n * blocks // 2, width)
        return np.asarray(np.stack([u, 1 - u], axis=1).reshape(blocks, n, width)[index % blocks])


class _Stratified(Design):
    """A Latin hypercube (McKay, Beckman and Conover 1979) that is never held in memory."""

    def __init__(self, random: NativeStreams, strata: int) -> None:
        super().__init__(random)
        self.strata = strata

    def points(self, index: int, n: int, width: int, key: Key) -> Floats:
        u = self.random.source(index, key).rows(n, width)
        # The rows past the end of the run are cut off unseen.
        if wanted := min(n, max(0, self.strata - index * n)):
            shared = self.random.source(0, (*key, SHARED)).generator
            keys = shared.integers(2**64, size=width, dtype=np.uint64)
            rows = np.arange(index * n, index * n + wanted, dtype=np.uint64)
            strata = _permuted(np.repeat(rows, width), np.tile(keys, wanted), self.strata)
            # A random turn makes each row's stratum exactly uniform, whatever the permutation.
            strata = strata.view(np.int64).reshape(wanted, width)
            strata += shared.integers(self.strata, size=width)
            strata -= self.strata * (strata >= self.strata)
            u[:wanted] = (strata + u[:wanted]) / self.strata
        return u


def _permuted(x: Array, keys: Array, size: int) -> Array:
    """Each x under its key's permutation of range(size): a cipher, applied until x is in range.

    This is the cycle walking of Black and Rogaway (2002), on a Feistel network.
    """
    bits = max(8, (size - 1).bit_length())
    x = _feistel(x, keys, bits)
    outside = np.flatnonzero(x >= size)
    while len(outside):
        x[outside] = again = _feistel(x[outside], keys[outside], bits)
        outside = outside[again >= size]
    return x


def _feistel(x: Array, keys: Array, bits: int) -> Array:
    low, high = np.uint64(bits // 2), np.uint64(bits - bits // 2)
    for turn in range(FEISTEL_ROUNDS):
        right = x & np.uint64((1 << bits // 2) - 1)
        mixed = right + keys
        mixed += np.uint64(turn << 32)
        mixed *= MIXERS[0]
        mixed ^= mixed >> np.uint64(32)
        mixed *= MIXERS[1]
        mixed >>= np.uint64(64) - high
        mixed ^= x >> low
        right <<= high
        x = np.bitwise_or(mixed, right, out=mixed)
    return x


class _Quasi(Design):
    """SciPy's scrambled Sobol and Halton sequences, read from any place in them."""

    def __init__(self, random: NativeStreams, name: str) -> None:
        super().__init__(random)
        self.name = name
        self.stretch = _sobol_points if name == "sobol" else _halton_points
        self._scrambled: dict[tuple[int, Key], Any] = {}

    def points(self, index: int, n: int, width: int, key: Key) -> Floats:
        if width > MAX_WIDTHS[self.name]:
            problem = f"{MAX_WIDTHS[self.name]:,} dimensions, and a row takes {width:,} uniforms"
            raise UsageError(f"--engine {self.name} has {problem}; use --stratified")
        if (index + 1) * n > 2**BITS:
            raise UsageError(f"--engine {self.name} has only 2^{BITS} points; lower --skip or -n")
        if (width, key) not in self._scrambled:
            from scipy.stats import qmc

            kind = partial(qmc.Sobol, bits=BITS) if self.name == "sobol" else qmc.Halton
            rng = for_scipy(self.random.source(0, (*key, SHARED)).generator)
            self._scrambled[width, key] = kind(width, rng=rng)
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


class DesignEngine(Engine):
    """The points of `design(random)`, where `random` is the streams of the engine `base`."""

    supply = Supply.POINTS

    def __init__(self, name: str, base: Engine, design: Callable[[NativeStreams], Design]) -> None:
        self.name, self.base, self.design = name, base, design

    def open(self, seed: int, log: Log) -> Streams:
        return self.design(NativeStreams(self.base.name, seed, log))


def quasi(name: str) -> Engine:
    return DesignEngine(name, NativeEngine(), partial(_Quasi, name=name))


def designed(base: Engine, design: str, rows: int | None) -> Engine:
    """The engine for the flag `design`, antithetic or stratified, in a run of so many rows."""
    if not base.supply.native:
        in_order = base.supply.sequential
        why = "gives its uniforms strictly in order" if in_order else "is a design of its own"
        raise UsageError(f"--{design} cannot be used with --engine {base.name}, which {why}")
    if design == "antithetic":
        return DesignEngine(f"{base.name}, {design}", base, _Antithetic)
    if rows is None or rows > MAX_STRATA:
        raise UsageError("--stratified makes a stratum for each row: give a finite -n, to 2^48")
    return DesignEngine(f"{base.name}, {design}", base, partial(_Stratified, strata=rows))
