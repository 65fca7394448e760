"""A seeded run is told when a NumPy sampler that it uses gives other draws than the known ones."""

import re
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.core import kernel
from rvgen.variates.engines import known_draws
from rvgen.variates.engines.known_draws import KNOWN, changed

SAMPLERS = {known.sampler for known in KNOWN}


@pytest.fixture
def other_numpy(monkeypatch):
    """Every sampler gives other draws than the known ones, and there is no kernel."""
    monkeypatch.setattr(kernel, "loops", None)
    monkeypatch.setattr(known_draws, "SEED", known_draws.SEED + 1)
    changed.cache_clear()
    yield
    changed.cache_clear()


def test_this_numpy_gives_the_known_draws():
    assert [known for sampler in SAMPLERS for known in changed(sampler)] == []


def test_other_draws_are_noticed(other_numpy):
    assert sum(len(changed(sampler)) for sampler in SAMPLERS) == len(KNOWN)


def test_every_sampler_that_rvgen_calls_is_known():
    source = "".join(path.read_text("utf-8") for path in Path(rvgen.__file__).parent.rglob("*.py"))
    called = set(re.findall(r"\bgenerator\.(\w+)\(", source)) & set(dir(np.random.Generator))
    assert {"binomial", "standard_normal"} <= called <= SAMPLERS


@pytest.mark.parametrize("more", ["", "--jobs 2", "--parts 2 -o parts"])
def test_a_seeded_run_is_warned_once_of_the_sampler_that_it_uses(cli, other_numpy, more):
    result = cli(f"sample normal -n 140000 -f bin --seed 1 {more}")
    assert (result.code, result.err.count("warning")) == (0, 1)
    assert "standard_normal sampler" in result.err
    assert cli("sample normal -n 3").err == ""
