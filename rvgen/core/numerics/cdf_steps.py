"""Which uniforms belong to which step of a discrete cdf."""

from typing import Any

import numpy as np

# A uniform typed as a step of the cdf, such as 0.8 for 0.7 + 0.1, belongs to the value below the
# step. So a step is given the benefit of the rounding in its own sum and in the uniform.
STEP_TOLERANCE = 2.0**-43


def highest_uniform(cdf: Any, sf: Any) -> Any:
    """The greatest u that inversion sends to x or below, given both tails at x."""
    rest = sf * (1 - STEP_TOLERANCE) - np.minimum(2.0**-53, sf * 2.0**-20)
    upper = 1 - rest
    upper = upper - (1 - upper < rest) * 2.0**-53
    return np.where(cdf < 0.5, cdf * (1 + STEP_TOLERANCE), upper)
