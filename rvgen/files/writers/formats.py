"""Choosing a format, and building its writer."""

import os
import shlex
from collections.abc import Mapping
from copy import copy
from typing import NamedTuple

from rvgen.core.blocks import Column, Kind
from rvgen.core.errors import UsageError, unknown
from rvgen.core.log import Log
from rvgen.core.model import Model
from rvgen.core.schema import Table
from rvgen.core.writer_protocols import Writer
from rvgen.files.writers.sql.options import DEFAULT_TABLE, SqlOptions, find_dialect

JSON_FORMATS = ("jsonl", "json")
TEXT_FORMATS = ("csv", "tsv", *JSON_FORMATS)
SQL_FORMATS = ("sql", "sqlite")
FORMATS = (*TEXT_FORMATS, "bin", "npy", "parquet", "arrow", *SQL_FORMATS)
_OTHER_NAMES = {
    **dict.fromkeys(("txt", "text"), "csv"),
    **dict.fromkeys(("raw", "binary"), "bin"),
    **dict.fromkeys(("feather", "ipc"), "arrow"),
    "tab": "tsv",
    **dict.fromkeys(("ndjson", "jsonlines"), "jsonl"),
    **dict.fromkeys(("pq", "parq"), "parquet"),
    **dict.fromkeys(("sqlite3", "db", "db3"), "sqlite"),
}
# Writing CSV under one of these names would make a file that is not what it says.
_FOREIGN = {
    *("duckdb", "ddb", "mdb", "accdb", "dbf"),
    *("xlsx", "xlsm", "xlsb", "xls", "ods", "numbers", "docx", "doc", "odt", "rtf"),
    *("json5", "geojson", "xml", "html", "htm", "yaml", "yml", "toml", "md", "tex"),
    *("npz", "h5", "hdf", "hdf5", "nc", "zarr", "mat", "fits", "pkl", "pickle", "pt"),
    *("safetensors", "avro", "orc", "arrows", "msgpack", "bson", "cbor", "arff", "mtx"),
    *("rds", "rda", "rdata", "fst", "dta", "sav", "sas7bdat", "xpt", "jld2"),
    *("zip", "zst", "zstd", "bz2", "xz", "lzma", "lz4", "br", "snappy", "gzip"),
    *("7z", "rar", "tar", "tgz"),
    *("jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "eps", "wav"),
}
PICTURES = ("png", "svg", "pdf")
INFINITIES = ("null", "1e999")
MAX_DECIMALS = 340


class Format(NamedTuple):
    """A format with its options, checked against each other."""

    name: str = "csv"
    gzip: bool = False
    dtype: str | None = None
    header: bool | None = None
    decimals: int | None = None
    na: str | None = None
    spreadsheet: bool = False
    verbatim: bool = False
    inf: str | None = None
    nest: bool = False
    # Decimals by column name. They override `decimals`, and a column's own.
    column_decimals: Mapping[str, int] = {}
    dialect: str | None = None
    data_only: bool = False
    table: str | None = None

    @property
    def is_text(self) -> bool:
        return self.name in (*TEXT_FORMATS, "sql") and not self.gzip

    @property
    def extension(self) -> str:
        return f".{self.name}.gz" if self.gzip else f".{self.name}"

    def checked(self) -> "Format":
        for option, given, formats in (
            ("--dtype", self.dtype is not None, ("bin", "npy")),
            (
                "--decimals",
                self.decimals is not None or self.column_decimals,
                TEXT_FORMATS + SQL_FORMATS,
            ),
            ("--na", self.na is not None, ("csv", "tsv")),
            ("--inf", self.inf is not None, JSON_FORMATS + SQL_FORMATS),
            ("--dialect", find_dialect(self.dialect) != "sqlite", ("sql",)),
            ("--dialect", self.dialect is not None, SQL_FORMATS),
            ("--data-only", self.data_only, SQL_FORMATS),
            ("--table", self.table is not None, SQL_FORMATS),
            ("--nest", self.nest, JSON_FORMATS),
            ("--spreadsheet", self.spreadsheet, ("csv", "tsv")),
            ("--verbatim", self.verbatim, ("csv", "tsv")),
        ):
            if given and self.name not in formats:
                raise UsageError(f"{option} is for {', '.join(formats)}; the format is {self.name}")
        if self.spreadsheet and self.verbatim:
            raise UsageError("--spreadsheet guards text and --verbatim does not: give one of them")
        if self.inf not in (None, *INFINITIES):
            raise unknown("--inf", str(self.inf), INFINITIES)
        if self.gzip and self.name in ("parquet", "arrow", "sqlite"):
            raise UsageError(f"readers of {self.name} cannot open it inside gzip; drop the .gz")
        return self

    @property
    def sql_options(self) -> SqlOptions:
        dialect, file = find_dialect(self.dialect), self.name == "sqlite"
        return SqlOptions(dialect, self.data_only, file, self.gzip, self.decimals, self.inf)

    def sql_table(self, model: Model) -> Table:
        """The model as a table that refers to no other."""
        name = DEFAULT_TABLE if self.table is None else self.table
        return Table(name, self._columns(model), model.key, model.unique)

    def _has_header(self, model: Model) -> bool:
        return not model.bare if self.header is None else self.header

    def writer(
        self,
        model: Model,
        metadata: Mapping[str, str],
        terminal: bool = False,
        log: Log | None = None,
    ) -> Writer:
        """A writer for the model's rows. Parquet and Arrow files hold the metadata."""
        if terminal and not self.is_text:
            raise UsageError(
                f"{self.extension[1:]} is binary and the output is a terminal; "
                "give -o FILE, or pipe it"
            )
        if self.name == "sql":
            from rvgen.files.writers.sql.database import script_writers

            (writer,) = script_writers([self.sql_table(model)], self.sql_options, terminal).values()
            return writer
        assert self.name != "sqlite", "a database is no stream of bytes: see `open_database`"
        writer = self._plain(model, metadata, terminal, log or Log())
        if self.gzip:
            from rvgen.files.writers.gzipped import GzipWriter

            return GzipWriter(writer, spools=self.name == "npy")
        return writer

    def _columns(self, model: Model) -> list[Column]:
        """The model's columns, with the decimals and the nesting that the options give them."""
        names = [column.name for column in model.columns]
        for name in self.column_decimals:
            if name not in names:
                raise unknown("column in --decimals", name, names)
        columns = [copy(column) for column in model.columns]
        for column in columns:
            if column.name in self.column_decimals:
                if column.kind is not Kind.FLOAT:
                    raise UsageError(
                        f"--decimals is for floats, but {column.name} is of the type "
                        f"{column.kind.value}"
                    )
                column.decimals = self.column_decimals[column.name]
            if self.nest:
                column.path = tuple(key for step in column.path for key in step.split("."))
                if "" in column.path:
                    raise UsageError(f"--nest needs a key on each side of a dot: {column.name!r}")
        return columns

    def _plain(self, model: Model, metadata: Mapping[str, str], terminal: bool, log: Log) -> Writer:
        columns = self._columns(model)
        match self.name:
            case "csv" | "tsv":
                from rvgen.files.writers.delimited import DelimitedWriter

                return DelimitedWriter(
                    columns,
                    "," if self.name == "csv" else "\t",
                    header=self._has_header(model),
                    decimals=self.decimals,
                    na=self.na or "",
                    spreadsheet=self.spreadsheet,
                    verbatim=self.verbatim,
                    terminal=terminal,
                )
            case "jsonl" | "json":
                from rvgen.files.writers.jsonl import JsonArrayWriter, JsonLinesWriter

                kind = JsonArrayWriter if self.name == "json" else JsonLinesWriter
                return kind(columns, self.decimals, self.inf, log, terminal)
            case "bin":
                from rvgen.files.writers.binary import BinaryWriter

                return BinaryWriter(columns, self.dtype)
            case "npy":
                from rvgen.files.writers.npy import NpyWriter

                return NpyWriter(columns, model.row_shape, self.dtype, log)
        from rvgen.files.writers.arrow import ArrowWriter, ParquetWriter

        return (ArrowWriter if self.name == "arrow" else ParquetWriter)(columns, metadata)


def find_format(name: str | None, path: str | None) -> Format:
    """The format that `--format` names, or else the one that the file's extension does."""
    file = os.path.basename(path or "").lower()
    gzip = file.endswith(".gz") or (name or "").lower().endswith(".gz")
    if name is not None:
        wanted = name.lower().removesuffix(".gz")
        if _OTHER_NAMES.get(wanted, wanted) not in FORMATS:
            raise unknown("--format", name, FORMATS)
    else:
        wanted = os.path.splitext(file.removesuffix(".gz"))[1][1:]
        if wanted in PICTURES:
            raise UsageError(
                f"-o takes the rows; for a picture, give --plot {shlex.quote(str(path))}"
            )
        if wanted in _FOREIGN:
            raise UsageError(
                f"rvgen does not write .{wanted} files. End the name in one of "
                f"{', '.join(FORMATS)}, or give --format to keep it"
            )
    wanted = _OTHER_NAMES.get(wanted, wanted)
    return Format(wanted if wanted in FORMATS else "csv", gzip)
