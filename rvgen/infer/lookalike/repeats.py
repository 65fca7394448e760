"""Identifiers that repeat: as many made-up ones, each of which keeps what goes with it."""

import re

from rvgen.infer.draft import named
from rvgen.infer.lookalike.labels import follows
from rvgen.infer.lookalike.observed import Frame, Observed, Texts, free_name
from rvgen.infer.lookalike.text import MOST_LABELS
from rvgen.infer.names import PLACE
from rvgen.language.syntax.parser import Node, parse
from rvgen.variates.laws import is_law

# In codes and stand-in labels, which have as many values as the real ones already.
_NUMBER = re.compile(r"randint\((\d+), \d+\)(?=\)?$)")
# These repeat by chance, and a fixed number of them would repeat too often.
_COMMON = ("first_name()", "last_name()", "country()", "job()")


def tie(table: Frame, made_up: set[str], texts: Texts, hidden: Texts, taken: set[str]) -> None:
    """Rewrite the expressions to draw once for each hidden key, which is never a real value."""
    numbers = {c.name: _NUMBER.search(texts[c.name]) for c in table if c.name in made_up}
    keys: list[tuple[Observed, str]] = []
    # Of columns that determine each other, the first is their key.
    order = sorted(table, key=lambda c: (not numbers.get(c.name), c.name not in made_up))
    for column in sorted(order, key=lambda c: -c.variety):
        name, count, text = column.name, column.variety, texts[column.name]
        owners = ((owner.variety, key) for owner, key in keys[::-1] if _determines(owner, column))
        most, key = next(owners, (len(column.filled), ""))
        if number := numbers.get(name):
            is_key = count < most and (bool(key) or any(_determines(column, c) for c in table))
        else:
            common = text.startswith(PLACE) or (text in _COMMON and count > MOST_LABELS)
            is_key = name in made_up and 2 * count <= most and not common
        if is_key:
            own = free_name(f"{name}_key", taken)
            hidden[own], key = _same_for(key, f"randint(1, {count})"), named(own)
            keys.append((column, key))
        if key and number:
            shift = f" + {int(number[1]) - 1}" if number[1] != "1" else ""
            texts[name] = text[: number.start()] + key + shift + text[number.end() :]
        elif key and name in made_up and text.startswith(PLACE):
            hidden[PLACE] = _same_for(key, "place()")
        elif key:
            for at, each in ((texts, name), (hidden, f"{name}_z"), (hidden, f"{name}_unrounded")):
                if each in at and (each in made_up or _draws(parse(at[each]))):
                    at[each] = _same_for(key, at[each])


def _determines(source: Observed, target: Observed) -> bool:
    rows = source.present & target.present
    possible = source is not target and target.variety <= source.variety and rows.any()
    return bool(possible) and follows(source.places[rows], target.places[rows])


def _same_for(key: str, draw: str) -> str:
    return f"same_for({key}, {draw.strip()})" if key else draw


def _draws(node: Node) -> bool:
    """Whether an expression has a draw of its own, and not only a score's."""
    name = node.value if node.form == "call" else ""
    own = is_law(name) or (name == "quantiles" and not node.keywords)
    return name not in ("cumsum", "unique") and (own or any(map(_draws, node.children)))
