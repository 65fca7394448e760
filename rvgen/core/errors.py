"""The errors that rvgen raises, and help in wording them."""

import re
from collections import Counter
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from rvgen.core.other_words import MEANT


class RvgenError(Exception):
    """A failure whose message is meant for the user."""


class UsageError(RvgenError, ValueError):
    """Bad usage or input. The exit code is 2, or 1 once rows have been written."""


class NotALawError(UsageError):
    """An expression that only a column can have. `sample` then draws it as a table of one."""


class RunError(RvgenError, RuntimeError):
    """A failure at run time. The exit code is 1."""


class RvgenWarning(UserWarning):
    """Something about a sample that its user should know."""


def unknown(kind: str, name: str, known: Iterable[str], hint: str = "") -> UsageError:
    """The error for a mistyped name: the nearest known name, then `hint` or the choices."""
    names = list(dict.fromkeys(known))
    nearest = _nearest(name, names)
    drawn = kind.startswith(("distribution", "process"))
    if nearest and drawn and not _is_slip(name, nearest, names):
        nearest = None
    if MEANT.get(name.lower()) in names and (drawn or kind.startswith("command")):
        nearest = MEANT[name.lower()]
    guess = "." if nearest is None else f"; did you mean {nearest!r}?"
    choices = f"Choose from {', '.join(names)}." if names else "There are none."
    return UsageError(f"unknown {kind} {name!r}{guess} {hint or choices}")


def _is_slip(word: str, name: str, names: list[str]) -> bool:
    """Whether `word` is `name` mistyped or cut short, and not another law, as logitnormal is."""
    word, name = (re.sub(r"[-_]|^scipy\.", "", each.lower()) for each in (word, name))
    if name.startswith(word):
        return len(word) > 2 or sum(other.startswith(word) for other in names) == 1
    changed = (Counter(word) - Counter(name)).total(), (Counter(name) - Counter(word)).total()
    return changed[0] <= 1 and changed[1] <= 2 and (len(word) > 3 or word[0] == name[0])


def _nearest(name: str, names: list[str]) -> str | None:
    from difflib import get_close_matches

    # What all the names begin with would make any two look alike.
    starts = (start for start in ("--", "scipy.") if all(n.startswith(start) for n in names))
    shared = next(starts, "")
    bare = {known.removeprefix(shared).lower(): known for known in names}
    word = name.lower().removeprefix(shared)
    swaps = (word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word[:50]) - 1))
    close = [swap for swap in swaps if swap in bare] or get_close_matches(word, bare, 1, 0.65)
    return bare[close[0]] if close else None


def require(module: str, package: str, purpose: str) -> Any:
    """Import an optional module, or say which package `purpose` needs."""
    try:
        return import_module(module)
    except ImportError:
        cure = f"install it with: pip install {package}"
        raise UsageError(f"{purpose} needs the package {package}; {cure}") from None


def format_number(value: Any) -> str:
    """A number as a message should quote it: exact if whole, else its shortest form."""
    plain = value.item() if hasattr(value, "item") else value
    if isinstance(plain, float) and plain.is_integer() and abs(plain) < 1e15:
        return str(int(plain))
    return str(plain)


def percent(share: float) -> str:
    """A share as a percentage with two significant digits."""
    return "100%" if share >= 0.995 else f"{100 * share:.2g}%"
