"""Functions of text and labels. Lengths and positions count characters, not bytes."""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Kind
from rvgen.language.compiler import Call
from rvgen.language.forms.fake_values import Handle, Recipe
from rvgen.language.strings import utf8
from rvgen.language.terms.base import Computed, Constant, Term
from rvgen.language.terms.text import as_text, changed, quoted

# The most characters that a change of case makes of one, as with the ligature ffi.
GROWTH = {"lower": 2, "upper": 3, "trim": 1}
_SLUG_LETTERS = np.array(
    [ord(c.lower() if c.isalnum() else "-") for c in map(chr, range(128))], "u1"
)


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
    shape, texts = np.shape(texts), np.ascontiguousarray(texts).ravel()
    if texts.view(np.uint8).max(initial=0) > 127:
        from anyascii import anyascii

        texts = np.array([anyascii(text.decode()).encode() for text in texts.tolist()])
    letters = _SLUG_LETTERS.take(texts.view(np.uint8)).reshape(-1, texts.itemsize)
    in_word = letters != ord("-")
    kept = in_word.copy()
    kept[:, 1:] |= in_word[:, :-1]  # one hyphen after each word
    slugs = np.zeros_like(letters)
    slugs[np.arange(texts.itemsize) < kept.sum(axis=1, keepdims=True)] = letters[kept]
    return np.strings.rstrip(slugs.view(texts.dtype), b"-").reshape(shape)


def end(call: Call, x: Term, n: Term) -> Term:
    """`left` and `right`."""
    if n.kind is not Kind.INT:
        raise n.place.error(f"the number of characters must be an integer, not {n.noun}")
    cut, text = partial(_cut, call.form.name, n), as_text(x)
    if not isinstance(n, Constant):
        return Computed(call.place, text.type, cut, text, n)
    cut(np.array([b""]), n.value)
    return changed(
        call.place, partial(cut, count=n.value), min(text.type.length or n.value, n.value), x
    )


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
