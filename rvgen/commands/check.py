"""`rvgen check`."""

import os
import shlex
from collections.abc import Sequence
from functools import partial

import numpy as np

from rvgen.commands.shared import REPORTING_CALL, Call, option
from rvgen.commands.shared.intake import INTAKE, Intake, column_to, only_column
from rvgen.commands.shared.laws import LAW, LawArgument, law_named
from rvgen.commands.shared.lists import is_stdin
from rvgen.commands.shared.reference import reference_for
from rvgen.commands.shared.scalars import DEFAULT_ALPHA, Number, false_alarm_rate
from rvgen.core import Array, Block, Column, Kind, UsageError
from rvgen.reports import Finding, Json, exact_text, expected_text, number
from rvgen.reports.goodness import goodness_of_fit
from rvgen.reports.goodness.goodness_of_fit import IMPOSSIBLE, TESTS, Fit, Outcome, Verdict
from rvgen.reports.screen_text import BOLD, GREEN, RED, Screen, paragraphs
from rvgen.reports.statistics.figures import figure_text, in_theory
from rvgen.reports.statistics.tallies import Expected, is_labelled, label_names
from rvgen.variates.laws import Law

TRUTHS = dict.fromkeys(("0", "false", "False", "FALSE"), 0)
TRUTHS |= dict.fromkeys(("1", "true", "True", "TRUE"), 1)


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
        example = f"rvgen check normal {law.word}"
        raise UsageError(f"the distribution comes before the file, as in: {example}")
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
        record = _document(self.test, verdict, str(self.law), self.known, self.alpha)
        self.passed = record["passed"]
        return Finding(record, partial(_lines, record))


FEW = 30
MOMENTS = ("mean", "sd", "variance")
_STATISTICS = {name: text for name, (_, text) in TESTS.items()} | {IMPOSSIBLE: "{}"}


def _document(test: Fit, verdict: Verdict, law: str, known: Expected, alpha: float) -> Json:
    sketch, notes = test.sketch, list(verdict.notes)
    two_samples = test.m < float("inf")
    if two_samples:
        against = f"two-sample tests against {test.m:,} values drawn from it"
        notes.insert(0, f"The distribution has no cdf, so these are {against}.")
    if sketch.missing:
        notes.append(f"Missing values were left out: {sketch.missing:,}.")
    if sketch.n < FEW:
        notes.append("So few values can show only a gross misfit.")
    record: Json = {
        "passed": verdict.p_value >= alpha,
        "p_value": verdict.p_value,
        "alpha": alpha,
        "law": law,
        "n": sketch.n,
        "missing": sketch.missing,
        "two_sample": two_samples,
        "tests": [_test_record(outcome, alpha) for outcome in verdict.outcomes],
        "notes": notes,
    }
    if known.labels:
        for each in record["tests"]:
            if each["name"] == "extremes":  # the position of a label would tell nothing
                each["statistic"] = None
        return record
    record["tails"] = verdict.tails
    if not test.infinite:
        moments = sketch.moments.figures()
        record |= {name: moments[name] for name in MOMENTS}
        record |= in_theory(known.theory._replace(law=None))
    return record


def _test_record(outcome: Outcome, alpha: float) -> Json:
    name, statistic, p, df, share = outcome
    entry: Json = {"name": name, "statistic": goodness_of_fit.restored(statistic)}
    if df is not None:
        entry["df"] = df
    return entry | {"p_value": p, "limit": alpha * share, "passed": p / share >= alpha}


def _p(value: float) -> str:
    return "0" if value < 1e-300 else number(float(f"{value:.2g}"))


def _test_row(test: Json) -> list[str]:
    name, value = test["name"], test["statistic"]
    text = "" if value is None else _STATISTICS[name].format(number(value), test.get("df"))
    odds = ["", ""] if name == IMPOSSIBLE else [_p(test["p_value"]), _p(test["limit"])]
    return [name, text, *odds, "ok" if test["passed"] else "FAIL"]


def _tail_row(tail: Json, sd: float | None) -> list[str]:
    name = f"{tail['side']} {number(tail['cut'], sd)}"
    return [name, f"{tail['count']:,}", expected_text(tail["expected"]), _p(tail["p_value"])]


def _lines(record: Json, screen: Screen) -> list[str]:
    passed, n = record["passed"], record["n"]
    word = screen.paint("PASS" if passed else "FAIL", f"{BOLD};{GREEN if passed else RED}")
    claim = "consistent with" if passed else "not from"
    sentence = f"{n:,} value{'s are' if n > 1 else ' is'} {claim} {record['law']}"
    odds = f"(p {_p(record['p_value'])}, alpha {number(record['alpha'])})"
    words = (screen.label(each, screen.width) for each in sentence.split())
    tests = [["test", "statistic", "p", "fails below", ""], *map(_test_row, record["tests"])]
    parts = [screen.flow([word, *words, odds], " "), screen.table(tests)]
    if tails := [_tail_row(tail, record.get("sd") or None) for tail in record.get("tails", ())]:
        parts.append(screen.table([["tail", "count", "expected", "p"], *tails]))
    if "mean" in record:
        figures: Json = record | {"estimated": [], "min": None}
        rows = [[x, figure_text(figures, x), figure_text(figures, x, theory=True)] for x in MOMENTS]
        parts.append(screen.table([["moment", "sample", "theory"], *rows]))
    return paragraphs([*parts, [line for note in record["notes"] for line in screen.note(note)]])
