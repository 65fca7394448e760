"""The jobs of `pick` and `shuffle`."""

import math
import os
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from rvgen.commands.shared.scalars import Number, as_typed, number, positive, real, whole
from rvgen.core.blocks import Floats
from rvgen.core.errors import RunError, UsageError
from rvgen.core.log import Log
from rvgen.core.screen import printable
from rvgen.core.source import Streams
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.keys import REPEATS, Words
from rvgen.files.lines.pick import fraction_of, least_keys, with_replacement
from rvgen.files.lines.shuffle import default_memory, shuffled
from rvgen.files.lines.source import Layout, Source
from rvgen.files.readers.options import ReadOptions
from rvgen.files.writers.gzipped import member
from rvgen.files.writers.sink import open_sink
from rvgen.variates.engines.native import NativeEngine

LEAST_MEMORY = 1 << 20
# Lines cannot be cut from these, nor written as them.
BINARY = {
    *(".parquet", ".arrow", ".feather", ".npy", ".npz", ".xlsx", ".xls", ".sqlite"),
    *(".zip", ".zst", ".bz2", ".xz", ".7z", ".tar", ".tgz"),
}


class LineInput(NamedTuple):
    """What both commands are given: files or else items, and how to cut them."""

    paths: Sequence[str]
    items: Sequence[bytes]
    seed: Number | None
    zero_terminated: bool
    header: bool
    csv: bool
    warn: Callable[[str], None]

    def source(self, delimiter: str | None = None, weighed: bool = False) -> Source:
        if self.csv and not self.paths:
            self.warn("--csv has no effect: each item is one record")
        for path in self.paths:
            _check_is_text(path)
        end = b"\0" if self.zero_terminated else b"\n"
        layout = Layout(end, self.header, self.csv, (delimiter or "").encode() or None, weighed)
        return Source(self.paths, self.items, layout, self.warn)

    def streams(self) -> Streams:
        seed = NativeEngine().fresh_seed() if self.seed is None else whole(self.seed, "--seed")
        return NativeEngine().open(seed, Log())


class LineJob(NamedTuple):
    """Nothing is read until the job is run, which can be done once."""

    source: Source
    chosen: Iterator[Batch]
    endless: bool = False
    # Whether lines are written before all have been read.
    streams: bool = False

    def batches(self) -> Iterator[Batch]:
        first = next(self.chosen, None)  # which reads the header
        yield from filter(None, (self.source.header, first))
        yield from filter(None, self.chosen)

    def write(self, path: str | None) -> None:
        """A file is replaced only after the last line, so it may be one of the inputs."""
        _check_is_text(path or "")
        packed, begun = (path or "").lower().endswith(".gz"), False
        with open_sink(path) as sink:
            if self.streams:
                self.source.refuse_to_read(sink.descriptor)
            try:
                for batch in self.batches():
                    if sink.is_terminal:
                        sink.write(_for_terminal(batch, self.source.layout.end))
                    else:
                        sink.write(member(batch.data) if packed else batch.data)
                    begun = True
            except UsageError as error:
                # Exit code 2 promises that no line was written.
                raise (RunError(str(error)) if begun else error) from None
            if packed and not begun:
                sink.write(member(b""))


def _for_terminal(batch: Batch, end: bytes) -> bytes:
    """The lines with control characters spelled out, apart from tabs and line ends."""
    text = batch.data.tobytes().decode(errors="backslashreplace")
    pieces = re.split(rf"(\t|\r?\n|{end.decode()})", text)
    pieces[::2] = map(printable, pieces[::2])
    return "".join(pieces).encode()


def shuffle(given: LineInput, memory: Number | None = None) -> LineJob:
    source, limit = given.source(), default_memory() if memory is None else _size(memory)
    return LineJob(source, shuffled(source, Words(given.streams()), limit))


def pick(
    given: LineInput,
    n: Number | None = None,
    *,
    replace: bool = False,
    fraction: Number | None = None,
    weight: str | int | None = None,
    reading: ReadOptions,
) -> LineJob:
    streams, delimiter = given.streams(), reading.delimiter
    if delimiter is not None and weight is None and not given.csv:
        raise UsageError("--delimiter splits lines into columns, for --weight or --csv")
    if not (delimiter or "").isascii():
        raise UsageError(f"--delimiter must be one ASCII character here, not {delimiter!r}")
    if weight is None and (
        reading.decimal
        or reading.encoding
        or reading.skip_lines is not None
        or reading.header is not None
    ):
        raise UsageError("--decimal, --encoding, --input-header and --skip-lines are for --weight")
    if fraction is not None:
        if n is not None or replace or weight is not None:
            raise UsageError(
                "--fraction gives every line the same chance, so it takes no -n, --replace "
                "or --weight"
            )
        source = given.source(delimiter)
        return LineJob(source, fraction_of(source, Words(streams), _share(fraction)), streams=True)
    if isinstance(n, str) and n.endswith("%"):
        raise UsageError(f"-n is a count of lines; for a share, give --fraction {shlex.quote(n)}")
    count = 1 if n is None else math.inf if number(n, "-n") == math.inf else whole(n, "-n")
    column = None if weight is None else as_typed(weight, "--weight", "a column's name or number")
    named = column is not None and not column.removeprefix("-").isdecimal()
    given = given._replace(header=given.header or named)
    source = given.source(delimiter, weighed=column is not None)

    def chosen() -> Iterator[Batch]:
        batches: Iterable[tuple[Batch, Floats | None]] = zip(source, repeat(None))
        if column is not None:
            from rvgen.files.lines.weights import weighed

            batches = weighed(
                source, column, reading._replace(header=given.header or reading.header)
            )
        picked = least_keys(batches, Words(streams), count)
        if picked.seen and not picked.total:
            raise UsageError(f"every weight in column {column} is 0")
        if replace:
            yield from with_replacement(picked, Words(streams, REPEATS), count)
        else:
            yield from picked.lines.pieces(picked.order)

    return LineJob(source, chosen(), endless=replace and count == math.inf)


def _share(given: Number) -> float:
    typed = as_typed(given, "--fraction")
    share = real(typed.removesuffix("%"), "--fraction") / (100 if typed.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise UsageError(f"--fraction must be from 0 to 1, such as 0.1 or 10%, not {given}")
    return share


def _size(given: Number) -> int:
    typed = as_typed(given, "--memory", "a size")
    match = re.fullmatch(r"([\d.]+(?:e\+?\d+)?) ?([kmgt]?)(?:i?b)?", typed.lower())
    size = match and positive(match[1], "--memory") * 1024 ** " kmgt".index(match[2] or " ")
    if not size or size < LEAST_MEMORY:
        raise UsageError(f"--memory must be a size from 1M, such as 500M or 4G, not {given}")
    return int(min(size, 2**62))


def _check_is_text(path: str) -> None:
    if (extension := os.path.splitext(path.lower().removesuffix(".gz"))[1]) in BINARY:
        raise UsageError(
            f"{path}: a {extension} file is not lines of text. Only gzip is unpacked and packed; "
            "use a pipe for the rest"
        )
