"""The options that choose the uniforms."""

import os
from typing import Annotated, TypedDict, cast

from rvgen.commands.shared import Call, Idle, Number, group, keys_of, option, switch, text, whole
from rvgen.language.syntax.typed_numbers import parse_seed
from rvgen.variates.engines.registry import DEFAULT_ENGINE, ENGINE_NAMES

_OWN = Idle(lambda call: bool(call.values(("uniforms", "file"))), "the uniforms are your own")
_ENGINES = ", ".join(ENGINE_NAMES).replace("lcg", "'lcg(a=A, c=C, m=M)'")
_ENGINE_HELP = f"The source of uniforms: {_ENGINES}. Default: {DEFAULT_ENGINE}"


def _seed(given: Number, what: str) -> int:
    return parse_seed(given, what) if isinstance(given, str) else whole(given, what)


class EngineKeywords(TypedDict, total=False):
    seed: Annotated[
        Number | None,
        option("An integer or any text; also RVGEN_SEED. Default: fresh", "S", _seed, idle=[_OWN]),
    ]
    engine: Annotated[str | None, option(_ENGINE_HELP, "E", text, choices=ENGINE_NAMES)]
    antithetic: Annotated[bool, switch("Make rows in pairs, from u and from 1 - u")]
    stratified: Annotated[
        bool, switch("One uniform from each of n equal strata; every value then depends on -n")
    ]


ENGINE_OPTIONS = keys_of(EngineKeywords, "Randomness")


def seed_of(call: Call) -> int | None:
    """--seed, or else RVGEN_SEED for a command that was typed."""
    variable = os.environ.get("RVGEN_SEED")
    if variable and call.typed and "seed" not in call.given:
        return parse_seed(variable, "RVGEN_SEED")
    return cast(int | None, call.value("seed"))


SEED = group({"seed": ENGINE_OPTIONS["seed"]}, seed_of)
