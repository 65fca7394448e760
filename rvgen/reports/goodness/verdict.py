"""A test of fit, as text or as JSON."""

from rvgen.reports.goodness.goodness_of_fit import IMPOSSIBLE, TESTS, Fit, Outcome, Verdict
from rvgen.reports.goodness.impossible_values import restored
from rvgen.reports.number_format import expected_text, number
from rvgen.reports.screen_text import BOLD, GREEN, RED, Screen, paragraphs
from rvgen.reports.statistics.figures import Json, figure_text, in_theory
from rvgen.reports.statistics.tallies import Expected

FEW = 30
MOMENTS = ("mean", "sd", "variance")
_STATISTICS = {name: text for name, (_, text) in TESTS.items()} | {IMPOSSIBLE: "{}"}


def document(test: Fit, verdict: Verdict, law: str, known: Expected, alpha: float) -> Json:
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
    entry: Json = {"name": name, "statistic": restored(statistic)}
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


def lines(record: Json, screen: Screen) -> list[str]:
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
