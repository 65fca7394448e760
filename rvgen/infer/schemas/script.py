"""An SQL script as statements, and a statement as words. sqlglot reads the words."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from sqlglot import tokenize

from rvgen.core.errors import UsageError
from rvgen.files.readers.io.input_file import InputFile

# What gives a dialect away. Of the comments, only that in which a dump names its maker counts.
_SIGNS = {
    "postgres": r"postgresql database dump|pg_catalog|::\w|\$\w*\$|^\\\w|\w\[\]|\bas enum\b"
    r"|\bcreate (domain|extension|sequence|schema)\b|\bas identity\b|\bpartition of\b"
    r"|\w\"?\s+((big|small)?serial|jsonb|bytea|timestamptz|citext)\b|\bwith(out)? time zone\b",
    "mysql": r"(mysql|mariadb) dump|/\*!\d|\bengine\s*=|\bauto_increment\b|\b(enum|set)\s*\('"
    r"|int(\(\d+\))? unsigned\b|^\s*(delimiter|use) |\bunique\s+key\b|\b(medium|long)text\b"
    r"|,\s*(key|index)\s+\S*\s*\(\D|\bon update current_timestamp|^#",
    "sqlite": r"\bautoincrement\b|\bpragma\b|\bwithout rowid\b|\bsqlite_|\bcollate nocase\b"
    r"|\btable \[|\)\s*strict\b|\bvirtual table\b",
}
_PLAIN = r"""'[^']*'|"[^"]*"|`[^`]*`"""
_QUOTED = {
    "sqlite": rf"{_PLAIN}|\[[^\]]*\]",
    "postgres": rf"\b[eE]'(?:[^'\\]|\\.|'')*'|{_PLAIN}|(?<!\w)(?P<tag>\$\w*\$).*?(?P=tag)",
    "mysql": r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`""",
}
_COMMENTS = {
    "sqlite": r"--[^\n]*|/\*.*?\*/|^\.[a-z][^\n]*",
    "postgres": r"--[^\n]*|/\*.*?\*/|\\[a-z][^\n]*",
    # MySQL runs what is inside /*!50003 ... */, so only those marks go.
    "mysql": r"--(?!\S)[^\n]*|^--[^\n]*|#[^\n]*|/\*!\d*|/\*.*?\*/|\*/",
}


def script_of_database(source: InputFile) -> tuple[str, list[str]]:
    """The SQL that made an SQLite file's tables, and the names of those that have rows."""
    on_disk = os.path.isfile(source.path) and not source.packed
    address = f"{Path(source.path).resolve().as_uri()}?mode=ro" if on_disk else ":memory:"
    try:
        with closing(sqlite3.connect(address, uri=True)) as db:
            if not on_disk:
                data = b"".join(source.chunks)
                db.deserialize(data[:18] + b"\1\1" + data[20:])  # memory has no write-ahead log
            made = db.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL").fetchall()
            tables = (name for name, sql in made if sql.startswith("CREATE TABLE"))
            query = 'SELECT 1 FROM "{}" LIMIT 1'.format
            filled = [x for x in tables if db.execute(query(x.replace('"', '""'))).fetchone()]
    except sqlite3.Error as error:
        raise UsageError(f"cannot read {source.name}: {error}") from None
    return "".join(f"{sql}\n;\n" for _, sql in made), filled


def guess_dialect(script: str) -> str | None:
    """The dialect with the most different signs, or None for plain SQL."""
    text = re.sub(r"(?im)^insert into .*|'[^'\n]*'|--(?!.* dump).*", "''", script)
    counts = {
        name: len({match[0].lower() for match in re.finditer(signs, text, re.I | re.M)})
        for name, signs in _SIGNS.items()
    }
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


def statements(script: str, dialect: str) -> Iterator[str]:
    """Each statement, without comments, the client's own commands and the rows of a COPY."""
    place, end = 0, ";"
    parts: list[str] = []
    while match := re.compile(
        rf"(?P<quoted>{_QUOTED[dialect]})|(?P<comment>{_COMMENTS[dialect]})"
        rf"|^[ \t]*(?i:delimiter)[ \t]+(?P<delimiter>\S+)[ \t]*$|(?P<end>{re.escape(end)})",
        re.DOTALL | re.MULTILINE,
    ).search(script, place):
        parts += [script[place : match.start()], match["quoted"] or " "]
        place, end = match.end(), match["delimiter"] or end
        if match["end"]:
            text = "".join(parts).strip()
            trigger = dialect == "sqlite" and re.match(r"(?i)create\s+(temp\w*\s+)?trigger", text)
            if trigger and not re.search(r"(?i);\s*end$", text):
                parts.append(";")
                continue
            if re.match(r"(?is)copy\b.*\bfrom\s+stdin", text):
                rows = re.compile(r"^\\\.$|\Z", re.MULTILINE).search(script, place)
                place = rows.end() if rows else place
            parts = []
            yield text
    yield ("".join(parts) + script[place:]).strip()


class Word(NamedTuple):
    """`form` is bare, name (in quotes), string or group, which is a list in parentheses.

    The text of a group is the SQL inside it.
    """

    form: str
    text: str
    start: int
    stop: int
    inside: tuple["Word", ...] = ()


class SqlWords:
    """A stretch of a statement, read from the left."""

    def __init__(self, words: tuple[Word, ...], sql: str, dialect: str) -> None:
        self.rest, self.sql, self.dialect = words, sql, dialect

    def __bool__(self) -> bool:
        return bool(self.rest)

    @property
    def text(self) -> str:
        return self.sql[self.rest[0].start : self.rest[-1].stop] if self.rest else ""

    def _of(self, words: tuple[Word, ...]) -> "SqlWords":
        return SqlWords(words, self.sql, self.dialect)

    def pop(self) -> Word:
        if not self.rest:
            raise ValueError("it ends too soon")
        word, self.rest = self.rest[0], self.rest[1:]
        return word

    def at(self, *phrases: str) -> str:
        """The first of the phrases that comes next, or "". A group is written `(`."""
        ahead = [{"bare": w.text.lower(), "group": "("}.get(w.form) for w in self.rest[:5]]
        return next((p for p in phrases if p.split() == ahead[: p.count(" ") + 1]), "")

    def take(self, *phrases: str) -> str:
        phrase = self.at(*phrases)
        self.rest = self.rest[len(phrase.split()) :]
        return phrase

    def until(self, *phrases: str) -> "SqlWords":
        """Take all that comes before any of the phrases."""
        before = self.rest
        while self and not self.at(*phrases):
            self.pop()
        return self._of(before[: len(before) - len(self.rest)])

    def skip_past(self, *phrases: str) -> str:
        self.until(*phrases)
        return self.take(*phrases)

    def name(self) -> str:
        word = self.pop()
        if word.form == "group":
            raise ValueError("a name is missing")
        return word.text.lower() if (word.form, self.dialect) == ("bare", "postgres") else word.text

    def path(self) -> list[str]:
        """A name with any prefixes, as in `sales.orders`."""
        names = [self.name()]
        while self.take("."):
            names.append(self.name())
        return names

    def group(self) -> "SqlWords":
        if not self.at("("):
            raise ValueError("a list in parentheses is missing")
        return self._of(self.pop().inside)

    def items(self) -> Iterator["SqlWords"]:
        """The parts between commas, other than those of ARRAY[...]."""
        start = depth = 0
        for place, word in enumerate(self.rest):
            sign = word.text if word.form == "bare" else ""
            depth += {"[": 1, "]": -1}.get(sign, 0)
            if sign == "," and not depth:
                yield self._of(self.rest[start:place])
                start = place + 1
        if self.rest[start:]:
            yield self._of(self.rest[start:])


def words_in(sql: str, dialect: str) -> SqlWords:
    levels: list[list[Word]] = [[]]
    opened: list[int] = []
    for token in tokenize(sql, read=dialect):
        kind, start, stop = token.token_type.name, token.start, token.end + 1
        if kind == "L_PAREN":
            levels.append([])
            opened.append(start)
        elif kind == "R_PAREN" and opened:
            start, inside = opened.pop(), tuple(levels.pop())
            levels[-1].append(Word("group", sql[start + 1 : stop - 1], start, stop, inside))
        elif kind == "IDENTIFIER" or kind.endswith("STRING"):
            form = "name" if kind == "IDENTIFIER" else "string"
            levels[-1].append(Word(form, token.text, start, stop))
        else:  # one token may be several words, as PRIMARY KEY is
            levels[-1] += (Word("bare", text, start, stop) for text in token.text.split())
    if opened:
        raise ValueError("a parenthesis is not closed")
    return SqlWords(tuple(levels[0]), sql, dialect)
