"""A cycle as one Python function, which takes a chain through its rows on plain numbers.

Its source holds only names that are made here: the user's names, numbers and text are bound to
them. It checks little, since the columns are afterwards worked out in the usual way from the lags.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike

from rvgen.core import INT64_MAX, Kind
from rvgen.core.numerics import special
from rvgen.language import COMPARISONS, Apply, RowDraw
from rvgen.language.forms.law_functions import LawFunction
from rvgen.language.registry import FUNCTIONS
from rvgen.language.terms.base import ColumnId, ColumnRef, Constant, Frame, Shared, Term, Values
from rvgen.language.terms.choices import Branching
from rvgen.language.terms.missing import Coalesce, IsMissing, Logic
from rvgen.tables.noise import Checked
from rvgen.variates.laws import Law

# A value as Python holds it. None is an empty cell.
Plain = float | bytes | None
Terms = Mapping[ColumnId, Term]
Dtypes = Mapping[ColumnId, DTypeLike]
MOST_BRANCHES = 32
REMEMBERED = 1 << 14
# Python gives the same bits for these as NumPy does. Every other function is NumPy's own.
_SAME_IN_PYTHON = {
    **{(sign, 2): f"({{0}} {sign} {{1}})" for sign in (*"+-*/%", "//", *COMPARISONS)},
    **{(word, 2): f"bool({{0}} {word} {{1}})" for word in ("and", "or")},
    **{(word, 2): f"{word}({{0}}, {{1}})" for word in ("min", "max")},
    **{(word, 1): f"{word}({{0}})" for word in ("abs", "sqrt")},
    ("-", 1): "(0 - {0})",
    ("not", 1): "(not {0})",
    ("clip", 3): "min(max({0}, {1}), {2})",
}


def as_plain(values: Values) -> list[Plain]:
    data, missing = values
    return list((data if missing is None else np.where(missing, np.array(None), data)).tolist())


def from_plain(cells: Sequence[Plain], dtype: DTypeLike, nullable: bool) -> Values:
    if not (nullable and None in cells):
        return Values(np.array(cells, dtype))
    blank = np.zeros((), dtype).item()
    data = np.array([blank if cell is None else cell for cell in cells], dtype)
    return Values(data, np.array([cell is None for cell in cells]))


def _number(x: float) -> float:
    if x != x:
        raise ValueError("not a number")
    return float(x)


def _count_of(term: LawFunction) -> Callable[..., int] | None:
    """The quantile of a Poisson or binomial count, which the evaluator finds 30 times as slowly."""
    family = term.distribution.family if isinstance(term.distribution, RowDraw) else None
    if not family or family.name not in ("poisson", "binomial"):
        return None
    _, fixed, varying = cast(partial[Law], term.make).args

    def count(u: float, *values: Any) -> int:
        given = fixed | dict(zip(varying, values, strict=True))
        trials, p = given.get("trials"), given.get("p", 0)
        mean = given["rate"] if trials is None else trials * p
        if not (0 <= mean < 1e5 and 0 < u < 1 and 0 <= p < 1):
            return int(term.compute(Frame.trial(1), *(np.array([x]) for x in (u, *values)))[0])

        def cdf(k: int) -> Any:
            if trials is None:
                return special.pdtr(k, mean)
            return 1 if k >= trials else special.betaincc(k + 1, trials - k, p)

        k = max(0, round(mean + math.sqrt(mean * (1 - p)) * special.ndtri(u)))
        while k and cdf(k - 1) >= u:
            k -= 1
        while cdf(k) < u:
            k += 1
        return k

    return count


class StepFunction:
    """`run(n, *lagged, *given)` takes `n` steps. It is passed a list for each lag and each input.

    A lag's list begins with its first values, and grows by its source's value at each step.
    `frame` is one of a single row, in which the evaluator works out what has no plain form.
    """

    def __init__(
        self, sources: dict[ColumnId, ColumnId], terms: Terms, dtypes: Dtypes, given: list[ColumnId]
    ) -> None:
        self.dtypes, self.frame = dict(dtypes), Frame.trial(1)
        self.shared: dict[object, str] = {}
        # Whether a step is about as slow as one of the evaluator, since it has no plain form.
        self.slow = False
        self.scope: dict[str, Any] = {"sqrt": math.sqrt, "number": _number}
        self.names = {name: self._bound() for name in (*sources, *given, *terms)}
        read = ", ".join(self.names[name] for name in (*sources, *given))
        lists = ", ".join(f"all_{self.names[name]}" for name in (*sources, *given))
        body = [f"{self.names[name]} = {self._code(term)}" for name, term in terms.items()]
        for lag, source in sources.items():
            value = self.names[source]
            if terms[source].kind is Kind.INT:  # Python's integers would grow without end
                body.append(f"if abs({value} or 0) > {INT64_MAX}: raise OverflowError")
            body.append(f"all_{self.names[lag]}.append({value})")
        head = f"def run(n, {lists}):\n for _, {read} in zip(range(n), {lists}):"
        exec("\n  ".join([head, *body]), self.scope)
        self.run: Callable[..., None] = self.scope["run"]

    def _bound(self, value: object = None) -> str:
        self.scope[name := f"v{len(self.scope)}"] = value
        return name

    def _code(self, term: Term) -> str:
        children, code = term.children, self._code
        gaps = any(child.nullable for child in children)
        match term:
            case Constant():
                return self._bound(term.scalar.item())
            case ColumnRef():
                return self.names[term.name]
            case Checked():
                return code(children[0])
            case Shared():
                name = self.names[term.name] = self._bound()
                self.dtypes[term.name] = children[0].dtype
                return f"({name} := {code(children[0])}, {code(children[1])})[1]"
            case IsMissing():
                return f"({code(children[0])} is None)"
            case Coalesce():
                first, x = self._bound(), code(children[0])
                return f"({first} if ({first} := {x}) is not None else {code(children[1])})"
            case Logic() if not gaps:
                return f"({(' or ' if term.settling else ' and ').join(map(code, children))})"
            case Branching() if len(term.branches) <= MOST_BRANCHES:
                pick = self._bound()
                cases = (f"{code(x)} if {pick} == {i} else " for i, x in enumerate(term.branches))
                selector = code(term.selector)
                return f"(None if ({pick} := {selector}) is None else {''.join(cases)}None)"
            case Apply() if template := self._template(term):
                if not gaps:
                    return template.format(*map(code, children))
                names = [self._bound() for _ in children]
                tests = map("({} := {}) is None".format, names, map(code, children))
                return f"(None if {' or '.join(tests)} else {template.format(*names)})"
            case LawFunction() if not gaps and not children[1:]:
                # Metropolis asks for the density where it was, which it knew a row before.
                self.slow, key = True, (term.which, term.distribution.place.text)
                at = lru_cache(REMEMBERED)(lambda x: term.compute(self.frame, x).item())
                return f"{self.shared.setdefault(key, self._bound(at))}({code(children[0])})"
            case LawFunction(which="quantile") if not gaps and (count := _count_of(term)):
                return f"{self._bound(count)}({', '.join(map(code, children))})"
        inputs = sorted(term.inputs)
        dtypes = {name: self.dtypes[name] for name in inputs}
        self.slow |= any(dtype is float for dtype in dtypes.values())
        # Labels and counts recur, and so does the state of a chain that stays where it is.
        work: Callable[..., Plain] = partial(self._evaluated, term, dtypes)
        if not any(np.dtype(dtype).names for dtype in dtypes.values()):  # a vector has no hash
            work = lru_cache(REMEMBERED)(work)
        return f"{self._bound(work)}({', '.join(map(self.names.__getitem__, inputs))})"

    def _template(self, term: Apply) -> str | None:
        count, last = len(term.children), term.children[-1]
        if term.name == "^" and isinstance(last, Constant) and last.value == 2:
            return f"(({(base := self._bound())} := {{0}}) * {base})"
        if (term.name, count) in _SAME_IN_PYTHON:
            return _SAME_IN_PYTHON[term.name, count]
        if term.whole and term.kind is not Kind.FLOAT:
            return "int({0})" if term.name == "int" else None
        floats = ", ".join(f"{{{i}}} * 1.0" for i in range(count))
        result = {Kind.FLOAT: "number", Kind.INT: "int", Kind.BOOL: "bool"}[term.kind]
        return f"{result}({self._bound(FUNCTIONS[term.name].apply)}({floats}))"

    def _evaluated(self, term: Term, dtypes: Dtypes, *cells: Plain) -> Plain:
        pairs = zip(dtypes.items(), cells, strict=True)
        columns = {name: from_plain([cell], dtype, True) for (name, dtype), cell in pairs}
        return as_plain(term.evaluate(self.frame._replace(columns=columns)))[0]
