"""The manual's examples run, its links and paths exist, and every command has help."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts.generate import generated

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ALL_PAGES = [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"]


def blocks(page, language):
    return re.findall(f"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def examples(page):
    """Each `$ command`, with the lines below it. A backslash at its end continues a command.

    The guide's table of things to try has a command in each row.
    """
    if page.name == "guide.md":
        yield from re.findall(r"^\|.*?\| `(rvgen .*?)`()", page.read_text("utf-8"), re.M)
    for block in blocks(page, "console"):
        yield from re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M)


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_console_examples(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    env = {"PATH": path, "COLUMNS": "80", "LC_ALL": "C.UTF-8", "PYTHONUNBUFFERED": "1"}
    env |= {name: value for name, value in os.environ.items() if name.startswith("NPY_")}
    for command, expected in examples(page):
        result = subprocess.run(
            ["bash", "-c", command],
            cwd=tmp_path,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        shown = [line.rstrip() for line in result.stdout.splitlines()]
        wanted = [line.rstrip() for line in expected.splitlines()]
        if not wanted:
            assert result.returncode == 0, f"{command}\n{result.stdout}"
        elif wanted[-1] == "...":
            assert shown[: len(wanted) - 1] == wanted[:-1], command
        else:
            assert shown == wanted, command


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "\n".join(blocks(page, "pycon"))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "", None, 0))
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("page", ALL_PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def missing_paths(text):
    """The source paths in backticks that name nothing. A path may leave out its first folders.

    Those are names that end in .py, or begin with one of the project's folders. NAME stands for
    a file that the reader will write.
    """
    folders = ["rvgen", "tests", "docs", "examples", "benchmarks", "scripts", "completions", ".ci"]
    real = [f"/{p.relative_to(ROOT).as_posix()}" for f in folders for p in (ROOT / f).rglob("*")]
    real += [f"/{folder}" for folder in folders]
    starts = tuple(f"{path.name}/" for path in (ROOT / "rvgen").iterdir() if path.is_dir())
    starts += tuple(f"{folder}/" for folder in folders)
    quoted = re.findall(r"`([^`]*)`", re.sub(r"```.*?```", "", text, flags=re.S))
    return [
        word
        for word in re.findall(r"[\w./-]+", " ".join(quoted))
        if (word.endswith(".py") or word.startswith(starts)) and "NAME" not in word
        if not any(path.endswith(f"/{word.rstrip('/')}") for path in real)
    ]


# The changelog may name files that have since moved.
@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_source_paths_exist(page):
    assert missing_paths(page.read_text("utf-8")) == []


def test_a_wrong_source_path_is_noticed():
    text = "`core/model.py`, `core/nodel.py`, `odel.py`, `pytest tests/none -q`, `.ci/run`, `a/b`"
    assert missing_paths(text) == ["core/nodel.py", "odel.py", "tests/none"]


def test_generated_files_are_fresh():
    stale = [path.name for path, text in generated().items() if path.read_text("utf-8") != text]
    assert not stale, "run: python -m scripts.generate"
