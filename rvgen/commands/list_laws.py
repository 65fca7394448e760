"""`rvgen list`."""

from collections.abc import Iterable

from rvgen.commands.shared import REPORTING_CALL, Call, option, text
from rvgen.core import unknown
from rvgen.language.entries import Entry, Form
from rvgen.language.registry import ENTRIES
from rvgen.reports import Finding, Screen, columns, paragraphs
from rvgen.variates.laws import LAWS, Law, find_law, law_names, registry

FOOTER = (
    "~ marks an approximate method.",
    "Every distribution also has auto, its fastest exact method, and rejection.",
    "scipy.NAME is any univariate distribution of scipy.stats, and custom is one by formula.",
    "`rvgen list WORD` searches, and `rvgen info NAME` says more.",
)


def list_laws(
    call: Call = REPORTING_CALL,
    word: str | None = option(
        "Show only what has this in its name or description", "[WORD]", text, positional=True
    ),
) -> None:
    """List the distributions, with their parameters and methods, then the forms and functions.

    The JSON holds only the distributions.

    Examples:
      rvgen list
      rvgen list tail
      rvgen list functions
      rvgen list --json
    """
    laws = [law for law in map(find_law, LAWS) if _finds(word, _law_words(law))]
    entries = [entry for entry in ENTRIES.values() if _finds(word, _entry_words(entry))]
    if word and not (laws or entries):
        hint = "`rvgen list` shows them all, and `rvgen --help` the commands."
        raise unknown("distribution, form or function", word, [*law_names(), *ENTRIES], hint)

    def lines(screen: Screen) -> list[str]:
        sections = {"DISTRIBUTION": [row for law in laws for row in _law_rows(law, screen)]}
        for kind in ("FORM", "FUNCTION", "OPERATOR"):
            sections[kind] = [(x.name, _entry_text(x)) for x in entries if _heading(x) == kind]
        tables = [columns(screen, [(x, "GIVES"), *rows]) for x, rows in sections.items() if rows]
        return paragraphs([*tables, columns(screen, [[line] for line in FOOTER if not word])])

    call.show(Finding([registry.describe(law) for law in laws], lines, indented=True))


def _finds(word: str | None, texts: Iterable[str]) -> bool:
    return not word or any(word.lower() in text.lower() for text in texts)


def _law_words(law: type[Law]) -> list[str]:
    kind = "discrete" if law.discrete else "continuous"
    names = (law.name, *LAWS[law.name][1], *law.methods())
    return [*names, law.summary, registry.signature(law), kind, "laws", "distributions"]


def _law_rows(law: type[Law], screen: Screen) -> list[tuple[str, str]]:
    """One line in a pipe, for grep."""
    summary = f"{law.summary}."
    details = f"({registry.signature(law)}) by {', '.join(registry.method_names(law))}"
    if screen.bounded:
        return [(law.name, summary), ("", details)]
    return [(law.name, f"{summary} {details}")]


def _heading(entry: Entry) -> str:
    if isinstance(entry, Form):
        return "FORM"
    is_operator = entry.name in ("and", "or", "not") or not entry.name[0].isalpha()
    return "OPERATOR" if is_operator else "FUNCTION"


def _entry_words(entry: Entry) -> list[str]:
    return [entry.name, *entry.aliases, entry.summary, f"{_heading(entry)}S"]


def _entry_text(entry: Entry) -> str:
    where = ", only in a formula" if entry.available == "formulas" else ""
    usage = "" if _heading(entry) == "OPERATOR" else f": {entry.usage}"
    return f"{entry.summary}{where}{usage}"
