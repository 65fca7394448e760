"""Correlated columns with any marginals, by a Gaussian or t copula."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import numpy as np

from rvgen.core import Array, Floats, Kind, Source, Supply, UsageError, format_number, unknown
from rvgen.core.numerics import special
from rvgen.language import Draw, DrawMode, Frame, Term, Values
from rvgen.language.expression import Expression, run_checked
from rvgen.tables import Definition, Pairs
from rvgen.tables.spearman import Curve, Cuts, curve, cuts_of_law, cuts_of_sample
from rvgen.variates.engines.native import LEAST_UNIFORM
from rvgen.variates.laws import checked_sampler
from rvgen.variates.laws.families.chisq import ChiSquared
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.sampler import Dealt, Sampler, total_width
from rvgen.variates.vectors.covariance import factor, nearest_correlations

Curves = Mapping[tuple[str, str], Curve]
COPULAS = ("gaussian", "t")
DEFAULT_DF = 4.0
LEAST_DF = 0.5
TRIAL_DRAWS, LEAST_TRIAL_ROWS = 1 << 20, 4096
# A rho may be this far past the reachable range, as when the range's end is typed back in.
RHO_SLACK = 1e-3
MOST_LISTED = 6
# Seeded values rest on this. A draw's rank can follow the level up to sqrt(15 / 17) = 0.94.
CANDIDATES = 16
NEAREST_HINT = "--nearest takes the nearest that can be reached"


def pair(given: str | Sequence[str], rho: float, where: str) -> tuple[tuple[str, str], float]:
    """The entry for Spearman's rho between two columns, given as `a,b` or as their names."""
    text = given if isinstance(given, str) else ",".join(given)
    names = sorted(map(str.strip, given.split(",")) if isinstance(given, str) else given)
    if len(names) != 2 or not all(names) or names[0] == names[1]:
        raise UsageError(f"{where} needs two different columns, as in age,income; not {text!r}")
    if not -1 <= rho <= 1:
        given = format_number(rho)
        raise UsageError(f"{where}: the rho of {text} must be from -1 to 1, not {given}")
    return (names[0], names[1]), float(rho)


def collect(entries: Iterable[tuple[tuple[str, str], float]]) -> Pairs:
    pairs: dict[tuple[str, str], float] = {}
    for names, rho in entries:
        if pairs.setdefault(names, rho) != rho:
            both = f"as {pairs[names]} and as {rho}"
            raise UsageError(f"the rho of {','.join(names)} is given {both}")
    return pairs


def matrix_pairs(
    values: Floats, names: Iterable[str] | None, columns: list[str], where: str
) -> Pairs:
    """The pairs of a matrix, whose rows are the named columns, or else all of them in order."""
    names = [_column_named(name, columns, where) for name in names or columns]
    if values.shape != (len(names), len(names)):
        raise UsageError(
            f"{where} is {values.shape[0]} by {values.shape[1]}, for {len(names)} columns. It must "
            "be square, with a header that names its columns unless it covers them all"
        )
    for i, name in enumerate(names):
        if not abs(values[i, i] - 1) <= 1e-9:
            raise UsageError(f"{where} must have 1 on its diagonal, not {values[i, i]} for {name}")
    entries = []
    for (i, a), (j, b) in combinations(enumerate(names), 2):
        upper, lower = values[i, j], values[j, i]
        if not abs(upper - lower) <= 1e-9:
            raise UsageError(f"{where} is not symmetric: {a},{b} is {upper} and {lower}")
        entries.append(pair((a, b), upper, where))
    return collect(entries)


def _column_named(name: str, columns: list[str], where: str) -> str:
    """The column that a header means: the one of that name, or the only one in another case."""
    alike = [column for column in columns if column.casefold() == name.casefold()]
    if name not in columns and len(alike) != 1:
        raise unknown(f"column in {where}", name, columns)
    return name if name in columns else alike[0]


def degrees_of_freedom(copula: str | None, df: float | None) -> float | None:
    """None for the Gaussian copula. Degrees of freedom alone mean the t copula."""
    name = (copula or "").lower()
    name = {"normal": "gaussian", "student": "t"}.get(name, name)
    if name and name not in COPULAS:
        raise unknown("copula", name, COPULAS)
    if df is not None and name == "gaussian":
        raise UsageError("df is for the t copula, not the Gaussian one")
    if df is not None and not LEAST_DF <= df < np.inf:
        given = format_number(df)
        raise UsageError(f"the t copula's df must be finite and >= {LEAST_DF}, not {given}")
    return DEFAULT_DF if name == "t" and df is None else df


def groups(pairs: Pairs, df: float | None, steered: set[str]) -> list[list[str]]:
    """The sets of columns that are linked, each sorted.

    A rho of 0 links too under a t copula, and where it takes tuning: for a `steered` column.
    """
    homes: dict[str, set[str]] = {}
    for (a, b), rho in pairs.items():
        if rho or df is not None or steered & {a, b}:
            merged = homes.get(a, {a}) | homes.get(b, {b})
            homes.update(dict.fromkeys(merged, merged))
    return [list(group) for group in sorted({tuple(sorted(group)) for group in homes.values()})]


class Steered(Term):
    """Of several draws of `term` for a row, the one whose rank a uniform `level` picks.

    A draw of a uniformly random rank is just a draw, so each row keeps its exact distribution,
    whether or not that has a known quantile function.
    """

    def __init__(self, term: Term, level: Term) -> None:
        super().__init__(term.place, term.type, term, level)

    def width(self, way: DrawMode) -> int | None:
        return total_width([self.children[0].width(way)] * CANDIDATES)

    def evaluate(self, frame: Frame) -> Values:
        term, level = self.children
        draws = [term.evaluate(frame) for _ in range(CANDIDATES)]
        data, rows = np.stack([each.data for each in draws], axis=1), np.arange(frame.n)
        rank = (level.evaluate(frame).data * CANDIDATES).astype(np.intp)
        if not term.nullable:
            return Values(np.sort(data)[rows, rank])
        missing = np.stack([each.empty for each in draws], axis=1)
        chosen = np.argsort(np.where(missing, data.dtype.type(0), data), kind="stable")[rows, rank]
        return Values(data[rows, chosen], missing[rows, chosen])


class Copula:
    """Draws a group of columns together. `terms` is in the order of the columns' names.

    One that is `tuned` keeps its rhos as `goals`, and gets its factor `q` from `calibration.py`.
    """

    def __init__(
        self, terms: Mapping[str, Term], definition: Definition, way: DrawMode, tuned: bool
    ) -> None:
        pairs, nearest = definition.correlations, bool(definition.nearest)
        df = degrees_of_freedom(definition.copula, definition.df)
        self.terms, self.df, self.way, self.nearest = dict(terms), df, way, nearest
        self.normal = Normal().sampler(way.supply, way.method)
        self.chisq = None if df is None else ChiSquared(df).sampler(way.supply, way.method)
        self.inverses: dict[str, Sampler] = {}
        cuts = {name: self._prepare(name, term) for name, term in terms.items()}
        self.goals = {k: rho for k, rho in pairs.items() if tuned and terms.keys() >= set(k)}
        self.warnings: tuple[str, ...] = ()
        if tuned:
            return
        curves = {(a, b): curve(cuts[a], cuts[b], df) for a, b in combinations(terms, 2)}
        names = list(terms)
        matrix = _latent_matrix(names, curves, pairs, nearest)
        if _indefinite(matrix):
            if not nearest:
                raise _conflict(names, matrix, curves, pairs)
            matrix = nearest_correlations(matrix)
        self.warnings = _changes(names, matrix, curves, pairs) if nearest else ()
        self.q = factor(matrix).q

    def _prepare(self, name: str, term: Term) -> Cuts:
        if term.kind in (Kind.TEXT, Kind.JSON, Kind.RECORD):
            raise UsageError(f"{name} cannot be correlated: {term.noun} has no rank")
        if term.nullable:
            raise UsageError(f"{name} cannot be correlated: its missing(...) is not outermost")
        law = term.fixed if isinstance(term, Draw) and term.law() else Expression(term)
        with np.errstate(all="ignore"):
            if isinstance(law, Expression) and law.known is None:
                rows = max(LEAST_TRIAL_ROWS, int(TRIAL_DRAWS / term.cost(DrawMode(Supply.NATIVE))))
                cuts = cuts_of_sample(term.evaluate(Frame.trial(rows)).data)
            else:
                self.inverses[name] = checked_sampler(law, self.way.supply, "inverse")
                cuts = cuts_of_law(law)
        if not cuts:
            raise UsageError(f"{name} cannot be correlated: it is constant")
        return cuts

    def widths(self, name: str) -> tuple[int | None, int | None]:
        """The uniforms that a row takes from each of a column's two sources."""
        return self.normal.width, 0 if name in self.inverses else self.terms[name].width(self.way)

    def draw(
        self, sources: Mapping[str, tuple[Source, Source]], shared: Source, n: int
    ) -> dict[str, Array]:
        """Each column has a source for its normal and one for any draws of its own."""
        z = np.array([self.normal.draw(sources[name][0], n) for name in self.terms])
        latent = np.einsum("ij,in->jn", self.q, z)
        if self.chisq is not None:
            latent /= np.sqrt(self.chisq.draw(shared, n) / self.df)
        columns = {}
        for (name, term), scores in zip(self.terms.items(), latent, strict=True):
            source = sources[name][1]
            if name in self.inverses:
                u = special.ndtr(scores) if self.df is None else special.stdtr(self.df, scores)
                u = np.clip(u, LEAST_UNIFORM, 1 - 2.0**-53)[:, np.newaxis]
                values = self.inverses[name].draw(Dealt(u, source.supply, source.log), n)
            else:
                # With no quantile function, independent draws are put in the copula's order
                # (Iman and Conover 1982). The marginal stays exact.
                drawn = np.sort(run_checked(term, Frame(source, n, self.way)).data)
                values = np.empty_like(drawn)
                values[np.argsort(scores, kind="stable")] = drawn
            columns[name] = values.astype(term.dtype, copy=False)
        return columns


def _latent_matrix(names: list[str], curves: Curves, pairs: Pairs, nearest: bool) -> Floats:
    matrix = np.eye(len(names))
    for (a, b), each in curves.items():
        rho = pairs.get((a, b), 0.0)
        if not (nearest or each.least - RHO_SLACK <= rho <= each.greatest + RHO_SLACK):
            problem = f"a rho of {format_number(rho)} between {a} and {b} cannot be reached"
            cause = f"with their ties, the range is {each.least:.3f} to {each.greatest:.3f}"
            raise UsageError(f"{problem}: {cause}")
        i, j = names.index(a), names.index(b)
        matrix[i, j] = matrix[j, i] = each.correlation(rho)
    return matrix


def _indefinite(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] < -1e-12)


def _changes(names: list[str], matrix: Floats, curves: Curves, pairs: Pairs) -> tuple[str, ...]:
    """A warning with the rhos that the matrix gives, where they are not those asked for."""
    changes = []
    for (a, b), each in curves.items():
        asked = pairs.get((a, b), 0.0)
        got = each.rho_at(np.clip(matrix[names.index(a), names.index(b)], -1, 1))
        if abs(got - asked) > RHO_SLACK:
            text = f"{a},{b} is {got:.3f} and not {format_number(asked)}"
            changes.append((abs(got - asked), text))
    texts = [text for _, text in sorted(changes, key=lambda change: -round(change[0], 6))]
    if len(texts) > MOST_LISTED:
        texts[MOST_LISTED:] = [f"{len(texts) - MOST_LISTED} more moved no further"]
    return (f"--nearest moved the correlations: {'; '.join(texts)}",) if texts else ()


def _conflict(names: list[str], matrix: Floats, curves: Curves, pairs: Pairs) -> UsageError:
    """The refusal of rhos that do not go together, with a pair's range given all the others."""
    asked = np.array([[pairs.get((min(a, b), max(a, b)), a == b) for a in names] for b in names])
    among = f"the correlations among {', '.join(names)}"
    problem = f"{among} cannot all hold at once"
    if not _indefinite(asked.astype(float)):
        problem = f"the copula cannot reach {among} all at once"
        problem += ", though data that has them may exist"
    suspects = [key for key in curves if key not in pairs]
    suspects += reversed([key for key in pairs if key in curves])
    trials = np.linspace(-1, 1, 1001)
    for a, b in suspects[: max(1, 2000 // len(names) ** 2)]:
        i, j = names.index(a), names.index(b)
        varied = np.repeat(matrix[np.newaxis], len(trials), axis=0)
        varied[:, i, j] = varied[:, j, i] = trials
        if len(possible := trials[np.linalg.eigvalsh(varied)[:, 0] >= -1e-12]):
            low, high = (curves[a, b].rho_at(r) for r in possible[[0, -1]])
            given = pairs.get((a, b))
            now = "0, as a pair that is not given is" if given is None else format_number(given)
            room = f"the range for {a},{b} is {low:.3f} to {high:.3f}, and it is {now}"
            return UsageError(f"{problem}. Given the others, {room}. {NEAREST_HINT}")
    least = np.linalg.eigvalsh(matrix)[0]
    return UsageError(f"{problem}: their matrix has the eigenvalue {least:.3g}. {NEAREST_HINT}")
