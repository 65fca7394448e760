"""The scripts, in their real shells, with no Python on the PATH."""

import os
import pty
import re
import select
import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "completions"
CASES = {
    "rvgen sa": {"sample"},
    "rvgen process ar": {"arma", "arp", "arta"},
    "rvgen sample gam": {"gamma"},
    "rvgen sample -n 5 --explain wei": {"weibull"},
    "rvgen sample gamma --sh": {"--shape", "--shard", "--sheet", "--show-u"},
    "rvgen sample gaussian --sd 2 --method p": {"polar"},
    "rvgen sample poisson --method p": {"product"},
    "rvgen sample custom --p": {
        "--pace",
        "--percentiles",
        "--pdf",
        "--pmf",
        "--proposal",
        "--parts",
        "--plot",
    },
    "rvgen sample geometric --counting f": {"failures"},
    "rvgen sample exp --engine ph": {"philox"},
    "rvgen mvn -f pa": {"parquet"},
    "rvgen wishart --method b": {"bartlett"},
    "rvgen compare mvn --di": {"--dim"},
    "rvgen process queue --service expp": {"exppow"},
    "rvgen mvn --sigma da": {"data.csv"},
    "rvgen hist da": {"data.csv"},
    "rvgen check normal da": {"data.csv"},
    "rvgen completions z": {"zsh"},
}


def in_bash(shell, line, **where):
    code = f"""source {SCRIPTS}/rvgen.bash; COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}
    _rvgen; printf '%s\\n' "${{COMPREPLY[@]}}" """
    return subprocess.check_output([shell, "--norc", "-c", code], text=True, **where).split()


def in_fish(shell, line, **where):
    code = f"source {SCRIPTS}/rvgen.fish; complete -C '{line}'"
    lines = subprocess.check_output([shell, "--no-config", "-c", code], text=True, **where)
    words = (each.split("\t")[0] for each in lines.splitlines())
    # fish also offers words that merely contain what was typed.
    return [word for word in words if word.startswith(line.split()[-1])]


def in_zsh(shell, line, **where):
    """zsh completes only at a terminal. Every match goes through compadd, which we listen to."""
    setup = f"""fpath=({SCRIPTS} $fpath); autoload -U compinit; compinit -u -D
compadd() {{
    [[ " $* " == *" -"[OAD]" "* ]] || {{ local -a hits; builtin compadd -O hits "$@"
        print -l -- ${{hits/#/$'\\x01'}} }}
    builtin compadd "$@"
}}
comppostfuncs=(finish); finish() {{ print $'\\x02' }}
"""
    Path(where["cwd"], "setup").write_text(setup)
    ours, theirs = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([shell, "-f", "-i"], start_new_session=True, **streams, **where) as zsh:
        os.write(ours, f"source ./setup\n{line}\t".encode())
        shown = b""
        while b"\x02" not in shown and select.select([ours], [], [], 20)[0]:
            shown += os.read(ours, 65536)
        zsh.kill()
    os.close(ours)
    os.close(theirs)
    return re.findall(r"\x01(\S+)", shown.decode())


@pytest.mark.slow
@pytest.mark.parametrize("line", CASES)
@pytest.mark.parametrize("name", ["bash", "zsh", "fish"])
def test_completion(tmp_path, name, line):
    if not (shell := shutil.which(name)):
        pytest.skip(f"{name} is not installed")
    (tmp_path / "data.csv").touch()
    (tmp_path / "ls").symlink_to(shutil.which("ls"))  # fish lists files with it
    env = {"PATH": str(tmp_path), "HOME": str(tmp_path), "TERM": "xterm"}
    complete = {"bash": in_bash, "zsh": in_zsh, "fish": in_fish}[name]
    assert set(complete(shell, line, cwd=tmp_path, env=env)) == CASES[line]


def test_the_command_prints_the_script(cli):
    assert cli("completions fish").out == (SCRIPTS / "rvgen.fish").read_text("utf-8")
    assert cli("completions csh").code == 2
