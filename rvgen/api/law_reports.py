"""`list_laws`, `info`, `compare` and `engine_test`: reports on laws and engines."""

from typing import Any, Unpack

from rvgen.api.arguments import law_parameters
from rvgen.api.public import check_keywords, public, warn
from rvgen.api.result import Result
from rvgen.commands.compare import DEFAULT_ROWS, compare_decompositions, compare_methods
from rvgen.commands.engine_test import parse_count, run_battery
from rvgen.commands.info import entry_info, law_info
from rvgen.commands.list_laws import law_list
from rvgen.commands.shared import lists
from rvgen.commands.shared.alpha import DEFAULT_ALPHA, parse_alpha
from rvgen.commands.shared.charts.chart_options import Ends
from rvgen.commands.shared.laws import build_law, law_named, method_options
from rvgen.commands.shared.lists import ReadingKeywords, read_options
from rvgen.commands.shared.scalars import text, whole
from rvgen.commands.shared.uniforms import own_uniforms
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.language.syntax.engine_names import parse_engine

READING = ReadingKeywords.__annotations__


@public
def list_laws(word: str | None = None) -> Result:
    """The laws, or those that `word` finds, as `rvgen list`. `laws` holds what `--json` prints.

    >>> "gamma" in [law["name"] for law in rvgen.list_laws().laws]
    True
    """
    return Result(law_list(None if word is None else text(word, "the word")), key="laws")


@public
def info(
    law: str, *, percentiles: Ends | float = None, at: Ends | float = None, **options: Any
) -> Result:
    """A law's parameters, moments, percentiles and methods, as `rvgen info`.

    `law` is an expression, or the name of a law or a form. Keywords are a law's parameters,
    `low` and `high`. `at` gives the `cdf` and `sf` at some points.

    >>> result = rvgen.info("gamma", shape=3, rate=2)
    >>> result.mean, result.variance, result.support
    (1.5, 0.75, [0.0, inf])
    """
    law, reading = text(law, "the law"), read_options(options, warn)
    if not options and (entry := entry_info(law, percentiles is not None or at is not None)):
        return Result(entry)
    given = _parameters(law, options)
    return Result(
        law_info(
            law_named(law), lambda: build_law(law, given, reading), bool(given), percentiles, at
        )
    )


@public
def compare(
    law: str,
    n: float = DEFAULT_ROWS,
    *,
    seed: int | None = None,
    proposal: str | None = None,
    bound: float | None = None,
    **options: Any,
) -> Result:
    """Time and test every method of a law, as `rvgen compare`.

    Other keywords are the law's parameters. `compare("mvn")` takes `dim` or `sigma`, and times the
    decompositions of a covariance matrix.

    >>> result = rvgen.compare("uniform", n=1000, seed=1)
    >>> result.methods[0]["method"], result.methods[0]["uniforms_per_value"]
    ('inverse', 1.0)
    """
    law, reading = text(law, "the law"), read_options(options, warn)
    seed = None if seed is None else whole(seed, "--seed")
    if law.lower() != "mvn":
        given = _parameters(law, options)
        target, own = build_law(law, given, reading), method_options(law, given)
        return Result(compare_methods(target, n, seed, own, proposal, bound))
    check_keywords(options, ["dim", "sigma", *READING])
    if proposal is not None or bound is not None:
        raise UsageError("--proposal and --bound are for a law, not for mvn")
    if (sigma := options.get("sigma")) is not None:
        sigma = lists.matrix(sigma, "--sigma", reading, symmetric=True).values
    return Result(compare_decompositions(sigma, options.get("dim"), n, seed))


def _parameters(law: str, options: dict[str, Any]) -> dict[str, Any]:
    return law_parameters(law, {k: v for k, v in options.items() if k not in READING})


@public
def engine_test(
    uniforms: lists.Data = None,
    n: float | None = None,
    *,
    seed: int | None = None,
    engine: str | None = None,
    antithetic: bool = False,
    stratified: bool = False,
    alpha: float = DEFAULT_ALPHA,
    **options: Unpack[ReadingKeywords],
) -> Result:
    """Test an engine or your own uniforms, as `rvgen engine-test`. A failed result is false.

    >>> rvgen.engine_test(seed=1, n=1e5).passed
    True
    >>> result = rvgen.engine_test(engine="randu", seed=1)
    >>> [test["test"] for test in result.tests if test["verdict"] == "FAIL"]
    ['serial triples']
    """
    check_keywords(options, READING)
    rate, count = parse_alpha(alpha), parse_count(n)
    if uniforms is None:
        name = None if engine is None else text(engine, "--engine")
        source = parse_engine(name, antithetic=antithetic, stratified=stratified, rows=count)
    else:
        chosen = engine is not None or antithetic or stratified
        source = own_uniforms(uniforms, read_options(options, warn), chosen)
    start = source.fresh_seed() if seed is None else whole(seed, "--seed")
    limit = None if source.finite and n is None else count
    return Result(run_battery(source, start, limit, rate, Log(warn)))
