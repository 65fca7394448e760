"""Engines by name. All but NumPy's own are loaded only when named."""

from collections.abc import Mapping, Sequence

from rvgen.core import UsageError, unknown
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.native import BIT_GENERATORS, NativeEngine

DEFAULT_ENGINE = "pcg64dxsm"
PRESET_NAMES = ("minstd", "randu", "mmix")
ENGINE_NAMES = (*BIT_GENERATORS, "lcg", *PRESET_NAMES, "middle-square", "r", "sobol", "halton")
PARAMETERS = {"lcg": ("a", "c", "m"), "middle-square": ("digits",)}
_ALIASES = {"default": DEFAULT_ENGINE, "mt": "mt19937", "mersenne-twister": "mt19937"}
_ALIASES |= {"middlesquare": "middle-square", "midsquare": "middle-square"}
Keywords = Sequence[tuple[str, float]]


def find_engine(name: str, args: Sequence[float] = (), keywords: Keywords = ()) -> Engine:
    """The engine with this name, and with the parameters that were given in brackets after it."""
    wanted = name.strip().lower().replace("_", "-")
    wanted = _ALIASES.get(wanted, wanted)
    if wanted not in ENGINE_NAMES:
        raise unknown("engine", name, ENGINE_NAMES)
    given = _arranged(wanted, args, keywords)
    if wanted in BIT_GENERATORS:
        return NativeEngine(wanted)
    if wanted in ("sobol", "halton"):
        from rvgen.variates.engines.designs import quasi

        return quasi(wanted)
    if wanted in ("middle-square", "r"):
        from rvgen.variates.engines.classics import MiddleSquare, REngine

        return REngine() if wanted == "r" else MiddleSquare(given.get("digits"))
    from rvgen.variates.engines.lcg import PRESETS, LcgEngine, checked_lcg

    if wanted in PRESETS:
        return LcgEngine(PRESETS[wanted], wanted)
    if not given.keys() >= {"a", "m"}:
        example = "--engine 'lcg(a=16807, c=0, m=2^31-1)'"
        raise UsageError(f"the engine lcg needs a and m, as in {example}")
    return LcgEngine(checked_lcg(given["a"], given.get("c", 0), given["m"]))


def _arranged(name: str, args: Sequence[float], keywords: Keywords) -> Mapping[str, float]:
    parameters = PARAMETERS.get(name, ())
    if len(args) > len(parameters) or (keywords and not parameters):
        takes = f"only {', '.join(parameters)}" if parameters else "no parameters"
        raise UsageError(f"the engine {name} takes {takes}; its state is set by --seed")
    given = dict(zip(parameters, args, strict=False))
    for keyword, value in keywords:
        if keyword.lower() not in parameters:
            hint = f"It takes {', '.join(parameters)}, and its state is set by --seed."
            raise unknown(f"parameter of {name}", keyword, parameters, hint)
        if keyword.lower() in given:
            raise UsageError(f"{name}: {keyword} is given twice")
        given[keyword.lower()] = value
    return given
