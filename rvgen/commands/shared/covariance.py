"""A covariance matrix from the options that can describe one."""

from typing import NamedTuple

from rvgen.commands.shared.lists import Data, check_one_stdin
from rvgen.commands.shared.named_arrays import aligned, named_list, named_matrix
from rvgen.commands.shared.options import group_of, option, switch
from rvgen.commands.shared.scalars import real, text, whole_from
from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.options import ReadOptions
from rvgen.variates.vectors import covariance
from rvgen.variates.vectors.covariance import DECOMPOSITIONS, MAX_DIM, Factor, Names, factor

MEAN = option("The mean: 1,2,3 or a file. Default: 0", "V")
DECOMP = option(
    "chol, eigen, svd, or auto: Cholesky, or eigen where the matrix is singular",
    "NAME",
    text,
    "auto",
    choices=("auto", *DECOMPOSITIONS),
)
NEAREST = switch("Repair an indefinite matrix, keeping its variances; tell how much")


class Covariance(NamedTuple):
    sigma: Data = option("The matrix: '4,1;1,2', a file, or -", "M", also="--cov")
    corr: Data = option("A correlation matrix, in place of --sigma", "M")
    sd: Data = option("The sds that go with the correlations. Default: 1", "V")
    dim: int | None = option("The number of dimensions", "D", whole_from(1, MAX_DIM), also="-d")
    rho: float | None = option("One correlation for every pair", "R", real)
    ar1: float | None = option("The correlation R^k of columns k apart", "R", real)
    decomp: str = DECOMP
    nearest: bool = NEAREST

    def resolve(
        self, reading: ReadOptions, mean: Data = None
    ) -> tuple[Factor, Floats | None, Names]:
        """The matrix's factor, the mean, and the names of the columns."""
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
        if "--sd" in values:
            if what == "--corr":
                # Faults are reported, and repaired, in the matrix as it was given.
                checked = factor(matrix, what=what, names=names, nearest=self.nearest)
                matrix = covariance.with_sds(checked.sigma, values["--sd"])
                result = factor(matrix, decomp, what=what, names=names)
                return result._replace(warnings=checked.warnings), values.get("--mean"), names
            matrix = covariance.with_sds(matrix, values["--sd"])
        what = what if what in matrices else "the matrix"
        result = factor(matrix, decomp, what=what, names=names, nearest=self.nearest)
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
