"""Forms that make, find and fill empty cells."""

from rvgen.language.compiler import Call
from rvgen.language.terms.base import Term
from rvgen.language.terms.missing import Coalesce, IsMissing, Missing


def missing(call: Call, x: Term, p: Term) -> Term:
    return Missing(call.place, x, p)


def is_missing(call: Call, x: Term) -> Term:
    return IsMissing(call.place, x)


def coalesce(call: Call, x: Term, otherwise: Term) -> Term:
    return Coalesce(call.place, x, otherwise)
