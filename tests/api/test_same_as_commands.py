"""Every command has a function with its flags and its values, and every example runs."""

import csv
import doctest
import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.api.data_columns import FileKeywords
from rvgen.api.public import RUN_KEYWORDS, keyword_of
from rvgen.cli.app.usage import usage_of
from rvgen.commands.registry import COMMANDS, work_of
from rvgen.commands.shared.charts.chart_options import BinOptions
from rvgen.commands.shared.laws import parameter_names
from rvgen.commands.shared.options import options_of

S = [[4, 1], [1, 2]]
CALLS = {
    "sample gamma --shape 2 --high 3 --skip 2": {"shape": 2, "high": 3, "skip": 2},
    "sample categorical --values a,b --weights 1,3": {"values": ["a", "b"], "weights": (1, 3)},
    "sample exp --show-u --antithetic": {"show_u": True, "antithetic": True},
    "sample custom --pdf x --low 0 --high 1": {"pdf": "x", "low": 0, "high": 1},
    "table a=normal() b=poisson(3) --corr a,b=0.5": {
        "columns": {"a": "normal()", "b": "poisson(3)"},
        "corr": [[1, 0.5], [0.5, 1]],
    },
    "mvn --sigma 4,1;1,2 --mean 1,2 --exact-moments --shard 2/2": {
        "sigma": np.array(S),
        "mean": [1, 2],
        "exact_moments": True,
        "shard": (2, 2),
    },
    "mvt --df 3 --dim 3 --ar1 -0.5": {"df": 3, "dim": 3, "ar1": -0.5},
    "mvn-mix --mean 0,0 --mean 5,5 --sigma 4,1;1,2 --labels": {
        "mean": [[0, 0], [5, 5]],
        "sigma": S,
        "labels": True,
    },
    "wishart --df 5 --sigma 4,1;1,2 --inverse": {"df": 5, "sigma": S, "inverse": True},
    "sphere --ball --method rejection": {"ball": True, "method": "rejection"},
    "dirichlet --alpha 0.5 --dim 3": {"alpha": 0.5, "dim": 3},
    "multinomial --trials 1e12 --weights 1,2": {"trials": 1e12, "weights": [1, 2]},
    "process markov --matrix .9,.1;.5,.5 --start 2": {
        "matrix": [[0.9, 0.1], [0.5, 0.5]],
        "start": 2,
    },
    "process ctmc --matrix 0,1;4,0 --start .5,.5": {
        "matrix": [[0, 1], [4, 0]],
        "start": [0.5, 0.5],
    },
    "process poisson --rate 1;50;20 --from 0.5": {"rate": [1, 50, 20], "from_": 0.5},
    "process renewal --gap weibull(2) --paths 2": {"gap": "weibull(2)", "paths": 2},
    "process queue --arrival exp() --service 3 --capacity 1": {
        "arrival": "exp()",
        "service": 3,
        "capacity": 1,
    },
    "process arma --ar 0.5,-0.2": {"ar": [0.5, -0.2]},
    "process ear --phi 0.5": {"phi": 0.5},
    "process arp --phi 0.5 --shape 3": {"phi": 0.5, "shape": 3},
    "process arta --phi 0.5 --marginal exp()": {"phi": 0.5, "marginal": "exp()"},
    "process brownian --until 1 --end 0": {"until": 1, "end": 0},
    "process gbm --dt 1/252": {"dt": 1 / 252},
    "process ou --engine minstd": {"engine": "minstd"},
    "process walk": {},
    "lcg --a 16807 --m 2^31-1": {"a": 16807, "m": 2**31 - 1},
    "bits --engine philox": {"engine": "philox"},
}
WITH_FUNCTIONS = [words for words in COMMANDS if words not in ("process", "completions")]
# --json is Result.to_json(). The others are about the terminal.
TERMINAL_FLAGS = {"--json", "--explain", "--tee", "--live"}


def function_for(words):
    name = words.split()[0].replace("-", "_")
    return getattr(rvgen, "list_laws" if name == "list" else name)


def call(line, **more):
    words = line.split()
    named = words[1:2] if words[0] in ("sample", "process") else []
    return function_for(line)(*named, n=6, seed=3, **CALLS[line], **more)


def test_every_generating_command_is_compared():
    for words in WITH_FUNCTIONS:
        if "shard" in options_of(work_of(words)):
            assert any(f"{line} ".startswith(f"{words} ") for line in CALLS), words


@pytest.mark.parametrize("line", CALLS)
def test_the_values_and_the_file_are_the_commands(cli, line):
    printed = cli(f"{line} -n 6 --seed 3 -f csv --header")
    assert printed.code == 0, printed.err
    names, *cells = csv.reader(printed.lines)
    made = call(line)
    if isinstance(made, dict):
        assert list(made) == names
        made = np.array([list(column) for column in made.values()], object).T
    rows = made.reshape(len(made), -1).tolist()
    assert len(rows) == len(cells) > 0
    for row, texts in zip(rows, cells, strict=True):
        pairs = zip(row, texts, strict=True)
        assert row == [type(value)(text) if text else None for value, text in pairs]
    assert call(line, output=Path("rows"), format="csv", header=True) is None
    assert Path("rows").read_text() == printed.out


def test_a_summary_is_the_commands(cli):
    printed = cli("process ear --phi 0.5 --seed 1 --summary --json")
    result = rvgen.process("ear", phi=0.5, seed=1, summary=True)
    assert json.loads(result.to_json()) == json.loads(printed.out)


@pytest.mark.parametrize("words", WITH_FUNCTIONS)
def test_every_flag_has_its_keyword(words):
    keywords = dict(inspect.signature(function_for(words)).parameters)
    known = set(keywords)
    if "shard" in options_of(work_of(words)):
        known |= set(RUN_KEYWORDS)
    for rest in (each for each in keywords.values() if each.kind is each.VAR_KEYWORD):
        typed = getattr(rest.annotation, "__args__", None)
        known |= set(typed[0].__annotations__) if typed else untyped_keywords(words)
    flags = flags_of(words)
    assert {flag for flag in flags - TERMINAL_FLAGS if keyword_of(flag) not in known} == set()


def flags_of(words):
    return {flag.spellings[0] for flag in usage_of(words, []).flags if flag.spellings}


def untyped_keywords(words):
    """What a function takes in `**options: Any`."""
    if words.startswith("process "):
        return set(options_of(work_of(words)))
    if words == "compare files":
        return {"column", "plot", *BinOptions.__annotations__, *FileKeywords.__annotations__}
    if words == "compare mvn":
        return {"dim", "sigma", *FileKeywords.__annotations__}
    if words == "table":
        rows = {"input", "last", "paths", "where_"}
        return {"nearest", "joint", "now", "like", "scale", "keep", "mask", *rows}
    return {*parameter_names("1 + 1"), *FileKeywords.__annotations__}


@pytest.mark.parametrize("name", [name for name in rvgen.__all__ if name[0].islower()])
def test_each_function_has_an_example_that_runs(name):
    example = doctest.DocTestParser().get_doctest(
        getattr(rvgen, name).__doc__, {"rvgen": rvgen}, name, None, None
    )
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
