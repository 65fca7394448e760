"""Partitioned tables. Rows go to the whole table, with a CHECK that some partition takes them."""

from rvgen.infer.schemas.model import Check, Schema, SqlTable
from rvgen.infer.schemas.script import SqlWords


class Partitions:
    def __init__(self) -> None:
        self.keys: dict[str, str] = {}  # what each partitioned table is divided by
        self.parts: list[tuple[SqlTable, SqlTable]] = []  # a table, and one of its partitions
        self.ranges: dict[str, dict[str, str]] = {}  # the end of each partition, by its start
        self.lists: dict[str, list[str]] = {}
        self.open: set[str] = set()  # the tables that take any row

    def divide(self, table: SqlTable, words: SqlWords) -> None:
        """What follows PARTITION BY. MySQL lists the partitions here."""
        if words.until("(").at("range", "list"):
            self.keys[table.name] = words.group().text
            listed = [word for word in words.rest if word.form == "group"]
            if words.dialect == "mysql" and listed:
                for item in SqlWords(listed[-1].inside, words.sql, words.dialect).items():
                    self._bounds(table.name, item)

    def attach(self, table: SqlTable, part: SqlTable, words: SqlWords) -> None:
        self.parts.append((table, part))
        self._bounds(table.name, words)

    def _bounds(self, name: str, words: SqlWords) -> None:
        form = words.skip_past("values from", "values in", "values less than", "default")
        if form == "values in":
            self.lists.setdefault(name, []).append(words.group().text)
        elif form == "values from":
            start = words.group().text
            words.take("to")
            self.ranges.setdefault(name, {})[start] = words.group().text
        elif form == "values less than" and words.at("("):
            self.ranges[name] = {"minvalue": words.group().text}
        else:
            self.open.add(name)

    def merge(self, schema: Schema) -> None:
        for name, key in self.keys.items():
            if name in self.open or not (table := schema.table(name)):
                continue
            if name in self.lists:
                table.checks.append(Check(f"{key} IN ({', '.join(self.lists[name])})"))
            elif name in self.ranges:
                ends = zip((">=", "<"), _longest_run(self.ranges[name]), strict=True)
                table.checks += (
                    Check(f"{key} {sign} {end}")
                    for sign, end in ends
                    if end.lower() not in ("minvalue", "maxvalue")
                )
            else:
                schema.left_out[name] = "it has no partitions"
            if column := table.column(key.strip('"`')):
                column.filled = True
        for table, part in reversed(self.parts):
            schema.tables.pop(part.name, None)
            table.keys += (key._replace(primary=False) for key in part.keys)
            table.foreign_keys += part.foreign_keys
            # A partition's own checks may hold for it alone, and those of the table are repeated.
            for check in part.checks:
                if check not in table.checks:
                    table.may_break(f"CHECK ({check.sql}) of the partition {part.name}")


def _longest_run(ends: dict[str, str]) -> tuple[str, str]:
    """The start and the end of the most partitions that follow one another with no gap."""
    runs = [[start] for start in ends if start not in ends.values()] or [[*ends][:1]]
    for run in runs:
        while run[-1] in ends and len(run) <= len(ends):
            run.append(ends[run[-1]])
    longest = max(runs, key=len)
    return longest[0], longest[-1]
