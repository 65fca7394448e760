"""A spec as TOML text, with comments, and the names that its expressions use."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from rvgen.core import printable


class Setting(NamedTuple):
    """`key = value  # comment`. The value is text, a number, a boolean, a list or a dict."""

    key: str
    value: Any
    comment: str = ""


class Section(NamedTuple):
    """A TOML table, such as `("tables", "orders")`, or `()` for the top of the file.

    An entry that is a `str` is a line of comment.
    """

    path: tuple[str, ...]
    entries: Sequence[Setting | str]


def to_toml(sections: Iterable[Section]) -> str:
    lines: list[str] = []
    before: tuple[str, ...] = ()
    for path, entries in sections:
        if lines and not (before and path[:-1] == before):
            lines.append("")
        if path:
            lines.append(f"[{'.'.join(map(_key, path))}]")
        lines += map(_line, entries)
        before = path
    return "\n".join(lines) + "\n"


def named(*path: str) -> str:
    """A column, or a record and its field, as an expression names it."""
    name = ".".join(path)
    plain = all(re.fullmatch(r"[^\W\d]\w*", part) for part in path)
    is_keyword = name.lower() in ("and", "or", "not")
    return name if plain and not is_keyword else f"`{name.replace('`', '``')}`"


def _line(entry: Setting | str) -> str:
    if isinstance(entry, str):
        return _comment(entry)
    line = f"{_key(entry.key)} = {_value(entry.value)}"
    return f"{line}  {_comment(entry.comment)}" if entry.comment else line


def _comment(text: str) -> str:
    return f"# {printable(' '.join(text.split()))}".rstrip()


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _escaped(key)


def _escaped(value: Any) -> str:
    """As JSON has it, which TOML reads too, with nothing in it that a terminal would act on."""
    text = json.dumps(value, ensure_ascii=False)
    if printable(text) == text:
        return text
    return "".join(c if printable(c) == c else f"\\u{ord(c):04x}" for c in text)


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    lines = value.split("\n") if isinstance(value, str) else []
    if len(lines) > 1 and "".join(lines).isprintable() and "'''" not in value:
        return f"'''\n{value}'''"
    if isinstance(value, str) and re.search(r'["\\]', value) and value.isprintable():
        if "'" not in value:
            return f"'{value}'"
        if "'''" not in value and not value.endswith("'"):
            return f"'''{value}'''"
    return _escaped(value)
