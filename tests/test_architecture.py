"""Imports run one way, and only the command line prints or exits."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "rvgen"
MODELS = [
    "specs",
    "lines",
    "tables",
    "fitting",
    "processes",
    "vectors",
    "language",
    "fake",
    "laws",
    "methods",
    "engines",
]
PLUMBING = ["streaming", "readers", "writers", "reports"]
LAYERS = ["__main__", "__init__", "cli", "api", "analysis", "builders", *MODELS, *PLUMBING]
LAYERS += ["numerics", "kernel", "core"]
FILES = sorted(PACKAGE.rglob("*.py"))


def layer_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", sorted({layer_of(path) for path in FILES}))
def test_imports_point_down(layer):
    for path in (path for path in FILES if layer_of(path) == layer):
        for name in imports_of(path):
            top, _, rest = name.partition(".")
            if top == "rvgen":
                assert LAYERS.index(rest.partition(".")[0]) >= LAYERS.index(layer), (
                    f"{path}: {name}"
                )
            assert top != "typer" or layer == "cli", f"{path}: {name}"


def test_only_the_command_line_prints_or_exits_and_nothing_evals():
    for path in FILES:
        names = {
            ast.unparse(node)
            for node in ast.walk(ast.parse(path.read_text("utf-8")))
            if isinstance(node, ast.Name | ast.Attribute)
        }
        assert not names & {"eval", "exec", "compile"}, path
        assert layer_of(path) == "cli" or not names & {"print", "sys.exit", "sys.stderr"}, path


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count, and so do those for type checking."""
    paths = {module_name(path): path for path in FILES}
    graph = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports_of(path)}
        for module, path in paths.items()
    }
    graph = {module: imported - {module} for module, imported in graph.items()}
    TopologicalSorter(graph).prepare()  # a CycleError names the modules of the circle
    assert graph["rvgen.cli.app.main"] >= {"rvgen.cli.app.router", "rvgen.core.errors"}
