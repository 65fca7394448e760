"""`rvgen.pick` and `rvgen.shuffle`."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict, Unpack

from rvgen.api.public import call_of, public
from rvgen.api.rows import NotRows
from rvgen.commands.shared import Number, Path, text, wrong_type
from rvgen.core import UsageError
from rvgen.files.lines.batch import Batch

Lines = Path | Iterable[Path] | Iterable[bytes]


class LineKeywords(TypedDict, total=False):
    echo: Iterable[str] | Iterable[bytes] | None
    seed: Number | None
    header: bool
    csv: bool
    zero_terminated: bool
    output: Path | None


@public
def pick(
    lines: Lines | None = None,
    n: Number | None = None,
    *,
    replace: bool = False,
    fraction: Number | None = None,
    weight: str | int | None = None,
    by: str | int | None = None,
    where_: str | None = None,
    in_order: bool = False,
    rest: Path | None = None,
    memory: Number | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    input_header: bool | None = None,
    skip_lines: int | str | None = None,
    **options: Unpack[LineKeywords],
) -> list[str] | NotRows:
    """A list of `n` random lines (by default one) of a file, of several, or of a list of texts.

    `n` may be a share, such as "80%". `rest` names a file for the other lines.

    >>> sorted(rvgen.pick(["a 0", "b 1", "c 5"], 2, weight=2))
    ['b 1', 'c 5']
    """
    return _run("pick", locals())


@public
def shuffle(
    lines: Lines | None = None, *, memory: Number | None = None, **options: Unpack[LineKeywords]
) -> list[str] | NotRows:
    """The lines of a file, of several, or of a list of texts, as a list in random order.

    >>> rvgen.shuffle(["name", "Ann", "Bo"], header=True)[0]
    'name'
    """
    return _run("shuffle", locals())


def _run(words: str, arguments: Mapping[str, Any]) -> list[Any] | None:
    call = call_of(words, arguments, LineKeywords.__annotations__)
    lines, echo = arguments["lines"], call.given.pop("echo", None)
    if (lines is None) == (echo is None):
        raise UsageError("give the lines once: a path, a list of Path objects, or a list of texts")
    items: list[Any]
    if isinstance(lines, str | os.PathLike):
        paths, items = [text(lines, "the file")], []
    else:
        paths, items = _paths_or_items(echo if lines is None else lines)
    raw = bool(items) and isinstance(items[0], bytes)
    call.given |= {"files": paths} if paths else {"files": items, "echo": True}
    job = call.invoke()
    if "output" in call.given:
        job.run(call)
        return None
    if job.endless:
        raise UsageError("endless lines do not fit in memory; give a finite -n")
    batches: list[Batch] = []
    job.run(call, batches.append)
    found = (line for batch in batches for line in batch.lines())
    return [line if raw else line.decode(errors="surrogateescape") for line in found]


def _paths_or_items(given: Any) -> tuple[list[str], list[Any]]:
    # An open file's lines have their ends already, and a set's order differs from run to run.
    plain = not (isinstance(given, str | bytes | set | frozenset) or hasattr(given, "read"))
    # A data frame would give the names of its columns.
    if plain and isinstance(given, Iterable) and not hasattr(given, "columns"):
        entries = given if type(given) is list else list(given)
        kinds = set(map(type, entries))
        if all(issubclass(each, os.PathLike) for each in kinds):
            return [text(each, "a file") for each in entries], []
        if any(all(issubclass(each, kind) for each in kinds) for kind in (str, bytes)):
            return [], entries
    raise wrong_type(given, "the lines", "a path, or a list of all str, all bytes or all Path")
