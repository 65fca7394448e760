"""`rvgen fit`."""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from rvgen.commands.shared.call import REPORTING_CALL, Call
from rvgen.commands.shared.charts import fit_text
from rvgen.commands.shared.charts.chart_options import PLOT, WEIGHT
from rvgen.commands.shared.charts.hist_and_summary import ColumnAnalysis, Request
from rvgen.commands.shared.charts.picture_file import Picture
from rvgen.commands.shared.intake import INTAKE, Intake, column_to
from rvgen.commands.shared.options import option, switch
from rvgen.commands.shared.reference import reference_for
from rvgen.commands.shared.scalars import number, text
from rvgen.core.blocks import Array, Block, Column, Kind, whole_column
from rvgen.core.errors import RunError, UsageError, format_number, unknown
from rvgen.infer.fitting.markov import fit_chain
from rvgen.infer.fitting.ranking import Ranking, fit_labels, fit_laws, plan
from rvgen.language.parse import parse_law
from rvgen.reports.finding import Finding
from rvgen.reports.screen_text import Screen
from rvgen.reports.statistics.row_weights import Weights
from rvgen.reports.statistics.sorted_runs import Groups
from rvgen.reports.statistics.tallies import Expected, is_labelled

PROCESSES = ("markov", "arma")
FEW = 30
FEW_VALUES = 20
Words = str | Iterable[str] | None


def fit(
    call: Call = REPORTING_CALL,
    intake: Intake = INTAKE,
    column: Sequence[str] = column_to("fit"),
    law: Words = option(
        "Only these distributions, or normal-mix2 and the like. Default: all that suit",
        "NAME,...",
        repeats=True,
    ),
    fix: Mapping[str, Any] | Words = option("Hold a parameter at a value", "PARAM=V", repeats=True),
    process: str | None = option("Fit the order of the values too", "|".join(PROCESSES)),
    weight: str | int | None = WEIGHT,
    expression: bool = switch("Print only the best expression, or the process's command"),
    plot: str | None = PLOT,
) -> None:
    """Find the distribution that a column of data follows, and an expression that draws from it.

    Every distribution that suits the values is fitted by maximum likelihood and ranked by AIC.
    Rounding and zeros are allowed for, and it says so when nothing fits. --plot adds Q-Q and cdf
    panels.

    Examples:
      rvgen fit data.csv --column price
      rvgen fit waits.txt --law gamma,weibull --fix shape=2 --json
      rvgen sample "$(rvgen fit waits.txt --expression)" -n 1000
      rvgen fit weather.txt --process markov
    """
    if expression and "json" in call.given:
        raise UsageError("give --json or --expression, not both")
    fitter = Fitter(law, fix, process, plot, call.warn, expression)
    if weight is None:
        data = intake.open(column, single=True)
        columns = list(data.columns)
    elif process is not None:
        raise UsageError("--weight is for fitting a distribution, so it cannot go with --process")
    else:
        data, shown, _, position, _ = intake.pick(column, {"weight": weight}, apart=False)
        columns, fitter.position = [data.columns[place] for place in shown], shown[0]
        fitter.weights = None if position is None else Weights(data.columns[position], position)
    fitter.expect(columns, intake.files[0] if intake.files else "FILE", column)
    # Unlike a histogram, a fit of part of the data is not shown after Ctrl-C.
    intake.feed(data, fitter.update)
    call.show(fitter.finish(), beside_output=intake.tee)


def _words(given: Words, flag: str) -> list[str]:
    """The entries of a flag that may be repeated, or hold several with commas between."""
    if given is None:
        return []
    parts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [word.strip() for part in parts for word in text(part, flag).split(",")]


def _fixed(given: Mapping[str, Any] | Words) -> dict[str, Any]:
    pairs = given.items() if isinstance(given, Mapping) else map(_pair, _words(given, "--fix"))
    fixed = {}
    for name, value in pairs:
        if name in fixed:
            raise UsageError(f"--fix gives {name} twice")
        fixed[text(name, "--fix")] = value if name == "counting" else number(value, f"--fix {name}")
    return fixed


def _pair(word: str) -> tuple[str, str]:
    name, equals, value = word.partition("=")
    if not equals:
        raise UsageError(f"--fix takes PARAM=VALUE, such as shape=2, not {word!r}")
    return name.strip(), value.strip()


class Fitter:
    """Call `expect` with the columns, `update` with each block, and then `finish`.

    It holds the whole column. Its options are checked when it is made, before any input is awaited.
    """

    def __init__(
        self,
        laws: Words,
        fix: Mapping[str, Any] | Words,
        process: str | None,
        plot: str | None,
        warn: Callable[[str], None],
        expression_only: bool = False,
    ) -> None:
        self.laws, self.fix = _words(laws, "--law"), _fixed(fix)
        self.process = None if process is None else text(process, "--process").lower()
        self.warn, self.expression_only = warn, expression_only
        if self.process is not None:
            if self.process not in PROCESSES:
                raise unknown("--process", self.process, PROCESSES)
            for flag, given in (("--law", self.laws), ("--fix", self.fix), ("--plot", plot)):
                if given:
                    raise UsageError(
                        f"{flag} is for fitting a distribution, so it cannot go with --process"
                    )
        plan(self.laws, self.fix)
        self.picture = None if plot is None else Picture(plot)
        self.parts: list[Array] = []
        self.present: list[Array] = []
        self.position = 0  # of the column
        self.weights: Weights | None = None
        self.weight_parts: list[Array] = []
        self.counts: Array | None = None  # how many values each one stands for

    def expect(self, columns: Sequence[Column], file: str, picked: Sequence[str]) -> None:
        """`file` and `picked` are what the user typed, for the offer of `empirical`."""
        if len(columns) > 1:
            names = ", ".join(column.name for column in columns[:20])
            raise UsageError(f"fit takes one column; pick it with --column from {names}")
        self.column = columns[0]
        self.labelled = is_labelled(self.column)
        if not (self.labelled or self.column.kind.numeric):
            raise UsageError(f"column {self.column.name} holds dates; fit takes numbers or labels")
        if self.labelled and (
            self.laws not in ([], ["categorical"]) or self.fix or self.process == "arma"
        ):
            raise UsageError(
                f"column {self.column.name} holds labels, not numbers. "
                "Give no other option for their shares, or --process markov for their order"
            )
        words = ["--data", file, *(["--column", *picked] if picked else [])]
        weighed = ["categorical", *words, "--weight", self.weights.name] if self.weights else []
        line = shlex.join(weighed or ["empirical", *words])
        self.offer = f"To resample the values: `rvgen sample {line}`"

    def update(self, block: Block) -> None:
        if self.weights:
            block = self.weights.checked(block)
            self.weight_parts.append(block.columns[self.weights.position])
        values, missing = block.columns[self.position], block.missing.get(self.position)
        self.parts.append(values)
        self.present.append((values == values) & (True if missing is None else ~missing))

    @np.errstate(all="ignore")
    def finish(self) -> Finding:
        if not any(part.any() for part in self.present):
            raise UsageError(f"column {self.column.name} holds no values")
        present = np.concatenate(self.present)
        self.column, values = whole_column(self.column, self.parts)
        values = values[present]
        if self.weights:
            self.counts = np.concatenate(self.weight_parts)[present]
            if self.counts.dtype.kind == "f":
                # Fractions say only how much each value matters, so scale them to Kish's size.
                shares = self.counts / self.counts.sum()
                self.counts = shares / (shares @ shares)
        if values.dtype.kind == "f" and (infinite := np.isinf(values).sum()):
            raise UsageError(
                f"no distribution gives an infinite value, and the data has {infinite:,}"
            )
        record: dict[str, Any] = {
            "n": len(values) if self.counts is None else round(self.counts.sum()),
            "name": self.column.name,
            "missing": len(present) - len(values),
        }
        if self.process:
            record |= self._process(values, present)
            lines = partial(fit_text.process_lines, record)
        else:
            record |= self._laws(values)
            chart = self._chart(values, record["fits"][0])
            lines = partial(fit_text.law_lines, record, chart)
        if record["missing"]:
            self.warn(f"left out {record['missing']:,} missing of {len(present):,} values")
        if not self.expression_only:
            return Finding(record, lines)
        if not (self.process or self.laws or record["adequate"]):
            raise RunError(" ".join(record["notes"]))
        for note in record["notes"]:
            self.warn(note)
        return Finding(record, lambda screen: [record.get("command") or record["expression"]])

    def _coded(self, values: Array) -> tuple[Array, list[str]]:
        """Each value's place among the distinct ones, and these as text."""
        found, codes = np.unique(values, return_inverse=True)
        if values.dtype.kind == "b":
            return codes, [str(value).lower() for value in found]
        if values.dtype.kind == "S":
            return codes, [value.decode(errors="replace") for value in found]
        return codes, [format_number(value) for value in found]

    def _process(self, values: Array, present: Array) -> dict[str, Any]:
        if self.process == "markov":
            codes = np.full(len(present), -1)
            codes[present], states = self._coded(values)
            return fit_chain(codes, states, self.labelled)
        if len(gaps := np.flatnonzero(np.diff(np.flatnonzero(present)) > 1)):
            row = np.flatnonzero(present)[gaps[0]] + 2
            raise UsageError(
                f"value {row:,} of the series is missing; fill the gaps, or cut it there"
            )
        from rvgen.infer.fitting.arma import fit_series

        return fit_series(values.astype(np.float64))

    def _laws(self, values: Array) -> dict[str, Any]:
        try:
            if self.labelled:
                ranking = fit_labels(*self._coded(values), self.counts)
            else:
                ranking = fit_laws(values, self.laws, self.fix, self.counts)
        except UsageError as error:
            raise UsageError(f"{error}. {self.offer}") from None
        if not ranking.fits:
            reasons = "; ".join(f"{k}: {v}" for k, v in (ranking.failed | ranking.skipped).items())
            raise UsageError(f"no distribution could be fitted ({reasons}). {self.offer}")
        return {
            "expression": ranking.fits[0].expression,
            "adequate": ranking.adequate,
            "rounding": ranking.rounding,
            "fits": [fit._asdict() for fit in ranking.fits],
            "failed": [{"law": k, "reason": v} for k, v in ranking.failed.items()],
            "skipped": [{"law": k, "reason": v} for k, v in ranking.skipped.items()],
            "notes": self._notes(ranking, values),
        }

    def _notes(self, ranking: Ranking, values: Array) -> list[str]:
        best, notes = ranking.fits[0], []
        if best.law == "constant":
            return [f"Every value is {format_number(best.parameters['value'])}: it is a constant."]
        if not ranking.adequate:
            notes.append(
                f"{'None of those named' if self.laws else 'Nothing'} fits well: even {best.law} "
                f"is off by {best.distance:.1%} of the values at some point. {self.offer}"
            )
            found, places = np.unique(values, return_inverse=True)
            if len(found) <= FEW_VALUES and len(found) < ranking.n / 2:
                counts = np.bincount(places, self.counts)
                lists = (", ".join(map(format_number, each)) for each in (found, counts))
                notes[-1] += ". By their counts: `categorical([{}], weights=[{}])`".format(*lists)
        elif not best.discrete and ranking.rounding and (kinds := len(np.unique(values))) < 5:
            notes.append(
                f"{kinds} distinct values say little of a continuous distribution. {self.offer}"
            )
        if ranking.n < FEW and not self.labelled:
            notes.append(
                f"{ranking.n} values are few: they can hardly tell one distribution from another."
            )
        if self.laws:
            notes += [f"{law} was not fitted: {why}." for law, why in ranking.skipped.items()]
        return notes

    def _chart(self, values: Array, best: dict[str, Any]) -> Callable[[Screen], list[str]]:
        """Save the picture if one is wanted, and give the best law over the histogram."""
        plain = self.labelled or best["law"] == "constant"
        if self.picture is None and (plain or self.expression_only):
            return lambda screen: []
        law = None if plain else parse_law(best["expression"])
        theory = None if law is None else law.theory()
        if law is not None and theory is not None and theory.law is None:
            theory = theory._replace(law=reference_for(law))
        column = self.column
        if theory and column.kind is Kind.FLOAT and best["discrete"]:
            column, values = Column(column.name, Kind.INT), values.astype(np.int64)
        request = Request(hist=True, summary=False, plot=None, json=False, chart={})
        expected = Expected(theory) if theory else Expected()
        arrays = [values] if self.counts is None else [values, self.counts]
        weight = None if self.counts is None else 1
        chart = ColumnAnalysis(
            request, [column, Column("weight")], {0: expected}, False, (), weight
        )
        chart.update(Block(arrays))
        finding = chart.finish()
        if self.picture:
            from rvgen.reports.charts.picture import plot_fit, plot_histograms

            with self.picture.figure() as figure:
                if theory and theory.law:
                    found, places = np.unique(values.astype(float), return_inverse=True)
                    data = Groups(found, found, counts := np.bincount(places, self.counts))
                    data = data.as_rows(counts.sum())
                    plot_fit(figure, chart.final, data, theory.law, best["expression"])
                else:
                    plot_histograms(figure, chart.final, 1)
        return finding.lines
