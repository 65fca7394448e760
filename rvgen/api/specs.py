"""`spec`: a spec for `rvgen.table`, to edit."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from rvgen.api.data_columns import open_columns
from rvgen.api.public import check_keywords, public, warn
from rvgen.commands.shared.lists import ReadingKeywords, read_options
from rvgen.commands.shared.scalars import Path, text
from rvgen.commands.shared.tables.look_choices import Choices
from rvgen.commands.spec import save_spec, write_spec
from rvgen.core.errors import UsageError
from rvgen.files.readers.io.input_file import InputFile
from rvgen.files.readers.options import Need
from rvgen.reports.screen_text import Screen

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.lookalike import LookAlike


class SpecText(str):
    """A spec as TOML. For one made from data, `likeness` is the table that `rvgen spec` prints."""

    likeness = ""


@public
def spec(
    file: Any,
    *,
    dialect: str | None = None,
    output: Path | None = None,
    keep: str | Iterable[str] | None = None,
    mask: str | Iterable[str] | None = None,
    **options: Unpack[ReadingKeywords],
) -> SpecText:
    """The TOML text of a spec, as `rvgen spec` writes it.

    `file` is the path of data, of SQL or of an SQLite database, or else a data frame or a dict of
    columns. `keep` names columns whose real values are to be listed, and `mask` ones to make up.

    >>> print(rvgen.spec({"id": list(range(1, 11))}).splitlines()[-1])
    id = "row()"  # key
    """
    check_keywords(options, ReadingKeywords.__annotations__)
    target = None if output is None else text(output, "--output")
    choices = Choices(keep, mask)
    if isinstance(file, str | os.PathLike):
        toml, copy = write_spec(
            text(file, "file"), target, dialect, read_options(options, warn), choices
        )
    elif dialect:
        raise UsageError("--dialect is for a file of SQL, and this data is in memory")
    else:
        copy = look_alike(file, options, choices)
        toml = save_spec(copy.text, target)
    result = SpecText(toml)
    if copy:
        result.likeness = copy.likeness_text(Screen())
    return result


def look_alike(data: Any, keywords: Mapping[str, Any], choices: Choices) -> "LookAlike":
    """Of a file, or of data in memory."""
    from rvgen.commands.shared.tables.lookalike import LookAlike

    if not isinstance(data, str | os.PathLike):
        return LookAlike(
            open_columns(data, Need(whole=True), keywords, units=False),
            "the data",
            warn,
            True,
            choices,
        )
    return LookAlike.of_file(InputFile(text(data, "--like")), read_options(keywords, warn), choices)
