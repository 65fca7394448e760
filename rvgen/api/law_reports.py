"""`list_laws`, `info`, `compare` and `engine_test`: reports on distributions and engines."""

import os
from collections.abc import Mapping
from numbers import Real
from typing import Any, Unpack

from rvgen.api.data_reports import compare_runs
from rvgen.api.public import call_of, law_argument, public
from rvgen.api.result import Result
from rvgen.commands.shared import DEFAULT_ALPHA, READING_OPTIONS, Ends, ReadingKeywords, lists, text
from rvgen.core import UsageError
from rvgen.reports import Finding


@public
def list_laws(word: str | None = None) -> Result:
    """The distributions that `word` finds, or all, as `rvgen list`. They are in `laws`.

    >>> "gamma" in [law["name"] for law in rvgen.list_laws().laws]
    True
    """
    return Result(_finding("list", locals()), key="laws")


@public
def info(
    law: str, *, percentiles: Ends | float = None, at: Ends | float = None, **options: Any
) -> Result:
    """A distribution's parameters, moments, percentiles and methods, as `rvgen info`.

    `law` is an expression, or the name of a distribution or a form. Keywords are its parameters,
    `low` and `high`. `at` gives the `cdf` and `sf` at some points.

    >>> result = rvgen.info("gamma", shape=3, rate=2)
    >>> result.mean, result.variance, result.support
    (1.5, 0.75, [0.0, inf])
    """
    return _about_law("info", **locals())


@public
def compare(
    law: Any,
    n: Any = None,
    *,
    seed: int | None = None,
    proposal: str | None = None,
    bound: float | None = None,
    **options: Any,
) -> Result:
    """Time and test every method of a distribution, or set two runs side by side.

    `compare(before, after)` takes two paths or two samples, with `column`, `percentiles`, `plot`
    and the keywords for bins. For a distribution, other keywords are its parameters.
    `compare("mvn")` takes `dim` or `sigma`, and times the decompositions of a covariance matrix.

    >>> result = rvgen.compare("uniform", n=1000, seed=1)
    >>> result.methods[0]["method"], result.methods[0]["uniforms_per_value"]
    ('inverse', 1.0)
    >>> rvgen.compare([1, 2, 6], [4, 5, 9]).differences["mean"]["value"]
    3.0
    """
    if not isinstance(n, Real | str | None) or (isinstance(n, str) and os.path.isfile(law)):
        unsuited = {"seed": seed, "proposal": proposal, "bound": bound}
        return compare_runs(law, n, options | {k: x for k, x in unsuited.items() if x is not None})
    if text(law, "the distribution").lower() != "mvn":
        return _about_law("compare", **locals())
    if proposal is not None or bound is not None:
        raise UsageError("--proposal and --bound are not for mvn")
    return Result(_finding("compare mvn", locals(), "dim", "sigma"))


@public
def engine_test(
    uniforms: lists.Data = None,
    n: float | None = None,
    *,
    seed: int | None = None,
    engine: str | None = None,
    antithetic: bool = False,
    stratified: bool = False,
    alpha: float = float(DEFAULT_ALPHA),
    **options: Unpack[ReadingKeywords],
) -> Result:
    """Test an engine or your own uniforms, as `rvgen engine-test`. A failed result is false.

    >>> rvgen.engine_test(seed=1, n=1e5).passed
    True
    >>> result = rvgen.engine_test(engine="randu", seed=1)
    >>> [test["test"] for test in result.tests if test["verdict"] == "FAIL"]
    ['serial triples']
    """
    return Result(_finding("engine-test", locals()))


def _about_law(words: str, law: str, options: dict[str, Any], **own: Any) -> Result:
    reading = {key: options.pop(key) for key in READING_OPTIONS if key in options}
    call = call_of(words, {**own, **reading})
    call.invoke(law=law_argument(text(law, "the distribution"), options))
    return Result(call.finding)


def _finding(words: str, arguments: Mapping[str, Any], *keywords: str) -> Finding:
    call = call_of(words, arguments, [*keywords, *READING_OPTIONS])
    call.invoke()
    return call.finding
