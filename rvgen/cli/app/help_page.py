"""Help pages: a short one with examples first, and a long one with every option."""

import inspect
import shutil
import textwrap

from rvgen.cli.app.usage import Flag, Usage
from rvgen.commands.registry import COMMANDS, PANELS, subcommands

ABOUT = "Samples of any distribution, random vector or process, by the method that you name."
EXAMPLES = {
    "": (
        "rvgen sample 2d6+3 -n 5",
        "rvgen sample gamma --shape 3 --hist",
        "rvgen table name=full_name age='randint(18, 90)' -n 100",
        "rvgen sample exp --rate 2 --method inverse",
        "rvgen mvn --sigma '4,1;1,2' -n 1e6 --seed 1 -o out.npy",
    ),
    "process": ("rvgen process arma --ar 0.8 -n 100 --seed 1",),
}
# The short page has a command's own options, and these of the many that commands share.
OWN = ("Parameters", "Truncation", "In place of parameters")
COMMON = ("n", "seed", "method", "output", "format", "hist", "summary", "json")
NAME_WIDTH, WIDEST = 22, 100


def overview(words: str) -> str:
    """The commands below `words`, none of which is loaded."""
    name = f"rvgen {words}".strip()
    sections = [[f"Usage: {name} COMMAND [OPTIONS]"], _wrapped(COMMANDS.get(words, ABOUT))]
    sections.append(["Examples:", *(f"  {line}" for line in EXAMPLES[words])])
    for panel, commands in PANELS.items():
        listed = [word for word in subcommands(words) if f"{words} {word}".strip() in commands]
        if listed:
            sections.append(_section(panel, [(x, subcommands(words)[x]) for x in listed], 14))
    ending = "" if words else " `rvgen --version` gives the version."
    return _page([*sections, _wrapped(f"`{name} COMMAND --help` says more.{ending}")])


def command_help(usage: Usage, everything: bool) -> str:
    doc, flags = inspect.cleandoc(usage.work.__doc__ or ""), usage.flags
    if usage.law:
        doc, flags = _for_law(usage, doc)
    first, *about, examples = doc.split("\n\n")
    arguments = [flag.option.metavar for flag in flags if not flag.spellings]
    panels: dict[str, list[tuple[str, str]]] = {panel: [] for panel in (*OWN, "Common options")}
    left_out = 0
    for flag in flags:
        panel = flag.option.panel
        if panel not in OWN and flag.keyword in COMMON:
            panel = "Common options"
        elif panel not in OWN and not everything:
            left_out += 1
            continue
        panels.setdefault(panel, []).append((_name(flag), _description(flag)))
    sections = [
        [" ".join(["Usage:", usage.name, *arguments, "[OPTIONS]"])],
        _wrapped(first),
        examples.split("\n"),
        *([text] if text.startswith(" ") else _wrapped(text) for text in about),
        *(_section(panel, rows, NAME_WIDTH) for panel, rows in panels.items() if rows),
    ]
    if left_out:
        sections.append([f"--help-all shows {left_out} more options."])
    return _page(sections)


def _for_law(usage: Usage, doc: str) -> tuple[str, list[Flag]]:
    """The help and the flags, once the distribution and so its methods are known."""
    from rvgen.commands.shared.laws import law_named
    from rvgen.commands.shared.run_options import method_option
    from rvgen.variates.laws.registry import describe, example_flags, method_names

    names = ["inverse", "rejection"]
    if law := law_named(usage.law or ""):
        purpose = [] if usage.words == "sample" else [doc.partition("\n")[0]]
        ending = {"sample": "-n 5 --seed 1", "check": "data.csv"}.get(usage.words, "")
        words = ["rvgen", usage.words, law.name, example_flags(law), ending]
        example = " ".join(filter(None, words))
        note = f"`rvgen info {law.name}` describes the methods; ~ marks an approximate one."
        about = [*purpose, f"{law.summary}.", describe(law)["definition"], note]
        doc = "\n\n".join([*filter(None, about), f"Example:\n  {example}"])
        names = [*method_names(law), *([] if "rejection" in law.methods() else ["rejection"])]
    elif usage.shown_law.lower() == "custom":
        names += ["unuran (--pdf)", "alias and guide (--pmf)"]
    method = method_option(names)
    return doc, [x._replace(option=method) if x.keyword == "method" else x for x in usage.flags]


def _name(flag: Flag) -> str:
    if not flag.spellings:
        return flag.option.metavar
    shorts = [each for each in flag.spellings if not each.startswith("--")]
    longs = flag.spellings[:2] if flag.option.negates else flag.spellings[:1]
    return f"{', '.join([*shorts, *longs])} {flag.option.metavar}".strip()


def _description(flag: Flag) -> str:
    option, sentences = flag.option, [flag.option.help]
    if option.required:
        sentences.append("Required")
    if option.default:
        sentences.append(f"Default: {option.default}")
    if option.repeats and flag.spellings:
        sentences.append("May be repeated")
    others = [x for x in flag.spellings[1:] if x.startswith("--") and not x.startswith("--no-")]
    if others:
        sentences.append(f"Also {', '.join(others)}")
    return ". ".join(sentences)


def _section(title: str, rows: list[tuple[str, str]], name_width: int) -> list[str]:
    lines = [f"{title}:"]
    for name, text in rows:
        lines += _wrapped(text, f"  {name} ".ljust(name_width), " " * name_width)
    return lines


def _wrapped(text: str, start: str = "", indent: str = "") -> list[str]:
    width = min(max(shutil.get_terminal_size().columns, 40), WIDEST)
    wrapper = textwrap.TextWrapper(width, initial_indent=start, subsequent_indent=indent)
    wrapper.break_on_hyphens = wrapper.break_long_words = False
    return wrapper.wrap(text)


def _page(sections: list[list[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in sections)
