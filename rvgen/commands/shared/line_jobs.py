"""What `pick` and `shuffle` share: their input, and writing the lines that they choose."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rvgen.commands.shared.call import CALL, Call, late_errors
from rvgen.commands.shared.options import Idle, group_of, option, switch
from rvgen.commands.shared.randomness import SEED
from rvgen.commands.shared.scalars import text
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.screen import printable
from rvgen.core.source import Streams
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.source import Layout, Source
from rvgen.files.writers.gzipped import member
from rvgen.files.writers.sink import open_sink
from rvgen.variates.engines.native import NativeEngine

# Lines cannot be cut from these, nor written as them.
BINARY = {
    *(".parquet", ".arrow", ".feather", ".npy", ".npz", ".xlsx", ".xls", ".sqlite"),
    *(".zip", ".zst", ".bz2", ".xz", ".7z", ".tar", ".tgz"),
}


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

    def source(self, delimiter: str | None = None, weighed: bool = False) -> Source:
        if not (self.files or self.echo) and os.isatty(0):
            raise UsageError("there is no input: name a file, pipe lines in, or give -e ITEM ...")
        items = self.files if self.echo else ()
        if self.call.typed:  # the bytes that the shell gave, whatever the locale
            items = [os.fsencode(each) for each in items]
        paths = [] if self.echo else [os.fsdecode(each) for each in self.files or ["-"]]
        for path in paths:
            _check_is_text(path)
        end = b"\0" if self.zero_terminated else b"\n"
        layout = Layout(end, self.header, self.csv, (delimiter or "").encode() or None, weighed)
        return Source(paths, items, layout, self.call.warn)

    def streams(self) -> Streams:
        seed = NativeEngine().fresh_seed() if self.seed is None else self.seed
        return NativeEngine().open(seed, Log())


LINES = group_of(LineInput)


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

    def run(self, call: Call) -> None:
        """A file is replaced only after the last line, so it may be one of the inputs."""
        path = call.value("output")
        _check_is_text(path or "")
        packed, begun = (path or "").lower().endswith(".gz"), False
        with open_sink(path) as sink, late_errors(lambda: begun):
            if self.streams:
                self.source.refuse_to_read(sink.descriptor)
            for batch in self.batches():
                if sink.is_terminal:
                    sink.write(_for_terminal(batch, self.source.layout.end))
                else:
                    sink.write(member(batch.data) if packed else batch.data)
                begun = True
            if packed and not begun:
                sink.write(member(b""))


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
