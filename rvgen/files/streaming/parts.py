"""A run as a folder of part files, each whole or absent, which a rerun completes."""

import base64
import hashlib
import json
import math
import os
import shutil
import zlib
from collections.abc import Iterator, Mapping
from fnmatch import fnmatch
from typing import Any, NamedTuple, Protocol

import numpy as np

from rvgen.core import Ahead, Block, Log, Model, RunError, SerialModel, Streams, Supply, UsageError
from rvgen.files.streaming.row_spans import Advance, Span
from rvgen.files.streaming.runner import Runner
from rvgen.files.writers.formats import Format
from rvgen.files.writers.sink import DRAFTS, draft_name, open_sink

MAX_PARTS = 100_000
PROBE_ROWS, PROBE_COLUMNS = 4096, 64


class EngineLike(Protocol):
    """What this layer needs of an `Engine`, which it may not import."""

    name: str
    supply: Supply

    def open(self, seed: int, log: Log) -> Streams: ...


class Parts(NamedTuple):
    """Everything that is needed to write any part, on any machine that sees the folder."""

    model: Model
    engine: EngineLike
    seed: int
    span: Span
    total: int
    form: Format
    folder: str
    metadata: Mapping[str, str]
    # The folder's record of this run, once `claim_folder` has made it or checked it.
    manifest: Mapping[str, Any] | None = None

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
        # A rerun trusts any part that exists, so a part must be complete even after a power cut.
        with open_sink(self.path(number), durable=True, last_check=self.check_folder) as sink:
            runner.write(self.form.writer(self.model, self.metadata, log=runner.streams.log), sink)

    def check_folder(self) -> None:
        """A worker may outlive its run, and by then the folder may be another run's."""
        if read_manifest(self.folder) != self.manifest:
            raise RunError(f"{self.folder} is no longer this run's folder")

    def write_all(self, numbers: list[int], log: Log, jobs: int | None, advance: Advance) -> None:
        """Write parts here, telling `advance` of the rows written so far."""
        feed = None
        if isinstance(self.model, SerialModel) or self.engine.supply.sequential:
            feed = _SinglePass(self.runner(self.span, log, jobs))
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
            probed = block.columns[:PROBE_COLUMNS]
            numbers = [values.astype(float) for values in probed if values.dtype.kind != "S"]
            return [float(np.arcsinh(np.abs(np.nan_to_num(x))).mean()) for x in numbers]
        return []


class _SinglePass(SerialModel):
    """Runs a serial model once for all its parts, so that no part regenerates earlier rows."""

    def __init__(self, source: Runner) -> None:
        self.columns, self.streams = source.model.columns, source.streams
        self._blocks, self._position = source.blocks(), source.span.start
        self._held: Block | None = None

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


def claim_folder(
    parts: Parts, options: Mapping[str, Any], files: list[str], earlier: dict[str, Any] | None
) -> Parts:
    """Record this run in a new folder, or check that an earlier run was the same one.

    `files` are the digests of the files that were read, which older folders do not record.
    """
    identity = {
        "seed": str(parts.seed),
        "engine": parts.engine.name,
        "rows": [str(end) for end in parts.span],
        "parts": parts.total,
        "extension": parts.form.extension,
        "options": options_digest(options),
    }
    probe = parts.probe()
    if earlier is None:
        write_manifest(parts.folder, {**parts.metadata, **identity, "files": files, "probe": probe})
        return parts._replace(manifest=read_manifest(parts.folder))
    differences = [key for key in identity if earlier.get(key) != identity[key]]
    if earlier.get("files", files) != files:
        differences = differences or ["input files"]
    old = earlier.get("probe", [])
    if len(old) != len(probe) or not all(map(math.isclose, old, probe)):
        differences = differences or ["values"]
    if differences:
        raise UsageError(
            f"{parts.folder} holds the parts of another run, which differs in its "
            f"{' and '.join(differences)}: {earlier.get('rvgen.command', 'no command recorded')} "
            f"(seed {earlier['seed']}). Repeat that run's command, or name a new folder"
        )
    return parts._replace(manifest=earlier)


# A later format must go on completing the folders of every earlier one.
FORMAT = 3
SUBFOLDER = ".rvgen"
FORMAT_1_FILE = ".rvgen-parts.json"
# Windows allows 260 characters in a whole path.
PIECE_LENGTH = 64


def manifest_path(folder: str) -> str | None:
    paths = (os.path.join(folder, name) for name in (SUBFOLDER, FORMAT_1_FILE))
    return next(filter(os.path.exists, paths), None)


def options_digest(options: Mapping[str, Any]) -> str:
    """Tells two runs apart, without showing a hidden column's expression or the user's values."""
    return hashlib.sha256(json.dumps(options, sort_keys=True).encode()).hexdigest()


def read_manifest(folder: str) -> dict[str, Any] | None:
    """What an earlier run recorded; None if the folder is new or empty."""
    path = manifest_path(folder)
    try:
        if path is None:
            if not all(fnmatch(name, DRAFTS) for name in os.listdir(folder)):
                problem = f"{folder} is not empty, and is not a folder of rvgen's parts"
                raise UsageError(f"{problem}; name a new one")
            return None
        manifest: dict[str, Any] = json.loads(_stored(path))
        version, _ = manifest["format"], int(manifest["seed"])
    except UsageError:
        raise
    except FileNotFoundError:
        return None
    except NotADirectoryError:
        raise UsageError(f"--parts needs -o to name a folder, and {folder} is a file") from None
    except OSError as error:
        raise UsageError(f"cannot read {path or folder}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, zlib.error):
        raise UsageError(f"{path} is damaged; name a new folder") from None
    if version not in range(1, FORMAT + 1):
        raise UsageError(f"{folder} is of format {version}, which needs a newer rvgen")
    if version < 3:
        manifest["options"] = options_digest(manifest.get("options", {}))
    return manifest


def _stored(path: str) -> bytes:
    if not os.path.isdir(path):
        with open(path, "rb") as file:
            return file.read()
    # File managers leave files of their own, such as .DS_Store.
    names = sorted(name for name in os.listdir(path) if name[0].isdigit())
    text = "".join(name.partition("-")[2] for name in names)
    return zlib.decompress(base64.b32decode(text + "=" * (-len(text) % 8), casefold=True))


def write_manifest(folder: str, record: Mapping[str, Any]) -> None:
    """Make the folder if need be. The record appears whole, or not at all."""
    packed = zlib.compress(json.dumps({"format": FORMAT, **record}).encode())
    text = base64.b32encode(packed).decode().rstrip("=").lower()
    path = os.path.join(folder, SUBFOLDER)
    draft = draft_name(path)
    try:
        os.makedirs(draft)
        for number, start in enumerate(range(0, len(text), PIECE_LENGTH)):
            name = f"{number:05}-{text[start : start + PIECE_LENGTH]}"
            open(os.path.join(draft, name), "xb").close()
        os.rename(draft, path)
    except OSError as error:
        raise UsageError(f"cannot make {folder}: {error.strerror}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
