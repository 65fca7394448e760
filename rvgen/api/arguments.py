"""From the arguments of a public function to a call of its command."""

import reprlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from rvgen.api.public import check_keywords, warn
from rvgen.commands.registry import work_of
from rvgen.commands.shared.call import Call
from rvgen.commands.shared.laws import LawArgument, parameter_names
from rvgen.commands.shared.output_plan import FORMAT_OPTIONS
from rvgen.commands.shared.randomness import EngineKeywords
from rvgen.commands.shared.reading import NO_FILE, READING_OPTIONS, ReadingKeywords
from rvgen.commands.shared.run_options import MAX_JOBS, OutputKeywords, RowKeywords, ShowKeywords
from rvgen.commands.shared.run_record import NO_EFFECT_ON_ROWS, Record
from rvgen.core.errors import UsageError

# How a file's record of a call shows an argument: whole, unless it is a long list of data.
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxlong = _SHORT.maxdict = 10_000
_SHORT.maxlist = _SHORT.maxtuple = 100
_SHORT.maxother = 1000


def law_argument(law: str, keywords: Mapping[str, Any]) -> LawArgument:
    """A distribution with its keywords. Other names of a parameter count, such as `lambda_`."""
    given = {name.rstrip("_"): value for name, value in keywords.items() if value is not None}
    names = parameter_names(law, keywords) if given else {}
    check_keywords(given, names)
    parameters = {names[name]: value for name, value in given.items()}
    if len(parameters) < len(given):
        raise UsageError(f"{law} is given one parameter by two names, among {', '.join(given)}")
    return LawArgument(law, parameters)


class RunKeywords(
    RowKeywords, EngineKeywords, OutputKeywords, ShowKeywords, ReadingKeywords, total=False
):
    """The keywords of every generating function. Each is the flag of that name."""

    method: str


RUN_KEYWORDS = RunKeywords.__annotations__.keys()
_FOR_A_FILE = {"format", "bytes", *FORMAT_OPTIONS}
DATA_KEYWORDS = ("data", "like", "uniforms")


def _is_data(value: Any) -> bool:
    """Whether this is an array, a series or a frame, and not a parameter that was typed out."""
    return bool(getattr(value, "shape", ())) or hasattr(value, "__arrow_c_stream__")


def call_of(words: str, arguments: Mapping[str, Any], keywords: Collection[str] = ()) -> Call:
    """`arguments` are a function's `locals()`, where `options` may hold only the `keywords`."""
    own = dict(arguments)
    options = own.pop("options", {})
    check_keywords(options, keywords, own)
    return Call(work_of(words), own | options, Record("", {}), warn)


def run_call(words: str, arguments: Mapping[str, Any], name: str = "") -> Call:
    """As `call_of` for a generating function, whose `name` may differ from its command's."""
    options = dict(arguments["options"])
    if isinstance(jobs := options.get("jobs"), int):
        options["jobs"] = min(jobs, MAX_JOBS)
    if isinstance(dtype := options.get("dtype"), type | np.dtype):
        options["dtype"] = np.dtype(dtype).name
    call = call_of(words, {**arguments, "options": options}, RUN_KEYWORDS)
    if call.given.keys() & {"output", "plot", "hist", "summary", "percentiles"}:
        call.record = _record(name or words.replace("-", "_"), {**arguments, **options})
    for key, value in call.values(_FOR_A_FILE).items() if options else ():
        picks_table = key == "table" and "spec" in call.given
        if not (picks_table or value is False or "output" in call.given):
            raise UsageError(f"{key} is for a file: give output too")
    if "delimiter" not in call.options:
        call.no_effect(call.values(READING_OPTIONS), NO_FILE.why)
    return call


def _record(name: str, arguments: Mapping[str, Any]) -> Record:
    given = {k: value for k, value in arguments.items() if k != "options" and value is not None}
    flags = {key: "--count" if key == "n" else f"--{key.replace('_', '-')}" for key in given}
    shown = (
        f"{keyword}={_SHORT.repr(value)}"
        for keyword, value in given.items()
        if flags[keyword] not in NO_EFFECT_ON_ROWS and value is not False
    )
    return Record(
        f"rvgen.{name}({', '.join(shown)})",
        {"command": f"rvgen.{name}", **{flags[key]: value for key, value in given.items()}},
        has_data=any(key in DATA_KEYWORDS or _is_data(value) for key, value in given.items()),
    )
