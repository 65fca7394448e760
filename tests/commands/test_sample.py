import json
import math
import re
import subprocess
import sys

import pytest

from rvgen.core import kernel
from rvgen.variates.laws.registry import LAWS


def test_ten_bare_rows_by_default(cli):
    assert len(cli("sample exp").numbers()) == 10
    assert cli("sample exp --header -n 0").lines == ["x"]


@pytest.mark.parametrize(
    "line",
    [
        "sample Gaussian --MU 1/2 --sigma=2 --seed 1 -n 1e1",
        "sample --seed 1 --no-header -n1_0 norm --mean 0.5 --sd sqrt(4)",
        "sample --sd 2 --mean 0.5 --seed 1 -- normal",
        "sample 'NORMAL(0.5, sd=2)' --seed 1",
    ],
)
def test_other_spellings(cli, line):
    assert cli(line) == cli("sample normal --mean 0.5 --sd 2 --seed 1")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("smaple", "did you mean 'sample'"),
        ("normal", "rvgen sample normal"),
        ("arma", "rvgen process arma"),
        ("process amra", "did you mean 'arma'"),
        ("sample", "name a distribution"),
        ("sample gama", "did you mean 'gamma'"),
        ("sample gamma", "needs --shape"),
        ("sample gamma --shpae 2", "did you mean '--shape'"),
        ("sample gamma 2 3 4", "shape, rate"),
        ("sample gamma --shape -1", "shape must be a finite number > 0, not -1"),
        ("sample gamma --shape", "requires an argument"),
        ("sample gamma --shape 1,5", "decimal point"),
        ("sample exp --rate 1 --scale 1", "not both"),
        ("sample normal --method polr", "did you mean 'polar'"),
        ("sample normal --terms 3", "no meaning"),
        ("sample normal --method polar --show-u", "one uniform a value"),
        ("sample normal --method polar --bound 2", "for --method rejection"),
        ("sample normal -n 2.5", "-n must be a whole number"),
        ("sample normal --seed -1", "--seed must be a whole number"),
        ("sample normal --shard 0/2", "from 1 to 2"),
        ("sample normal --shard 1/2 -n inf", "finite -n"),
        ("sample normal -j 0", "--jobs"),
        ("sample normal --uniforms nowhere.txt", "nowhere.txt"),
        ("sample randint --low 1 --high 6 --no-replace -n 7", "only 6"),
        ("sphere --dim 2 --method fast", "unknown --method"),
    ],
)
def test_mistakes_name_their_cause(cli, line, cause):
    result = cli(line)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_flags_that_differ_only_in_case(cli):
    flags = cli("sample scipy.hypergeom --M 20 --n 7 --N 12 --seed 1 --explain")
    assert "M=20, n=7, N=12" in flags.err
    assert flags == cli("sample 'scipy.hypergeom(20, 7, 12)' --seed 1 --explain")


def test_own_uniforms_run_until_they_end(cli):
    u = [i / 21 for i in range(1, 21)]
    result = cli("sample exp --rate 2 --uniforms - --show-u", stdin="\n".join(map(str, u)))
    assert result.lines[0] == "u,x"
    assert result.numbers(header=True)[:, 0].tolist() == u
    assert result.numbers(header=True)[:, 1] == pytest.approx([-math.log1p(-v) / 2 for v in u])


def test_uniforms_that_make_no_value_are_mentioned(cli):
    result = cli("sample normal --method box-muller --uniforms -", stdin="0.2 0.4 0.6")
    assert len(result.numbers()) == 2
    assert "left over" in result.err


@pytest.mark.parametrize("law", ["exp", "normal --method rejection --show-u", "poisson --mean 1"])
def test_too_few_uniforms_fail_and_leave_the_old_file(cli, tmp_path, law):
    (tmp_path / "o.csv").write_text("old")
    result = cli(f"sample {law} -n 5 --uniforms - -o o.csv", stdin="0.2 0.4")
    assert result.code == 1 and "of the 5 rows" in result.err
    assert (tmp_path / "o.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("flags", "name", "value"),
    [
        ("normal --method inverse", "uniforms per variate", 1),
        ("normal --method clt --terms 7", "uniforms per variate", 7),
        ("normal --method polar", "uniforms per variate", 4 / math.pi),
        ("normal --method polar", "acceptance rate", math.pi / 4),
        ("binomial --trials 4 --p 0.3 --method sequential", "comparisons per variate", 2.1919),
        ("binomial --trials 4 --p 0.3 --method sorted", "comparisons per variate", 1.9959),
    ],
)
def test_explain_measures(cli, flags, name, value):
    told = cli(f"sample {flags} --explain --seed 1 -n 1e6 -f bin").err
    assert float(re.search(f"^{name}: (\\S+)", told, re.M)[1]) == pytest.approx(value, rel=0.01)


def test_approximate_methods_are_marked(cli):
    assert "clt (approximate)" in cli("sample normal --method clt --explain").err
    assert "clt~" in cli("list").out
    assert re.search(r"clt +Approximate", cli("info normal").out)


def test_list_as_json(cli):
    laws = {law["name"]: law for law in json.loads(cli("list --json").out)}
    assert list(laws) == list(LAWS)
    assert [p["name"] for p in laws["gamma"]["parameters"]] == ["shape", "rate", "scale"]


def test_info_for_given_parameters(cli):
    facts = json.loads(cli("info gamma --shape 6 --rate 2 --json").out)
    assert (facts["mean"], facts["variance"], facts["support"]) == (3, 1.5, [0, "inf"])
    assert "Marsaglia and Tsang" in cli("info gamma").out


@pytest.mark.parametrize("name", [*LAWS, "scipy.rice", "custom", "'2*normal()'", "mvn", "arma"])
def test_info_knows_every_name(cli, name):
    result = cli(f"info {name}")
    assert (result.code, result.err) == (0, "")
    assert "method" in result.out.lower()


def test_a_laws_help_shows_its_own_flags(cli):
    text = cli("sample gamma --help").out
    assert all(word in text for word in ("--shape", "--rate", "marsaglia-tsang", "Example"))
    assert "--df" not in text


def test_compare_runs_every_method(cli):
    found = json.loads(cli("compare beta --a 2 --b 2.5 --seed 1 -n 20000 --json").out)["methods"]
    methods = {method["method"]: method for method in found}
    assert "whole" in methods.pop("order-statistic")["refused"]
    assert "needs" in methods.pop("johnk")["refused"]
    assert methods["inverse"]["uniforms_per_value"] == 1
    assert methods["rejection"]["acceptance_rate"] == pytest.approx(0.6147, abs=0.01)
    assert all(m["p_value"] > 1e-6 and m["ns_per_value"] > 0 for m in methods.values())


def test_compare_exposes_an_approximation(cli):
    table = cli("compare normal --terms 2 --seed 1 -n 50000").out
    assert float(re.search(r"clt~ +\S+ +2.000 +- +(\S+)", table)[1]) < 1e-6


def test_compare_mvn(cli):
    found = json.loads(cli("compare mvn --dim 4 -n 100 --json").out)["decompositions"]
    assert [each["decomp"] for each in found] == ["chol", "eigen", "svd"]
    assert all(each["error"] < 1e-12 and each["factor_ms"] > 0 for each in found)


@pytest.mark.parametrize(
    "line",
    [
        "sample exp",
        "sample poisson --rate 100",
        "sample normal",
        "mvn --sigma 4,1;1,2",
        "table x=normal(0,1) y=poisson(3)",
    ],
)
def test_start_up_loads_nothing_heavy(line):
    code = (
        f"import sys; from rvgen.cli.app.main import run; run({line.split()}); print(*sys.modules)"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    loaded = set(result.stdout.splitlines()[-1].split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "rich", "pydantic", "pyarrow", "charset_normalizer"}
    assert ("numpy.random" in loaded) == (not kernel.loops)
