"""Warnings for options that were given, but have nothing to act on in this command line."""

from collections.abc import Iterator

from rvgen.cli.terminal.messages import warn
from rvgen.commands.shared.run_record import Record

HEADER = "--header/--no-header"
INPUT_HEADER = "--input-header/--no-input-header"
WRITING = (
    *("--format", "--dtype", HEADER, "--decimals", "--na", "--spreadsheet", "--nest"),
    *("--verbatim", "--dialect", "--table", "--data-only"),
)
READING = (
    "--delimiter",
    "--decimal",
    "--encoding",
    INPUT_HEADER,
    "--input-format",
    "--missing",
    "--type",
    "--date-format",
    "--skip-lines",
    "--sheet",
)
ROWS = (
    "--count",
    "--skip",
    "--shard",
    "--explain",
    "--pace",
    "--speed",
    "--bins",
    "--bin-width",
    "--edges",
    "--range",
    "--cumulative",
    "--by",
    "--live",
    "--log-x",
    "--log-y",
)
# These read stdin when no file is named.
READERS = ("pick", "hist", "scatter", "summary", "check", "fit")


def warn_of_unused(record: Record) -> None:
    given = record.options
    for flags, why in _idle(record):
        if typed := [flag.split("/")[given[flag] is False] for flag in flags if flag in given]:
            warn(f"{', '.join(typed)} {'have' if typed[1:] else 'has'} no effect: {why}")


def _idle(record: Record) -> Iterator[tuple[tuple[str, ...], str]]:
    """The options that this command line has no use for, with the reason."""
    given = record.options
    command = given["command"].split()[1]
    if command not in READERS:
        if given.keys() & READING and not record.names_input():
            yield READING, "no file is read"
        if (
            given.keys() & {"--hist", "--summary", "--plot", "--percentiles"}
            and "--output" not in given
        ):
            # With a spec, --table picks one of related tables.
            idle = tuple(flag for flag in WRITING if flag != "--table" or "--spec" not in given)
            yield idle, "no rows are written beside a chart or a summary; add -o FILE"
    if "--extract" in given:
        yield ("--delimiter", INPUT_HEADER), "--extract cuts the cells out of each line"
    if "--uniforms" in given or (command == "engine-test" and record.names_input()):
        yield ("--seed",), "the uniforms are your own"
    if "--json" in given and "--plot" not in given and "--analyze" not in given:
        yield ("--log-y",), "JSON holds the counts themselves"
    if "--analyze" in given:
        yield ROWS, "--analyze makes no rows"
    if command in ("info", "check"):
        from rvgen.commands.shared.laws import law_named
        from rvgen.language.arguments import method_params

        if law := law_named(given["law"]):
            flags = tuple(f"--{param.name}" for param in method_params(law))
            yield flags, f"{command} is about the law itself, and not one of its methods"
