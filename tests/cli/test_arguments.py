"""Flags and expressions agree for every law and parameter, and an argument is used or refused.

The cases come from the registry, so a new law, parameter or method option is covered by itself.
"""

import json
import shlex
from pathlib import Path

import pytest

from rvgen.language.arguments import accepted_params
from rvgen.language.registry import FUNCTIONS
from rvgen.variates.laws.registry import LAWS, find_law

RUN = "-n 200 --seed 1"


def as_flags(name, given):
    words = [name]
    for key, value in given.items():
        flag = key.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            typed = ",".join(map(str, value)) if isinstance(value, list | tuple) else value
            words.append(f"--{flag}={typed}")
    return shlex.join(words)


def as_call(name, given):
    return shlex.quote(f"{name}({', '.join(f'{k}={json.dumps(v)}' for k, v in given.items())})")


def outcome(cli, name, given):
    """The rows, or None for a refusal; the same whichever way the law is typed."""
    flags, call = (cli(f"sample {typed(name, given)} {RUN}") for typed in (as_flags, as_call))
    assert flags.code in (0, 2), (given, flags.err)
    assert (flags.code, flags.data) == (call.code, call.data), (given, flags.err, call.err)
    return flags.data if flags.code == 0 else None


def trials(param, example):
    """Values for a parameter, some of them outside its domain."""
    match param.domain.form:
        case "real":
            return [0.3, 0.7, 2.25, 7.5, -1.5]
        case "whole":
            return [0, 1, 3, 9, 60, 2.5]
        case "choice":
            return [*param.domain.choices, "nonsense"]
        case "switch":
            return [True, False]
        case "text":
            return ["a", "b"]
    size = max(len(value) for value in example.values() if isinstance(value, list))
    return [[1] + [0] * (size - 1), [0.5] * 2 + [0] * (size - 2), list(range(3, 3 + size))]


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
def test_every_parameter_is_used_or_refused_alike(cli, name):
    law = find_law(name)
    example = dict(law.example)
    usual = outcome(cli, name, example)
    assert usual is not None
    for param in accepted_params(law):
        # The example, less the parameter itself and whichever cannot stand beside it.
        rivals = {param.instead_of, *(p.name for p in law.params if p.instead_of == param.name)}
        rest = {k: v for k, v in example.items() if k != param.name and k not in rivals}
        owners = [m.name for m in law.methods().values() for p in m.options if p[:3] == param[:3]]
        if owners:
            assert outcome(cli, name, {**rest, param.name: 3}) is None
            rest["method"] = owners[0]
        values = trials(param, example)
        results = [outcome(cli, name, {**rest, param.name: value}) for value in values]
        made = [rows for rows in results if rows is not None]
        assert len(set(made)) >= min(2, len(made)), f"{param.name} changes nothing"
        assert made or param.name in ("column", "weight"), f"no value of {param.name} was accepted"
        good = next((v for v, rows in zip(values, results, strict=True) if rows), None)
        for alias in param.aliases:
            assert outcome(cli, name, {**rest, alias: good}) == made[0]
        for rival in rivals & example.keys():
            assert outcome(cli, name, {**rest, rival: example[rival], param.name: good}) is None


@pytest.mark.parametrize(
    ("name", "given", "works"),
    [
        ("categorical", {"data": "w.csv"}, False),
        ("categorical", {"data": "w.csv", "weight": "2"}, True),
        ("categorical", {"data": "w.csv", "weights": [1000000, 1]}, False),
        ("categorical", {"data": "w.csv", "w": [1000000, 1]}, False),
        ("categorical", {"data": "w.csv", "p": [0.5, 0.5]}, False),
        ("categorical", {"data": "w.csv", "values": ["x", "y"]}, False),
        ("categorical", {"data": "w.csv", "labels": ["x", "y"]}, False),
        ("categorical", {"data": "w.csv", "column": "1"}, True),
        ("categorical", {"data": "v.csv", "weights": [9, 1]}, True),
        ("categorical", {"data": ["a", "b"], "weights": [9, 1]}, True),
        ("categorical", {"values": ["a", "b"], "probs": "p.csv"}, True),
        ("empirical", {"data": [1, 2, 4, 7]}, True),
        ("empirical", {"data": ["a", "b", "b"]}, True),
        ("empirical", {"data": [1, 2, 4, 7], "column": "1"}, False),
        ("empirical", {"data": "w.csv", "column": 2}, True),
        ("empirical", {"data": "absent"}, False),
        ("empirical", {"data": "absent file"}, False),
        ("empirical", {"data": "absent,too.csv"}, False),
    ],
)
def test_files_and_lists(cli, name, given, works):
    for path, text in {"w.csv": "a,1\nb,3\n", "v.csv": "a\nb\n", "p.csv": "0.2\n0.8\n"}.items():
        Path(path).write_text(text)
    assert (outcome(cli, name, given) is not None) == works


@pytest.mark.parametrize("values", ["[1, 2]", "[1, normal()]"])
@pytest.mark.parametrize("replace", ['"no"', "bernoulli(0.5)", "2"])
def test_replace_is_true_or_false(cli, values, replace):
    assert "true or false" in cli(f"sample 'categorical({values}, replace={replace})'").err


CALLS = [
    f"{name}({', '.join(['0.25', '0.5', '2'][: f.least])})"
    for name, f in FUNCTIONS.items()
    if name.isidentifier() and name not in ("and", "or", "not") and f.available == "everywhere"
]


@pytest.mark.parametrize(
    "number", [*sorted(set(CALLS) - {"exp(0.25)"}), "1.1%", "-5%", "log(8, 2)", "round(0.575, 2)"]
)
def test_one_grammar_of_numbers(cli, number):
    flags = cli(f"sample normal --mean='{number}' {RUN}").numbers()
    assert flags == pytest.approx(cli(f"sample 'normal({number})' {RUN}").numbers(), abs=1e-15)


@pytest.mark.parametrize(
    "line",
    [
        "process ear --phi {}",
        "mvn --dim 2 --rho {}",
        "mvn --sigma 1,{0};{0},1",
        "table a=normal() b=normal() --corr a,b={}",
        "sample normal --high {}",
        "sample bernoulli({})",
    ],
)
def test_every_option_reads_numbers_alike(cli, line):
    results = [cli(f"{line.format(half)} {RUN}") for half in ("0.5", "50%", "hypot(0.5,0)")]
    assert results[0].code == 0
    assert results[0].data == results[1].data == results[2].data


@pytest.mark.parametrize("text", ["50% + 10%", "1 - 5%", "normal()%", "3 * 5%"])
def test_a_percentage_among_operators_is_refused(cli, text):
    assert "a percentage goes in parentheses" in cli(f"sample 'normal({text})'").err


def test_percent_between_values_is_the_remainder(cli):
    assert cli("table a=7%-2 b=7%(4) c=200*(5%) -n 1").lines[1] == "-1,3,10.0"


@pytest.mark.parametrize(
    ("typed", "written", "warns"),
    [
        ("+15550100,+15550101", {"+15550100", "+15550101"}, False),
        ("3.9,3.10", {"3.9", "3.10"}, False),
        ('"3.9","3.10"', {"3.9", "3.10"}, False),
        ("-1,+1", {"-1", "1"}, True),
        ("1e3,2", {"1000", "2"}, True),
        ("1,.5", {"1.0", "0.5"}, False),
    ],
)
def test_values_keep_their_spelling_or_say_so(cli, typed, written, warns):
    result = cli(f"sample categorical --values='{typed}' {RUN}")
    assert set(result.lines) == written
    assert ("put them in quotes" in result.err) == warns


@pytest.mark.parametrize("law", ["categorical --values", "categorical --data", "empirical --data"])
def test_phone_numbers_in_a_file_keep_their_plus(cli, law):
    Path("phones.csv").write_text("+15550100\n+15550101\n")
    assert set(cli(f"sample {law} phones.csv {RUN}").lines) == {"+15550100", "+15550101"}
