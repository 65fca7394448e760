"""The functions that draw several columns: random vectors as arrays, and processes by name."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Unpack

from rvgen.api.public import RUN_KEYWORDS, RunKeywords, check_keywords, keyword_of, public, run_call
from rvgen.api.rows import Columns, NotRows, as_columns, as_matrix, deliver, draw
from rvgen.commands.registry import COMMANDS, subcommands, work_of
from rvgen.commands.shared import RUN_OPTIONS, Number, options_of, text
from rvgen.commands.shared.lists import Data
from rvgen.core import Array, unknown


@public
def mvn(
    n: Number | None = None,
    *,
    mean: Data = None,
    sigma: Data = None,
    corr: Data = None,
    sd: Data = None,
    dim: Number | None = None,
    rho: Number | None = None,
    ar1: Number | None = None,
    decomp: str = "auto",
    nearest: bool = False,
    show_factor: bool = False,
    eigen: bool = False,
    exact_moments: bool = False,
    uniforms: Data = None,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """Multivariate normal vectors, from `sigma`, from `corr` and `sd`, or from `dim`.

    >>> rvgen.mvn(sigma=[[4, 1], [1, 2]], mean=[10, 20], n=5, seed=1).shape
    (5, 2)
    >>> rvgen.mvn(sigma="4,2;2,2", show_factor=True).tolist()
    [[2.0, 1.0], [0.0, 1.0]]
    """
    return draw("mvn", locals(), as_matrix)


@public
def mvt(
    n: Number | None = None,
    *,
    df: Number,
    mean: Data = None,
    sigma: Data = None,
    corr: Data = None,
    sd: Data = None,
    dim: Number | None = None,
    rho: Number | None = None,
    ar1: Number | None = None,
    decomp: str = "auto",
    nearest: bool = False,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """Multivariate t vectors. The matrix, given as for `mvn`, is the scale.

    >>> rvgen.mvt(df=4, dim=3, rho=0.5, n=5).shape
    (5, 3)
    """
    return draw("mvt", locals(), as_matrix)


@public
def mvn_mix(
    n: Number | None = None,
    *,
    weights: Data = None,
    mean: Data = None,
    sigma: Data = None,
    labels: bool = False,
    decomp: str = "auto",
    nearest: bool = False,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """A mixture of multivariate normals. `labels` adds the component as a last column.

    `mean` has a row for each component. `sigma` is one matrix for all, or a list of one for each.

    >>> rvgen.mvn_mix(weights=[1, 2], mean=[[0, 0], [5, 5]], sigma=[[1, 0], [0, 1]], n=4).shape
    (4, 2)
    """
    return draw(
        "mvn-mix", locals(), as_matrix, mean=_components(mean, 1), sigma=_components(sigma, 2)
    )


def _components(given: Data, dimensions: int) -> Sequence[Data]:
    """A list with each component's list (`dimensions` is 1) or matrix (2)."""
    if given is None:
        return []
    if _depth(given, dimensions) <= dimensions:
        return [given]
    if hasattr(given, "columns"):
        return [dict(zip(given.columns, row, strict=True)) for row in given.to_numpy()]
    return list(given)


def _depth(given: Data, of_text: int) -> int:
    """How many dimensions there are. Text, a path or a dict is one component, with `of_text`."""
    if isinstance(given, str | PathLike | dict):
        return of_text
    if isinstance(given, list | tuple):
        return 1 + (_depth(given[0], of_text) if given else of_text)
    return len(getattr(given, "shape", ()))


@public
def wishart(
    n: Number | None = None,
    *,
    df: Number,
    sigma: Data = None,
    corr: Data = None,
    sd: Data = None,
    dim: Number | None = None,
    rho: Number | None = None,
    ar1: Number | None = None,
    decomp: str = "auto",
    nearest: bool = False,
    inverse: bool = False,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """Wishart or inverse Wishart matrices, in an array of the shape (n, d, d).

    >>> rvgen.wishart(df=5, sigma=[[2, 0.5], [0.5, 1]], n=3).shape
    (3, 2, 2)
    """
    return draw("wishart", locals(), as_matrix)


@public
def sphere(
    n: Number | None = None,
    *,
    dim: Number = 3,
    radius: Number = 1,
    ball: bool = False,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """Uniform points on a sphere, or with `ball` inside it.

    >>> (rvgen.sphere(2, radius=3) ** 2).sum(axis=1).round(9).tolist()
    [9.0, 9.0]
    """
    return draw("sphere", locals(), as_matrix)


@public
def dirichlet(
    n: Number | None = None,
    *,
    alpha: Data,
    dim: Number | None = None,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """Shares that sum to 1. With `dim`, one `alpha` serves them all.

    >>> rvgen.dirichlet(2, alpha=[2, 3, 5]).sum(axis=1).round(9).tolist()
    [1.0, 1.0]
    """
    return draw("dirichlet", locals(), as_matrix)


@public
def multinomial(
    n: Number | None = None,
    *,
    trials: Number,
    probs: Data = None,
    weights: Data = None,
    **options: Unpack[RunKeywords],
) -> Array | NotRows:
    """The counts of `trials` trials by category, from `probs` or from relative `weights`.

    >>> rvgen.multinomial(2, trials=10, probs=[0.2, 0.3, 0.5]).sum(axis=1).tolist()
    [10, 10]
    """
    return draw("multinomial", locals(), as_matrix)


_SHARED = {*RUN_OPTIONS, *RUN_KEYWORDS}


@public
def process(name: str, n: Number | None = None, **options: Any) -> Columns | NotRows:
    """A dict of the columns of `rvgen process NAME`.

    `options` are the process's own flags, with `from_` for `--from`, and the `RunKeywords`.

    >>> list(rvgen.process("arma", ar=[0.7], n=5, seed=1))
    ['t', 'x']
    >>> rvgen.process("markov", 3, matrix=[[0, 1], [1, 0]], states=["on", "off"])["state"].tolist()
    ['on', 'off', 'on']
    """
    words = f"process {text(name, 'the process').lower()}"
    if words not in COMMANDS:
        raise unknown("process", name, subcommands("process"))
    given = {keyword_of(f"--{key}"): value for key, value in options.items() if value is not None}
    own = [key for key in options_of(work_of(words)) if key not in _SHARED]
    check_keywords(given, own, RUN_KEYWORDS)
    arguments = {"name": name, **{key: given.pop(key) for key in own if key in given}, "n": n}
    call = run_call(words, {**arguments, "options": given}, "process")
    return deliver(call, call.invoke(), as_columns)
