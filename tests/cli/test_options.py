"""No option of any command is silently ignored: it changes the result, or gets a message.

The options come from the commands themselves, and each is added in turn to some plain lines.
"""

import shlex
from pathlib import Path

import pytest

from rvgen.cli.app.usage import usage_of
from rvgen.commands.registry import RUNNABLE

LINES = {
    "sample": [
        "normal",
        "randint --low 1 --high 99",
        "normal --summary",
        "normal --hist",
        "normal --hist --json",
        "normal --uniforms u.txt",
        "normal --format jsonl",
        "normal --format npy",
        "categorical --values a,b,c,d,e,f,g,h,i,j,k,l --no-replace -n 4",
        "categorical --values a,b,c,d --hist -n 200",
        "custom --pdf x --low 0 --high 1",
    ],
    "table": ["x=normal()", "x=normal() --summary", "x=randint(1,99)"],
    "spec": ["xy.csv", "t.sql"],
    "pick": ["u.txt -n 9"],
    "shuffle": ["u.txt"],
    "mvn": ["--dim 2 --rho 0.5", "--sigma 4,1;1,2"],
    "mvt": ["--dim 2 --rho 0.5 --df 3"],
    "mvn-mix": ["--mean 0,0 --mean 5,5 --sigma 2,1;1,2"],
    "wishart": ["--df 5 --sigma 4,1;1,2"],
    "sphere": ["--dim 2"],
    "dirichlet": ["--alpha 1,2"],
    "multinomial": ["--trials 9 --weights 1,2"],
    "process markov": ["--matrix .5,.5;.4,.6"],
    "process ctmc": ["--matrix=-1,1;4,-4"],
    "process poisson": ["--rate 3"],
    "process renewal": ["--gap uniform()"],
    "process queue": ["--arrival exp(rate=9) --service 1"],
    "process arma": ["--ar 0.5"],
    "process ear": ["--phi 0.5"],
    "process arp": ["--phi 0.5 --shape 2"],
    "process arta": ["--phi 0.5 --marginal uniform()"],
    "process brownian": [""],
    "process gbm": [""],
    "process ou": ["--theta 1"],
    "process walk": [""],
    "hist": ["u.txt", "u.txt --json"],
    "scatter": ["xy.csv"],
    "summary": ["u.txt"],
    "compare files": ["u.txt many.txt"],
    "check": ["uniform u.txt"],
    "fit": ["u.txt --law normal"],
    "lcg": ["--a 5 --c 1 --m 16", "--preset randu", "--a 5 --c 1 --m 16 --analyze"],
    "bits": ["-n 40 -f csv"],
    "engine-test": ["-n 5000", "many.txt"],
    "list": [""],
    "info": ["normal"],
}
# Commands that print timings, which differ from run to run, and one with no options.
LEFT_OUT = {"compare", "compare mvn", "completions"}
# These never change a result, or are tested where they have what they need.
APART = {"--jobs", "--scheduler", "--parts", "--plot", "--output", "--rest", "--help"}
# These are for cases that no line here has: quotes, an empty cell, a matrix that needs repair.
APART |= {"--csv", "--na", "--nearest", "--missing", "--type", "--date-format", "--verbatim"}
# What to try for an option, if not 3. Of several, one must make a difference.
VALUES = {
    "--method": "inverse rejection thinning",
    "--bins": "1",
    "--edges": "0,1",
    "--skip": "7",
    "--rate-max": "9",
    "--engine": "philox",
    "--shard": "2/2",
    "--format": "jsonl",
    "--dtype": "float32",
    "--range": "0,0.5",
    "--decomp": "eigen",
    "--decimal": "comma",
    "--delimiter": ".",
    "--encoding": "utf-16",
    "--input-format": "npy",
    "--uniforms": "u.txt",
    "--against": "normal",
    "--proposal": "cauchy",
    "--preset": "minstd",
    "--copula": "t",
    "--rho": "0.3",
    "--ar1": "0.3",
    "--low": "0.3",
    "--high": "0.6",
}


def options_of(words, line):
    for _, flags, option, _ in usage_of(words, shlex.split(line)).flags:
        if flags and not {*flags} & {*APART, *line.replace("=", " ").split()}:
            if option.negates:
                yield flags[0], flags[:2]
            else:
                values = VALUES.get(flags[0], "3").split() if option.metavar else [""]
                yield flags[0], [f"{flags[0]} {value}" for value in values]


def test_every_command_is_swept():
    assert set(RUNNABLE) == {*LINES, *LEFT_OUT}


@pytest.mark.parametrize(("words", "line"), [(w, each) for w in LINES for each in LINES[w]])
@pytest.mark.slow
def test_no_option_is_ignored(cli, monkeypatch, words, line):
    monkeypatch.setenv("RVGEN_SEED", "1")
    uniforms = [f"{i * 0.6180339887 % 1:.8f}\n" for i in range(1, 5001)]
    Path("u.txt").write_text("".join(uniforms[:200]))
    Path("many.txt").write_text("".join(uniforms))
    Path("t.sql").write_text("create table t (id integer primary key);\n")
    Path("xy.csv").write_text("x,y\n" + "1,2\n2,5\n3,4\n" * 5)
    line += " -n 200" * ("normal --hist" in line or "--summary" in line)
    plain = cli(f"{words} {line}")
    assert plain.code in (0, 1), plain.err
    ignored = [
        flag
        for flag, ways in options_of(words, line)
        if all(cli(f"{words} {line} {way}") == plain for way in ways)
    ]
    assert not ignored, " ".join(ignored)
