"""`hist` and `summary` of data: which columns are shown, and which group or count the rows."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared.charts.chart_options import key_columns, other_columns
from rvgen.commands.shared.charts.hist_and_summary import ColumnAnalysis, Request
from rvgen.core.blocks import Block, Column
from rvgen.core.errors import UsageError
from rvgen.files.readers.data_files import FILE, Data
from rvgen.files.readers.detect.cells import quote
from rvgen.files.readers.options import Need
from rvgen.reports.finding import Finding
from rvgen.reports.statistics.tallies import Expected, LabelTally, is_labelled, label_names


class Picked(NamedTuple):
    """Data, and the positions of the columns to show, to group its rows by, and to weigh them."""

    data: Data
    shown: list[int]
    by: list[int]
    weight: int | None
    known: Mapping[int, Expected] = {}


def pick_columns(open_data: Callable[[Need], Data], need: Need, files: int) -> Picked:
    """`need.select` are the columns to show. The reader gives the others after them."""
    by, weight = need.group, need.weight
    parts = [] if by is None else by.split(",")
    if by_file := FILE in parts and files > 1:
        by, need = ",".join(x for x in parts if x != FILE) or None, need._replace(group=FILE)
    keys = [key for key in (weight, by, FILE if by_file else None) if key is not None]
    data = open_data(need._replace(select=[*need.select, *keys]) if need.select else need)
    names = [column.name for column in data.columns]
    if not (data.named or names[1:]) and keys and next(data.blocks, None) is None:
        return Picked(data, [0], [], None)  # empty input has none of these columns
    if need.select:
        end = len(names) - by_file
        one_name = names[end - 1].casefold() == (by or "").casefold()  # which may have a comma
        groups = list(range(end - (1 if by and one_name else len(parts) - by_file), end))
        counts = None if weight is None else end - len(groups) - 1
        if weight and "," in weight and names[counts or 0].casefold() != weight.casefold():
            raise UsageError(f"--weight takes one column, not {weight}")
    else:
        groups, counts = key_columns("the data", names, data.named, {"by": by, "weight": weight})
    if by_file:
        groups.insert(parts.index(FILE), len(names) - 1)
    return Picked(data, other_columns(range(len(names)), groups, counts), groups, counts)


class DataAnalysis(ColumnAnalysis):
    """Adds the count of the lines that `--extract` passed over, and points to that option."""

    def __init__(
        self, request: Request, picked: Picked, warn: Callable[[str], None], timed: bool = False
    ) -> None:
        data, shown, by, weight, known = picked
        expected = {position: known.get(position, Expected()) for position in shown}
        super().__init__(request, data.columns, expected, data.named, by, weight, timed)
        self.ended, self.extractor, self.warn = data.ended, data.extractor, warn

    def finish(self) -> Finding:
        finding = super().finish()
        if self.extractor:
            finding.document["unmatched"] = self.extractor.unmatched
        tally, *more = self.final.tallies
        labels = tally.labels(1) if isinstance(tally, LabelTally) and not more else []
        if labels and (key := re.match(r"\w+=(?=-?\d)", labels[0])):
            self.warn(
                f"for the numbers after {key[0]}, give --extract '{key[0]}(\\S+)' and no --column"
            )
        return finding


def only_column(columns: Sequence[Column], command: str) -> Column:
    """For a command that takes one column, of numbers or labels."""
    if len(columns) > 1:
        names = ", ".join(column.name for column in columns[:20])
        raise UsageError(f"{command} takes one column; pick it with --column from {names}")
    if not (columns[0].kind.numeric or is_labelled(columns[0])):
        raise UsageError(f"column {columns[0].name} holds dates; {command} takes numbers or labels")
    return columns[0]


def with_notes(data: Data, warn: Callable[[str], None], units: bool = True) -> Data:
    """The same data, which tells of its `units` and of the lines that --extract passed over."""
    for column in data.columns if units else ():
        if column.type.unit:
            warn(f"column {column.name} is read as numbers of {column.type.unit}")

    def blocks() -> Iterator[Block]:
        try:
            yield from data.blocks
        finally:  # after Ctrl-C too
            if data.extractor and (count := data.extractor.unmatched):
                example = quote(data.extractor.example)
                warn(f"lines that --extract does not match: {count:,}, such as {example}")

    return data._replace(blocks=blocks())


def set_against(picked: Picked, known: Expected, text: str) -> Picked:
    suits = is_labelled if known.labels else lambda column: column.kind.numeric
    if not (suited := [place for place in picked.shown if suits(picked.data.columns[place])]):
        ours, theirs = ("labels", "numbers") if known.labels else ("numbers", "labels or dates")
        raise UsageError(
            f"--against {text} is a distribution of {ours}, but the data holds {theirs}"
        )
    return picked._replace(known=dict.fromkeys(suited, known))


def theory_of(text: str, needs_cdf: bool, warn: Callable[[str], None]) -> Expected:
    from rvgen.language.parse import parse_law

    law = parse_law(text)
    with np.errstate(all="ignore"):
        theory = law.theory()
    if theory.law is None and needs_cdf:
        from rvgen.commands.shared.reference import reference_for

        theory = theory._replace(law=reference_for(law))
        warn(f"{text} has no cdf, so the expected counts come from a large sample of it")
    return Expected(theory, label_names(law.kind, law.labels))
