"""What `fit` prints."""

from collections.abc import Container

from rvgen.core import printable
from rvgen.reports import BOLD, YELLOW, Finding, Json, Screen, number, paragraphs

SHOWN = 8  # fits in the table
SHOWN_LABELS = 20


def law_lines(record: Json, chart: Finding | None, screen: Screen) -> list[str]:
    fits, best = record["fits"], record["fits"][0]
    values = dict(list(best["parameters"].items())[:SHOWN_LABELS])
    estimates = _estimates(values, best["errors"], best["fixed"], screen)
    parts = [[screen.paint(printable(best["expression"]), BOLD)], estimates]
    keys = [f"{record['n']:,} values."]
    if chart and best["law"] not in ("constant", "categorical"):
        ranks = [["distribution", "loglik", "AIC", "behind", "distance"]]
        for fit in fits[:SHOWN]:
            name = f"{fit['law']} + zeros" if "zeros" in fit["parameters"] else fit["law"]
            ranks.append([name, *_scores(fit, best, "aic"), f"{fit['distance']:.4f}"])
        parts += [screen.table(ranks), chart.lines(screen)]
        keys += [
            "A distribution less than 2 behind is as good as the best.",
            "The distance is the widest gap between the cdf of the data and the distribution's.",
        ]
    if record["rounding"] and not best["discrete"]:
        keys.append(f"The values were taken as rounded to steps of {number(record['rounding'])}.")
    if len(fits) > SHOWN:
        keys.append(f"--json has all {len(fits)} fits, and why other distributions were left out.")
    return paragraphs([*parts, screen.note(" ".join(keys)), _remarks(record, screen)])


def _chance(p: float, error: float) -> str:
    """A state that is never left has no standard errors."""
    return f"{p:.3f} ({error:.3f})" if error >= 0 else f"{p:.3f}"


def process_lines(record: Json, screen: Screen) -> list[str]:
    if record["process"] == "markov":
        chances = zip(record["states"], record["matrix"], record["errors"], strict=True)
        rows = [(state, *map(_chance, row, errors)) for state, row, errors in chances]
        tables = [screen.table([("from / to", *record["states"]), *rows])]
        key = "Standard errors are in brackets."
    else:
        ranks = [["ar, diff, ma", "loglik", "BIC", "behind"]]
        for fit in record["fits"][:SHOWN]:
            ranks.append([", ".join(map(str, fit["order"])), *_scores(fit, record, "bic")])
        estimates = _estimates(_flat(record["parameters"]), _flat(record["errors"]), (), screen)
        tables = [estimates, screen.table(ranks)]
        key = "The noise is taken to be normal."
    command = [screen.paint(printable(record["command"]), BOLD)]
    note = screen.note(f"{record['n']:,} values. {key}")
    return paragraphs([command, *tables, note, _remarks(record, screen)])


def _estimates(values: Json, errors: Json, fixed: Container[str], screen: Screen) -> list[str]:
    rows = [("parameter", "estimate", "std error")]
    for name, value in values.items():
        error = errors[name]
        text = value if isinstance(value, str) else number(value, 10 * error if error else None)
        rows.append((name, text, "fixed" if name in fixed else number(error)))
    return screen.table(rows)


def _scores(fit: Json, best: Json, score: str) -> list[str]:
    return [f"{value:.2f}" for value in (fit["loglik"], fit[score], fit[score] - best[score])]


def _flat(parameters: Json) -> Json:
    """With ar1, ar2 and so on for the entries of a list."""
    flat: Json = {}
    for name, value in parameters.items():
        listed = isinstance(value, list)
        flat |= {f"{name}{i}": each for i, each in enumerate(value, 1)} if listed else {name: value}
    return flat


def _remarks(record: Json, screen: Screen) -> list[str]:
    failed = [f"{each['law']} ({each['reason']})" for each in record.get("failed", ())]
    notes = [f"Did not converge: {', '.join(failed)}."] if failed else []
    notes += record["notes"]
    lines = (line for note in notes for line in screen.flow(printable(note).split(), " "))
    return [screen.paint(line, YELLOW) for line in lines]
