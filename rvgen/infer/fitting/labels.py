"""The law of a column of labels: each label with its share."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.errors import UsageError
from rvgen.infer.fitting.estimation import Fitted
from rvgen.infer.fitting.ranking import Ranking
from rvgen.language.syntax.parser import quoted

MOST_LABELS = 1000


def fit_labels(codes: Array, labels: list[str]) -> Ranking:
    """`codes` are positions in `labels`, each of which occurs."""
    if len(labels) > MOST_LABELS:
        raise UsageError(f"{len(labels):,} distinct labels are too many to list")
    n, counts = len(codes), np.bincount(codes)
    order = np.argsort(-counts, kind="stable")
    names, counts = [labels[place] for place in order], counts[order]
    shares, free = counts / n, len(labels) - 1
    loglik = float(counts @ np.log(shares))
    fit = Fitted(
        "categorical",
        f"categorical([{', '.join(map(quoted, names))}], weights={counts.tolist()})",
        dict(zip(names, shares.tolist(), strict=True)),
        dict(zip(names, np.sqrt(shares * (1 - shares) / n).tolist(), strict=True)),
        loglik,
        2 * free - 2 * loglik,
        float(free * np.log(n) - 2 * loglik),
        0.0,
        discrete=True,
    )
    return Ranking(n, [fit], {}, {})
