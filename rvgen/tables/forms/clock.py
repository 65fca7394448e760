"""Forms that read the run's time: `now`, `today`, and any provider of the Faker package."""

from functools import partial
from typing import Any

from rvgen.core import Kind
from rvgen.language import Call, Constant, Node, Term
from rvgen.language.forms.times import named_zone
from rvgen.language.terms import dates
from rvgen.language.terms.faker_calls import FakerCall
from rvgen.tables import ColumnBuilder


def now(call: Call, column: ColumnBuilder, tz: Term | None = None) -> Term:
    kind = Kind.DATE if call.form.name == "today" else Kind.TIMESTAMP
    start = dates.as_time(Constant(call.place, column.table.time().isoformat()))
    return dates.as_time(start, kind, named_zone(tz))


def faker(call: Call, column: ColumnBuilder) -> Term:
    args = [_fixed(call, node) for node in call.node.args]
    keywords = {key: _fixed(call, node) for key, node in call.node.keywords}
    locale = keywords.pop("locale", "en_US")
    if not isinstance(locale, str):
        raise call.place.error('a locale is named in quotes, as in locale="de_DE"')
    name = call.node.value.partition(".")[2]
    time = partial(column.table.time, unsaid_by=f"faker.{name}")
    return FakerCall(call.place, name, locale, (args, keywords), time)


def _fixed(call: Call, node: Node) -> Any:
    if node.form == "list":
        return [_fixed(call, item) for item in node.args]
    term = call.compiler.term(node)
    plain = term.labels or term.kind.numeric or term.dtype is bool
    if not (isinstance(term, Constant) and plain):
        raise node.place.error("Faker takes fixed numbers, quoted text, true, false and lists")
    return term.value
