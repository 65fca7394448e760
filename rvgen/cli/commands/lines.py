"""`rvgen pick` and `rvgen shuffle`."""

import os
from functools import partial
from typing import Annotated, NamedTuple

import typer

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.randomness import Randomness
from rvgen.cli.terminal.messages import warn
from rvgen.commands import pick as builder
from rvgen.core.errors import UsageError
from rvgen.files.readers.options import ReadOptions

weight_option = partial(option, panel="Reading the weights")


class Lines(NamedTuple):
    """The options of both commands."""

    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE]...", help="Default: stdin", show_default=False),
    ] = None
    echo: Annotated[
        bool, option("--echo", "-e", help="The arguments are the lines", panel="Input")
    ] = False
    header: Annotated[
        bool, option("--header", help="The first line stays first", panel="Input")
    ] = False
    csv: Annotated[
        bool, option("--csv", help="A line break in quotes does not end a record", panel="Input")
    ] = False
    zero_terminated: Annotated[
        bool,
        option("--zero-terminated", "-z", help="Lines end in NUL, not newline", panel="Input"),
    ] = False
    seed: Annotated[
        str | None,
        option(
            "--seed",
            help="Any integer from 0; also RVGEN_SEED. Default: fresh entropy",
            metavar="S",
            panel="Output",
        ),
    ] = None
    output: Annotated[
        str | None,
        option(
            "--output",
            "-o",
            help="Default: stdout. It may be the input; .gz compresses",
            metavar="FILE",
            panel="Output",
        ),
    ] = None

    def given(self) -> builder.LineInput:
        words = self.words or []
        if self.output and self.output.startswith("--"):
            raise UsageError(f"-o needs a file name, but the option {self.output} follows it")
        if not words and not self.echo and os.isatty(0):
            raise UsageError("there is no input: name a file, pipe lines in, or give -e ITEM ...")
        return builder.LineInput(
            [] if self.echo else words or ["-"],
            [os.fsencode(word) for word in words] if self.echo else [],
            Randomness(self.seed).seed,
            self.zero_terminated,
            self.header,
            self.csv,
            warn,
        )


def pick(
    lines: Lines,
    n: Annotated[
        str | None, option("--count", "-n", help="How many lines. Default: 1", metavar="K")
    ] = None,
    replace: Annotated[
        bool, option("--replace", "-r", help="A line may come again; -n inf never ends")
    ] = False,
    fraction: Annotated[
        str | None,
        option("--fraction", help="Keep each line with this chance, in order", metavar="P"),
    ] = None,
    weight: Annotated[
        str | None,
        option(
            "--weight",
            help="Chances in proportion to this column: a name, or a number from 1",
            metavar="COLUMN",
        ),
    ] = None,
    delimiter: Annotated[
        str | None,
        weight_option("--delimiter", help="Between columns. Default: detected", metavar="C"),
    ] = None,
    decimal: Annotated[
        str | None,
        weight_option("--decimal", help="point or comma. Default: detected", metavar="MARK"),
    ] = None,
    encoding: Annotated[
        str | None,
        weight_option("--encoding", help="Such as cp1252. Default: detected", metavar="NAME"),
    ] = None,
    input_header: Annotated[
        bool | None,
        weight_option(
            "--input-header/--no-input-header",
            help="Whether the first row holds names. Default: detected",
        ),
    ] = None,
    skip_lines: Annotated[
        str | None,
        weight_option("--skip-lines", help="Never pick the first N or the last M", metavar="N[,M]"),
    ] = None,
) -> None:
    """Pick random lines of files or stdin, byte for byte.

    It takes one pass, and memory for the lines that it picks. They come in random order, and if
    there are too few it gives them all.

    Examples:
      rvgen pick names.txt
      rvgen pick -e heads tails -n 10 --replace
      rvgen pick orders.csv --csv --header -n 1000 --seed 1 -o some.csv
      tail -f access.log | rvgen pick --fraction 1%
    """
    reading = ReadOptions(
        delimiter, decimal, encoding, input_header, skip_lines=skip_lines, warn=warn
    )
    builder.pick(
        lines.given(),
        n,
        replace=replace,
        fraction=fraction,
        weight=weight,
        reading=reading.checked(),
    ).write(lines.output)


def shuffle(
    lines: Lines,
    memory: Annotated[
        str | None,
        option(
            "--memory",
            help="Use a temporary file past this size. Default: 1G, or less on a small machine",
            metavar="SIZE",
        ),
    ] = None,
) -> None:
    """Put the lines of files or stdin in random order, byte for byte.

    Input that is too large for memory goes through a temporary file in TMPDIR, and comes out in
    the same order for a seed.

    Examples:
      rvgen shuffle -e Ann Bo Cy
      rvgen shuffle train.csv --csv --header --seed 1 -o train.csv
      find . -name '*.flac' -print0 | rvgen shuffle -z | xargs -0 mpv
    """
    builder.shuffle(lines.given(), memory).write(lines.output)
