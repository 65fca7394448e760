"""Functions of text and labels. Lengths and positions count characters, not bytes."""

import re
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Kind
from rvgen.language import Call, Computed, Constant, Term
from rvgen.language.forms.fake_values import Handle, Recipe
from rvgen.language.strings import utf8
from rvgen.language.terms.text import as_text, changed, quoted

# The most characters that a change of case makes of one, as with the ligature ffi.
GROWTH = {"lower": 2, "upper": 3, "trim": 1}
_SLUG_LETTERS = np.frombuffer(re.sub(rb"[^a-z0-9]", b"-", bytes(range(128)).lower()), np.uint8)


def whole(call: Call, x: Term) -> Term:
    """`lower`, `upper` and `trim`."""
    name, longest = call.form.name, as_text(x).type.length
    result = changed(call.place, getattr(utf8, name), longest and longest * GROWTH[name], x)
    # No two fake values differ in case or in outer spaces alone.
    result.one_to_one = isinstance(x, Recipe | Handle)
    return result


def slug(call: Call, x: Term) -> Term:
    # Other scripts may take many letters of ASCII for one of their own.
    return changed(call.place, _slugs, x.type.length if isinstance(x, Recipe) else None, x)


def _slugs(texts: Array) -> Array:
    if utf8.octets(texts).max(initial=0) > 127:
        from anyascii import anyascii

        texts = utf8.encoded(anyascii(text.decode()) for text in texts.tolist())
    letters = _SLUG_LETTERS.take(utf8.octets(texts))
    in_word = letters != ord("-")
    kept = in_word.copy()
    kept[:, 1:] |= in_word[:, :-1]  # one hyphen after each word
    return np.strings.rstrip(utf8.of_octets(letters, kept), b"-")


def end(call: Call, x: Term, n: Term) -> Term:
    """`left` and `right`."""
    if n.kind is not Kind.INT:
        raise n.place.error(f"the number of characters must be an integer, not {n.noun}")
    cut, text = partial(_cut, call.form.name, n), as_text(x)
    if not isinstance(n, Constant):
        return Computed(call.place, text.type, cut, text, n)
    cut(np.array([b""]), n.value)
    longest = min(text.type.length or n.value, n.value)
    return changed(call.place, partial(cut, count=n.value), longest, x)


def _cut(name: str, n: Term, texts: Array, count: Any) -> Array:
    if np.min(count) < 0:
        raise n.place.error(f"the number of characters must be 0 or more, not {np.min(count)}")
    return (utf8.left if name == "left" else utf8.right)(texts, count)


def length(call: Call, x: Term) -> Term:
    return Computed(call.place, Kind.INT, utf8.length, as_text(x))


def replace(call: Call, x: Term, old: Term, new: Term) -> Term:
    before, after = quoted(old, "the text to replace"), quoted(new, "its replacement")
    if not before:
        raise old.place.error("the text to replace cannot be empty")
    if longest := as_text(x).type.length:
        longest += longest // len(before) * max(0, len(after) - len(before))
    swap = partial(utf8.replace, old=before.encode(), new=after.encode())
    return changed(call.place, swap, longest, x)
