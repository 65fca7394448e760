"""A run as a folder of part files, each whole or absent, which a rerun completes."""

import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from rvgen.core.blocks import Block
from rvgen.core.errors import RunError, UsageError
from rvgen.core.log import Log
from rvgen.core.model import Ahead, Model, SerialModel
from rvgen.core.source import Streams, Supply
from rvgen.streaming.plan import Span
from rvgen.streaming.runner import Runner
from rvgen.writers.formats import Format
from rvgen.writers.sink import open_sink

# Its name is hidden, so that `cat DIR/*` and readers of datasets pass over it.
MANIFEST = ".rvgen-parts.json"
# A later format must go on completing the folders of every earlier one.
FORMAT = 1
MAX_PARTS = 100_000
PROBE_ROWS = 4096


class Opener(Protocol):
    name: str
    supply: Supply

    def open(self, seed: int, log: Log) -> Streams: ...


class Parts(NamedTuple):
    """Everything that is needed to write any part, on any machine that sees the folder."""

    model: Model
    engine: Opener
    seed: int
    span: Span
    total: int
    form: Format
    folder: str
    metadata: Mapping[str, str]

    def path(self, number: int) -> str:
        digits = max(5, len(str(self.total)))
        return os.path.join(self.folder, f"part-{number:0{digits}}{self.form.extension}")

    def rows_of(self, number: int) -> Span:
        return self.span.shard(number, self.total)

    def missing(self) -> list[int]:
        return [n for n in range(1, self.total + 1) if not os.path.exists(self.path(n))]

    def runner(self, span: Span, log: Log, jobs: int | None) -> Runner:
        return Runner(self.model, self.engine.open(self.seed, log), span, jobs)

    def write(self, number: int, runner: Runner) -> None:
        with open_sink(self.path(number)) as sink:
            runner.write(self.form.writer(self.model, self.metadata), sink)

    def write_all(
        self, numbers: list[int], log: Log, jobs: int | None, advance: Callable[[int], None]
    ) -> None:
        """Write parts here, telling `advance` of the rows written so far."""
        feed = None
        if isinstance(self.model, SerialModel) or self.engine.supply.sequential:
            feed = _Feed(self.runner(self.span, log, jobs))
        done = 0
        for number in numbers:
            span = self.rows_of(number)
            runner = feed.runner(span) if feed else self.runner(span, log, jobs)
            runner.on_progress = lambda rows, done=done: advance(done + rows)  # type: ignore[misc]
            self.write(number, runner)
            done += runner.rows

    def probe(self) -> list[float]:
        """A mean for each column of the first rows, which changes when a file behind it does."""
        span = Span(0, min(PROBE_ROWS, self.span.stop or 0))
        for block in self.runner(span, Log(), 1).blocks():
            numbers = [
                values.astype(float) for values in block.columns[:64] if values.dtype.kind != "S"
            ]
            return [float(np.arcsinh(np.abs(np.nan_to_num(x))).mean()) for x in numbers]
        return []


class _Feed(SerialModel):
    """One pass over a model that skips by running, handed out a span at a time."""

    def __init__(self, source: Runner) -> None:
        self.columns = source.model.columns
        self.streams = source.streams
        self._blocks = source.blocks()
        self._held: Block | None = None
        self._position = source.span.start

    def runner(self, span: Span) -> Runner:
        self.length = (span.stop or 0) - self._position
        return Runner(self, self.streams, Span(span.start - self._position, self.length), 1)

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        wanted = self.length or 0
        while wanted and (block := self._held or next(self._blocks, None)):
            piece, self._held = block[:wanted], block[wanted:]
            wanted -= len(piece)
            self._position += len(piece)
            yield piece


def read_manifest(folder: str) -> dict[str, Any] | None:
    """What an earlier run recorded; None if the folder is new or empty."""
    try:
        with open(os.path.join(folder, MANIFEST), encoding="utf-8") as file:
            manifest: dict[str, Any] = json.load(file)
        version, _ = manifest["format"], int(manifest["seed"])
    except FileNotFoundError:
        if os.path.isdir(folder) and os.listdir(folder):
            raise UsageError(
                f"{folder} is not empty, and is not a folder of rvgen's parts; name a new one"
            ) from None
        return None
    except NotADirectoryError:
        raise UsageError(f"--parts needs -o to name a folder, and {folder} is a file") from None
    except (ValueError, KeyError, TypeError):
        raise UsageError(
            f"{os.path.join(folder, MANIFEST)} is damaged; name a new folder"
        ) from None
    if version != FORMAT:
        raise UsageError(f"{folder} is of format {version}, which needs a newer rvgen")
    return manifest


def claim_folder(parts: Parts, options: Mapping[str, Any], earlier: dict[str, Any] | None) -> None:
    """Record this run in a new folder, or check that an earlier run was the same one."""
    identity = {
        "seed": str(parts.seed),
        "engine": parts.engine.name,
        "rows": [str(end) for end in parts.span],
        "parts": parts.total,
        "extension": parts.form.extension,
        "options": options,
    }
    probe = parts.probe()
    if earlier is None:
        manifest = {"format": FORMAT, **parts.metadata, **identity, "probe": probe}
        try:
            os.makedirs(parts.folder, exist_ok=True)
        except OSError as error:
            raise UsageError(f"cannot make {parts.folder}: {error.strerror}") from None
        with open_sink(os.path.join(parts.folder, MANIFEST)) as sink:
            sink.write(json.dumps(manifest, indent=1).encode() + b"\n")
        return
    differences = [key for key in identity if earlier.get(key) != identity[key]]
    old = earlier.get("probe", [])
    if len(old) != len(probe) or not all(
        math.isclose(a, b, rel_tol=1e-9) for a, b in zip(old, probe, strict=True)
    ):
        differences = differences or ["values"]
    if differences:
        raise UsageError(
            f"{parts.folder} holds the parts of another run, which differs in its "
            f"{' and '.join(differences)}: {earlier.get('rvgen.command')} "
            f"(seed {earlier['seed']}). Repeat that command, or name a new folder"
        )


def write_part(parts: Parts, number: int) -> dict[str, str]:
    """Write one part on a cluster's worker, and return its warnings."""
    if not os.path.exists(os.path.join(parts.folder, MANIFEST)):
        raise RunError(f"a worker cannot see {parts.folder}; it must be on a shared file system")
    log = Log()
    if not os.path.exists(parts.path(number)):
        parts.write(number, parts.runner(parts.rows_of(number), log, 1))
    return log.warnings
