"""A fixture that draws into an array."""

import numpy as np
import pytest


@pytest.fixture
def draw(cli):
    """`draw("mvn --dim 2", n)` gives the sample as an array."""

    def run(command, n=20_000, seed=7):
        result = cli(f"{command} -n {n} --seed {seed} -o sample.npy")
        assert result.code == 0, result.err
        return np.load("sample.npy")

    return run
