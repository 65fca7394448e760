"""Partitioned tables. Rows go to the whole table, with a CHECK that some partition takes them."""

import re
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import NamedTuple

from rvgen.core import DAY_SECONDS
from rvgen.infer.schemas.model import Schema, SqlTable
from rvgen.infer.schemas.script import SqlWords

_NO_BOUND = ("minvalue", "maxvalue")


class _Part(NamedTuple):
    """A partition takes the `listed` values, those from `start` up to `end`, or else any."""

    table: SqlTable
    listed: str = ""
    start: str = ""
    end: str = ""


class Partitions:
    def __init__(self) -> None:
        self.keys: dict[str, str] = {}  # what each partitioned table is divided by
        self.parts: dict[str, list[_Part]] = {}

    def divide(self, table: SqlTable, words: SqlWords) -> None:
        """What follows PARTITION BY. MySQL lists the partitions here."""
        is_mysql = words.dialect == "mysql"
        if words.until("(").at("range", "list"):
            self.keys[table.name] = words.group().text
            listed = [word for word in words.rest if word.form == "group"]
            for item in words.of(listed[-1].inside).items() if is_mysql and listed else ():
                self.attach(table, SqlTable(""), item)
        elif not is_mysql:
            self.keys[table.name] = ""

    def attach(self, table: SqlTable, part: SqlTable, words: SqlWords) -> None:
        parts = self.parts.setdefault(table.name, [])
        form = words.until("partition by").until("default")
        how = form.skip_past("values from", "values in", "values less than")
        first = form.group().text if form.at("(") else ""
        if how == "values less than":
            parts[:] = [_Part(part, start="minvalue", end=first)]
        elif how == "values from":
            parts.append(_Part(part, start=first, end=form.group().text))
        else:
            parts.append(_Part(part, listed=first))

    def merge(self, schema: Schema) -> None:
        inner = {part.table.name for parts in self.parts.values() for part in parts}
        for name in self.keys:
            if name not in inner and (table := schema.table(name)):
                if (conditions := self._conditions(table, name)) is None:
                    schema.left_out[name] = "it has no partitions"
                self._absorb(schema, table, name)
                table.checks |= dict.fromkeys(conditions or (), "")

    def _conditions(self, table: SqlTable, name: str) -> list[str] | None:
        """What a row must pass to find a partition of `name`, at every level. None if it cannot."""
        if name not in self.keys:
            return []
        key, parts = self.keys[name], self.parts.get(name, [])
        below = [self._conditions(table, part.table.name) for part in parts]
        if column := table.column(key.strip('"`')):
            column.filled = True
        if not (usable := [(x, y) for x, y in zip(parts, below, strict=True) if y is not None]):
            return None
        # Where partitions are divided in different ways, the rows all go to one of them.
        if any(each != usable[0][1] for each in below):
            usable = [next((x for x in usable if x[0].listed or x[0].end), usable[0])]
        parts, conditions = [part for part, _ in usable], usable[0][1]
        if not all(part.listed or part.end for part in parts):
            return conditions
        if parts[0].listed:
            return [f"{key} IN ({', '.join(part.listed for part in parts)})", *conditions]
        # The rows go to partitions that follow one another with no gap.
        ends = {part.start: part.end for part in parts}
        start = end = next((x for x in ends if x not in ends.values()), parts[0].start)
        while end in ends:
            end = ends.pop(end)
        bounds = (x for x in ((">=", start), ("<", end)) if x[1].lower() not in _NO_BOUND)
        return [*(_bound(key, *each) for each in bounds), *conditions]

    def _absorb(self, schema: Schema, table: SqlTable, name: str) -> None:
        """Give the whole table the keys and the rows of its partitions."""
        for part in (part.table for part in self.parts.get(name, ())):
            schema.tables.pop(part.name, None)
            table.keys += (replace(key, primary=False) for key in part.keys)
            table.foreign_keys += part.foreign_keys
            table.existing += part.existing
            for column in part.columns.values():
                if column.highest and (whole := table.column(column.name)):
                    whole.highest = max(whole.highest or 0, column.highest)
            # A partition's own checks may hold for it alone, and those of the table are repeated.
            for check in (x for x in part.checks if x not in table.checks):
                table.may_break(f"CHECK ({check}) of the partition {part.name}")
            self._absorb(schema, table, part.name)


def _bound(key: str, sign: str, end: str) -> str:
    """MySQL divides by a number that stands for a time. The bound is put on the time itself."""
    if not (call := re.fullmatch(r"(?i)\s*(to_days|unix_timestamp)\s*\((.*)\)\s*", key)):
        return f"{key} {sign} {end}"
    if not end.strip().isdecimal():
        day = re.sub(r"^[^']*|[^']*$", "", end)
    elif call[1].lower() == "to_days":
        day = f"'{date.fromordinal(int(end) - 365)}'"
    else:  # a day early, since the server's time zone is not known
        day = f"'{datetime.fromtimestamp(int(end) - DAY_SECONDS, UTC).date()}'"
    return f"{call[2]} {sign} {day}"
