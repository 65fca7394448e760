"""Help pages are short and begin with examples, and the long ones leave nothing out."""

import re

import pytest

from rvgen.cli.app.usage import usage_of
from rvgen.commands.registry import COMMANDS, RUNNABLE
from rvgen.variates.laws.registry import LAWS

PAGES = ["", *COMMANDS, "sample custom", "check gamma", *(f"sample {name}" for name in LAWS)]


@pytest.mark.parametrize("words", PAGES)
def test_the_short_page_fits_and_begins_with_examples(cli, monkeypatch, words):
    monkeypatch.setenv("COLUMNS", "80")
    page = cli(f"{words} --help")
    assert page.code == 0
    assert page == cli(f"{words} -h")
    assert len(page.lines) <= 60
    assert re.search(r"^Examples?:\n  .*rvgen ", "\n".join(page.lines[:8]), re.M)


@pytest.mark.parametrize("words", PAGES)
def test_users_read_distribution(cli, words):
    assert not re.search(r"(?i)(?<!-)(?<!power )\blaws?\b", cli(f"{words} --help-all").out)


@pytest.mark.parametrize("words", RUNNABLE)
def test_the_long_page_shows_every_spelling(cli, words):
    page = cli(f"{words} --help-all").out
    shown = set(re.findall(r"-[\w-]+", page))
    assert {word for flag in usage_of(words, []).flags for word in flag.spellings} <= shown


def test_a_value_that_looks_like_help_is_a_value(cli):
    assert cli("table x='missing(1, 1)' y=2 -n 1 --na -h").lines == ["x,y", "-h,2"]
    assert cli("shuffle -e -- --help").lines == ["--help"]
