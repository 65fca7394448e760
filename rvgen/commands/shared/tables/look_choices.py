"""`--keep` and `--mask`: which of a table's columns a look-alike shows."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rvgen.commands.shared import group_of, option, text
from rvgen.core import UsageError, unknown


class Choices(NamedTuple):
    """The columns whose real values a look-alike is to list, and those that it is to make up."""

    keep: str | Iterable[str] | None = option(
        "In a look-alike, list these columns' real values, however rare", "NAMES", repeats=True
    )
    mask: str | Iterable[str] | None = option(
        "In a look-alike, make these columns up, though they could be listed", "NAMES", repeats=True
    )

    def checked(self, columns: Sequence[str]) -> tuple[set[str], set[str]]:
        keep, mask = _named(self.keep, "--keep", columns), _named(self.mask, "--mask", columns)
        if both := keep & mask:
            raise UsageError(f"{min(both)} is given to both --keep and --mask")
        return keep, mask

    def refuse(self, because: str) -> None:
        if self.keep or self.mask:
            raise UsageError(f"--keep and --mask are for a look-alike of data, and {because}")


CHOICES = group_of(Choices)


def _named(given: str | Iterable[str] | None, flag: str, columns: Sequence[str]) -> set[str]:
    words = [text(each, flag) for each in ([given] if isinstance(given, str) else given or ())]
    names = {name for word in words for name in ([word] if word in columns else word.split(","))}
    for name in sorted(names - set(columns)):
        raise unknown(f"column in {flag}", name, columns)
    return names
