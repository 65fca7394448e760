"""What every layer shares: errors, blocks, models and the protocol of a source of uniforms."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "blocks": "ANY BLOCK_VALUES DAY DAY_SECONDS DECIMAL_DIGITS INT64_MAX SECOND TEXTS TIMES Array "
    "Block Column ColumnType Floats Kind Shape left_out rows_per_block whole_column",
    "errors": "NotALawError RunError RvgenError RvgenWarning UsageError format_number percent "
    "require unknown",
    "log": "Log NoEffect",
    "model": "Ahead IndependentModel Model RowModel SerialModel",
    "numerics.floats": "LARGEST LEAST LOG_ROOT_TWO_PI STEP_TOLERANCE add_counts both_sides "
    "chebyshev_matrix expit expm1_over floor_int64 highest_uniform log1p_over "
    "logit patch pick rows_of times_log to_int64",
    "screen": "cell_width printable",
    "source": "ExhaustedError Generator Sequential Source Streams Supply for_scipy",
    "theory": "Distribution Estimate Figure Theory as_moment computed_from",
    "writer_protocols": "Sink Writer",
}
if TYPE_CHECKING:
    from rvgen.core.blocks import *
    from rvgen.core.errors import *
    from rvgen.core.log import *
    from rvgen.core.model import *
    from rvgen.core.numerics.floats import *
    from rvgen.core.screen import *
    from rvgen.core.source import *
    from rvgen.core.theory import *
    from rvgen.core.writer_protocols import *
else:
    __getattr__ = offered(__name__, _NAMES)
