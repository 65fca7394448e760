"""Engines as users name them: `philox`, or `lcg(a=16807, c=0, m=2^31-1)`."""

from rvgen.core import UsageError
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.registry import DEFAULT_ENGINE, find_engine


def parse_engine(
    text: str | None = None,
    *,
    antithetic: bool = False,
    stratified: bool = False,
    rows: int | None = None,
) -> Engine:
    """The engine for a stream of `rows` rows in all, which only `stratified` needs to know."""
    engine = _named(DEFAULT_ENGINE if text is None else text)
    if not (antithetic or stratified):
        return engine
    from rvgen.variates.engines.designs import designed

    if antithetic and stratified:
        raise UsageError("give --antithetic or --stratified, not both")
    return designed(engine, "antithetic" if antithetic else "stratified", rows)


def _named(text: str) -> Engine:
    name, bracket, rest = text.partition("(")
    if not bracket:
        return find_engine(name)
    from rvgen.language.constant_expressions import constant_value
    from rvgen.language.syntax.parser import parse

    # In an expression, the hyphen of middle-square would be a minus.
    node = parse(name.replace("-", "_") + bracket + rest)
    if node.form != "call":
        raise UsageError(f"--engine must be a name, or such as 'lcg(a=5, c=1, m=16)', not {text!r}")
    keywords = [(keyword, constant_value(value)) for keyword, value in node.keywords]
    return find_engine(name, [constant_value(arg) for arg in node.args], keywords)
