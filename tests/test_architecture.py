"""Imports run one way, and only the command line prints or exits."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "rvgen"
PACKAGES = ["cli", "api", "commands", "infer", "tables", "language", "variates", "reports", "files"]
# The parts of these packages have an order of their own.
PARTS = {
    "variates": ["processes", "vectors", "laws", "methods", "engines"],
    "files": ["lines", "streaming", "readers", "writers"],
}
LAYERS = ["__main__", "__init__", *PACKAGES, "core"]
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


@pytest.mark.parametrize(("package", "order"), PARTS.items())
def test_imports_point_down_inside_a_package(package, order):
    for place, part in enumerate(order):
        for path in (PACKAGE / package / part).rglob("*.py"):
            used = {x.split(".")[2] for x in imports_of(path) if x.startswith(f"rvgen.{package}.")}
            assert used <= set(order[place:]), path


def test_the_tests_mirror_the_packages():
    folders = {path.name for path in Path(__file__).parent.iterdir() if any(path.rglob("*.py"))}
    assert folders == {*PACKAGES, "core"}


def test_only_the_command_line_prints_or_exits_and_nothing_evals():
    for path in FILES:
        names = {
            ast.unparse(node)
            for node in ast.walk(ast.parse(path.read_text("utf-8")))
            if isinstance(node, ast.Name | ast.Attribute)
        }
        # A cycle's steps are compiled, and test_cycles shows that no text of a user gets in there.
        allowed = {"exec"} if path.name == "step_function.py" else set()
        assert names & {"eval", "exec", "compile"} == allowed, path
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
