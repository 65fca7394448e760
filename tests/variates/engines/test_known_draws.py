"""The installed NumPy gives the known draws from every sampler that rvgen uses."""

import re
from pathlib import Path

import numpy as np
import pytest

import rvgen
from tests.variates.engines.known_draws import KNOWN, SEED, holds

SAMPLERS = {known.sampler for known in KNOWN}


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known.sampler)
def test_this_numpy_gives_the_known_draws(known):
    assert holds(known)


def test_other_draws_are_noticed():
    assert not any(holds(known, SEED + 1) for known in KNOWN)


def test_every_sampler_that_rvgen_calls_is_known():
    source = "".join(path.read_text("utf-8") for path in Path(rvgen.__file__).parent.rglob("*.py"))
    called = set(re.findall(r"\bgenerator\.(\w+)\(", source)) & set(dir(np.random.Generator))
    assert {"binomial", "standard_normal"} <= called <= SAMPLERS
