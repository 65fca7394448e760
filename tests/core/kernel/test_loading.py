"""rvgen runs with the kernel or without it, gives the same values, and says which ran."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import rvgen
from rvgen.core import kernel

EXPRESSION = "poisson(20*gamma(2.5)) + normal()*exp() + binomial(randint(1,99), uniform())"


@pytest.fixture
def run(program, tmp_path):
    """`run(setting, built)` runs a copy of the package, with or without its library."""

    def invoke(setting, built, edited=False):
        ignored = shutil.ignore_patterns(*["*.so"] * (not built))
        folder = tmp_path / f"{setting}-{built}"
        shutil.copytree(Path(rvgen.__file__).parent, folder / "rvgen", ignore=ignored)
        if edited:
            with open(folder / "rvgen/core/kernel/src/kernel.h", "a") as source:
                source.write("\n")
        words = ["sample", EXPRESSION, "-n", "999", "--seed", "1", "--decimals", "6", "--explain"]
        env = {**os.environ, "RVGEN_KERNEL": setting}
        return subprocess.run(program + words, cwd=folder, env=env, capture_output=True, text=True)

    return invoke


def test_numpy_runs_where_the_kernel_is_not_built_unless_it_is_demanded(run):
    result = run("", built=False)
    assert (result.returncode, len(result.stdout.split())) == (0, 999)
    assert "kernel: NumPy (not built)\n" in result.stderr
    result = run("1", built=False)
    assert (result.returncode != 0, result.stdout) == (True, "")
    assert "the kernel is not built" in result.stderr


@pytest.mark.skipif(not kernel.loops, reason="the kernel is not built")
def test_the_kernel_can_be_switched_off_and_no_value_changes(run):
    compiled, forced = run("", built=True), run("0", built=True)
    assert "kernel: compiled\n" in compiled.stderr
    assert "kernel: NumPy (RVGEN_KERNEL=0)\n" in forced.stderr
    assert compiled.stdout == forced.stdout != ""


@pytest.mark.skipif(not (kernel.loops and os.path.isdir(kernel.SOURCES)), reason="no checkout")
def test_a_library_built_from_other_sources_is_not_used(run):
    assert "kernel: NumPy (not built)\n" in run("", built=True, edited=True).stderr
    assert "its sources have changed" in run("1", built=True, edited=True).stderr
