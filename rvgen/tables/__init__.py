"""Tables of named columns: their expressions, copulas and spec files."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "columns": "MAX_COLUMNS BuiltColumns ColumnBuilder ColumnError in_column label",
    "definition": "PATH WHERE ColumnText Definition Pairs Related TableText parse_now split_name",
    "plan": "Plan choose_early_stops stream_key table_key",
    "scans": "BlockRows CarriedLag Family Given Lag Position RowNumber RunningSum Shuffled "
    "TableScan joined",
}
if TYPE_CHECKING:
    from rvgen.tables.columns import *
    from rvgen.tables.definition import *
    from rvgen.tables.plan import *
    from rvgen.tables.scans import *
else:
    __getattr__ = offered(__name__, _NAMES)
