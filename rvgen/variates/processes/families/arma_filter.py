"""An ARMA model as a normalised lattice filter (Gray and Markel 1975).

The lattice's state is uncorrelated with unit variance once it is stationary, which makes the exact
start a vector of standard normals. Its matrix never stretches a state, so high powers of it stay
accurate even with repeated roots near 1, where those of the companion matrix do not.
"""

from collections.abc import Sequence
from decimal import Decimal, localcontext

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.variates.processes.paths.linear_recursion import LinearFilter

MAX_ORDER = 1000
# Stepping down cancels many digits near a unit root.
DIGITS = 60
# A partial autocorrelation this near to 1 is a unit root but for rounding, as in 1/3, 2/3.
UNIT_MARGIN = Decimal("1e-14")


def arma_filter(ar: Sequence[float], ma: Sequence[float]) -> LinearFilter:
    """The filter from innovations to values, or an error if the AR part is not stationary."""
    for name, terms in (("--ar", ar), ("--ma", ma)):
        if len(terms) > MAX_ORDER:
            raise UsageError(f"{name} has {len(terms):,} terms; the limit is {MAX_ORDER:,}")
        if not np.isfinite(terms).all():
            raise UsageError(f"{name} must be finite numbers")
    order = max(len(ar), len(ma), 1)
    partials, cosines, taps = _step_down(ar, ma, order)
    # Row m of `backward` gives the m-th backward residual from the state and the innovation.
    backward = np.empty((order + 1, order + 1))
    unit = np.eye(order + 1)
    forward = unit[order]
    for m in reversed(range(order)):
        backward[m + 1] = cosines[m] * unit[m] - partials[m] * forward
        forward = cosines[m] * forward + partials[m] * unit[m]
    backward[0] = forward
    output = taps @ backward
    return LinearFilter(
        backward[:-1, :-1].T.copy(), backward[:-1, -1], output[:-1], float(output[-1])
    )


def autocovariances(lattice: LinearFilter, lags: int) -> Floats:
    """At lags 0 to `lags`, for innovations of unit variance."""
    found = [lattice.read @ lattice.read + lattice.direct * lattice.direct]
    with_state = lattice.read @ lattice.move + lattice.direct * lattice.push
    for _ in range(lags):
        found.append(with_state @ lattice.read)
        with_state = with_state @ lattice.move
    return np.array(found)


def _step_down(ar: Sequence[float], ma: Sequence[float], order: int) -> tuple[Floats, ...]:
    """Levinson's recursion backwards: partial autocorrelations, their cosines, and the taps."""

    def polynomial(terms: Sequence[float], sign: int) -> list[Decimal]:
        typed = [sign * Decimal(repr(float(term))) for term in terms]
        return [Decimal(1), *typed, *[Decimal(0)] * (order - len(terms))]

    partials, cosines, taps = np.empty(order), np.empty(order), np.empty(order + 1)
    with localcontext(prec=DIGITS):
        predictor, rest, sd = polynomial(ar, -1), polynomial(ma, 1), Decimal(1)
        for m in range(order, 0, -1):
            partial, tap = -predictor[m], rest[m]
            if abs(partial) > 1 - UNIT_MARGIN:
                raise _not_stationary(ar)
            shrink = 1 - partial * partial
            partials[m - 1], cosines[m - 1], taps[m] = partial, shrink.sqrt(), tap * sd
            rest = [rest[j] - tap * predictor[m - j] for j in range(m)]
            predictor = [(predictor[j] + partial * predictor[m - j]) / shrink for j in range(m)]
            sd /= shrink.sqrt()
        taps[0] = rest[0] * sd
    return partials, cosines, taps


def _not_stationary(ar: Sequence[float]) -> UsageError:
    inverses = np.roots([1.0, *(-term for term in ar)])
    root = 1 / complex(inverses[np.argmax(np.abs(inverses))])
    real = abs(root.imag) < 1e-4 * abs(root)
    # Adding 0 turns -0 into 0.
    shown = f"{root.real:.4g}" if real else f"{round(root.real, 9) + 0:.4g}±{abs(root.imag):.4g}i"
    return UsageError(
        f"--ar is not stationary: 1 - φ1 z - ... - φp z^p has the root {shown}, of modulus "
        f"{abs(root):.4g}, and every root must lie outside the unit circle. For a root of 1, "
        "leave it out of --ar and give --diff 1"
    )
