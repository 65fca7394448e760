"""`spec`: a spec for `rvgen.table`, to edit."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

from rvgen.api.data_columns import load
from rvgen.api.public import check_keywords, public, warn
from rvgen.builders.lists import ReadingKeywords, read_options
from rvgen.builders.scalars import Path, text
from rvgen.builders.specs import save_spec, write_spec
from rvgen.core.errors import UsageError
from rvgen.readers.io.input_file import InputFile
from rvgen.reports.screen_text import Screen

if TYPE_CHECKING:
    from rvgen.builders.lookalike import LookAlike


class SpecText(str):
    """A spec as TOML. For one made from data, `likeness` is the table that `rvgen spec` prints."""

    likeness = ""


@public
def spec(
    file: Any,
    *,
    dialect: str | None = None,
    output: Path | None = None,
    **options: Unpack[ReadingKeywords],
) -> SpecText:
    """The TOML text of a spec, as `rvgen spec` writes it.

    `file` is the path of data, of SQL or of an SQLite database, or else a data frame or a dict of
    columns. A spec made from data is no guarantee of privacy.

    >>> print(rvgen.spec({"id": [1, 2, 3]}).splitlines()[-1])
    id = "row()"  # key
    """
    check_keywords(options, ReadingKeywords.__annotations__)
    target = None if output is None else text(output, "--output")
    if isinstance(file, str | os.PathLike):
        toml, copy = write_spec(text(file, "file"), target, dialect, read_options(options, warn))
    elif dialect:
        raise UsageError("--dialect is for a file of SQL, and this data is in memory")
    else:
        copy = look_alike(file, options)
        toml = save_spec(copy.text, target)
    result = SpecText(toml)
    if copy:
        result.likeness = copy.likeness_text(Screen())
    return result


def look_alike(data: Any, keywords: Mapping[str, Any]) -> "LookAlike":
    """Of a file, or of data in memory."""
    from rvgen.builders.lookalike import LookAlike

    if not isinstance(data, str | os.PathLike):
        return LookAlike(load(data, None, keywords), "the data", warn, typed=True)
    return LookAlike.of_file(InputFile(text(data, "--like")), read_options(keywords, warn))
