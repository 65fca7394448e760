"""The lists in `lists/`. Seeded values rest on every byte of them, so none is ever edited.

A `.tsv` file has a header, and its commonest rows first. A `.txt` file has entries between commas.
`recipes.toml` says how some fake values are put together from them.
`docs/fake-data.md` says where each one comes from.
"""

from functools import cache
from pathlib import Path

import numpy as np

from rvgen.core import Array

FOLDER = Path(__file__).with_name("lists")


@cache
def table(name: str) -> dict[str, Array]:
    """Each column of a list, as text."""
    header, _, body = (FOLDER / f"{name}.tsv").read_bytes().replace(b"\r", b"").partition(b"\n")
    names, cells = header.decode().split("\t"), body.replace(b"\n", b"\t").split(b"\t")[:-1]
    return {name: np.array(cells[i :: len(names)]) for i, name in enumerate(names)}


def entries(name: str) -> list[str]:
    return [entry.strip() for entry in (FOLDER / f"{name}.txt").read_text("ascii").split(",")]
