"""What `pick` and `shuffle` share: their input, and writing the lines that they choose."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from itertools import chain
from typing import NamedTuple

from rvgen.commands.shared import CALL, Call, late_errors, size, text
from rvgen.commands.shared.options import Idle, group_of, option, switch
from rvgen.commands.shared.randomness import SEED
from rvgen.core import Log, Streams, UsageError, printable
from rvgen.files.lines.batch import Batch, Unpicked
from rvgen.files.lines.source import Layout, Source
from rvgen.files.writers.folder import open_sinks
from rvgen.files.writers.gzipped import member
from rvgen.files.writers.sink import FileSink
from rvgen.variates.engines.native import NativeEngine

# Lines cannot be cut from these, nor written as them.
BINARY = {".parquet", ".arrow", ".feather", ".npy", ".npz", ".xlsx", ".xls", ".sqlite"}
BINARY |= {".zip", ".zst", ".bz2", ".xz", ".7z", ".tar", ".tgz"}


class LineInput(NamedTuple):
    call: Call = CALL
    files: Sequence[str | bytes] = option(
        "Default: stdin", "[FILE]...", default=(), positional=True, repeats=True
    )
    echo: bool = switch("The arguments are the lines", also="-e")
    header: bool = switch("The first line stays first")
    csv: bool = switch(
        "A line break in quotes does not end a record",
        idle=[Idle(lambda call: "echo" in call.given, "each item is one record")],
    )
    zero_terminated: bool = switch("Lines end in NUL, not newline", also="-z")
    seed: int | None = SEED
    output: str | None = option(
        "Default: stdout. It may be the input; .gz compresses", "FILE", text, also="-o"
    )

    def source(self, delimiter: str | None = None, as_table: bool = False) -> Source:
        if not (self.files or self.echo) and os.isatty(0):
            raise UsageError("there is no input: name a file, pipe lines in, or give -e ITEM ...")
        items = self.files if self.echo else ()
        if self.call.typed:  # the bytes that the shell gave, whatever the locale
            items = [os.fsencode(each) for each in items]
        paths = [] if self.echo else [os.fsdecode(each) for each in self.files or ["-"]]
        for path in paths:
            _check_is_text(path)
        end = b"\0" if self.zero_terminated else b"\n"
        layout = Layout(end, self.header, self.csv, (delimiter or "").encode() or None, as_table)
        return Source(paths, items, layout, self.call.warn)

    def streams(self) -> Streams:
        seed = NativeEngine().fresh_seed() if self.seed is None else self.seed
        return NativeEngine().open(seed, Log())


LINES = group_of(LineInput)
MEMORY = option(
    "Use a temporary file past this size. Default: 1G, or less on a small machine",
    "SIZE",
    partial(size, least="1M"),
)


class LineJob(NamedTuple):
    """Nothing is read until the job is run, which can be done once."""

    source: Source
    chosen: Iterator[Batch]
    endless: bool = False
    # Whether lines are written before all have been read.
    streams: bool = False
    rest: str | None = None  # the file for the lines that are `Unpicked`

    def batches(self) -> Iterator[Batch]:
        first = next(self.chosen, Batch.of([]))  # which reads the header
        if header := self.source.header:
            yield header
            yield from [Unpicked(header.data, header.bounds)] if self.rest else ()
        yield from filter(None, chain([first], self.chosen))

    def run(self, call: Call, keep: Callable[[Batch], None] | None = None) -> None:
        """A file is replaced only after the last line, so it may be one of the inputs.

        `keep` takes the chosen lines, in place of the output.
        """
        output = call.value("output")
        paths = {"--rest": self.rest} if self.rest else {}
        paths |= {} if keep else {"-o": "-" if output is None else output}
        for path in paths.values():
            _check_is_text(path)
        if len(set(map(os.path.realpath, paths.values()))) < len(paths):
            raise UsageError(f"the picked lines and --rest would both go to {self.rest}")
        begun: set[FileSink] = set()
        with open_sinks(paths) as sinks, late_errors(lambda: begun):
            for sink in sinks.values() if self.streams else ():
                self.source.refuse_to_read(sink.descriptor)
            for batch in self.batches():
                if side := sinks.get("--rest" if isinstance(batch, Unpicked) else "-o"):
                    self._write(batch, side)
                    begun.add(side)
                elif keep:
                    keep(batch)
            for sink in set(sinks.values()) - begun:  # a file of no bytes is not gzip
                self._write(Batch.of([]), sink)

    def _write(self, batch: Batch, sink: FileSink) -> None:
        # If the reader of one side has had enough, the other side is still wanted whole.
        with suppress(BrokenPipeError) if self.rest else nullcontext():
            if sink.is_terminal:
                sink.write(_for_terminal(batch, self.source.layout.end))
            else:
                sink.write(member(batch.data) if sink.name.lower().endswith(".gz") else batch.data)


def _for_terminal(batch: Batch, end: bytes) -> bytes:
    """The lines with control characters spelled out, apart from tabs and line ends."""
    text = batch.data.tobytes().decode(errors="backslashreplace")
    pieces = re.split(rf"(\t|\r?\n|{end.decode()})", text)
    pieces[::2] = map(printable, pieces[::2])
    return "".join(pieces).encode()


def _check_is_text(path: str) -> None:
    if (extension := os.path.splitext(path.lower().removesuffix(".gz"))[1]) in BINARY:
        raise UsageError(
            f"{path}: a {extension} file is not lines of text. Only gzip is unpacked and packed; "
            "use a pipe for the rest"
        )
