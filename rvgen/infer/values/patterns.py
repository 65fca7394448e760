"""From the patterns of LIKE, GLOB and regular expressions to those that `pattern` can draw."""

import math
import re
from functools import cache
from string import ascii_lowercase
from typing import NamedTuple

from rvgen.core import UsageError
from rvgen.language.strings.regex import parts

_CLASSES = {"alnum": "a-z0-9", "alpha": "a-z", "lower": "a-z", "upper": "A-Z", "space": " "}
_CLASSES |= {"digit": "0-9", "xdigit": "0-9a-f"}
_PIECE = r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{\d*,?\d*\}\??|[*+]\??|."
# The repeats that are tried in turn, beyond the fewest that an open repeat allows.
_REPEATS = (7, 5, 3, 2, 1, 0, 11, 15, 23, 31, 63)


class Drawable(NamedTuple):
    regex: str
    matches: int


def regex_of(text: str, syntax: str) -> str:
    """A regular expression for `like`, `glob`, `similar` or `regex` text."""
    if syntax == "like":
        wild = {"%": ".*", "_": "."}
        text = "".join(wild.get(x, _escaped(x[-1])) for x in re.findall(r"\\.|.", text))
    elif syntax == "glob":
        wild = {"*": ".*", "?": "."}
        pieces = re.findall(r"\[.+?\]|.", text)
        text = "".join(x if len(x) > 1 else wild.get(x, _escaped(x)) for x in pieces)
    elif syntax == "similar":
        wild = {"%": ".*", "_": ".", ".": r"\."}
        text = "(" + "".join(wild.get(x, x) for x in re.findall(_PIECE, text)) + ")"
    text = re.sub(r"\[:(\w+):\]", lambda match: _CLASSES.get(match[1], match[0]), text)
    return text if syntax == "regex" else f"^{text}$"


def _escaped(letter: str) -> str:
    return "\\" + letter if letter in r".^$*+?{}[]()|\\" else letter


@cache
def drawable(regex: str, shortest: int, longest: float, one_case: bool = False) -> Drawable | None:
    """A bounded pattern whose matches all match `regex` and have such a length, if one is found."""
    if one_case:
        regex = regex.replace("A-Za-z", "a-z").replace("a-zA-Z", "a-z").replace(r"\w", "a")
    pieces = re.findall(_PIECE, regex, re.DOTALL)
    for exact in (False, True):
        for more in _REPEATS:
            bounded = "".join(_bounded(piece, more, exact) for piece in pieces)
            try:
                found = parts(bounded)
            except UsageError:
                continue
            lengths = sum(part.shortest for part in found), sum(part.longest for part in found)
            if shortest <= lengths[0] and lengths[1] <= longest:
                return Drawable(bounded, math.prod(part.size for part in found))
    return None


def _bounded(piece: str, more: int, exact: bool) -> str:
    """Any character becomes a small letter, which reads better."""
    takes_letters = piece.startswith("[^") and re.fullmatch(f"{piece}*", ascii_lowercase)
    if takes_letters or piece in (".", r"\S"):
        return "[a-z]"
    repeat = {"*": "{0,}", "+": "{1,}"}.get(piece[0], piece)
    if not (ends := re.match(r"\{(\d*),(\d*)\}", repeat)):
        return {"^": "", "$": "", r"\A": "", r"\Z": "", r"\z": ""}.get(piece, piece)
    least = int(ends[1] or 0)
    most = min(least + more, int(ends[2] or least + more))
    return f"{{{most}}}" if exact or least == most else f"{{{least},{most}}}"
