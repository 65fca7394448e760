"""The value of an expression that draws nothing, as typed for an option: `2^31-1`, `sqrt(2)`."""

from rvgen.language import Node
from rvgen.language.functions.exact import CONSTANTS, OPERATORS, compute

_ONLY_ARITHMETIC = "only arithmetic on numbers is allowed here"


def constant_value(node: Node) -> int | float:
    if node.form == "number":
        number: int | float = node.value
        return number
    if node.form == "name":
        if node.value.lower() not in CONSTANTS:
            raise node.place.unknown("name", node.value, ("pi", "e", "inf"))
        return CONSTANTS[node.value.lower()]
    if node.form == "call":
        return _call_value(node)
    if node.form != "operator" or node.value not in OPERATORS:
        raise node.place.error(_ONLY_ARITHMETIC)
    values = [constant_value(arg) for arg in node.args]
    if len(values) == 1:
        return -values[0] if node.value == "-" else values[0]
    return compute(OPERATORS[node.value], values, node.place)


def _call_value(node: Node) -> int | float:
    """The imports wait until here, so that plain arithmetic starts quickly."""
    from rvgen.language.registry import FUNCTIONS, find

    function = FUNCTIONS.get(entry.name) if (entry := find(node.value)) else None
    if function is None or function.available == "formulas":
        raise node.place.error(_ONLY_ARITHMETIC)
    args = function.arguments(node)
    if function.in_flags and len(args) == 1:
        return compute(function.in_flags, [constant_value(args[0])], node.place)
    from rvgen.language.terms.arithmetic import fold
    from rvgen.language.terms.base import Constant

    constants = [Constant(arg.place, constant_value(arg)) for arg in args]
    value: int | float = fold(node.place, function.name, constants).value
    return value
