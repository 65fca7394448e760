"""A Markov chain from one sequence of its states."""

import shlex

import numpy as np

from rvgen.core import Array, UsageError
from rvgen.reports import Json

MOST_STATES = 100


def fit_chain(codes: Array, states: list[str], labelled: bool) -> Json:
    """`codes` are positions in `states`, and -1 where a value is missing."""
    size = len(states)
    if size > MOST_STATES:
        raise UsageError(
            f"there are {size:,} distinct values, and a chain is fitted to at most {MOST_STATES} "
            "states. For a series of measurements, try --process arma"
        )
    seen = (codes[:-1] >= 0) & (codes[1:] >= 0)
    if not seen.any():
        raise UsageError("a chain needs at least two values in a row")
    pairs = codes[:-1][seen] * size + codes[1:][seen]
    counts = np.bincount(pairs, minlength=size * size).reshape(size, size)
    leaving = counts.sum(axis=1, keepdims=True)
    rows = np.where(leaving > 0, counts, np.eye(size, dtype=int))
    matrix = rows / rows.sum(axis=1, keepdims=True)
    loglik = float(counts[counts > 0] @ np.log(matrix[counts > 0]))
    free = int(np.count_nonzero(leaving)) * (size - 1)
    # Fractions of the counts are exact, so each row sums to 1.
    typed = ";".join(",".join(f"{k}/{row.sum()}" if k else "0" for k in row) for row in rows)
    names = ",".join(_quoted(state) if labelled else state for state in states)
    first = states[codes[codes >= 0][0]]
    words = ["--matrix", typed, f"--states={names}", f"--start={first}"]
    stuck = [state for state, total in zip(states, leaving[:, 0], strict=True) if not total]
    return {
        "process": "markov",
        "command": shlex.join(["rvgen", "process", "markov", *words]),
        "states": states,
        "matrix": matrix.tolist(),
        "errors": np.sqrt(matrix * (1 - matrix) / leaving).tolist(),
        "counts": counts.tolist(),
        "loglik": loglik,
        "aic": 2 * free - 2 * loglik,
        "bic": free * np.log(seen.sum()) - 2 * loglik,
        "notes": [f"The data never leaves {state}, so the chain stays there." for state in stuck],
    }


def _quoted(label: str) -> str:
    """A label as an entry of a typed list."""
    if label.isidentifier():
        return label
    return f"'{label}'" if '"' in label else f'"{label}"'
