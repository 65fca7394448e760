"""What several commands share."""

from typing import TYPE_CHECKING

from rvgen.core.front_page import offered

_NAMES = {
    "call": "CALL JSON REPORTING_CALL Call Observer Warn late_errors",
    "job": "Job RunnerOf write_workbook",
    "options": "Group Idle Option declarations flag_of flags_of group group_of keys_of option "
    "options_of switch",
    "reading": "NO_FILE READING READING_OPTIONS ReadingKeywords read_options",
    "run_options": "NOW RUN_OPTIONS UNIFORMS run",
    "run_plan": "FORMAT_OPTIONS Output RunPlan own_uniforms",
    "scalars": "DEFAULT_ALPHA Ends Number Numbers Path Selection number positive real size text "
    "whole whole_from wrong_type",
}
if TYPE_CHECKING:
    from rvgen.commands.shared.call import *
    from rvgen.commands.shared.job import *
    from rvgen.commands.shared.options import *
    from rvgen.commands.shared.reading import *
    from rvgen.commands.shared.run_options import *
    from rvgen.commands.shared.run_plan import *
    from rvgen.commands.shared.scalars import *
else:
    __getattr__ = offered(__name__, _NAMES)
