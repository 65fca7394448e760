"""Where the rest of rvgen turns text into a law or a formula."""

import json
import math
import os
import re
from collections.abc import Mapping

import numpy as np

from rvgen.core import Kind, UsageError
from rvgen.files.readers import ReadOptions
from rvgen.language import Computed, Constant, Draw
from rvgen.language.compiler import NAMES, Compiler, as_call, not_a_law, unknown_law
from rvgen.language.expression import Expression
from rvgen.language.formulas.formula import Formula
from rvgen.language.registry import FORMULA_VARIABLES, find
from rvgen.language.syntax.parser import DICE, SourceSpan, parse
from rvgen.variates.laws import Law, is_law, method_name


def is_data_file(text: str) -> bool:
    """Whether text that was given for a law names a file. What could be either is the law."""
    if is_law(text) or find(text) or text.lower() in NAMES or DICE.fullmatch(text):
        return False
    if re.fullmatch(r"[^()\"';]+\.(csv|tsv|txt|dat|jsonl?|xlsx|npy|parquet|gz)", text, re.I):
        return True
    pathlike = re.fullmatch(r"[^\W\d]\w*|(\.{0,2}/[^()]+)|[^()]+\.[^\W\d]\w*", text)
    return bool(pathlike) and os.path.exists(text) and not os.path.isdir(text)


def parse_law(
    text: str, low: float = -math.inf, high: float = math.inf, options: ReadOptions | None = None
) -> Law:
    """The law of an expression, a bare name or a data file, conditioned on [low, high]."""
    if is_data_file(text):
        text = f"empirical({json.dumps(text, ensure_ascii=False)})"
        if options:
            problem = f"a file stands for {text}, which draws its values with replacement"
            options.warn(f"{problem}. For lines without repeats, use rvgen pick")
    node = as_call(parse(text))
    if node.form == "name" and node.value.lower() not in NAMES and not DICE.fullmatch(node.value):
        raise unknown_law(node.value)
    term = Compiler(options=options).term(node)
    if term.kind is Kind.TEXT:
        raise not_a_law(node.place, "text")
    if (low, high) != (-math.inf, math.inf):
        from rvgen.language.forms.truncation import truncated

        term = truncated(node.place, term, Constant(node.place, low), Constant(node.place, high))
    return term.fixed if isinstance(term, Draw) and term.method is None else Expression(term)


def law_of_times(law: Law, kind: Kind) -> Law:
    """A law of whole days or microseconds, as one of dates or timestamps."""
    place = SourceSpan(law.name, 0, len(law.name))
    return Expression(Computed(place, kind, np.positive, Draw(place, law)))


def parse_formula(text: str, variable: str) -> Formula:
    return Formula(parse(text), variable)


def for_rejection(law: Law, method: str, proposal: str | None, bound: float | None) -> Law:
    """The law to draw by `rejection`: itself, if it has that method and nothing more is given."""
    from rvgen.variates.laws.derived.rejection import ByRejection

    if method_name(method) not in ("auto", "rejection"):
        raise UsageError(f"--proposal and --bound are for --method rejection, not {method}")
    if proposal is None and bound is None and "rejection" in getattr(law, "base", law).methods():
        return law
    if bound is not None and not 0 < bound < math.inf:
        raise UsageError(f"--bound must be a finite number > 0, not {bound}")
    return ByRejection(law, None if proposal is None else parse_law(proposal), bound)


def custom_law(given: Mapping[str, str], low: float, high: float) -> Law:
    """The law of `sample custom`, from the one formula among `given`."""
    from rvgen.language.forms.by_formula import formula_law

    names = [name for name in FORMULA_VARIABLES if name in given]
    if len(names) != 1:
        found = f", not {' and '.join(f'--{name}' for name in names)}" if names else ""
        raise UsageError(f"custom needs one of --pdf, --cdf, --quantile and --pmf{found}")
    return formula_law(names[0], parse(given[names[0]]), float(low), float(high))
