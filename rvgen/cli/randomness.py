"""The options that choose the uniforms."""

import os
from typing import Annotated, NamedTuple

from rvgen.cli.command import option
from rvgen.engines.base import Engine
from rvgen.engines.registry import DEFAULT_ENGINE, ENGINE_NAMES, find_engine
from rvgen.language.numbers import parse_whole

PANEL = "Randomness"


class Randomness(NamedTuple):
    seed_text: Annotated[
        str | None,
        option(
            "--seed",
            help="Any integer from 0; also RVGEN_SEED. Default: fresh entropy",
            metavar="S",
            panel=PANEL,
        ),
    ] = None
    engine_name: Annotated[
        str | None,
        option(
            "--engine",
            help=f"The source of uniforms: {', '.join(ENGINE_NAMES)}. Default: {DEFAULT_ENGINE}",
            metavar="E",
            panel=PANEL,
        ),
    ] = None

    @property
    def seed(self) -> int | None:
        if self.seed_text is not None:
            return parse_whole(self.seed_text, "--seed")
        text = os.environ.get("RVGEN_SEED", "")
        return parse_whole(text, "RVGEN_SEED") if text else None

    def engine(self, rows: int | None) -> Engine:
        """The engine, for a run whose whole stream has `rows` rows (None if it is endless)."""
        return find_engine(self.engine_name or DEFAULT_ENGINE)
