"""Random variates and fixture tables, with the same values as the `rvgen` command.

>>> import rvgen
>>> rvgen.sample("poisson(3)", 5, seed=1).dtype
dtype('int64')
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rvgen.core.errors import RunError, RvgenError, RvgenWarning, UsageError
from rvgen.core.version import __version__

if TYPE_CHECKING:
    from rvgen.api.data_reports import check, fit, hist, scatter, summary
    from rvgen.api.draws import dirichlet, multinomial, mvn, mvn_mix, mvt, process, sphere, wishart
    from rvgen.api.engine_output import bits, lcg
    from rvgen.api.law_reports import compare, engine_test, info, list_laws
    from rvgen.api.lines import pick, shuffle
    from rvgen.api.result import Result
    from rvgen.api.samples import sample, stream
    from rvgen.api.specs import spec
    from rvgen.api.tables import database, table

# The functions, by the module of rvgen.api that holds them.
_MODULES = {
    "data_reports": ("check", "fit", "hist", "scatter", "summary"),
    "draws": ("dirichlet", "multinomial", "mvn", "mvn_mix", "mvt", "process", "sphere", "wishart"),
    "engine_output": ("bits", "lcg"),
    "law_reports": ("compare", "engine_test", "info", "list_laws"),
    "lines": ("pick", "shuffle"),
    "result": ("Result",),
    "samples": ("sample", "stream"),
    "specs": ("spec",),
    "tables": ("database", "table"),
}
__all__ = [
    "Result",
    "RunError",
    "RvgenError",
    "RvgenWarning",
    "UsageError",
    "__version__",
    "bits",
    "check",
    "compare",
    "database",
    "dirichlet",
    "engine_test",
    "fit",
    "hist",
    "info",
    "lcg",
    "list_laws",
    "multinomial",
    "mvn",
    "mvn_mix",
    "mvt",
    "pick",
    "process",
    "sample",
    "scatter",
    "shuffle",
    "spec",
    "sphere",
    "stream",
    "summary",
    "table",
    "wishart",
]


def __getattr__(name: str) -> Any:
    """The functions load when first used, so that the command starts without them."""
    for module, names in _MODULES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f"rvgen.api.{module}"), name))
    raise AttributeError(f"module 'rvgen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
