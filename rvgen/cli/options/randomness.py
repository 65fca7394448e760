"""The options that choose the uniforms."""

import os
from typing import Annotated, NamedTuple

from rvgen.cli.app.typer_command import option
from rvgen.language.syntax.engine_names import parse_engine
from rvgen.language.syntax.typed_numbers import parse_whole
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.registry import DEFAULT_ENGINE, ENGINE_NAMES

PANEL = "Randomness"
_ENGINES = ", ".join(ENGINE_NAMES).replace("lcg", "'lcg(a=A, c=C, m=M)'")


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
            help=f"The source of uniforms: {_ENGINES}. Default: {DEFAULT_ENGINE}",
            metavar="E",
            panel=PANEL,
        ),
    ] = None
    antithetic: Annotated[
        bool,
        option("--antithetic", help="Make rows in pairs, from u and from 1 - u", panel=PANEL),
    ] = False
    stratified: Annotated[
        bool,
        option(
            "--stratified",
            help="One uniform from each of n equal strata; every value then depends on -n",
            panel=PANEL,
        ),
    ] = False

    @property
    def seed(self) -> int | None:
        if self.seed_text is not None:
            return parse_whole(self.seed_text, "--seed")
        text = os.environ.get("RVGEN_SEED", "")
        return parse_whole(text, "RVGEN_SEED") if text else None

    def seed_for(self, engine: Engine) -> int:
        """The seed, or else a fresh one, for a command that needs it before the run."""
        seed = self.seed
        return engine.fresh_seed() if seed is None else seed

    def engine(self, rows: int | None) -> Engine:
        """The engine, for a run whose whole stream has `rows` rows (None if it is endless)."""
        return parse_engine(
            self.engine_name, antithetic=self.antithetic, stratified=self.stratified, rows=rows
        )
