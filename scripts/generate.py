"""Rewrite the files that derive from the registry: `python -m scripts.generate`."""

from pathlib import Path

from rvgen.commands.completions import script
from rvgen.commands.info import method_text, parameter_text
from rvgen.core.source import Supply
from rvgen.variates.laws.registry import LAWS, describe, find_law, signature

ROOT = Path(__file__).parents[1]
INTRODUCTION = """\
# Distributions and methods

<!-- Generated from the registry by `python -m scripts.generate`. -->

These are the probability distributions that rvgen knows by name. Each parameter is a
flag (`rvgen sample gamma --shape 2`) and an argument in an [expression](expressions.md)
(`gamma(2)`, `gamma(shape=2)`). You can also give
[a mean and an sd, or percentiles](fitting.md#from-a-mean-and-an-sd-or-from-percentiles).
`rvgen info NAME` shows the facts below, with the range and moments for your parameters.
`scipy.NAME` is any univariate distribution of `scipy.stats`, with SciPy's parameter names.

`--method` picks the algorithm:

- `auto`, the default, is the fastest exact method for the parameters.
- `inverse` is the inverse transform: for each uniform u, the least x with F(x) >= u.
- [`rejection`](expressions.md#rejection) works for any distribution with a density.
- A method marked *raw bits* needs one of NumPy's [engines](engines.md), as the default is. The
  others run on any engine, and on your own uniforms.
"""


def _row(*cells: str) -> str:
    escaped = (cell.replace("|", "\\|").replace("*", "\\*") for cell in cells)
    return f"| {' | '.join(escaped)} |"


def _section(name: str) -> list[str]:
    law = find_law(name)
    facts = describe(law)
    example = law(**law.example)
    aliases = f" Also called {', '.join(facts['aliases'])}." if facts["aliases"] else ""
    return [
        f"\n## {name}\n",
        facts["definition"].replace("*", "\\*") + aliases + "\n",
        *(f"- `--{each['name']}`: {parameter_text(each)}" for each in facts["parameters"]),
        "\n" + _row("Method", "What it does", "Source"),
        _row("---", "---", "---"),
        *(
            _row(
                f"`{method['name']}`" + ("" if method["from_uniforms"] else " (raw bits)"),
                method_text(method),
                method["citation"],
            )
            for method in facts["methods"]
        ),
        f"\nFor `{example}`, `auto` is `{example.method('auto', Supply.NATIVE).name}`.",
    ]


def laws_page() -> str:
    index = [_row("Distribution", "Parameters", "What it is"), _row("---", "---", "---")]
    for name in LAWS:
        law = find_law(name)
        index.append(_row(f"[{name}](#{name})", signature(law), law.summary))
    sections = (line for name in LAWS for line in _section(name))
    return "\n".join([INTRODUCTION, *index, *sections]) + "\n"


def generated() -> dict[Path, str]:
    return {
        ROOT / "docs/laws.md": laws_page(),
        ROOT / "completions/rvgen.bash": script("bash"),
        ROOT / "completions/_rvgen": script("zsh"),
        ROOT / "completions/rvgen.fish": script("fish"),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
