"""`hist` and `summary` of data: which columns are shown, and which group or count the rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared.charts.hist_and_summary import (
    ColumnAnalysis,
    Request,
    key_columns,
    other_columns,
)
from rvgen.core.blocks import Block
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


def pick_columns(
    open_data: Callable[[Need], Data],
    columns: Sequence[str],
    by: str | None,
    weight: str | None,
    files: int,
) -> Picked:
    """The reader gives the chosen columns, then the weights, the groups, and last the file."""
    parts = [] if by is None else by.split(",")
    by_file = FILE in parts and files > 1
    own = (",".join(part for part in parts if part != FILE) or None) if by_file else by
    keys = [key for key in (weight, own, FILE if by_file else None) if key is not None]
    select = [*columns, *keys] if columns else []
    data = open_data(Need(select=select, group=FILE if by_file else by, weight=weight, apart=True))
    names = [column.name for column in data.columns]
    if not (data.named or names[1:]) and keys and next(data.blocks, None) is None:
        return Picked(data, [0], [], None)  # empty input has none of these columns
    if columns:
        end = len(names) - by_file
        whole = (
            own is not None and names[end - 1].casefold() == own.casefold()
        )  # it may have a comma
        groups = list(range(end - (1 if whole else len(parts) - by_file), end))
        counts = None if weight is None else end - len(groups) - 1
        if weight and "," in weight and names[counts or 0].casefold() != weight.casefold():
            raise UsageError(f"--weight takes one column, not {weight}")
    else:
        groups, counts = key_columns("the data", names, data.named, own, weight)
    if by_file:
        groups.insert(parts.index(FILE), len(names) - 1)
    return Picked(data, other_columns(range(len(names)), groups, counts), groups, counts)


class DataAnalysis(ColumnAnalysis):
    """Adds the count of the lines that `--extract` passed over, and points to that option."""

    def __init__(
        self,
        request: Request,
        picked: Picked,
        warn: Callable[[str], None],
        against: "Against | None" = None,
        timed: int | None = None,
    ) -> None:
        data, shown, by, weight = picked
        known = against.expected if against else Expected()
        suits = is_labelled if known.labels else lambda column: column.kind.numeric
        expected = {p: known if suits(data.columns[p]) else Expected() for p in shown}
        if against and not any(suits(data.columns[position]) for position in shown):
            ours, theirs = ("labels", "numbers") if known.labels else ("numbers", "labels or dates")
            raise UsageError(
                f"--against {against.text} is a distribution of {ours}, but the data holds {theirs}"
            )
        super().__init__(request, data.columns, expected, data.named, by, weight, timed)
        self.title = f"against {against.text}" if against else ""
        self.ended, self.extractor, self.warn = data.ended, data.extractor, warn

    def finish(self) -> Finding:
        finding = super().finish()
        if self.extractor:
            finding.document["unmatched"] = self.extractor.unmatched
        tally, *more = self.stats.tallies.values()
        labels = tally.labels(1) if isinstance(tally, LabelTally) and not more else []
        if labels and (key := re.match(r"\w+=(?=-?\d)", labels[0])):
            self.warn(
                f"for the numbers after {key[0]}, give --extract '{key[0]}(\\S+)' and no --column"
            )
        return finding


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


class Against(NamedTuple):
    text: str
    expected: Expected


def theory_of(text: str, needs_cdf: bool, warn: Callable[[str], None]) -> Against:
    from rvgen.language.parse import parse_law

    law = parse_law(text)
    with np.errstate(all="ignore"):
        theory = law.theory()
    if theory.law is None and needs_cdf:
        from rvgen.commands.shared.reference import reference_for

        theory = theory._replace(law=reference_for(law))
        warn(f"{text} has no cdf, so the expected counts come from a large sample of it")
    return Against(text, Expected(theory, label_names(law.kind, law.labels)))
