"""The lists and matrices that describe a random vector, matched to each other by their names."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared import group_of, lists, option, real, switch, text, whole_from
from rvgen.commands.shared.lists import Data, check_one_stdin
from rvgen.core import Floats, UsageError, format_number
from rvgen.files.readers import ReadOptions
from rvgen.variates.vectors import covariance
from rvgen.variates.vectors.covariance import DECOMPOSITIONS, MAX_DIM, Factor, Names, factor


class NamedArray(NamedTuple):
    """A list or a matrix, with the option that gave it."""

    what: str
    values: Floats
    names: Names = None


def named_list(given: Data, what: str, reading: ReadOptions) -> NamedArray:
    vector = lists.vector(given, what, reading)
    return NamedArray(what, np.asarray(vector.values, dtype=np.float64), vector.names)


def named_matrix(given: Data, what: str, reading: ReadOptions) -> NamedArray:
    matrix = lists.matrix(given, what, reading, symmetric=True)
    names = matrix.names or matrix.row_names
    return NamedArray(what, covariance.symmetrised(matrix.values, what, names), names)


def named_shares(given: Data, what: str, reading: ReadOptions, owner: str) -> NamedArray:
    """`--probs` or `--weights`, scaled to sum to 1."""
    from rvgen.variates.laws.families.categorical import checked_weights

    shares = named_list(given, what, reading)
    weights = checked_weights(shares.values, what.lstrip("-"), owner)
    weights = weights / weights.max()
    return shares._replace(values=weights / weights.sum())


def aligned(parts: Sequence[NamedArray], dim: int | None = None) -> tuple[list[Floats], int, Names]:
    """The parts in one size and order, then that size and their names.

    Parts that have names are put in the order of the first such. One number fills a whole list.
    """
    sized = [part for part in parts if part.values.shape != (1,) or part.names]
    size = dim or (len(sized[0].values) if sized else 1)
    for part in sized:
        if len(part.values) != size:
            other = f"--dim is {dim}" if dim else _size(sized[0])
            raise UsageError(f"{_size(part)}, but {other}")
    if size > MAX_DIM:
        raise UsageError(f"there may be {MAX_DIM:,} dimensions, not {size:,}")
    named = [part for part in parts if part.names]
    first = min(named, key=lambda part: _are_placeholders(part.names), default=None)
    return [_ordered(part, first, size) for part in parts], size, first.names if first else None


def _are_placeholders(names: Names) -> bool:
    """Whether they are what a program writes for want of names: 0, 1, ... or V1, V2, ..."""
    numbers = [name.lstrip("VXx") for name in names or ()]
    return any(numbers == [str(i + first) for i in range(len(numbers))] for first in (0, 1))


def _size(part: NamedArray) -> str:
    size = len(part.values)
    if part.values.ndim == 2:
        return f"{part.what} is {size} by {size}"
    return f"{part.what} has {size} {'value' if size == 1 else 'values'}"


def _ordered(part: NamedArray, first: NamedArray | None, size: int) -> Floats:
    if not (first and first.names and part.names) or tuple(part.names) == tuple(first.names):
        return part.values if len(part.values) == size else np.repeat(part.values, size)
    places = {name: place for place, name in enumerate(part.names)}
    wanted = set(first.names)
    if places.keys() != wanted and _are_placeholders(part.names):
        return part.values
    if len(places) < size or places.keys() != wanted:
        extra = [repr(name) for name in part.names if name not in wanted][:5]
        absent = [repr(name) for name in first.names if name not in places][:5]
        raise UsageError(
            f"{part.what} is matched to {first.what} by name, and has "
            f"{', '.join(extra) or 'a name twice'} where that has {', '.join(absent) or 'another'}"
        )
    order = [places[name] for name in first.names]
    return part.values[np.ix_(*[order] * part.values.ndim)]


MEAN = option("The mean: 1,2,3 or a file. Default: 0", "V")
DECOMP = option(
    "chol, eigen, svd, or auto: Cholesky, or eigen where the matrix is singular",
    "NAME",
    text,
    "auto",
    choices=("auto", *DECOMPOSITIONS),
)
NEAREST = switch("Repair an indefinite matrix, keeping its variances; tell how much")
Resolved = tuple[Factor, Floats | None, Names]  # a matrix's factor, the mean, the columns' names


class Covariance(NamedTuple):
    sigma: Data = option("The matrix: '4,1;1,2', a file, or -", "M", also="--cov")
    corr: Data = option("A correlation matrix, in place of --sigma", "M")
    sd: Data = option("The sds that go with the correlations. Default: 1", "V")
    dim: int | None = option("The number of dimensions", "D", whole_from(1, MAX_DIM), also="-d")
    rho: float | None = option("One correlation for every pair", "R", real)
    ar1: float | None = option("The correlation R^k of columns k apart", "R", real)
    decomp: str = DECOMP
    nearest: bool = NEAREST

    def resolve(self, reading: ReadOptions, mean: Data = None) -> Resolved:
        what, decomp, dim = self._chosen(), self.decomp, self.dim
        check_one_stdin(self.sigma, self.corr, self.sd, mean)
        matrices = {"--sigma": self.sigma, "--corr": self.corr}
        parts = [
            (named_matrix if flag in matrices else named_list)(given, flag, reading)
            for flag, given in {**matrices, "--sd": self.sd, "--mean": mean}.items()
            if given is not None
        ]
        if not (parts or dim or what):
            raise UsageError(
                "give a matrix, such as --sigma '4,1;1,2' or --sigma FILE; or --corr with "
                "--sd; or --dim, with --rho or --ar1"
            )
        arrays, size, names = aligned(parts, dim)
        if size == 1 and dim is None and what in ("--rho", "--ar1"):
            raise UsageError(f"{what} needs --dim, the number of dimensions")
        values = {part.what: array for part, array in zip(parts, arrays, strict=True)}
        matrix = values["--sigma"] if what == "--sigma" else self._correlations(values, size, names)
        factored = partial(factor, what=what if what in matrices else "the matrix", names=names)
        if "--sd" in values:
            if what == "--corr":
                # Faults are reported, and repaired, in the matrix as it was given.
                checked = factored(matrix, nearest=self.nearest)
                result = factored(covariance.with_sds(checked.sigma, values["--sd"]), decomp)
                return result._replace(warnings=checked.warnings), values.get("--mean"), names
            matrix = covariance.with_sds(matrix, values["--sd"])
        result = factored(matrix, decomp, nearest=self.nearest, symmetric=what == "--sigma")
        return result, values.get("--mean"), names

    def _chosen(self) -> str:
        """The one option that gives the correlations, if any does."""
        sources = {"--sigma": self.sigma, "--corr": self.corr, "--rho": self.rho, "--ar1": self.ar1}
        used = [name for name, given in sources.items() if given is not None]
        if len(used) > 1:
            raise UsageError(f"give {used[0]} or {used[1]}, not both")
        if self.sigma is not None and self.sd is not None:
            raise UsageError("--sigma holds the variances already; --sd goes with --corr")
        return used[0] if used else ""

    def _correlations(self, values: dict[str, Floats], size: int, names: Names) -> Floats:
        if self.corr is not None:
            matrix = values["--corr"]
            if matrix.shape == (1, 1) and matrix[0, 0] != 1:
                rho = format_number(matrix)
                raise UsageError(f"--corr takes a matrix; for one number, use --rho {rho}")
            return covariance.check_correlations(matrix, "--corr", names)
        if self.ar1 is not None:
            return covariance.ar1_correlations(size, self.ar1)
        return covariance.equal_correlations(size, self.rho or 0.0)


COVARIANCE = group_of(Covariance)
