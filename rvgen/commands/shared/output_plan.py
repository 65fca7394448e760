"""Where the rows go, and in what form."""

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from rvgen.commands.shared.scalars import size, text, whole
from rvgen.core.errors import UsageError
from rvgen.files.writers.formats import MAX_DECIMALS, Format, find_format

# Each of these options fills the field of its name in a `Format`.
FORMAT_OPTIONS = (
    *("dtype", "header", "decimals", "na", "inf", "spreadsheet", "verbatim", "nest"),
    *("dialect", "data_only", "table"),
)


class Output(NamedTuple):
    """`path` is a file, or a folder for `parts`. None and "-" mean stdout."""

    path: str | None = None
    format_name: str | None = None
    format_options: Mapping[str, Any] = {}
    parts: int | None = None
    scheduler: str | None = None
    bytes: int | None = None
    plain: bool = False  # whether a .txt or .log file gets text

    def format(self) -> Format:
        # Version 1.1 took text for a name of CSV.
        begun = self._begun_as_csv() if self.format_name in (None, "text", "txt") else None
        plain = self.plain and not self.format_options.get("spreadsheet")
        found = find_format(begun or self.format_name, self.path, plain)
        if found.is_sql and self.path not in (None, "-"):
            found = found._replace(table=_table_name(str(self.path)))
        if found.traits.sheets and self.parts:
            raise UsageError("a workbook is one file; drop --parts, or give another --format")
        if self.bytes and (found.gzip or found.traits.needs_end or not found.traits.streams):
            name = found.extension[1:]
            raise UsageError(f"--bytes is for csv, tsv, text, jsonl and bin; for {name} give -n")
        return found._replace(**self.format_options).checked()

    def earlier_run(self) -> dict[str, Any] | None:
        """The manifest of the part folder, if a run has begun it."""
        if self.parts is None or self.path is None:
            return None
        from rvgen.files.streaming.manifest import read_manifest

        return read_manifest(self.path)

    def _begun_as_csv(self) -> str | None:
        """Version 1.0 put CSV parts in folders whose names, such as runs.db, are now refused."""
        begun = os.path.isdir(self.path or "") and self.earlier_run()
        extension = (begun or {}).get("extension", "")
        return extension[1:] if extension in (".csv", ".csv.gz") else None


def _table_name(path: str) -> str:
    """A file's name without its extension. A dot would start a schema prefix, so it becomes _."""
    file = os.path.basename(os.path.abspath(path))
    return os.path.splitext(re.sub(r"(?i)\.gz$", "", file))[0].replace(".", "_")


def plan_output(given: Mapping[str, Any]) -> Output:
    """The output that the options ask for. `given` has only those that were given, by keyword."""
    textual = ("output", "format", "scheduler", "dtype", "na", "inf", "dialect", "table")
    texts = {name: text(given[name], f"--{name}") for name in textual if name in given}
    options = {name: given[name] for name in FORMAT_OPTIONS if name in given}
    if "decimals" in options:
        options["decimals"], options["column_decimals"] = _decimals(options["decimals"])
    path, parts = texts.get("output"), None
    if "parts" in given or "scheduler" in given:
        from rvgen.files.streaming.parts import MAX_PARTS

        if "parts" not in given or path is None or path == "-":
            raise UsageError("part files need both --parts N and -o DIR")
        path, parts = path.rstrip("/") or "/", whole(given["parts"], "--parts", 1, MAX_PARTS)
    most = size(given["bytes"], "--bytes") if "bytes" in given else None
    return Output(path, texts.get("format"), options, parts, texts.get("scheduler"), most)


def _decimals(given: Any) -> tuple[int | None, dict[str, int]]:
    """The decimals of all floats, and of named columns: from 2, "2,price=4", a list or a dict."""
    pairs: list[tuple[str | None, Any]] = []
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, Mapping):
            pairs += each.items()
        elif isinstance(each, str) and "=" in each:
            entries = (entry.rpartition("=") for entry in re.split(r"(?<=\d)\s*,", each))
            pairs += [(name.strip() if equals else None, count) for name, equals, count in entries]
        else:
            pairs.append((None, each))
    counts = {name: whole(count, "--decimals", 0, MAX_DECIMALS) for name, count in pairs}
    return counts.get(None), {str(name): n for name, n in counts.items() if name is not None}
