"""What `fit` prints."""

from collections.abc import Callable
from typing import Any

from rvgen.core.screen import printable
from rvgen.reports.number_format import number
from rvgen.reports.screen_text import BOLD, YELLOW, Screen, paragraphs

SHOWN = 8  # fits in the table
SHOWN_LABELS = 20
Record = dict[str, Any]


def law_lines(record: Record, chart: Callable[[Screen], list[str]], screen: Screen) -> list[str]:
    fits, best = record["fits"], record["fits"][0]
    rows = [
        (
            name,
            _estimate(value, best["errors"][name]),
            "fixed" if name in best["fixed"] else number(best["errors"][name]),
        )
        for name, value in list(best["parameters"].items())[:SHOWN_LABELS]
    ]
    parts = [
        [screen.paint(printable(best["expression"]), BOLD)],
        screen.table([("parameter", "estimate", "std error"), *rows]),
    ]
    keys = [f"{record['n']:,} values."]
    if best["law"] not in ("constant", "categorical"):
        ranks = [
            (
                f"{fit['law']} + zeros" if "zeros" in fit["parameters"] else fit["law"],
                *_scores(fit, best, "aic"),
                f"{fit['distance']:.4f}",
            )
            for fit in fits[:SHOWN]
        ]
        heading = ("distribution", "loglik", "AIC", "behind", "distance")
        parts += [screen.table([heading, *ranks]), chart(screen)]
        keys.append("A distribution less than 2 behind is as good as the best.")
        keys.append(
            "The distance is the widest gap between the cdf of the data and the distribution's."
        )
    if record["rounding"] and not best["discrete"]:
        keys.append(f"The values were taken as rounded to steps of {number(record['rounding'])}.")
    if len(fits) > SHOWN:
        keys.append(f"--json has all {len(fits)} fits, and why other distributions were left out.")
    return paragraphs([*parts, screen.note(" ".join(keys)), _remarks(record, screen)])


def _chance(p: float, error: float) -> str:
    """A state that is never left has no standard errors."""
    return f"{p:.3f} ({error:.3f})" if error >= 0 else f"{p:.3f}"


def process_lines(record: Record, screen: Screen) -> list[str]:
    if record["process"] == "markov":
        rows = [
            (state, *map(_chance, row, errors))
            for state, row, errors in zip(
                record["states"], record["matrix"], record["errors"], strict=True
            )
        ]
        tables = [screen.table([("from / to", *record["states"]), *rows])]
        key = "Standard errors are in brackets."
    else:
        values, errors = (_flat(record[key]) for key in ("parameters", "errors"))
        rows = [(k, _estimate(v, errors[k]), number(errors[k])) for k, v in values.items()]
        ranks = [
            (", ".join(map(str, fit["order"])), *_scores(fit, record, "bic"))
            for fit in record["fits"][:SHOWN]
        ]
        tables = [
            screen.table([("parameter", "estimate", "std error"), *rows]),
            screen.table([("ar, diff, ma", "loglik", "BIC", "behind"), *ranks]),
        ]
        key = "The noise is taken to be normal."
    command = [screen.paint(printable(record["command"]), BOLD)]
    note = screen.note(f"{record['n']:,} values. {key}")
    return paragraphs([command, *tables, note, _remarks(record, screen)])


def _estimate(value: Any, error: float | None) -> str:
    return value if isinstance(value, str) else number(value, 10 * error if error else None)


def _scores(fit: Record, best: Record, score: str) -> list[str]:
    return [f"{value:.2f}" for value in (fit["loglik"], fit[score], fit[score] - best[score])]


def _flat(parameters: Record) -> Record:
    """With ar1, ar2 and so on for the entries of a list."""
    flat: Record = {}
    for name, value in parameters.items():
        listed = isinstance(value, list)
        flat |= {f"{name}{i}": each for i, each in enumerate(value, 1)} if listed else {name: value}
    return flat


def _remarks(record: Record, screen: Screen) -> list[str]:
    failed = [f"{each['law']} ({each['reason']})" for each in record.get("failed", ())]
    notes = [f"Did not converge: {', '.join(failed)}."] if failed else []
    notes += record["notes"]
    lines = (line for note in notes for line in screen.flow(printable(note).split(), " "))
    return [screen.paint(line, YELLOW) for line in lines]
