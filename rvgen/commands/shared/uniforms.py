"""`--uniforms`: the user's own uniforms in place of an engine."""

from rvgen.commands.shared import lists
from rvgen.commands.shared.scalars import text
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.options import ReadOptions
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.sequence import GivenUniforms


def own_uniforms(given: lists.Data, reading: ReadOptions, engine_chosen: bool) -> Engine:
    """The uniforms of a file, a typed list or an array, row by row."""
    if engine_chosen:
        raise UsageError("--uniforms takes the place of an engine; drop the engine's options")
    if lists.is_file(given, "--uniforms"):
        from rvgen.files.readers.number_runs import read_uniforms

        path = text(given, "--uniforms")
        name = "stdin" if path == "-" else path
        return GivenUniforms(f"the uniforms of {name}", read_uniforms(path, reading))
    u = lists.matrix(given, "--uniforms", reading).values.reshape(-1)
    if len(outside := u[(u < 0) | (u > 1)]):
        raise UsageError(f"--uniforms must be from 0 to 1, not {format_number(outside[0])}")
    return GivenUniforms("the given uniforms", iter([u]))
