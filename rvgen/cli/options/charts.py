"""The options that show a sample in place of writing it."""

from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, get_args

from rvgen.cli.app.typer_command import Flags, option
from rvgen.commands.shared.charts.chart_options import (
    ChartOptions,
    SummaryOptions,
    flag_of,
    wants_summary,
)
from rvgen.core.errors import UsageError

if TYPE_CHECKING:
    from rvgen.cli.terminal.console import Printer
    from rvgen.commands.shared.job import Job


def show_option(name: str, help: str, metavar: str | None = None) -> Any:
    return option(name, help=help, metavar=metavar, panel="Show")


Plot = Annotated[
    str | None, show_option("--plot", "Save the chart as a .png, .svg or .pdf file", "FILE")
]
Json = Annotated[bool, show_option("--json", "Print the figures as JSON in place of text")]
Live = Annotated[bool, show_option("--live", "Redraw in place while the rows come")]
Against = Annotated[
    str | None, show_option("--against", "Set a law beside the data, such as 'gamma(2)'", "LAW")
]


def _flags(options: Any) -> Flags:
    """A flag for each key of a TypedDict. The command gets a dict of the flags that were given."""
    fields = {}
    for name, annotation in options.__annotations__.items():
        kind, *help = get_args(annotation)
        info = show_option(flag_of(name), *help)
        fields[name] = (
            (Annotated[bool, info], False) if kind is bool else (Annotated[str | None, info], None)
        )
    return Flags(fields, lambda **given: {k: v for k, v in given.items() if v not in (None, False)})


Chart: Any = _flags(ChartOptions)
Summary: Any = _flags(SummaryOptions)


class Show(NamedTuple):
    hist: Annotated[bool, show_option("--hist", "Draw a histogram in place of the rows")] = False
    summary: Annotated[
        bool, show_option("--summary", "Print moments and quantiles beside theory")
    ] = False
    plot: Plot = None
    json: Json = False
    chart: Chart = {}
    live: Live = False

    @property
    def wanted(self) -> bool:
        return self.hist or self.summary or self.plot is not None or "percentiles" in self.chart

    def viewer(self, job: "Job", to_stderr: bool) -> "Printer | None":
        """What prints the report that the options ask for, if they ask for one."""
        summary = wants_summary(self.chart, self.hist, self.summary, self.plot)
        if self.json and not (self.hist or summary):
            raise UsageError("--json needs --hist or --summary; for rows as JSON give -f jsonl")
        if self.live and not (self.hist or summary):
            raise UsageError("--live needs --hist or --summary; to slow the rows down give --pace")
        if not self.wanted:
            return None
        from rvgen.cli.terminal.console import Printer
        from rvgen.cli.terminal.live import LivePrinter
        from rvgen.commands.shared.charts.hist_and_summary import Request
        from rvgen.commands.shared.charts.model_analysis import ModelAnalysis

        analysis = ModelAnalysis(Request(self.hist, summary, self.plot, self.json, self.chart), job)
        return (LivePrinter if self.live else Printer)(analysis, self.json, to_stderr)
