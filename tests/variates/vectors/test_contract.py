"""What every model of vectors owes: fixed values, any supply, and theory that matches."""

import pickle

import numpy as np
import pytest
from scipy import stats

from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.vectors.covariance import factor
from rvgen.variates.vectors.mixtures import MvnMixture, Mvt
from rvgen.variates.vectors.mvn import Mvn
from rvgen.variates.vectors.shares import Dirichlet, Multinomial
from rvgen.variates.vectors.sphere import Sphere
from rvgen.variates.vectors.wishart import Wishart
from tests.golden import check_golden
from tests.variates.vectors.checks import ALPHA, averages, fits

SIGMA = "--sigma '4,1.2,-1;1.2,1.5,0.3;-1,0.3,2'"
COMMANDS = [
    f"mvn {SIGMA} --mean 1,2,3",
    "mvn --dim 5 --rho 0.7 --decomp eigen",
    "mvn --dim 3 --method rejection",
    f"mvt --df 4 {SIGMA}",
    "mvt --df 0.1 --dim 2",
    f"mvn-mix --weights 1,2 --mean 0,0,0 --mean 5,5,5 {SIGMA} --labels",
    "mvn-mix --sigma 1 --sigma 9",
    f"wishart --df 3.5 {SIGMA}",
    f"wishart --df 4 {SIGMA} --method direct",
    f"wishart --df 6 {SIGMA} --inverse",
    "sphere --dim 3",
    "sphere --dim 2 --ball",
    "sphere --dim 3 --ball --method rejection",
    "dirichlet --alpha 2,3,0.5",
    "dirichlet --alpha 0.05,1",
    "multinomial --trials 100 --probs 0.2,0.3,0.5",
]


@pytest.mark.parametrize(
    "command",
    [
        *COMMANDS,
        "mvn --corr '1,0.5,0.3;0.5,1,0.6;0.3,0.6,1' --sd 1e-8,1,1e8 --decomp svd",
        "mvn --corr '1,0.5,0.3;0.5,1,0.6;0.3,0.6,1' --sd 1e4,1,30 --decomp eigen",
        "mvn --sigma '1,1,0.8;1,1,0.8;0.8,0.8,1'",
        "mvn --dim 2 --exact-moments",
        "mvn --dim 2 --rho 0.5 --engine sobol",
        "multinomial --trials 1e15 --weights 1,2,3",
    ],
)
def test_golden_values(cli, command):
    check_golden(cli, "vectors", command)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("engine", ["minstd", "r"])
def test_a_sequence_gives_a_row_its_uniforms_before_the_next(draw, command, engine):
    longer = draw(f"{command} --engine {engine}", 2060)
    assert np.array_equal(draw(f"{command} --engine {engine}", 1), longer[:1])
    assert np.array_equal(draw(f"{command} --engine {engine} --skip 2047", 2), longer[2047:2049])


@pytest.mark.parametrize(
    "command", ["mvn --dim 2", "mvt --df 3 --dim 2", "sphere", "wishart --df 3 --dim 2"]
)
def test_a_uniform_of_0_is_never_a_silent_inf(cli, command):
    result = cli(f"{command} --engine 'lcg(a=5, c=1, m=16)' --seed 6")
    assert (result.code, result.out) == (1, "")
    assert "exactly 0" in result.err


SCALE = factor(np.array([[4, -1.2], [-1.2, 1.5]]))
MEAN = np.array([1.0, 20.0])
MODELS = {
    "mvn": Mvn(SCALE, MEAN, Supply.NATIVE),
    "mvt": Mvt(12, SCALE, MEAN, Supply.NATIVE),
    "mixture": MvnMixture(np.array([0.3, 0.7]), [MEAN, -MEAN], [SCALE, factor(np.eye(2))]),
    "wishart": Wishart(3.5, SCALE, Supply.NATIVE, "auto", False, None),
    "inverse wishart": Wishart(20, SCALE, Supply.NATIVE, "auto", True, None),
    "sphere": Sphere(4, 2.0, False, Supply.NATIVE),
    "ball": Sphere(2, 3.0, True, Supply.NATIVE),
    "dirichlet": Dirichlet(np.array([1.0, 2, 0.5])),
    "multinomial": Multinomial(20, np.array([0.2, 0.3, 0.5])),
}


@pytest.mark.parametrize("name", MODELS)
def test_theory_matches_the_sample(name):
    model = pickle.loads(pickle.dumps(MODELS[name]))
    x = model.draw(NativeEngine().open(3, Log()).source(0), 40_000).matrix
    laws, means, variances = zip(*model.theory(), strict=True)
    scores = (x - means) / np.sqrt(variances)
    assert averages(x, means)
    assert averages(scores[:, :, None] * scores[:, None, :], model.correlations())
    assert not averages(scores**2, np.full(len(laws), 1.1))
    for column, law in zip(x.T, laws, strict=True):
        if law is not None:
            point = law.quantile(np.array([0.3]))
            below = int((column <= point).sum())
            assert stats.binomtest(below, len(x), float(law.cdf(point)[0])).pvalue > ALPHA
            assert law.discrete or fits(column, law)
