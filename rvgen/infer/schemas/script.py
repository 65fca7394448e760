"""An SQL script as statements, and a statement as words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from rvgen.core import UsageError

# What gives a dialect away. Of the comments, only that in which a dump names its maker counts.
_SIGNS = {
    "postgres": r"postgresql database dump|pg_catalog|::\w|\$\w*\$|^\\\w|\w\[\]|\bas enum\b"
    r"|\bcreate (domain|extension|sequence|schema)\b|\bas identity\b|\bpartition of\b"
    r"|\w\"?\s+((big|small)?serial|jsonb|bytea|timestamptz|citext)\b|\bwith(out)? time zone\b",
    "mysql": r"(mysql|mariadb) dump|/\*!\d|\bengine\s*=|\bauto_increment\b|\b(enum|set)\s*\('"
    r"|int(\(\d+\))? unsigned\b|^\s*(delimiter|use) |\bunique\s+key\b|\b(medium|long)text\b"
    r"|,\s*(key|index)\s+\S*\s*\(\D|\bon update current_timestamp|^#|\bvalues less than\b",
    "sqlite": r"\bautoincrement\b|\bpragma\b|\bwithout rowid\b|\bsqlite_|\bcollate nocase\b"
    r"|\btable \[|\)\s*strict\b|\bvirtual table\b",
}
_PLAIN = r"'[^']*+(?:''[^']*+)*+'"
_ESCAPED = r"'[^'\\]*+(?:(?:\\.|'')[^'\\]*+)*+'"
_QUICK = r"'[^']*+(?<!\\)'(?!')"  # most strings, in any dialect, in half the time
STRINGS = {
    "sqlite": f"{_QUICK}|{_PLAIN}",
    "postgres": rf"{_QUICK}|(?<=\b[eE]){_ESCAPED}|{_PLAIN}",
    "mysql": f"{_QUICK}|{_ESCAPED}|" + _ESCAPED.replace("'", '"'),
}
_NAMES = r'"(?:[^"]|"")*+"|`(?:[^`]|``)*+`'
# What is still open runs to the end of the text, so that a statement waits for the rest of it.
_OTHER_QUOTES = {
    "sqlite": rf"{_NAMES}|\[[^\]]*(?:\]|\Z)",
    "postgres": rf"{_NAMES}|(?<!\w)(?P<tag>\$\w*\$).*?(?:(?P=tag)|\Z)",
    "mysql": _NAMES,
}
_COMMENTS = {
    "sqlite": r"--[^\n]*|/\*.*?(?:\*/|\Z)|^\.[a-z][^\n]*",
    "postgres": r"--[^\n]*|/\*.*?(?:\*/|\Z)|\\[a-z][^\n]*",
    # MySQL runs what is inside /*!50003 ... */, so only those marks go.
    "mysql": r"--(?!\S)[^\n]*|^--[^\n]*|#[^\n]*|/\*!\d*|/\*.*?(?:\*/|\Z)|\*/",
}
_BACKSLASHED = {"0": "\0", "b": "\b", "n": "\n", "r": "\r", "t": "\t", "Z": "\x1a"}
_COPY = re.compile(r"(?is)copy\b.*\bfrom\s+stdin")


def guess_dialect(script: str) -> str | None:
    """The dialect that a dump names, or that has the most different signs. None for plain SQL."""
    if maker := re.search(r"(?m)^-- (PostgreSQL database|MySQL|MariaDB) dump", script[:1000]):
        return "postgres" if maker[1].startswith("P") else "mysql"
    text = re.sub(r"(?m)^insert into .*|'[^'\n]*'|--(?!.* dump).*", "''", script.lower())
    counts = {name: len({x[0] for x in re.finditer(s, text, re.M)}) for name, s in _SIGNS.items()}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


@cache
def _scanner(dialect: str, end: str) -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    """What matches INSERTs into one table, a statement of any kind, and a quote or a comment."""
    strings, comment, stop = STRINGS[dialect], _COMMENTS[dialect], re.escape(end)
    quoted, flags = f"{strings}|{_OTHER_QUOTES[dialect]}", re.DOTALL | re.MULTILINE
    rows = rf"""[^'"`;/#$-]*+(?:(?:{strings}|-(?!-))[^'"`;/#$-]*+)*+{stop}"""
    plain = rf"""[^'"`/*#$\[\\{re.escape(end[0])}-]++|{quoted}|{comment}|(?!{stop})[^'"`]"""
    return (
        re.compile(rf"(?as)\s*(?P<sql>(INSERT INTO [^';\n]*? VALUES){rows}(?:\s*+\2{rows})*+)"),
        re.compile(
            rf"(?>(?:\s+|{comment})*)"
            rf"(?:(?i:delimiter)[ \t]+(?P<end>\S+)[ \t]*$|(?P<sql>(?>(?:{plain})*)){stop})",
            flags,
        ),
        re.compile(f"(?P<quoted>{quoted})|{comment}", flags),
    )


def statements(chunks: Iterator[str], dialect: str) -> Iterator[str]:
    """Each statement in runs of whole lines, without comments and the client's own commands.

    INSERTs that differ only in their rows may come as one. A COPY comes once for each run of its
    lines, which follow it after a semicolon.
    """
    script, place, trigger, end = "", 0, "", ";"
    inserts, statement, marks = _scanner(dialect, end)
    while True:
        may_end = script.find(end, place) >= 0  # far quicker than a match that fails
        if may_end and (match := inserts.match(script, place)):
            place, text = match.end(), match["sql"]
        elif may_end and (match := statement.match(script, place)):
            inserts, statement, marks = _scanner(dialect, end := match["end"] or end)
            place, text = match.end(), marks.sub(_unless_comment, match["sql"] or "").strip()
        # An unfinished statement grows in proportion, so the time to match it stays linear.
        elif more := "".join(islice(chunks, 1 + (len(script) - place) // 100_000)):
            script, place = script[place:] + more, 0
            continue
        else:
            yield trigger + marks.sub(_unless_comment, script[place:]).strip()
            return
        text, trigger = trigger + text, ""
        if dialect == "sqlite" and re.match(r"(?i)create\s+(temp\w*\s+)?trigger", text):
            trigger = "" if re.search(r"(?i);\s*end$", text) else f"{text};"
        if _COPY.match(text):
            while (stop := script.find("\n\\.\n", place)) < 0:
                yield f"{text};{script[place:-1]}"
                if not (more := next(chunks, "")):
                    raise UsageError("the dump is cut short: a COPY has no line \\. to end it")
                script, place = f"\n{more}", 0
            yield f"{text};{script[place:stop]}"
            place = stop + len("\n\\.")
        elif not trigger:
            yield text


def _unless_comment(match: re.Match[str]) -> str:
    return match["quoted"] or " "


def unescaped(text: str) -> str:
    return re.sub(r"(?s)\\(.)", lambda match: _BACKSLASHED.get(match[1], match[1]), text)


def renamed(sql: str, old: str, new: str, dialect: str) -> str:
    """A formula with another name for a column. Strings and the names of functions stay."""
    mark = "`" if dialect == "mysql" else '"'
    word = rf"""(?i)('[^']*')|["`]?\b{re.escape(old)}\b["`]?(?!\()"""
    return re.sub(word, lambda match: match[1] or mark + new.replace(mark, 2 * mark) + mark, sql)


class Word(NamedTuple):
    """`form` is bare, name (in quotes), string or group, which is a list in parentheses.

    The text of a group is the SQL inside it. `key` is what a phrase must have to match it.
    """

    form: str
    text: str
    start: int
    stop: int
    key: str = ""
    inside: tuple["Word", ...] = ()


@dataclass
class SqlWords:
    """A stretch of a statement, read from the left."""

    rest: tuple[Word, ...]
    sql: str
    dialect: str

    def __bool__(self) -> bool:
        return bool(self.rest)

    @property
    def text(self) -> str:
        return self.sql[self.rest[0].start : self.rest[-1].stop] if self.rest else ""

    def of(self, words: tuple[Word, ...]) -> "SqlWords":
        return SqlWords(words, self.sql, self.dialect)

    def pop(self) -> Word:
        if not self.rest:
            raise ValueError("it ends too soon")
        word, self.rest = self.rest[0], self.rest[1:]
        return word

    def at(self, *phrases: str) -> str:
        """The first of the phrases that comes next, or "". A group is written `(`."""
        first = self.rest[0].key if self.rest else ""
        for phrase in phrases:
            keys = phrase.split() if phrase.startswith(first) else None  # most fail at once
            if keys and keys == [word.key for word in self.rest[: len(keys)]]:
                return phrase
        return ""

    def take(self, *phrases: str) -> str:
        phrase = self.at(*phrases)
        self.rest = self.rest[len(phrase.split()) :]
        return phrase

    def until(self, *phrases: str) -> "SqlWords":
        """Take all that comes before any of the phrases."""
        before = self.rest
        while self and not self.at(*phrases):
            self.pop()
        return self.of(before[: len(before) - len(self.rest)])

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
        """What is inside the next parentheses."""
        self.until("(")
        return self.of(self.pop().inside)

    def constant(self) -> str | None:
        """The text of a string, a number or a boolean, if that is all there is but for a cast."""
        words = self.of(self.rest).until("::")
        if len(words.rest) == 1 and words.at("("):
            return words.group().constant()
        if len(words.rest) == 1 and words.rest[0].form == "string":
            return words.rest[0].text
        match = re.fullmatch(r"(?i)(-?\d[\d.]*|true|false)|b'([01])'", words.text)
        return match and (match[1] or match[2])

    def items(self) -> Iterator["SqlWords"]:
        """The parts between commas, other than those of ARRAY[...]."""
        start = depth = 0
        for place, word in enumerate(self.rest):
            sign = word.text if word.form == "bare" else ""
            depth += {"[": 1, "]": -1}.get(sign, 0)
            if sign == "," and not depth:
                yield self.of(self.rest[start:place])
                start = place + 1
        if self.rest[start:]:
            yield self.of(self.rest[start:])


def words_in(sql: str, dialect: str) -> SqlWords:
    string = rf"(?:[eEnN]|_utf8\w*|_latin1)?(?P<string>{STRINGS[dialect]})"
    others = rf"(?P<name>{_OTHER_QUOTES[dialect]})|(?P<bare>\w[\w$]*|::|&&|\S)"
    levels: list[list[Word]] = [[]]
    opened: list[int] = []
    for token in re.finditer(f"(?s){string}|{others}", sql):
        form, (start, stop) = token.lastgroup or "", token.span()
        text = token[form]
        if form != "bare":
            mark, text = text[0], text[1:-1].replace(2 * text[0], text[0])
            if form == "string" and (dialect == "mysql" or token[0][0] in "eE"):
                text = unescaped(text)
            if mark == "$":
                form, text = "string", token[0][len(token["tag"]) : -len(token["tag"])]
            levels[-1].append(Word(form, text, start, stop))
        elif text == "(":
            levels.append([])
            opened.append(start)
        elif text == ")" and opened:
            start, inside = opened.pop(), tuple(levels.pop())
            levels[-1].append(Word("group", sql[start + 1 : stop - 1], start, stop, "(", inside))
        elif text in "'\"`":
            raise ValueError("a quote is not closed")
        else:
            levels[-1].append(Word(form, text, start, stop, text.lower()))
    if opened:
        raise ValueError("a parenthesis is not closed")
    return SqlWords(tuple(levels[0]), sql, dialect)
