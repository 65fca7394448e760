"""The record of what was asked for, which Parquet files and part folders keep."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from rvgen.core.inputs import any_input
from rvgen.core.version import __version__

# These options change no row.
NO_EFFECT_ON_ROWS = {"--jobs", "--scheduler", "--output", "--plot", "--explain", "--pace"}
NO_EFFECT_ON_ROWS |= {"--speed", "--verbatim"}
# A part folder records these by their values, however they were typed.
_RECORDED_APART = ("--seed", "--count", "--skip", "--shard", "--parts", "--format", "--now")


class Record(NamedTuple):
    """A command or a call as text, and the value of each option that it gave, by its flag."""

    text: str
    options: Mapping[str, Any]
    # What now() gave, if a column used it.
    now: str | None = None
    # Whether a call was given the user's data in memory.
    has_data: bool = False
    # Whether the run starts from the user's rows, so that the seed may be the secret of a masking.
    masks: bool = False

    def metadata(self, seed: int) -> dict[str, str]:
        """Files get passed on, so no command that shows data, a path or a hidden column is kept."""
        private = self.masks or self.has_data or any_input() or self.options.get("--hide")
        run = {} if private else {"rvgen.command": self.text}
        run |= {} if self.masks else {"rvgen.seed": str(seed)}
        run |= {"rvgen.version": __version__}
        return run | ({"rvgen.now": self.now} if self.now else {})

    def identity(self) -> dict[str, Any]:
        """The options that decide the rows, with a digest in place of each file or array.

        A rerun completes a part folder only if this is unchanged, so its form must stay as it is.
        """
        options = dict(self.options)
        decimals = options.get("--decimals")
        if isinstance(decimals, list | tuple) and decimals and "=" not in str(decimals):
            options["--decimals"] = decimals[-1]  # folders hold a plain --decimals as one value
        left_out = NO_EFFECT_ON_ROWS.union(_RECORDED_APART)
        return {flag: _digest(value) for flag, value in options.items() if flag not in left_out}


def file_digests(paths: Iterable[str]) -> list[str]:
    """Of those that can be read again, in an order that does not depend on their names."""
    return sorted({_digest(path) for path in set(paths) if os.path.isfile(path)})


def _digest(value: Any) -> Any:
    import hashlib

    if isinstance(value, str | os.PathLike) and os.path.isfile(value):
        with open(value, "rb") as file:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
    if isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple | Mapping):
        return [_digest(each) for each in (value.items() if isinstance(value, Mapping) else value)]
    import numpy as np

    content = (list(getattr(value, "columns", ())), np.asarray(value).tolist())
    return "sha256:" + hashlib.sha256(repr(content).encode()).hexdigest()
