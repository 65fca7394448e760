"""Expressions and formulas. `registry.py` lists every function and form that they may use."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "compiler": "NAMES PLACE_FIELDS Call Compiler as_column field_of names_in switch takes_law",
    "syntax.parser": "COMPARISONS MAX_DEPTH MAX_DIGITS MAX_LENGTH Node SourceSpan quoted",
    "terms.arithmetic": "Apply fixed_whole number present probabilities",
    "terms.base": "Argument ColumnId ColumnRef Computed Constant Cut DrawMode Frame Moments "
    "Outcomes Strict Term Values drawn_once",
    "terms.law_terms": "TRIAL_ROWS Draw RowDraw RowLaw make_law placed row_law",
    "terms.operators": "alike operate truth",
}
if TYPE_CHECKING:
    from rvgen.language.compiler import *
    from rvgen.language.syntax.parser import *
    from rvgen.language.terms.arithmetic import *
    from rvgen.language.terms.base import *
    from rvgen.language.terms.law_terms import *
    from rvgen.language.terms.operators import *
else:
    __getattr__ = offered(__name__, _NAMES)
