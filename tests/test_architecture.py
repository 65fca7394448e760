"""Imports run one way, and only the command line prints or exits."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import find_spec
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


@cache
def front_page(package):
    """The module of each name that a package offers as its own."""
    if not (PACKAGE.parent / package.replace(".", "/") / "__init__.py").exists():
        return {}
    listed = vars(import_module(package)).get("_NAMES", {})
    return {x: f"{package}.{module}" for module, names in listed.items() for x in names.split()}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            homes = front_page(node.module)
            names = (alias.name for alias in node.names if alias.name != "*")
            yield from (f"{homes.get(name, node.module)}.{name}" for name in names)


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


def test_a_front_page_has_the_names_that_are_asked_of_it_and_no_others():
    """A type checker sees all the names of the modules that a front page lists."""
    packages = [module_name(path) for path in FILES if path.name == "__init__.py"]
    offered = {f"{home}.{name}" for each in packages for name, home in front_page(each).items()}
    used = {name for path in FILES for name in imports_of(path)}
    assert "rvgen.core.blocks.Block" in offered and offered <= used
    for package, _, name in (each.rpartition(".") for each in used):
        assert not front_page(package) or find_spec(f"{package}.{name}"), f"{package}.{name}"
