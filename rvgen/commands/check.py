"""`rvgen check`."""

import os
import shlex
from collections.abc import Sequence
from functools import partial

import numpy as np

from rvgen.commands.shared.call import REPORTING_CALL, Call
from rvgen.commands.shared.charts.data_analysis import only_column
from rvgen.commands.shared.intake import INTAKE, Intake, column_to
from rvgen.commands.shared.law_options import LAW, LawArgument
from rvgen.commands.shared.laws import law_named
from rvgen.commands.shared.lists import is_stdin
from rvgen.commands.shared.options import option
from rvgen.commands.shared.reference import reference_for
from rvgen.commands.shared.scalars import DEFAULT_ALPHA, Number, false_alarm_rate
from rvgen.core.blocks import Array, Block, Column, Kind
from rvgen.core.errors import UsageError
from rvgen.reports.finding import Finding
from rvgen.reports.goodness.goodness_of_fit import Fit
from rvgen.reports.goodness.verdict import document, lines
from rvgen.reports.number_format import exact_text
from rvgen.reports.statistics.tallies import Expected, is_labelled, label_names
from rvgen.variates.laws.base import Law

TRUTHS = {
    spelling: place
    for place, word in enumerate(("false", "true"))
    for spelling in (str(place), word, word.title(), word.upper())
}


def check(
    call: Call = REPORTING_CALL,
    intake: Intake = INTAKE,
    column: Sequence[str] = column_to("check"),
    law: LawArgument = LAW,
    alpha: list[str] | Number = option(
        "The chance that true data fails, for all tests together. If the distribution needs an "
        "--alpha, that comes first",
        "P",
        default=DEFAULT_ALPHA,
        repeats=True,
    ),
) -> None:
    """Test whether the values of a file or stdin follow a distribution. Exit 1 if they do not.

    It runs Kolmogorov-Smirnov, a pooled chi-square, and tests of location, spread, tails and
    extremes, and looks for values that the distribution cannot give. Rounded data is allowed for.
    The order of the values is not tested.

    Examples:
      rvgen sample gamma --shape 2 -n 1e5 | rvgen check gamma --shape 2
      rvgen check 'mix([1/3, 2/3], normal(0, 1), normal(3, 1))' data.csv --column x --json
    """
    if call.typed and "." in law.word and os.path.isfile(law.word):
        raise UsageError(
            f"the distribution comes before the file, as in: rvgen check normal {law.word}"
        )
    if isinstance(alpha, list):
        law, alpha = _share_alphas(law, alpha)
    rate = false_alarm_rate(alpha, "--alpha")
    if is_stdin(law.given.get("data")) and not (intake.files or call.memory):
        raise UsageError("--data and the values to check cannot both come from stdin")
    hint = _pointer_to_fit(law, intake.files, column) if call.typed else ""
    try:
        checker = Checker(law.resolve(intake.reading), rate)
    except UsageError as error:
        raise UsageError(f"{error}. {hint}") if hint else error from None
    law.note_method_options(call, "check")
    data = intake.open(column, single=True, strict=True)
    checker.expect(only_column(data.columns, "check"))
    intake.report(data, checker)
    if hint and not checker.passed:
        call.warn(f"no parameters were given, so the test was of {checker.law}. {hint}")


def _pointer_to_fit(law: LawArgument, files: Sequence[str], column: Sequence[str]) -> str:
    """For a law that is named without any of its parameters."""
    law_class = law_named(law.word)
    if law.given or not law_class or law_class.name in ("categorical", "empirical"):
        return ""
    words = ["rvgen", "fit", *files, *(["--column", *column] if column else [])]
    words += ["--law", law_class.name]
    return f"To estimate the parameters from the data: {shlex.join(words)}"


def _share_alphas(law: LawArgument, alphas: list[str]) -> tuple[LawArgument, Number]:
    """The first --alpha goes to a law that still lacks a parameter so called, as `stable` does."""
    law_class = law_named(law.word)
    for param in law_class.params if law_class else ():
        if alphas and "alpha" in (param.name, *param.aliases) and param.name not in law.given:
            law, alphas = law._replace(given={**law.given, param.name: alphas[0]}), alphas[1:]
    return law, alphas[-1] if alphas else DEFAULT_ALPHA


class Checker:
    """Call `expect` with the column, `update` with each block, and then `finish`."""

    def __init__(self, law: Law, alpha: float) -> None:
        self.law, self.alpha = law, alpha
        with np.errstate(all="ignore"):
            self.known = Expected(law.theory(), label_names(law.kind, law.labels))
        self.test = Fit(self.known.theory.law or reference_for(law))
        self.positions = {label: place for place, label in enumerate(self.known.labels)}
        if law.kind is Kind.BOOL:
            self.positions = TRUTHS
        self.unknown: list[str] = []  # some labels that the law lacks
        self.passed = False

    def expect(self, column: Column) -> None:
        if is_labelled(column) and not self.positions:
            if self.law.kind is not Kind.INT or self.law.support != (0, 1):
                raise UsageError(f"column {column.name} holds labels, but {self.law} gives numbers")
            self.positions = TRUTHS

    @np.errstate(all="ignore")
    def update(self, block: Block) -> None:
        if self.positions:
            block = Block(self._as_positions(block.columns[0], block.missing.get(0)))
        self.test.add(block)

    def _as_positions(self, values: Array, missing: Array | None) -> Array:
        """Labels as their places among the law's, which is -1 for one that it lacks."""
        present = values == values if missing is None else ~missing
        found, which = np.unique(values[present], return_inverse=True)
        labels = [
            value.decode(errors="replace") if isinstance(value, bytes) else exact_text(value)
            for value in found.tolist()
        ]
        self.unknown = self.unknown or [label for label in labels if label not in self.positions]
        places = np.full(len(values), np.nan)
        places[present] = np.array([self.positions.get(label, -1) for label in labels])[which]
        return places

    @np.errstate(all="ignore")
    def finish(self) -> Finding:
        verdict = self.test.verdict()
        if self.unknown:
            verdict.notes[:] = [f"The distribution cannot give the label {self.unknown[0]!r}."]
        record = document(self.test, verdict, str(self.law), self.known, self.alpha)
        self.passed = record["passed"]
        return Finding(record, partial(lines, record))
