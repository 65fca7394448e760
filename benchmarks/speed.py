"""rvgen beside its peers: `python -m benchmarks.speed [WORD ...]` runs the cases with those words.

Each figure is the peer's time over rvgen's. The two take turns, so that a busy spell slows both,
and the median counts. A peer whose program is not installed is left out.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.cases import CASES, INPUTS, NAMES, RACES, ROOT, Case
from benchmarks.timing import run, taking_turns

# Offline, from Debian's librust-rand-distr-dev and librust-ryu-dev.
BUILD_RUST = (
    f"cp -r {shlex.quote(str(Path(__file__).with_name('rust_peer')))}/. . && "
    "cargo build --quiet --release --offline --target-dir target "
    """--config 'source.crates-io.replace-with="debian"' """
    """--config 'source.debian.directory="/usr/share/cargo/registry"'"""
)
# Prints the seconds of each of `codes` in a warm Python. The median sets a cold first round aside.
TIMER = f"""
import sys, warnings
sys.path.append({str(ROOT)!r})
from benchmarks.timing import seconds_of, taking_turns
warnings.simplefilter("ignore")
print(*taking_turns([lambda code=code: seconds_of(code, globals()) for code in codes]))
"""


def prelude(code: str, n: int) -> str:
    """What defines the names that `code` uses, and no others."""
    used = (line for name, line in NAMES.items() if re.search(rf"(?<![\w.']){name}\b", code))
    return "\n".join(used).format(n=n) + "\n"


def medians(commands: list[str], folder: str) -> list[float]:
    return taking_turns([lambda each=each: run(each, folder).seconds for each in commands])


def race(commands: list[str], folder: str) -> list[float]:
    if "CALLS" not in commands[0]:
        return medians(commands, folder)
    times = medians([x.replace("CALLS", k) for x in commands for k in ("2000", "0")], folder)
    return [whole - start for whole, start in zip(times[::2], times[1::2], strict=True)]


def installed(command: str, folder: str) -> bool:
    program = command.split()[0]
    return bool(shutil.which(program)) or Path(folder, program).exists()


def peer_program(case: Case, n: int) -> str:
    steps, _, last = case.code.format(n=n).rpartition("; ")
    code = f"{prelude(case.code, n)}{steps}\nresult = {last}\nimport sys\n"
    if case.command.endswith("-f bin"):
        code += "sys.stdout.buffer.write(result if result.flags.c_contiguous else result.copy())"
    else:
        code += "print(*result, sep='\\n') if isinstance(result, list) else print(result)"
    return f"python -c {shlex.quote(code)}"


def as_command(case: Case, n: int, share: float, folder: str) -> str:
    """The ratio to the fastest peer, which is named if it is not the Python one."""
    if not case.command:
        return ""
    others = {name: x.format(n=n) for name, x in case.shell.items() if installed(x, folder)}
    commands = [f"rvgen {case.command.format(n=n)}", peer_program(case, round(n * share))]
    commands += [*others.values(), *([peer_program(case, case.few)] if share < 1 else [])]
    ours, python, *rest = medians([f"{{ {x}; }} 2>/dev/null" for x in commands], folder)
    start = rest.pop() if share < 1 else 0  # the peer's start-up is not scaled up
    seconds, name = min([(start + (python - start) / share, ""), *zip(rest, others, strict=True)])
    return f"{ratio(seconds / ours)} {name}".strip()


def from_python(case: Case, n: int, share: float, folder: str) -> str:
    codes = [f"rvgen.{case.call.format(n=n)}", case.code.format(n=round(n * share))]
    settings = f"import rvgen\ncodes = {codes!r}\n"
    script = prelude(" ".join(codes), n) + settings + TIMER
    output = subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True)
    ours, theirs = map(float, output.split())
    return ratio(theirs / share / ours)


def ratio(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def row(case: Case, folder: str) -> list[str]:
    cells = [case.work, case.peer, f"{case.rows:.0e}".replace("e+0", "e") if case.rows else ""]
    for measure in (as_command, from_python):
        cells.append(measure(case, case.few, 1, folder))
        cells.append(measure(case, case.rows, case.share, folder) if case.rows else "")
    return cells


def show(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main(words: list[str]) -> None:
    def wanted(work: str) -> bool:
        return not words or any(word.lower() in work.lower() for word in words)

    with TemporaryDirectory() as folder:
        for n in (10, 2 * 10**6):
            run(INPUTS.format(n=n), folder)
        os.sync()  # so that writing them out slows no case
        if shutil.which("cargo"):
            run(BUILD_RUST, folder)
        show("Work", "Peer", "Many", "Command, few", "Command, many", "Python, few", "Python, many")
        show(*["---"] * 7)
        for case in CASES:
            if wanted(case.work):
                show(*row(case, folder))
        print()
        show("Work", "Peer", "Ratio")
        show(*["---"] * 3)
        for work, command, peer, other in RACES:
            if wanted(work) and (other.startswith("rvgen") or installed(other, folder)):
                ours, theirs = race([command, other], folder)
                show(work, peer, ratio(theirs / ours))


if __name__ == "__main__":
    main(sys.argv[1:])
