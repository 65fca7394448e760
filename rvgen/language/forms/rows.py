"""`row`, `uuid`, `cumsum` and `lag`: forms that name a table's rows, or look at earlier ones."""

from rvgen.core.blocks import INT64_MAX
from rvgen.language.compiler import Call
from rvgen.language.terms.arithmetic import fixed_whole
from rvgen.language.terms.base import Term
from rvgen.language.terms.uuids import Uuid


def row(call: Call) -> Term:
    return call.compiler.row_number(call.place)


def uuid(call: Call) -> Term:
    return Uuid(call.place)


def cumsum(call: Call, x: Term) -> Term:
    return call.compiler.running_sum(call.place, x)


def lag(call: Call, x: Term, k: Term | None = None) -> Term:
    rows = fixed_whole(k, "the rows that lag looks back", INT64_MAX) if k else 1
    return call.compiler.earlier_value(call.place, x, rows) if rows else x


def related(call: Call, x: Term | None = None) -> Term:
    hint = ". To add up draws, use sum_of(k, law); to add up rows, cumsum(x)"
    raise call.place.error(
        f"{call.form.usage} is for related tables: a spec with [tables], in which one has per"
        + hint * (call.form.name == "sum")
    )
