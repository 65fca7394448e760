"""The run plan: all that a command or a Python call asks for, apart from what to draw."""

import math
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from rvgen.commands.shared.lists import Data, read_options
from rvgen.commands.shared.output_plan import Output, plan_output
from rvgen.commands.shared.run_record import Record
from rvgen.commands.shared.scalars import number, positive, text, whole
from rvgen.core.errors import UsageError, unknown
from rvgen.core.model import Model
from rvgen.core.source import Supply
from rvgen.files.readers.options import ReadOptions
from rvgen.files.streaming.row_spans import DEFAULT_ROWS, Span, plan_span
from rvgen.language.syntax.engine_names import parse_engine
from rvgen.variates.engines.base import Engine

P = ParamSpec("P")
R = TypeVar("R")
DEFAULT_SHOWN_ROWS = 100_000
MAX_JOBS = 256


class RunPlan(NamedTuple):
    """A builder makes its model for `supply` and `method`, and returns it in a `Job`."""

    record: Record
    reading: ReadOptions
    # -n: a whole number, inf for all there are, or None if it was not given.
    n: float | None = None
    skip: int = 0
    shard: tuple[int, int] | None = None
    jobs: int | None = None
    method: str = "auto"
    seed: int | None = None
    # The seed of a run that neither its options nor its spec file give one.
    default_seed: int | None = None
    engine_name: str | None = None
    antithetic: bool = False
    stratified: bool = False
    # Replaces the engine that the three fields above describe.
    fixed_engine: Engine | None = None
    output: Output = Output()
    # A rate or a column's name, as typed: only the model can tell which.
    pace: str | None = None
    speed: float | None = None
    # The fields of `analysis.hist_and_summary.Request`, if a chart or a summary is wanted.
    report: Mapping[str, Any] = {}

    def rows(self, finite: bool = False) -> int | None:
        """The rows to make, None meaning all there are. A `finite` stream runs out by default."""
        if self.n is None:
            return None if finite else DEFAULT_SHOWN_ROWS if self.report else DEFAULT_ROWS
        return None if self.n == math.inf else int(self.n)

    @property
    def last_row(self) -> int | None:
        rows = self.rows()
        return None if rows is None else self.skip + rows

    @property
    def engine(self) -> Engine:
        return self.fixed_engine or parse_engine(
            self.engine_name,
            antithetic=self.antithetic,
            stratified=self.stratified,
            rows=self.last_row,
        )

    @property
    def supply(self) -> Supply:
        return self.engine.supply

    @property
    def is_seeded(self) -> bool:
        return self.seed is not None or self.default_seed is not None

    def seed_for(self, engine: Engine) -> int:
        """The seed that was given, or else a part folder's own, or else a fresh one."""
        seed = self.default_seed if self.seed is None else self.seed
        if seed is not None:
            return seed
        if self.shard and not self.output.parts and engine.seeded:
            raise UsageError(
                "shards fit together only if they share a seed: give each the same --seed"
            )
        earlier = self.output.earlier_run()
        return engine.fresh_seed() if earlier is None else int(earlier["seed"])

    def span(self, model: Model, rows: int | None) -> Span:
        span = plan_span(model, rows, self.skip)
        if self.shard is None:
            return span
        if span.rows is None:
            raise UsageError("--shard needs to know how many rows there are: give a finite -n")
        return span.shard(*self.shard)

    def with_uniforms(self, uniforms: Data | None) -> "RunPlan":
        """This plan, with the user's own uniforms in place of an engine if there are any."""
        if uniforms is None:
            return self
        from rvgen.commands.shared.uniforms import own_uniforms

        chosen = self.engine_name is not None or self.antithetic or self.stratified
        return self._replace(fixed_engine=own_uniforms(uniforms, self.reading, chosen))


def plan_run(options: Mapping[str, Any], record: Record, warn: Callable[[str], None]) -> RunPlan:
    """Check a front end's options, which go by their Python keywords. None means not given."""
    given = {name: value for name, value in options.items() if value is not None}

    def parsed(name: str, parse: Callable[..., R], *limits: int) -> R | None:
        return parse(given[name], f"--{name}", *limits) if name in given else None

    n = given.get("n")
    if n is not None:
        n = math.inf if number(n, "-n") == math.inf else whole(n, "-n")
    return RunPlan(
        record,
        read_options(given, warn),
        n=n,
        skip=parsed("skip", whole) or 0,
        shard=parsed("shard", _shard),
        jobs=parsed("jobs", whole, 1, MAX_JOBS),
        method=text(options.get("method", "auto"), "--method"),
        seed=parsed("seed", whole),
        engine_name=parsed("engine", text),
        antithetic=bool(given.get("antithetic")),
        stratified=bool(given.get("stratified")),
        output=plan_output(given),
        pace=parsed("pace", text),
        speed=parsed("speed", positive),
    )


def _shard(given: Any, flag: str) -> tuple[int, int]:
    pair = given.split("/", 1) if isinstance(given, str) else given
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise UsageError(f"{flag} must be I/N, such as 2/8, not {given!r}")
    total = whole(pair[1], f"N in {flag} I/N", 1)
    return whole(pair[0], f"I in {flag} I/N", 1, total), total


Builder = Callable[Concatenate[RunPlan, P], R]


def methods(*names: str) -> Callable[[Builder[P, R]], Builder[P, R]]:
    """Declare the methods that a builder has besides `auto`, and refuse any other."""

    def decorate(builder: Builder[P, R]) -> Builder[P, R]:
        @wraps(builder)
        def checked(plan: RunPlan, /, *args: P.args, **kwargs: P.kwargs) -> R:
            if plan.method.lower() not in ("auto", *names):
                raise unknown("--method", plan.method, ("auto", *names))
            return builder(plan._replace(method=plan.method.lower()), *args, **kwargs)

        checked.__dict__["methods"] = names
        return checked

    return decorate
