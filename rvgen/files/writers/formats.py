"""The table of formats, and a format with its options."""

import os
import shlex
from collections.abc import Mapping
from copy import copy
from importlib import import_module
from typing import NamedTuple

from rvgen.core import Column, Kind, Log, Model, UsageError, Writer, unknown
from rvgen.core.schema import Table


class Traits(NamedTuple):
    """What a format can hold, and what it needs."""

    # MODULE:NAME in this package, imported when it is wanted and called with a `Setup`.
    writer: str
    other_names: tuple[str, ...] = ()  # as an extension, or after --format
    options: tuple[str, ...] = ()
    text: bool = True
    labels: bool = True  # whether it holds more than numbers
    header: bool = False  # whether it has a line of names
    array: bool = False  # whether its rows stand in one JSON array
    dialects: tuple[str, ...] = ()  # of SQL, in which one output can hold several tables
    sheets: bool = False  # whether it is a workbook, with a sheet for each table
    in_place: bool = False  # whether it is a database file, and so no stream and no parts
    streams: bool = True  # whether its rows can be read before it is whole
    gzips: bool = True  # whether its readers can open it inside gzip
    counts_first: bool = False  # whether its rows may have to wait until their number is known
    needs_end: str = ""  # why it cannot take an endless run


DIALECTS = ("sqlite", "postgres", "mysql")
_ALIASES = {"sqlite3": "sqlite", "postgresql": "postgres", "pg": "postgres", "mariadb": "mysql"}
_DELIMITED = ("--decimals", "--na", "--spreadsheet", "--verbatim")
_JSON = ("--decimals", "--inf", "--nest")
_SQL = ("--decimals", "--inf", "--data-only", "--table")
_COMMITS = "commits after the last row, so it needs a finite -n"
_COUNTS = "states its length first, so it needs a finite -n; bin does not"
FORMATS = {
    "csv": Traits("delimited:DelimitedWriter", (), _DELIMITED, header=True),
    "tsv": Traits("delimited:TsvWriter", ("tab",), _DELIMITED, header=True),
    "text": Traits("delimited:PlainWriter", ("txt",), ("--decimals", "--na", "--verbatim"),
        header=True),
    "jsonl": Traits("jsonl:JsonLinesWriter", ("ndjson", "jsonlines"), _JSON),
    "json": Traits("jsonl:JsonArrayWriter", (), _JSON, array=True,
        needs_end="must close its array, so it needs a finite -n; jsonl does not"),
    "bin": Traits("binary:BinaryWriter", ("raw", "binary"), ("--dtype",), text=False, labels=False),
    "npy": Traits("binary:NpyWriter", (), ("--dtype",), text=False, streams=False,
        counts_first=True, needs_end=_COUNTS),
    "parquet": Traits("arrow:ParquetWriter", ("pq", "parq"),
        text=False, streams=False, gzips=False),
    "arrow": Traits("arrow:ArrowWriter", ("feather", "ipc"),
        text=False, streams=False, gzips=False),
    "xlsx": Traits("", (), ("--decimals", "--table"), header=True, sheets=True,
        text=False, streams=False, gzips=False, needs_end="has an end, so it needs a finite -n"),
    "sql": Traits("sql.database:one_table", (), _SQL, dialects=DIALECTS, needs_end=_COMMITS),
    "sqlite": Traits("", ("sqlite3", "db", "db3"), _SQL, dialects=("sqlite",), needs_end=_COMMITS,
        text=False, in_place=True, gzips=False),
}  # fmt: skip
_NAMES = {each: name for name, traits in FORMATS.items() for each in (name, *traits.other_names)}
# Writing CSV under one of these names would make a file that is not what it says.
_FOREIGN = {
    *("duckdb", "ddb", "mdb", "accdb", "dbf"),
    *("xlsm", "xlsb", "xls", "ods", "numbers", "docx", "doc", "odt", "rtf"),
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
DEFAULT_TABLE = "data"
Metadata = Mapping[str, str]


class Format(NamedTuple):
    """A format with its options, checked against each other."""

    name: str = "csv"
    gzip: bool = False
    header: bool | None = None
    # From here on, each is an option that only some formats take.
    dtype: str | None = None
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
    def traits(self) -> Traits:
        return FORMATS[self.name]

    @property
    def is_sql(self) -> bool:
        return bool(self.traits.dialects)

    @property
    def has_tables(self) -> bool:
        """Whether one output can hold several, each under its name."""
        return self.is_sql or self.traits.sheets

    @property
    def extension(self) -> str:
        return "." + self.name.replace("text", "txt") + (".gz" if self.gzip else "")

    def checked(self) -> "Format":
        dialect = find_dialect(self.dialect)
        for field in self._fields[self._fields.index("dtype") :]:
            option = "--" + field.removeprefix("column_").replace("_", "-")
            if option == "--dialect":
                formats = [name for name, each in FORMATS.items() if dialect in each.dialects]
            else:
                formats = [name for name, each in FORMATS.items() if option in each.options]
            given = getattr(self, field) not in (None, self._field_defaults[field])
            if given and self.name not in formats:
                raise UsageError(f"{option} is for {', '.join(formats)}; the format is {self.name}")
        if self.spreadsheet and self.verbatim:
            raise UsageError("--spreadsheet guards text and --verbatim does not: give one of them")
        if self.inf not in (None, *INFINITIES):
            raise unknown("--inf", str(self.inf), INFINITIES)
        if self.gzip and not self.traits.gzips:
            raise UsageError(f"readers of {self.name} cannot open it inside gzip; drop the .gz")
        return self

    def sql_table(self, model: Model) -> Table:
        """The model as a table that refers to no other."""
        name = DEFAULT_TABLE if self.table is None else self.table
        return Table(name, self._columns(model), model.key, model.unique)

    def check_terminal(self, terminal: bool) -> None:
        if terminal and (self.gzip or not self.traits.text):
            problem = f"{self.extension[1:]} is binary and the output is a terminal"
            raise UsageError(f"{problem}; give -o FILE, or pipe it")

    def writer(
        self, model: Model, metadata: Metadata, terminal: bool = False, log: Log | None = None
    ) -> Writer:
        """A writer for the model's rows. Parquet and Arrow files hold the metadata."""
        self.check_terminal(terminal)
        assert not self.traits.in_place, "a database is no stream of bytes: see `open_database`"
        module, name = self.traits.writer.split(":")
        make = getattr(import_module(f"rvgen.files.writers.{module}"), name)
        return self.packed(make(self.setup(model, metadata, terminal, log or Log())))

    def setup(self, model: Model, metadata: Metadata, terminal: bool, log: Log) -> "Setup":
        return Setup(self, model, self._columns(model), metadata, terminal, log)

    def packed(self, writer: Writer) -> Writer:
        """The writer, inside gzip if that is asked for."""
        if not self.gzip:
            return writer
        from rvgen.files.writers.gzipped import GzipWriter

        return GzipWriter(writer, spools=self.traits.counts_first)

    def _columns(self, model: Model) -> list[Column]:
        """The model's columns, with the decimals and the nesting that the options give them."""
        columns = [copy(column) for column in model.columns]
        for name, decimals in self.column_decimals.items():
            if not (named := [column for column in columns if column.name == name]):
                raise unknown("column in --decimals", name, [column.name for column in columns])
            for column in named:
                if column.kind not in (Kind.FLOAT, Kind.JSON):
                    kind = column.kind.value
                    raise UsageError(f"--decimals is for floats, but {name} is of the type {kind}")
                column.decimals = decimals
        for column in columns if self.nest else ():
            column.path = tuple(key for step in column.path for key in step.split("."))
            if "" in column.path:
                raise UsageError(f"--nest needs a key on each side of a dot: {column.name!r}")
        return columns


class Setup(NamedTuple):
    """What a writer is made from. `columns` are the model's, as the options have changed them."""

    form: Format
    model: Model
    columns: list[Column]
    metadata: Metadata
    terminal: bool
    log: Log


def find_format(name: str | None, path: str | None, plain: bool = False) -> Format:
    """The format that `--format` names, or else the one that the file's extension does.

    A .txt or .log file gets text if `plain`, and else CSV.
    """
    file = os.path.basename(path or "").lower()
    gzip = file.endswith(".gz") or (name or "").lower().endswith(".gz")
    if name is not None:
        wanted = name.lower().removesuffix(".gz")
        if wanted not in _NAMES:
            raise unknown("--format", name, FORMATS)
    else:
        wanted = os.path.splitext(file.removesuffix(".gz"))[1][1:]
        if wanted in ("txt", "text", "log"):
            wanted = "text" if plain else "csv"
        if wanted in PICTURES:
            picture = shlex.quote(str(path))
            raise UsageError(f"-o takes the rows; for a picture, give --plot {picture}")
        if wanted in _FOREIGN:
            cure = f"End the name in one of {', '.join(FORMATS)}, or give --format to keep it"
            raise UsageError(f"rvgen does not write .{wanted} files. {cure}")
    return Format(_NAMES.get(wanted, "csv"), gzip)


def find_dialect(name: str | None) -> str:
    wanted = (name or "sqlite").lower()
    wanted = _ALIASES.get(wanted, wanted)
    if wanted not in DIALECTS:
        raise unknown("--dialect", str(name), DIALECTS)
    return wanted
