"""The false-alarm rate of `check` and `engine-test`."""

from rvgen.commands.shared.scalars import Number, real
from rvgen.core.errors import UsageError

DEFAULT_ALPHA = 0.001


def parse_alpha(given: Number | None) -> float:
    alpha = DEFAULT_ALPHA if given is None else real(given, "--alpha")
    if not 0 < alpha < 1:
        raise UsageError(f"--alpha must lie between 0 and 1, such as 0.01, not {given}")
    return alpha
