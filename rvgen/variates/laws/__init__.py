"""Probability distributions ("laws"): named ones in `families`, built ones in `derived`."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "base": "Between Law Method MethodRefused method_like method_name method_of native_method_of",
    "model": "GLANCE LawModel Recorder Watched checked_sampler law_model",
    "params": "INTEGER NON_NEGATIVE POSITIVE PROBABILITY REAL REPLACE REQUIRED Domain Facts "
    "Moment Named Param Params Start Value by_name find_param param with_defaults",
    "registry": "LAWS describe describe_method example_flags find_law is_law law_names",
}
if TYPE_CHECKING:
    from rvgen.variates.laws.base import *
    from rvgen.variates.laws.model import *
    from rvgen.variates.laws.params import *
    from rvgen.variates.laws.registry import *
else:
    __getattr__ = offered(__name__, _NAMES)
