"""Joins a law and one of its methods into a `Model`, and watches the values that it draws."""

from typing import Any

import numpy as np

from rvgen.core import LARGEST, Log, Model, RowModel, Sequential, Source, Streams, Supply, Theory
from rvgen.core.blocks import INT64_MAX, Array, Block, Column, Floats, Kind, rows_per_block
from rvgen.core.errors import RunError, UsageError, format_number, percent
from rvgen.variates.laws.base import Law
from rvgen.variates.methods.sampler import Dealt, Sampler

# A law is refused if more than the first share is past int64. Below that, a run stops at
# such a value. An infinite float is put down to the law if more than the second share is that far.
REFUSED_SHARE = 1e-6
NOTED_SHARE = 1e-9
# The share that may round to an end of the support, or to one float inside it, without a warning.
END_SHARE = 1e-6
CELL_SHARE = 1e-4
# The values at the start of a block that are searched for ties.
GLANCE = 512
# One uniform gives an integer this likely only 64 of its 2^53 values, so 1% too many or too few.
LEAST_RESOLVED = 2.0**-47


def checked_sampler(law: Law, supply: Supply, method: str = "auto", **options: Any) -> Sampler:
    """The law's sampler, watched for values that float64 or int64 cannot hold."""
    sampler = law.sampler(supply, method, **options)
    return Watched(law, sampler) if law.watched else sampler


def law_model(
    law: Law, supply: Supply, method: str = "auto", *, show_u: bool = False, **options: Any
) -> Model:
    if not law.replace:
        from rvgen.variates.laws.urn import urn_model

        return urn_model(law, supply, method, show_u or bool(options))
    return LawModel(law, supply, method, show_u, options)


class LawModel(RowModel):
    def __init__(
        self, law: Law, supply: Supply, method: str, show_u: bool, options: dict[str, Any]
    ) -> None:
        chosen = law.method(method, supply)
        self.law = law = law.for_method(chosen.name, **chosen.checked(options))
        self.sampler = checked_sampler(law, supply, chosen.name, **options)
        self.method = chosen.name if chosen.exact else f"{chosen.name} (approximate)"
        if show_u and self.sampler.width != 1:
            needed = "a method with one uniform a value, such as inverse, or else rejection"
            raise UsageError(f"--show-u needs {needed}; not {chosen.name}")
        self.bare = not show_u
        value = Column("x", law.kind, law.labels)
        self.columns = (Column("u"), value) if show_u else (value,)
        self.block_rows = rows_per_block(self.sampler.cost)
        self.warnings = law.warnings
        self.by_row = self.sampler.by_row

    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        """So many values are enough to notice rounding."""
        return super().block(index, streams, max(wanted, GLANCE))

    def draw(self, source: Source, n: int) -> Block:
        if self.bare:
            return Block(self.sampler.draw(source, n))
        u = source.rows(n, 1)
        return Block([u[:, 0], self.sampler.draw(Dealt(u, source.supply, source.log), n)])

    def facts(self) -> dict[str, str]:
        return {"law": str(self.law), "method": self.method, **self.sampler.notes}

    def theory(self) -> list[Theory]:
        return [self.law.theory()] if self.bare else [Theory(), self.law.theory()]


class Watched(Sampler):
    """Refuses values that float64 or int64 cannot hold, and notes those that are rounded.

    Each block gets a quick check. The cdf, which may need SciPy, is used only if that finds fault.
    """

    def __init__(self, law: Law, inner: Sampler) -> None:
        self.law, self.inner = law, inner
        self.width, self.cost, self.yields = inner.width, inner.cost, inner.yields
        self.by_row, self.notes = inner.by_row, inner.notes
        with np.errstate(all="ignore"):
            self.low, self.high = law.support
        self.clamped = law.past_int64() if law.kind is Kind.INT else 0.0
        if self.clamped > REFUSED_SHARE:
            raise self._past_int64()

    def _past_int64(self) -> UsageError:
        problem = f"{percent(self.clamped)} of the distribution is past what int64 holds (9.2e18)"
        return UsageError(f"{self._name()}: {problem}; {self.law.remedy}")

    def _name(self) -> str:
        return f"{self.law.name} with random parameters" if self.law.varies else str(self.law)

    @np.errstate(all="ignore")
    def draw(self, source: Source, n: int) -> Array:
        recorder = Recorder(source) if source.supply.sequential else None
        x = self.inner.draw(recorder or source, n)
        if n and self.law.kind is Kind.FLOAT:
            self._check_floats(x, source.log, recorder)
        elif n and self.law.kind is Kind.INT:
            self._check_integers(x, source.log, recorder)
        return x

    def _check_integers(self, x: Array, log: Log, recorder: "Recorder | None") -> None:
        if recorder:
            top = (x == INT64_MAX) & (self.high == np.inf)
            self._blame_ends(x, top | (x == -INT64_MAX - 1) & (self.low == -np.inf), recorder)
        if self.clamped and (x.max() == INT64_MAX or x.min() == -INT64_MAX - 1):
            raise self._past_int64()
        start = x[:GLANCE]
        if self.width == 1 and int(start.max()) - int(start.min()) > 1 << 44:
            chances = self.law.take(np.arange(len(start))).density(start)
            if (share := float(np.mean(chances < LEAST_RESOLVED))) > 0.01:
                message = (
                    f"about {percent(share)} of the distribution is spread over more integers than "
                    "one 53-bit uniform tells apart, so their last digits are not evenly random"
                )
                self._warn(log, "resolution", message)

    def _check_floats(self, x: Floats, log: Log, recorder: "Recorder | None") -> None:
        start = np.sort(x[:GLANCE])  # which puts NaN last
        least, greatest = (start[0], start[-1]) if len(x) <= GLANCE else (x.min(), x.max())
        if not -np.inf < least <= greatest < np.inf:
            self._refuse_infinite(x, recorder)
        if self.law.discrete:
            return
        ends = ((self.low, least), (self.high, greatest))
        if any((x == end).any() if getattr(end, "ndim", 0) else far == end for end, far in ends):
            self._check_ends(log)
        if np.count_nonzero(tied := start[1:] == start[:-1]):
            self._check_ties(x[:GLANCE], start[1:][tied], log, random=recorder is None)

    def _refuse_infinite(self, x: Floats, recorder: "Recorder | None") -> None:
        bad = ~np.isfinite(x)
        if recorder:
            self._blame_ends(x, bad, recorder)
        undefined = np.isnan(x).any()
        share = 0.0 if undefined else float(np.mean(self.law.cdf(-LARGEST) + self.law.sf(LARGEST)))
        if recorder and not share > NOTED_SHARE:
            raise recorder.error(self._name(), x, int(np.argmax(bad)), self.width)
        if undefined:
            cause = "its parameters are past what float64 can work with"
            raise RunError(f"{self._name()} gave NaN: {cause}")
        share = share if share > NOTED_SHARE else float(bad.mean())
        problem = f"{percent(share)} of the distribution is past what float64 holds (1.8e308)"
        cure = "bound it with --low and --high, or truncate(...)"
        raise UsageError(f"{self._name()}: {problem}; {cure}")

    def _blame_ends(self, x: Array, bad: Array, recorder: "Recorder") -> None:
        """Stop if a value is not finite because a uniform was exactly 0 or 1."""
        if not bad.any():
            return
        ends = np.isin(recorder.taken, (0, 1))
        if self.width:
            bad = bad & ends.reshape(len(x), self.width).any(axis=1)
        if bad.any() and ends.any():
            raise recorder.error(self._name(), x, int(np.argmax(bad)), self.width)

    def _check_ends(self, log: Log) -> None:
        if self._warned(log, "rounding"):
            return
        shares = {}
        for end, side in ((self.low, 1), (self.high, -1)):
            tail = self.law.cdf if side > 0 else self.law.sf
            first = np.nextafter(end + 0.0, side * np.inf)
            near, next_near = tail(first), tail(np.nextafter(first, side * np.inf))
            # Values within half a step round to the end. A power law carries the tail that far.
            share = float(np.mean(np.nan_to_num(near * (near / next_near)) * np.isfinite(end)))
            if share > END_SHARE:
                shares["an end of its range" if np.ndim(end) else format_number(end)] = share
        if shares and self.law.has_density:
            lost = []
            for end, share in shares.items():
                fate = "underflows" if end == "0" else "rounds"
                lost.append(f"{percent(share)} of the distribution {fate} to {end}")
            self._warn(log, "rounding", f"{' and '.join(lost)}, being closer than float64 can show")

    def _check_ties(self, x: Floats, tied: Floats, log: Log, random: bool) -> None:
        tied = tied[np.isfinite(tied)]
        if not len(tied) or self._warned(log, "rounding"):
            return
        value = tied[len(tied) // 2]
        law = self.law.take(np.argmax(x == value, keepdims=True))
        before, after = np.nextafter(value, -np.inf), np.nextafter(value, np.inf)
        share = float(np.mean(law.cdf(after) - law.cdf(before)))
        # A law far narrower than a step may slip between the floats at which its cdf is asked.
        if random and (repeats := np.count_nonzero(x == value)) > 2:
            share = max(share, repeats / len(x))
        if share > 2 * CELL_SHARE and self.law.has_density:
            message = (
                "the distribution is too narrow for float64, whose steps near "
                f"{format_number(value)} are {after - value:.3g}: {percent(share)} of it lies "
                "within one step of that value, so values repeat"
            )
            self._warn(log, "rounding", message)

    def _warned(self, log: Log, topic: str) -> bool:
        return f"{topic} of {self._name()}" in log.warnings

    def _warn(self, log: Log, topic: str, message: str) -> None:
        log.warn(f"{self._name()}: {message}", f"{topic} of {self._name()}")


class Recorder(Source):
    """Remembers the uniforms that a draw takes, so that an error or a trace can name them."""

    def __init__(self, source: Source) -> None:
        self.supply, self.log = source.supply, source.log
        self._source = source
        self._before = source.used if isinstance(source, Sequential) else None
        self._parts: list[Floats] = []

    def rows(self, n: int, width: int) -> Floats:
        return self._kept(self._source.rows(n, width))

    def offer(self, n: int, width: int) -> Floats:
        return self._kept(self._source.offer(n, width))

    def give_back(self, count: int) -> None:
        self._parts[-1] = self._parts[-1][: len(self._parts[-1]) - count]
        self._source.give_back(count)

    def _kept(self, u: Floats) -> Floats:
        self._parts.append(u.flatten())
        return u

    @property
    def taken(self) -> Floats:
        return np.concatenate(self._parts)

    def error(self, name: str, x: Array, row: int, width: int | None) -> RunError:
        u = self.taken
        places = np.arange(row * width, (row + 1) * width) if width else np.arange(len(u))
        ends = places[np.isin(u[places], (0, 1))]
        # Rows take about the same number of uniforms each, so the cause is near the row's share.
        near = row * len(u) / len(x)
        place = ends[np.argmin(np.abs(ends - near))] if len(ends) else places[-1]
        which = "a uniform"
        if self._before is not None:
            which = f"uniform number {self._before + place + 1:,}"
        outcome = "an undefined" if np.isnan(x[row]) else "an infinite"
        return RunError(
            f"{which} is exactly {format_number(u[place])}, which gives {outcome} value of {name}. "
            "Use other uniforms, or bound the distribution with --low and --high"
        )
