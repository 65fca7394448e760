"""`spec`: a spec for `rvgen.table`, to edit."""

import os
from collections.abc import Iterable
from functools import partial
from typing import Any, Unpack

from rvgen.api.data_columns import open_columns
from rvgen.api.public import call_of, public, warn
from rvgen.commands.shared import READING_OPTIONS, Call, Path, ReadingKeywords, read_options, text
from rvgen.commands.spec import open_input
from rvgen.files.readers import InputFile, Need
from rvgen.files.readers.data_files import Data
from rvgen.infer.json_schema.documents import is_schema
from rvgen.reports import Screen


class SpecText(str):
    """A spec as TOML. For one made from data, `likeness` is the table that `rvgen spec` prints."""

    likeness = ""


@public
def spec(
    file: Any,
    *,
    dialect: str | None = None,
    output: Path | None = None,
    only: str | Iterable[str] | None = None,
    exclude: str | Iterable[str] | None = None,
    schema: str | None = None,
    keep: str | Iterable[str] | None = None,
    mask: str | Iterable[str] | None = None,
    **options: Unpack[ReadingKeywords],
) -> SpecText:
    """The TOML text of a spec, as `rvgen spec` writes it.

    `file` is the path of data, of SQL or of an SQLite database, or else a data frame or a dict of
    columns. `keep` names columns whose real values are to be listed, and `mask` ones to make up.
    `only` and `exclude` choose tables of a schema.

    A JSON Schema is a path, a dict, or a class with `model_json_schema`, as Pydantic's models
    have. `schema` names one in an OpenAPI document.

    >>> print(rvgen.spec({"id": list(range(1, 11))}).splitlines()[-1])
    id = "row()"  # key
    """
    call = call_of("spec", locals(), READING_OPTIONS)
    if isinstance(file, type) and hasattr(file, "model_json_schema"):
        file = file.model_json_schema()
    made = call.invoke(file=dict(file) if is_schema(file) else source_of(file, call))
    if output is not None:
        made.run(call)
    result = SpecText(made.toml)
    if call.look_alike:
        result.likeness = call.look_alike.likeness_text(Screen())
    return result


def source_of(data: Any, call: Call) -> InputFile | Data:
    """A file, or else data in memory."""
    if isinstance(data, str | os.PathLike):
        return open_input(text(data, "the file"))
    call.memory = partial(open_columns, data, call.given)
    return call.memory(read_options(call.given, warn), Need(whole=True))
