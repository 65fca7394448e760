"""Making the fields of a row agree: one person, one place, and things in their order."""

from collections.abc import Collection, Iterable
from string import Template

from rvgen.core import DAY_SECONDS
from rvgen.infer.draft import named
from rvgen.infer.names import known, words_of
from rvgen.infer.values.choose import is_time, literal, span
from rvgen.infer.values.fields import NUMBERS, Entity, Field

Table = Entity[Field]


def agree(
    table: Table, free: Iterable[Field], unique: Collection[str], start: str = "the_"
) -> dict[str, str]:
    """Tie together the fields that are `free` to be chosen. Gives the hidden ones they need.

    The names of those begin with `start`.
    """
    free = [column for column in free if column.choices is None and not column.pattern]
    _order(table, {words_of(column.name): column for column in free}, unique)
    groups: dict[tuple[str, str], list[Field]] = {}
    for column in free:
        if column.hint.about:
            groups.setdefault((column.hint.about, column.hint.prefix), []).append(column)
    hidden: dict[str, str] = {}
    for (about, prefix), group in groups.items():
        givers = {x.hint.gives: x for x in reversed(group) if not (x.default or x.hint.agreeing)}
        for column in group:
            hint = column.hint
            # A place repeats, so a unique column cannot follow it.
            joins = len(group) > 1 and not (about == "place" and column.name in unique)
            template = Template(hint.agreeing if joins and hint.agreeing else hint.value)
            names = {}
            for part in template.get_identifiers():
                if part in givers:
                    name, givers[part].filled = givers[part].name, True
                else:
                    name = add_hidden(table, hidden, start + prefix + part, known()["shared"][part])
                names[part] = named(name)
            if template.template != hint.value or names:
                text = template.substitute(names)
                # `unique` cannot count text that rests on other columns, except for these.
                values = hint.values if text.startswith(("email(", "username(")) else 0
                column.hint = hint._replace(value=text, values=values, guess=False)
    return hidden


def add_hidden(table: Table, hidden: dict[str, str], name: str, expression: str) -> str:
    """Add a hidden field under a name that is free, and give that name."""
    while name in map(str.lower, table.columns) or hidden.get(name, expression) != expression:
        name += "_"
    hidden[name] = expression
    return name


def creation(columns: Iterable[Field]) -> Field | None:
    """The column that says when a row was made."""
    found = (x for x in columns if x.hint.gives == "created" and x.choices is None)
    ranked = sorted(found, key=lambda x: (len(x.hint.prefix), "creat" not in x.name.lower()))
    return next(iter(ranked), None)


def _order(table: Table, columns: dict[str, Field], unique: Collection[str]) -> None:
    """Put values in the order that their names suggest, where no constraint says otherwise."""
    created, before = creation(columns.values()), known()["before"]
    for name, later in columns.items():
        pair = columns.get("_".join(before.get(word, word) for word in name.split("_")))
        for earlier in (pair, None if later.hint.range else created):
            if not earlier or later.name in unique or table.follows(earlier.name, later.name):
                continue
            if is_time(later) and put_after(table, later, table, earlier, named(earlier.name)):
                later.behind += (earlier.name,)
            elif earlier is pair and earlier.name not in unique and _are_alike(earlier, later):
                earlier.filled = earlier.leads = True
                later.after = ((earlier.name, False),)


def _are_alike(a: Field, b: Field) -> bool:
    """Whether two numbers have one range, with room for an order, and no order as yet."""
    alike = (a.kind, a.scale, a.bounds) == (b.kind, b.scale, b.bounds) and not is_time(a)
    is_free = not (a.after or b.after or b.leads or is_time(b))
    return a.kind in NUMBERS and alike and is_free and a.bounds[1] - a.bounds[0] > 2 * a.step


def put_after(
    table: Table, later: Field, other: Table, earlier: Field, text: str, may_be_empty: bool = False
) -> bool:
    """Start a time at `text`, which reads the time `earlier`, if their kinds and limits allow."""
    if not is_time(earlier) or (earlier.kind == "integer") != (later.kind == "integer"):
        return False
    (first, last), (low, high) = span(other, earlier), span(table, later)
    unit, own = (DAY_SECONDS if column.kind == "date" else 1 for column in (earlier, later))
    if last * unit // own > high or first * unit < later.bounds[0] * own:
        return False
    earlier.filled = True
    text = text if earlier.kind == later.kind else f"{later.kind}({text})"
    if may_be_empty:
        start = literal(later, low).replace("T00:00:00", "")
        start = start if later.kind == "integer" else f"{later.kind}({start})"
        text = f"coalesce({text}, {start})"
    later.starts += (text,)
    return True
