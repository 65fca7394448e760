"""The user's text does nothing in a spreadsheet, a shell or a terminal."""

import os
import shlex
from pathlib import Path

import pytest

from rvgen.files.writers import sink

RUNS = ["=1+1", " =A1", "+SUM(A1)", "-2+cmd|' /C calc'!A0", "@LOG10(1)", '-1+HYPERLINK("x")']
HARMLESS = ["@ann", "-5 dB", "+1 (555) 0100", "-", "-3 (approx)", "a=b", "+44(0)20"]


@pytest.mark.parametrize("place", ["label", "text", "name", "na"])
@pytest.mark.parametrize("text", RUNS + HARMLESS)
def test_a_formula_is_refused_before_the_first_row(cli, text, place):
    literal = '"' + text.replace('"', '\\"') + '"'
    Path("s.toml").write_text(f"[columns]\n{literal} = '1'\n")
    words = {
        "label": [f"x=categorical([{literal}, 'b'])"],
        "text": [f"x={literal} + left(uuid(), 0)"],
        "name": ["--spec", "s.toml"],
        "na": ["x=missing(1, 1)", f"--na={text}"],
    }[place]
    result = cli("table -n 30 --seed 1", *words)
    if text in HARMLESS:
        assert (result.code, result.err) == (0, "") and text in result.out
        return
    assert (result.code, result.out) == (2, "")
    assert "--spreadsheet" in result.err and "--verbatim" in result.err
    cell = text.replace('"', '""')
    assert cell in cli("table -n 30 --seed 1 --verbatim", *words).out
    assert f"'{cell}" in cli("table -n 30 --seed 1 --spreadsheet", *words).out


def test_a_pattern_and_picked_lines_are_the_users_own_text(cli):
    assert cli("""sample 'pattern("=[A-Z]{3}")' -n 1""").out.startswith("=")
    assert cli("""table x='unique(pattern("=[0-9]"))'""").code == 0
    assert cli("pick -o o.csv", stdin="=1+1\n").code == 0


def test_a_suggested_command_is_quoted(cli):
    Path("d.csv").write_text("name,$(id)\na,1\nb,2\n")
    Path("s.toml").write_text('[tables."$(id)".columns]\nx = "1"\n[tables.b.columns]\nx = "1"\n')
    assert f"--table {shlex.quote('$(id)')}" in cli("table --spec s.toml").err
    assert "--plot 'a b.png'" in cli("sample exp -o 'a b.png'").err


def test_a_name_cannot_forge_a_message(cli):
    Path("d.csv").write_text('a,"b\nrvgen: error: forged"\n1,2\n')
    err = cli("hist d.csv --column nothing").err
    assert err.count("\n") == 1 and r"b\nrvgen: error: forged" in err


def test_lines_for_a_terminal_have_their_escapes_spelled_out(cli, monkeypatch):
    line = "a\tb\x1b[2J\x07é\r\n"
    assert cli("pick", stdin=line).out == line
    monkeypatch.setattr(os, "isatty", lambda descriptor: descriptor == 1)
    assert cli("pick", stdin=line).out == "a\tb\\x1b[2J\\x07é\r\n"


def test_a_windows_console_is_written_through_pythons_own_file(cli, monkeypatch):
    monkeypatch.setattr(sink, "WINDOWS", True)
    monkeypatch.setattr(os, "isatty", lambda descriptor: descriptor == 1)
    with monkeypatch.context() as patch:
        patch.delattr(os, "write")
        assert cli("pick -e Zoë").out == "Zoë\n"
