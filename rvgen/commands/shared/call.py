"""One use of a command: what it was given, and what it may ask of the front end that called it."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rvgen.commands.shared import options
from rvgen.commands.shared.options import Group, Idle, Work, flag_of, group, switch
from rvgen.commands.shared.run_record import Record
from rvgen.core import Block, RunError, UsageError

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.lookalike import LookAlike
    from rvgen.files.readers.data_files import Data
    from rvgen.files.readers.options import Need, ReadOptions
    from rvgen.reports.finding import Analysis, Finding

Observer = Callable[[Block], None]
Warn = Callable[[str], None]


class Call:
    """As it stands it shows nothing, and keeps its reports. The command line adds a terminal."""

    # Whether it was typed in a shell, so that stdin, stdout and RVGEN_SEED are meant for it.
    typed = False
    # Opens data that was passed from Python in place of files.
    memory: "Callable[[ReadOptions, Need], Data] | None" = None
    finding: "Finding"
    look_alike: "LookAlike | None" = None

    def __init__(
        self, work: Work, given: Mapping[str, Any], record: Record, warn: Callable[..., None]
    ) -> None:
        """`given` holds values by keyword. `warn` takes a message, and perhaps its topic."""
        self.work, self.record, self.warn = work, record, warn
        self.options = options.options_of(work)
        self.given = {name: value for name, value in given.items() if value is not None}
        for name in self.given.keys() & self.options.keys():
            if self.given[name] is self.options[name].default:
                del self.given[name]

    def invoke(self, **ready: Any) -> Any:
        """Call the command, with the `ready` arguments in place of what it declares for them.

        It either shows a report and gives None, or gives work to do by the method `run(call)`.
        """
        made = self.work(**self.arguments(self.work, ready), **ready)
        idle: dict[Idle, list[str]] = {}
        for name in self.given:
            for case in self.options[name].idle if name in self.options else ():
                idle.setdefault(case, []).append(name)
        for case, names in idle.items():
            if case.when(self):
                self.no_effect(names, case.why)
        return made

    def arguments(self, function: Work, apart_from: Container[str] = ()) -> dict[str, Any]:
        found = {}
        for name, each in options.declarations(function).items():
            if name in apart_from:
                continue
            if isinstance(each, Group):
                found[name] = each.make(self)
            elif name in self.given or each.required or (each.parse and each.default is not None):
                found[name] = self.value(name)
            else:
                found[name] = each.default
        return found

    def value(self, name: str) -> Any:
        """An option's checked value, or its default."""
        declared = self.options[name]
        given = self.given.get(name, declared.default)
        if given is None and declared.required:
            raise UsageError(f"{self.work.__name__} needs {flag_of(name)}. {declared.help}")
        if given is None or declared.parse is None:
            return given
        return declared.parse(given, "-n" if name == "n" else flag_of(name))

    def values(self, names: Container[str]) -> dict[str, Any]:
        """Those of the named options that were given."""
        return {name: value for name, value in self.given.items() if name in names}

    def no_effect(self, names: Iterable[str], why: str) -> None:
        flags = [flag_of(f"no_{x}" if self.given.get(x) is False else x) for x in names]
        if flags:
            self.warn(f"{', '.join(flags)} {'have' if flags[1:] else 'has'} no effect: {why}")

    @property
    def wants_figures(self) -> bool:
        """Whether a report is read by a program, which gets every column however many there are."""
        return True

    def tell(self, text: str) -> None:
        """Say something beside the output."""

    def show(self, finding: "Finding", beside_output: bool = False) -> None:
        self.finding = finding

    def show_likeness(self, look_alike: "LookAlike") -> None:
        self.look_alike = look_alike

    @contextmanager
    def watching(self, analysis: "Analysis", beside_output: bool) -> Iterator[Observer]:
        """Give a function that takes rows, and show their analysis at the end."""
        yield analysis.update
        self.show(analysis.finish())

    @contextmanager
    def progress(self, rows: int | None, shown: bool = True) -> Iterator[Callable[[int], None]]:
        """Give a function that is told how many of the rows are done."""
        yield lambda done: None


CALL = group({}, lambda call: call)
JSON = {"json": switch("Print the figures as JSON in place of text", panel="Show")}
REPORTING_CALL = group(JSON, lambda call: call)


@contextmanager
def late_errors(has_written: Callable[[], object]) -> Iterator[None]:
    """Exit code 2 promises that nothing was written, so a later mistake is a failure of the run."""
    try:
        yield
    except UsageError as error:
        if has_written():
            raise RunError(str(error)) from None
        raise
