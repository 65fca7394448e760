from pathlib import Path

import pandas as pd
import pytest

import rvgen


@pytest.fixture
def imitate(tmp_path):
    """The spec of some columns, and rows made from that spec's text alone."""

    def run(data, n=None):
        path = Path(tmp_path, "like.toml")
        text = rvgen.spec(data, output=path)
        return text, pd.DataFrame(rvgen.table(spec=path, n=n, seed=1))

    return run
