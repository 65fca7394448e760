"""Lines that are no table, such as a log's: cells cut out by a pattern, or between spaces."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress

from rvgen.core import UsageError
from rvgen.files.readers import Batch, Cells, Chunk, Origin, Row, Table, default_names, packed
from rvgen.files.readers.formats.json_text import Part

LEAST_FIELDS = 6  # fewer words on a line may well be one label
WEB_LOG = re.compile(rb'(?:[^\s,;"]+ ){1,5}\[\d\d/\w{3}/\d{4}:')
_COUNTED = re.compile(rb"(?: +\d+|\d{4,})(?: |$)")
_COLOUR = re.compile(rb"\x1b\[[\d;]*m")
_WORD = re.compile(r' *(?:([^\s="]++)=)?(?:"((?:[^"\\]++|\\.)*+)"|(\S*))')  # key, quoted, or bare
_ESCAPE = re.compile(r'\\(["\\])')
_KEY = re.compile(r"""(?<![\\\w])([A-Za-z_]\w*)["']?(?:[=: ]|\\s)(?:[ "'*+?]|\\s)*\(""")


def _lines(chunk: Chunk) -> list[str]:
    data = _COLOUR.sub(b"", chunk.data) if b"\x1b" in chunk.data else chunk.data
    return data.decode().split("\n")[:-1]


class Extractor:
    """`--extract`: each group of the pattern is a column, or the whole match if it has none."""

    def __init__(self, pattern: str) -> None:
        try:
            self.pattern = re.compile(pattern)
        except (re.error, OverflowError, RecursionError) as error:
            raise UsageError(f"--extract {pattern!r} is no regular expression: {error}") from None
        self.names = default_names(self.pattern.groups or 1)
        # In took=(\S+), the word before the group names it.
        if self.pattern.groups == 1 and (key := _KEY.search(pattern)):
            self.names = [key[1]]
        for name, number in self.pattern.groupindex.items():
            self.names[number - 1] = name
        self.unmatched, self.example = 0, ""

    def table(self, name: str, chunks: Iterable[Chunk]) -> Table:
        batches = filter(None, (self._batch(Origin(name), chunk) for chunk in chunks))
        return Table(Origin(name), range(len(self.names)), self.names, batches)

    def _batch(self, origin: Origin, chunk: Chunk) -> Batch:
        lines = _lines(chunk)
        matches = list(map(self.pattern.search, lines))
        numbers: Sequence[int] = range(chunk.line, chunk.line + len(lines))
        if not all(matches):
            numbers = list(compress(numbers, matches))
            self.unmatched += len(lines) - len(numbers)
            self.example = self.example or lines[matches.index(None)]

        def column(position: int) -> Cells:
            group = position + 1 if self.pattern.groups else 0
            return packed([match[group] or "" for match in matches if match])

        return Batch(origin, numbers, column)


def counted_lines(head: bytes) -> Extractor | None:
    """What reads the output of `uniq -c` as a count and a value, unless each line has several."""
    lines = head.splitlines()
    widths = {len(line.split()) for line in lines}
    spaced = len(widths) == 1 and min(widths) > 2 and not re.search(rb"[,;] ", head)
    if not lines or not all(map(_COUNTED.match, lines)) or spaced:
        return None
    return Extractor(r"(?P<count>\d+)\s?(?P<x>.*)")


def names_a_key(head: bytes, wanted: set[str]) -> bool:
    """Whether a wanted column is written as in took=12ms, and is in no header above that."""
    names, text = "|".join(map(re.escape, wanted)), head.decode()
    pair = names and re.search(rf"(?i)(?<!\S)(?:{names})=", text)
    cell = rf'(?im)(?:^|[,;|\t])[ "]*(?:{names})[ "]*(?:$|[,;|\t])'
    return bool(pair and not re.search(cell, text[: pair.end()]))


def keyed_lines(chunk: Chunk) -> Part:
    """The pairs of each logfmt line as an object."""
    lines = {number: x for number, x in enumerate(_lines(chunk), chunk.line) if x.strip()}
    return Part(list(lines), list(map(_pairs, lines.values())))


def _pairs(line: str) -> dict[str, str]:
    pairs = (pair for pair in _WORD.findall(line) if pair[0])
    return {key: bare or (_ESCAPE.sub(r"\1", x) if "\\" in x else x) for key, x, bare in pairs}


def has_fields(rows: list[Row], head: bytes, wanted: Sequence[int], counted: bool) -> bool:
    """Whether the `wanted` columns must mean fields between spaces, as they do to awk.

    The lines must have so many fields, and their `rows` must be too narrow or be no table at all.
    """
    widths = Counter(len(row.cells) for row in rows if row.extent)
    width, usual = widths.most_common(1)[0] if widths else (0, 0)
    count = max(map(abs, wanted), default=0)
    if not wanted or (width >= max(2, count) and usual >= 0.9 * widths.total()):
        return False
    if width >= count or not rows:
        count = max(count, 2 if counted or min(wanted) < 0 else LEAST_FIELDS)
    words = [len(line.split()) for line in head.split(b"\n") if line.strip()]
    return bool(words) and words[0] >= count and sum(n >= count for n in words) >= 0.9 * len(words)


def field_table(name: str, head: Chunk, chunks: Iterable[Chunk], wanted: Sequence[int]) -> Table:
    """The fields up to the last that is `wanted`, and then those that are counted from the end.

    With none wanted, as many as the first line has. Those that a line lacks are missing.
    """
    count = max([0, *wanted]) if wanted else len(_lines(head)[0].split())
    origin, indices = Origin(name), [*range(count), *range(min([0, *wanted]), 0)]
    stamp = (web := WEB_LOG.match(head.data)) and web[0].count(b" ")

    def batch(chunk: Chunk) -> Batch:
        split = (line.split(None, -1 if indices[-1] < 0 else count + 1) for line in _lines(chunk))
        rows = {number: cells for number, cells in enumerate(split, chunk.line) if cells}

        def column(position: int) -> Cells:
            if (j := indices[position]) == stamp:  # [14/Mar/2024:01:30:00 +0100] is one time
                return packed(" ".join(cells[j : j + 2]).strip("[]") for cells in rows.values())
            return [cells[j] if -len(cells) <= j < len(cells) else "" for cells in rows.values()]

        return Batch(origin, list(rows), column)

    return Table(origin, range(len(indices)), None, filter(None, map(batch, chunks)))
