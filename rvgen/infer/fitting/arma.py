"""An ARMA model of a series, by exact Gaussian likelihood."""

from functools import partial

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.signal import lfilter

from rvgen.core import Floats, UsageError, format_number
from rvgen.infer.fitting.maximiser import Effort, maximise
from rvgen.infer.fitting.ranking import check_size
from rvgen.reports import Json

ORDERS = [(p, q) for q in range(3) for p in range(5 - q)]
LEAST_VALUES = 20
# The start of a series is taken to be forgotten after this many steps.
MEMORY = 5000
# The 5% point of Dickey and Fuller's statistic, for a long series with a constant.
UNIT_ROOT = -2.86


def fit_series(x: Floats) -> Json:
    """The orders are ranked by BIC, since AIC picks too many terms however long the series is."""
    if len(x) < LEAST_VALUES:
        raise UsageError(f"a series needs at least {LEAST_VALUES} values, not {len(x)}")
    check_size(x)
    n, diff = len(x), 0
    while diff < 2 and np.ptp(x) and _wanders((x - x.mean()) / x.std()):
        x, diff = np.diff(x), diff + 1
    if not x.std() > 1e-13 * np.abs(x).max():
        raise UsageError("the series is constant or rises evenly, so it has no noise to fit")
    tried = {order: _fit(x, *order, diff) for order in ORDERS}
    fits = sorted(filter(None, tried.values()), key=lambda fit: fit["bic"])
    wanders = (
        f"The series wanders, so it was differenced {'once' if diff == 1 else 'twice'}. "
        f"The command's series starts near 0, whatever the level of these {n:,} values."
    )
    unsettled = [f"arma({p}, {q})" for (p, q), fit in tried.items() if not fit]
    failed = [{"law": law, "reason": "the search did not settle"} for law in unsettled]
    notes = [wanders] if diff else []
    return {"process": "arma", **fits[0], "fits": fits, "failed": failed, "notes": notes}


def _wanders(x: Floats) -> bool:
    """Whether the augmented Dickey-Fuller test leaves a unit root standing."""
    steps, lags = np.diff(x), min(int(len(x) ** 0.25), 12)
    if steps.std() < 1e-9:
        return True
    earlier = [steps[lags - lag : -lag] for lag in range(1, lags + 1)]
    design = np.column_stack([x[lags:-1], np.ones(len(steps) - lags), *earlier])
    inverse = np.linalg.pinv(design.T @ design)
    slopes = inverse @ design.T @ steps[lags:]
    noise = np.sum((steps[lags:] - design @ slopes) ** 2) / (len(design) - len(slopes))
    # A short series fails the test for lack of power, so its pull to the mean must be weak too.
    return bool(slopes[0] > max(UNIT_ROOT * np.sqrt(noise * inverse[0, 0]), -0.15))


def _coefficients(free: Floats) -> Floats:
    """A stationary autoregression's, from unbounded partial autocorrelations."""
    terms = np.zeros(0)
    for link in np.tanh(free) * (1 - 1e-6):
        terms = np.append(terms - link * terms[::-1], link)
    return terms


def _terms(p: int, point: Floats) -> Floats:
    """The mean, the p autoregressive terms, and the moving-average terms."""
    ar, ma = _coefficients(point[1 : p + 1]), -_coefficients(point[p + 1 :])
    return np.concatenate([point[:1], ar, ma])


def _likelihood(z: Floats, p: int, terms: Floats) -> tuple[float, float]:
    """The log-likelihood at the best variance of the noise, and that variance.

    The residuals are linear in the filter's unknown first state, which is integrated out.
    """
    size = max(p, len(terms) - 1 - p, 1)
    ar, ma = np.eye(size + 1)[[0, 0]]
    ar[1 : p + 1], ma[1 : len(terms) - p] = -terms[1 : p + 1], terms[p + 1 :]
    residuals = lfilter(ar, ma, z - terms[0])
    onward = np.eye(size, k=1)
    onward[:, 0] = -ar[1:]
    state = solve_discrete_lyapunov(onward, np.outer((ma - ar)[1:], (ma - ar)[1:]))
    slowest = max(np.abs(np.roots(ma)).max(), 0.5)
    reach = min(len(z), MEMORY, int(40 / (1.000001 - min(slowest, 1))))
    echo = lfilter([1], ma, np.eye(size, reach))
    pull, spread = echo @ residuals[: echo.shape[1]], np.eye(size) + state @ (echo @ echo.T)
    variance = (residuals @ residuals - pull @ np.linalg.solve(spread, state @ pull)) / len(z)
    loglik = -len(z) / 2 * (np.log(2 * np.pi * variance) + 1) - np.linalg.slogdet(spread)[1] / 2
    return (float(loglik) if np.isfinite(loglik) else -np.inf), float(variance)


def _height(z: Floats, p: int, origin: Floats, point: Floats) -> float:
    if np.abs(origin + point)[1:].max(initial=0) > 6:
        return -np.inf
    try:
        return _likelihood(z, p, _terms(p, origin + point))[0]
    except np.linalg.LinAlgError:
        return -np.inf


def _fit(x: Floats, p: int, q: int, diff: int) -> Json | None:
    n, centre, unit = len(x), x.mean(), x.std()
    z, origin = (x - centre) / unit, np.zeros(1 + p + q)
    if p:
        origin[1] = np.arctanh(0.99 * (z[1:] @ z[:-1]) / n)
    peak = maximise(partial(_height, z, p, origin), len(origin), rough=False, effort=Effort())
    if not peak.converged:
        return None
    point = origin + peak.point
    terms = _terms(p, point)
    loglik, variance = _likelihood(z, p, terms)
    loglik, sd, mean = loglik - n * np.log(unit), unit * variance**0.5, centre + unit * terms[0]
    slopes = np.array([_terms(p, point + d) - terms for d in 1e-6 * np.eye(len(point))]) / 1e-6
    errors = np.full(len(terms), np.nan)
    if peak.covariance is not None:
        errors = np.sqrt(np.diag(slopes.T @ peak.covariance @ slopes))

    def named(values: Floats, mean: float, sd: float) -> Json:
        ar, ma = values[1 : p + 1].tolist(), values[p + 1 :].tolist()
        return {"ar": ar, "ma": ma, "mean": mean, "sd": sd}

    parameters = named(terms, mean, sd)
    # Rounding could carry a root this near to the unit circle across it.
    near = np.abs(np.roots([1, *-terms[1 : p + 1]])).max(initial=0) > 0.999
    words = []
    for name in filter(parameters.get, ("ar", "ma")):
        words.append(f"--{name}={','.join(f'{x:.{17 if near else 6}g}' for x in parameters[name])}")
    shown_mean = format_number(round(float(mean), 5 - int(np.floor(np.log10(sd)))))
    if diff:
        words.append(f"--diff={diff}")
    words += [f"--mean={shown_mean}", f"--sd={sd:.6g}"]
    return {
        "command": " ".join(["rvgen process arma", *words]),
        "order": [p, diff, q],
        "parameters": parameters,
        "errors": named(errors, unit * errors[0], sd / np.sqrt(2 * n)),
        "loglik": loglik,
        "aic": 2 * (len(terms) + 1) - 2 * loglik,
        "bic": (len(terms) + 1) * np.log(n) - 2 * loglik,
    }
