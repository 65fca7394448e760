"""`rvgen info`."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from rvgen.commands.shared import READING, REPORTING_CALL, Call, Numbers, option
from rvgen.commands.shared.charts.chart_options import parse_numbers, parse_percentiles
from rvgen.commands.shared.laws import LAW, LawArgument, law_named
from rvgen.core import Estimate, Supply, UsageError, format_number
from rvgen.files.readers import ReadOptions
from rvgen.language.entries import Entry, Needs
from rvgen.language.registry import ENTRIES, find
from rvgen.reports import Finding, Json, Screen, columns, exact_text, paragraphs, share_of
from rvgen.variates.laws import Law, describe, describe_method, is_law

USUAL_PERCENTILES = (5.0, 25.0, 50.0, 75.0, 95.0)
WORKS_IN = {
    "everywhere": "any expression",
    "tables": "`rvgen sample` and the columns of `rvgen table`",
    "related": "the columns of related tables",
    "formulas": "formulas",
}


def info(
    call: Call = REPORTING_CALL,
    law: LawArgument = LAW,
    percentiles: Numbers = option("The percentiles to give. Default: 5,25,50,75,95", "P,..."),
    at: Numbers = option("Give the cdf, P(X <= x), and P(X > x) at these points", "X,..."),
    reading: ReadOptions = READING,
) -> None:
    """Describe a distribution: its parameters, moments, percentiles, methods and their sources.

    The figures are for the parameters given, or else for an example. It also describes an
    expression, a form, a function, or a vector or process command.

    Examples:
      rvgen info gamma
      rvgen info gamma --shape 2.5 --rate 3
      rvgen info normal --percentiles 2.5,97.5 --at 1.96
      rvgen info pattern
      rvgen info 'max_of(10, normal(0, 1))'
    """
    entry = None if law.given else _entry_info(law.word, percentiles is not None or at is not None)
    call.show(entry or _law_info(law, reading, percentiles, at))
    law.note_method_options(call, "info")


def _entry_info(word: str, figures: bool) -> Finding | None:
    """Describe the form or the function that `word` names, unless a law has that name.

    `figures` tells that percentiles or the cdf are asked for, which only a law has.
    """
    named = word.replace(".", "_").isidentifier() or word in ENTRIES
    if not named or is_law(word) or not (entry := find(word)):
        return None
    if figures:
        raise UsageError(f"--percentiles and --at need a whole distribution, as in {entry.example}")
    return Finding(entry.describe(), partial(_entry_lines, entry), indented=True)


def _entry_lines(entry: Entry, screen: Screen) -> list[str]:
    places = WORKS_IN["related" if entry.needs is Needs.RELATED else entry.available]
    rows = [("also called", ", ".join(entry.aliases)), ("works in", places)]
    rows.append(("example", entry.example))
    head = columns(screen, [[f"{entry.usage}: {entry.summary}"]])
    return [*head, *columns(screen, [row for row in rows if row[1]], indent="  ")]


def _law_info(law: LawArgument, reading: ReadOptions, percentiles: Numbers, at: Numbers) -> Finding:
    """One that was named without the arguments that it needs is described at typical ones."""
    law_class = law_named(law.word)
    asked, points, example = parse_percentiles(percentiles), parse_numbers(at, "--at"), False
    facts: Json = describe(law_class) if law_class else {}
    instance: Law | None
    try:
        instance = law.resolve(reading)
    except UsageError:
        if law.given or not law_class:
            raise
        if not law_class.example and (asked or points):
            raise
        instance, example = law_class(**law_class.example) if law_class.example else None, True
    if instance is not None:
        facts = {"name": str(instance), **facts, **_instance_facts(instance)}
        facts |= {"example": example, **_distribution_facts(instance, asked, points)}
        facts.setdefault("methods", [describe_method(m) for m in instance.methods().values()])
    return Finding(facts, partial(_info_lines, facts), indented=True)


def _instance_facts(law: Law) -> Json:
    mean, variance = (None, None) if law.labels else law.moments()
    moments = {"mean": mean, "variance": variance}
    facts = {"law": str(law), "discrete": law.discrete, "support": list(law.labels or law.support)}
    estimated = [name for name, value in moments.items() if isinstance(value, Estimate)]
    auto = law.method("auto", Supply.NATIVE).name
    return {**facts, **moments, "estimated": estimated, "auto": auto}


@np.errstate(all="ignore")
def _distribution_facts(law: Law, percentiles: Sequence[float], points: Sequence[float]) -> Json:
    """Percentiles and the cdf. A law with no cdf is sampled, if they are asked for."""
    asked = bool(percentiles or points)
    if not law.kind.numeric:
        if asked:
            flag = "--percentiles" if percentiles else "--at"
            raise UsageError(f"{flag} needs a distribution of numbers, and {law} is not")
        return {}
    facts: Json = {}
    if (known := law.theory().law) is None:
        if not asked:
            return {}
        from rvgen.commands.shared.reference import reference_for

        known = sample = reference_for(law)
        facts["sampled"] = sample.size
    percentiles = percentiles or USUAL_PERCENTILES
    shares = np.array(list(map(share_of, percentiles)))
    inner = (shares > 0) & (shares < 1)
    if "sampled" in facts:
        values = np.quantile(sample.values, shares[inner], method="inverted_cdf")
    else:
        values = known.quantile(shares[inner])
    found = iter(values.tolist())
    ends = {0.0: law.support[0], 100.0: law.support[1]}
    each = [ends[p] if p in ends else next(found) for p in percentiles]
    facts["percentiles"] = dict(zip(map(exact_text, percentiles), each, strict=True))
    for name, function in (("cdf", known.cdf), ("sf", known.sf)) if points else ():
        chances = function(np.array(points)).tolist()
        facts[name] = dict(zip(map(exact_text, points), chances, strict=True))
    return facts


def _distribution_rows(facts: Json) -> list[tuple[str, str]]:
    def text(value: float) -> str:
        if "sampled" in facts:
            return f"about {value:.4g}"
        return str(value) if isinstance(value, int) else f"{value:.10g}"

    rows = [(f"p{key}", text(value)) for key, value in facts.get("percentiles", {}).items()]
    for point, below in facts.get("cdf", {}).items():
        rows += [(f"P(X <= {point})", text(below)), (f"P(X > {point})", text(facts["sf"][point]))]
    if "sampled" in facts:
        rows.append(("", f"It has no cdf, so these come from {facts['sampled']:,} draws."))
    return rows


def _moment(value: Any) -> str:
    if isinstance(value, Estimate):
        return f"about {value:.{value.digits}g}"
    return "not known" if value is None else "undefined" if math.isnan(value) else f"{value:.10g}"


def _info_lines(facts: Json, screen: Screen) -> list[str]:
    is_named = "summary" in facts
    head = [f"{facts['name']}: {facts['summary']}", facts["definition"]] if is_named else []
    if facts.get("aliases"):
        head.append(f"Also called {', '.join(facts['aliases'])}.")
    sections = [columns(screen, [[line] for line in head if line])]
    if parameters := facts.get("parameters"):
        rows = [(f"--{p['name']}", parameter_text(p)) for p in parameters]
        sections.append(["Parameters", *columns(screen, rows, indent="  ")])
    if "law" in facts:
        ends = [format_number(end) for end in facts["support"]]
        labelled = isinstance(facts["support"][0], str)
        kind = "discrete" if facts["discrete"] else "continuous"
        rows = [("support", ", ".join(ends) if labelled else f"{ends[0]} to {ends[1]}, {kind}")]
        rows += [(name, _moment(facts[name])) for name in ("mean", "variance") if not labelled]
        rows += [*_distribution_rows(facts), ("auto", facts["auto"])]
        title = f"For {facts['law']}"
        if facts["example"]:
            title += ", which is only an example: give your own parameters"
        sections.append([*columns(screen, [[title]]), *columns(screen, rows, indent="  ")])
    rows = []
    for method in facts["methods"]:
        rows += [(method["name"], method_text(method)), ("", method["citation"])]
    return paragraphs([*sections, ["Methods", *columns(screen, rows, indent="  ")]])


def parameter_text(parameter: Json) -> str:
    default = "" if parameter["default"] is None else format_number(parameter["default"])
    notes = [
        parameter["meaning"],
        parameter["domain"],
        "required" if parameter["required"] else "",
        f"default {default}" if default else "",
        f"in place of --{parameter['instead_of']}" if parameter["instead_of"] else "",
        "also " + ", ".join(f"--{a}" for a in parameter["aliases"]) if parameter["aliases"] else "",
    ]
    return "; ".join(filter(None, notes))


def method_text(method: Json) -> str:
    notes = [
        method["description"] if method["exact"] else f"Approximate. {method['description']}",
        "" if method["valid"] == "all parameters" else f"Needs {method['valid']}",
        *(f"--{option['name']}: {parameter_text(option)}" for option in method["options"]),
    ]
    return ". ".join(filter(None, notes)) + "."
