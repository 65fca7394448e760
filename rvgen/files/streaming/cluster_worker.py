"""Writing a part on a Dask worker, once it has shown that it draws the same values."""

import os
import pickle
import time
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from rvgen.core import BLOCK_VALUES, Array, Log, RvgenError, zones
from rvgen.files.streaming.parts import Parts, manifest_path
from rvgen.files.streaming.row_spans import Span

PROOF_SECONDS = 0.25
# Processors differ in the last digits of exp, log and the like.
ROUNDING = 1e-9


def pack_job(parts: Parts) -> bytes:
    """What a worker is sent: the run, its first values as drawn here, and what they rest on."""
    parts = parts._replace(folder=os.path.abspath(parts.folder))
    names = zones.NAMED | {column.type.zone for column in parts.model.columns if column.type.zone}
    clocks = {name: zones.rules(name) for name in names}
    return pickle.dumps((parts, _proof(parts), _libraries(), clocks, zones.database_version()))


def write_part(job: bytes, number: int) -> dict[str, str] | str:
    """Write one part on a worker. The result is its warnings, or the message of its error."""
    parts, _, libraries, clocks, zone_version = pickle.loads(job)
    if manifest_path(parts.folder) is None:
        return f"a worker cannot see {parts.folder}; it must be on a shared file system"
    log = Log()
    versions = f"It has {_libraries()}, and this machine has {libraries}"
    for name, rules in clocks.items():
        if zones.rules(name) != rules:
            problem = f"a worker has other rules for the time zone {name}. Its time zone database"
            databases = f"{zones.database_version()}, and this machine's is {zone_version}"
            return f"{problem} is {databases}; install the same on all"
    try:
        if not _draws_alike(job):
            return f"a worker draws other values than this machine from the same seed. {versions}"
        if libraries != _libraries():
            return f"a worker's later rows could differ. {versions}; install the same on all"
        if not os.path.exists(parts.path(number)):
            parts.write(number, parts.runner(parts.rows_of(number), log, 1))
    except RvgenError as error:
        return str(error)
    return log.warnings


def _libraries() -> str:
    import scipy

    return f"NumPy {np.__version__} with SciPy {scipy.__version__}"


def _first_blocks(parts: Parts) -> Iterator[list[Array]]:
    """For each block from row 0, the values of its columns, and where they have gaps."""
    for block in parts.runner(Span(0, parts.span.stop), Log(), 1).blocks():
        arrays = []
        for position, values in enumerate(block.columns):
            gaps = block.missing.get(position)
            arrays += [values] if gaps is None else [values[~gaps], gaps]
        yield arrays


def _proof(parts: Parts) -> list[Array]:
    """The first values, for a worker to match: a block's worth, or fewer if rows are slow."""
    arrays, count, end = [], 0, time.process_time() + PROOF_SECONDS
    for block in _first_blocks(parts):
        arrays += block
        count += sum(map(len, block))
        if count >= BLOCK_VALUES or time.process_time() > end:
            break
    return arrays


@lru_cache(maxsize=1)
def _draws_alike(job: bytes) -> bool:
    parts, expected, *_ = pickle.loads(job)
    drawn = list(islice(chain.from_iterable(_first_blocks(parts)), len(expected)))
    return len(drawn) == len(expected) and all(map(_alike, drawn, expected))


def _alike(drawn: Array, expected: Array) -> bool:
    if np.array_equal(drawn, expected):
        return True
    if expected.dtype.kind != "f" or drawn.shape != expected.shape:
        return False
    # A value that is near 0 by cancellation carries the rounding of its neighbours' size.
    sizes = np.abs(expected[np.isfinite(expected)])
    slack = ROUNDING * float(np.median(sizes)) if len(sizes) else 0.0
    return bool(np.allclose(drawn, expected, ROUNDING, slack, equal_nan=True))
