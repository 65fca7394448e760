"""Each script runs in a new Python, in which nothing of SciPy is loaded yet."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import rvgen

START = """import sys
from rvgen.core import host
from rvgen.core.numerics import special
host.is_command = True
"""


def run(script):
    result = subprocess.run([sys.executable, "-c", START + script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def test_every_function_in_use_is_scipys_own_and_comes_without_its_package():
    sources = "".join(path.read_text("utf-8") for path in Path(rvgen.__path__[0]).rglob("*.py"))
    names = sorted(set(re.findall(r"(?<![\w.])special\.(\w+)", sources)))
    assert "gammainc" in names
    script = f"""
ours = {{name: special._function(name) for name in {names}}}
print("scipy.special" in sys.modules)
import scipy.special, scipy.stats
print(all(getattr(scipy.special, name) is function for name, function in ours.items()))
with scipy.special.errstate(all="ignore"):
    print(scipy.stats.t(3).cdf(0), scipy.special.logsumexp([0.0]))
"""
    assert run(script) == ["False", "True", "0.5", "0.0"]


@pytest.mark.parametrize(
    "setting",
    [
        "host.is_command = False",
        "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()",
    ],
)
def test_in_another_program_or_beside_a_thread_the_whole_package_loads(setting):
    script = 'print(special.ndtri(0.5), hasattr(sys.modules["scipy.special"], "logsumexp"))'
    assert run(f"{setting}\n{script}") == ["0.0", "True"]


def test_a_function_that_is_no_ufunc_comes_from_the_whole_package():
    assert run("print(special.ndtri(0.5), special.comb(5, 2))") == ["0.0", "10.0"]
