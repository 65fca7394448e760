"""`mvn`, `mvt`, `dirichlet`, `multinomial` and `sphere`: records that the commands' models draw."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from rvgen.core import Array, ColumnType, Floats, Kind, Supply, UsageError
from rvgen.language import Call, SourceSpan, fixed_whole, number, placed, switch
from rvgen.language.forms.many_draws import whole_counts
from rvgen.language.terms.base import Constant, DrawMode, Frame, Strict, Term, Values
from rvgen.language.terms.choices import picker, shares_of
from rvgen.language.terms.records import Records
from rvgen.variates.methods.sampler import Dealt
from rvgen.variates.vectors import covariance
from rvgen.variates.vectors.base import Normals, VectorModel
from rvgen.variates.vectors.covariance import factor
from rvgen.variates.vectors.mixtures import Mvt
from rvgen.variates.vectors.mvn import Mvn
from rvgen.variates.vectors.shares import Dirichlet, Multinomial
from rvgen.variates.vectors.sphere import Sphere

# A table holds every entry of a whole block.
MAX_ENTRIES = 256
MATRICES = ("sigma", "corr")
LISTS = (*MATRICES, "mean", "sd", "alpha", "probs", "weights")
T = TypeVar("T")
Make = Callable[..., VectorModel]
Terms = Sequence[Term]


class Entries(Records):
    """The fields of a vector. Its values hold them, so there are no rows to look up."""

    def __init__(self, model: VectorModel) -> None:
        self.columns = {column.name: column for column in model.columns}
        kind, dim = model.columns[0].kind, len(model.columns)
        self.name = f"a vector of {dim} {kind.value}s"
        self.dtype = np.dtype([("entries", kind.dtype, (dim,))])

    def read(self, field: str, rows: Array) -> Values:
        return Values(rows["entries"][:, int(field[1:]) - 1].copy())


class Vector(Strict):
    """A draw from `make(supply, *params)`, times any `scales`, plus any `means`."""

    uniforms = None

    def __init__(
        self, place: SourceSpan, make: Make, params: Terms, scales: Terms = (), means: Terms = ()
    ) -> None:
        self.make, self.cuts = make, (len(params), len(params) + len(scales))
        # The fields and the width follow from which parameters vary, and not from their values.
        self.typical = [x.scalar if isinstance(x, Constant) else np.ones(0) for x in params]
        entries = Entries(_as_typed(place, make, Supply.NATIVE, *self.typical))
        type = ColumnType(Kind.RECORD, records=entries)
        super().__init__(place, type, *params, *scales, *means)

    def own_width(self, way: DrawMode) -> int:
        model = self.make(supply := _supply(way), *self.typical)
        return model.width or Normals(supply, len(model.columns)).width

    def compute(self, frame: Frame, *values: Array) -> Array:
        (start, stop), source, supply = self.cuts, frame.source, _supply(frame.way)
        if supply is not frame.way.supply:
            source = Dealt(source.rows(frame.n, self.own_width(frame.way)), supply, source.log)
        model = _as_typed(self.place, self.make, supply, *values[:start])
        for warning in model.warnings:
            source.log.warn(f"{self.place.text}: {warning}", self.place.text)
        x = _as_typed(self.place, model.vectors, source, frame.n)
        if values[start:stop]:
            if not ((scales := _matrix(values[start:stop])) >= 0).all():
                raise self.place.error(f"an sd or a radius must be >= 0, not {scales.min():g}")
            x = x * scales
        if values[stop:]:
            x = x + _matrix(values[stop:])
        if not np.isfinite(x).all():
            raise self.place.error("the means and scales must be finite, and so must the values")
        return np.frombuffer(np.ascontiguousarray(x), self.dtype)


def _supply(way: DrawMode) -> Supply:
    """A model inverts its uniforms if it takes them for designed points."""
    return way.supply if way.method == "auto" else Supply.POINTS


def _as_typed(place: SourceSpan, action: Callable[..., T], *args: object) -> T:
    """The models name the commands' flags, which are keywords here."""
    try:
        return placed(place, action, *args)
    except UsageError as error:
        raise type(error)(re.sub(r"(?<!\S)--(?=[a-z]{2})", "", str(error))) from None


def _matrix(values: Sequence[Array]) -> Floats:
    """A list of numbers, or a row of them for each vector if any varies."""
    return np.stack(np.broadcast_arrays(*values), axis=-1).astype(float)


def _arguments(call: Call) -> dict[str, list[Term]]:
    """The numbers in each argument. A matrix's come row by row."""
    given = {}
    for name, node in call.form.bind(call.node).items():
        items = node.args if node.form == "list" and name in LISTS and node.args else [node]
        if name in MATRICES:
            if node in items or any(x.form != "list" or len(x.args) != len(items) for x in items):
                raise node.place.error(f"{name} must be a square matrix, like [[4, 1], [1, 2]]")
            items = [item for row in items for item in row.args]
        given[name] = [number(call.compiler.term(item), name) for item in items]
    return given


def _fixed(call: Call, terms: list[Term]) -> Floats:
    for term in (term for term in terms if call.compiler.fixed_value(term) is None):
        raise term.place.error("this must be a fixed number, the same in every row")
    return np.array([*map(call.compiler.fixed_value, terms)], float)


def _size(call: Call, given: dict[str, list[Term]], default: int = 0) -> int:
    """The number of entries, on which the arguments must agree. One number fills a list."""
    sizes = {fixed_whole(dim, "dim", MAX_ENTRIES) for dim in given.get("dim", ())}
    sizes |= {math.isqrt(len(x)) for name, x in given.items() if name in MATRICES}
    sizes |= {len(x) for name, x in given.items() if name not in MATRICES and len(x) > 1}
    if len(sizes) > 1:
        raise call.place.error(f"the arguments are for {min(sizes)} and {max(sizes)} entries")
    if not 0 < (size := min(sizes, default=default)) <= MAX_ENTRIES:
        raise call.place.error(f"give 1 to {MAX_ENTRIES} entries, as in {call.form.example}")
    return size


def gaussian(call: Call) -> Term:
    given, check = _arguments(call), partial(_as_typed, call.place)
    what, *others = [x for x in (*MATRICES, "rho", "ar1") if x in given] or [""]
    dim, values, sds = _size(call, given), _fixed(call, given.get(what, [])), given.get("sd", [])
    if others or (what == "sigma" and sds):
        raise call.place.error(f"give {what} or {[*others, 'sd'][0]}, not both")
    if what in MATRICES:
        matrix = values.reshape(dim, dim)
        matrix = check(covariance.check_correlations, matrix, what) if what == "corr" else matrix
    else:
        build = covariance.ar1_correlations if what == "ar1" else covariance.equal_correlations
        matrix = check(build, dim, values[0] if what else 0.0)
    df = _fixed(call, given["df"])[0] if "df" in given else None
    if df is not None and df < np.inf and sds:
        if not df > 2:
            raise call.place.error(f"with df={df:g} a t has no sd; give its scale matrix as sigma")
        matrix = matrix * (df - 2) / df
    root = check(partial(factor, what=what), matrix)
    make = partial(Mvn, root, None) if df is None else partial(Mvt, df, root, None)
    return Vector(call.place, make, (), sds, given.get("mean", []))


def dirichlet(call: Call) -> Term:
    given = _arguments(call)
    return Vector(call.place, partial(_dirichlet, _size(call, given)), given["alpha"])


def _dirichlet(dim: int, supply: Supply, *alpha: Array) -> VectorModel:
    return Dirichlet(_matrix(alpha * (dim // len(alpha))))


def multinomial(call: Call) -> Term:
    given = _arguments(call)
    if len(given) != 2:
        raise call.place.error("give either probs, such as [0.2, 0.8], or weights")
    _, name = given
    pick = picker(call.place, given[name], _size(call, given, 1), name, "multinomial")
    return Vector(call.place, partial(_multinomial, pick), [*given["trials"], *pick.children])


def _multinomial(pick: Term, supply: Supply, trials: Array, *weights: Array) -> VectorModel:
    return Multinomial(whole_counts(trials, 0, "trials", pick.place), shares_of(pick, *weights).T)


def sphere(call: Call) -> Term:
    given = _arguments(call)
    make = partial(Sphere, _size(call, given, 3), 1.0, switch("ball", *given.get("ball", ())))
    return Vector(call.place, make, (), scales=given.get("radius", ()))
