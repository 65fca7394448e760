"""Lists of values, searches and their counts, and sampling without replacement."""

from itertools import islice, permutations

import numpy as np
import pytest
from scipy import stats

from rvgen.core.blocks import Kind
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws.derived.truncated import truncate
from rvgen.variates.laws.model import law_model
from tests.variates.laws.grid import ALPHA, draw, given, make, native

PROBS = [0.2401, 0.4116, 0.2646, 0.0756, 0.0081]


def test_kinds_of_values():
    assert make("categorical", probs=[0.5, 0.5]).support == (1, 2)
    assert make("categorical", [1, 2.5]).kind is Kind.FLOAT
    labels = make("categorical", ["b", 7, "b", "a"], weights=[1, 1, 2, 0])
    assert (labels.kind, labels.labels) == (Kind.LABEL, ("b", "7", "a"))
    assert labels.density(np.arange(3)).tolist() == [0.75, 0.25, 0]


@pytest.mark.parametrize("probs", [[0.333] * 3, [0.33] * 3, [0.1429] * 7, [0.5, 0.49999]])
def test_probabilities_may_miss_1_by_their_rounding(probs):
    assert make("categorical", probs=probs).cdf(1) == pytest.approx(probs[0] / sum(probs))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"probs": [0.2, 0.2, 0.1]}, "sum to 0.5"),
        ({"probs": [0.3, 0.3, 0.3]}, "sum to 0.9"),
        ({"probs": [0.5, 0.45]}, "sum to 0.95"),
        ({"probs": [1.5, -0.5]}, "-0.5"),
        ({"weights": [0, 0]}, "above 0"),
        ({"weights": [1, np.nan]}, "nan"),
        ({"weights": [1, "x"]}, "'x'"),
        ({"values": [1, 2], "weights": [1]}, "2 values but 1 weights"),
        ({"values": [1, np.inf]}, "finite"),
        ({"values": [2**63]}, "int64"),
        ({"values": []}, "at least one"),
        ({"probs": [1], "weights": [1]}, "not both"),
        ({}, "needs values"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(UsageError, match=words):
        make("categorical", **arguments)


@pytest.mark.parametrize(("method", "comparisons"), [("sequential", 2.1919), ("sorted", 1.9959)])
def test_searches_count_their_comparisons(method, comparisons):
    for law in (make("categorical", probs=PROBS), make("binomial", 4, 0.3)):
        source = given((np.arange(10_000) + 0.5) / 10_000)
        draw(law, 10_000, method, source)
        assert source.log.counts == {"searches": 10_000, "comparisons": round(comparisons * 10_000)}


def test_each_search_has_its_own_order():
    law, u = make("categorical", [9, 1, 5], [0.2, 0.3, 0.5]), [0.1, 0.45, 0.9]
    assert draw(law, 3, "inverse", given(u)).tolist() == [1, 5, 9]
    assert draw(law, 3, "sequential", given(u)).tolist() == [9, 1, 5]
    assert draw(law, 3, "sorted", given(u)).tolist() == [5, 5, 9]


def without_replacement(law, streams, blocks=None):
    run = law_model(law, streams.supply).run(streams, None)
    return np.concatenate([block.columns[0] for block in islice(run, blocks)])


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("weights", [None, [1, 1, 1], [1, 2, 5]])
def test_every_order_has_its_chance(weights, ordered):
    law = (
        make("categorical", weights=weights, replace=False)
        if weights
        else make("randint", 1, 3, replace=False)
    )
    shares = np.array(weights or [1, 1, 1]) / sum(weights or [1, 1, 1])
    orders = list(permutations([1, 2, 3]))
    expected = [1500 * shares[a - 1] * shares[b - 1] / (1 - shares[a - 1]) for a, b, _ in orders]
    sequence = given(native().uniform(4500))
    runs = (sequence if ordered else NativeEngine().open(seed, Log()) for seed in range(1500))
    seen = [orders.index(tuple(without_replacement(law, streams))) for streams in runs]
    assert stats.chisquare(np.bincount(seen), expected).pvalue > ALPHA


def test_a_long_range_comes_out_whole_and_shuffled():
    law = make("randint", -5, 299_994, replace=False)
    x = without_replacement(law, NativeEngine().open(1, Log()))
    assert np.array_equal(np.sort(x), np.arange(-5, 299_995))
    assert stats.spearmanr(x, np.arange(len(x))).pvalue > ALPHA
    assert stats.pearsonr(x[1:], x[:-1]).pvalue > ALPHA


@pytest.mark.parametrize(("low", "high"), [(1, 10**11), (-(2**63), 2**63 - 1)])
def test_a_few_from_a_huge_range(low, high):
    law = make("randint", low, high, replace=False)
    assert law_model(law, Supply.NATIVE).length == high - low + 1
    for streams in (NativeEngine().open(1, Log()), given(native().uniform(3000))):
        x = without_replacement(law, streams, 2)
        assert len(set(x.tolist())) == len(x)
        assert (
            stats.kstest(x + 0.0, stats.uniform(float(low), float(high - low)).cdf).pvalue > ALPHA
        )


def test_the_command_line_without_replacement(cli):
    command = "sample randint --low 1 --high 1e11 --no-replace --seed 4"
    assert cli(f"{command} -n 9000").lines[:256] == cli(f"{command} -n 256").lines
    assert sorted(cli("sample categorical --values a,b,a --no-replace -n 3").lines) == [
        "a",
        "a",
        "b",
    ]
    assert cli("sample randint --low 1 --high 6 --no-replace -n 7").code == 2
    assert cli("sample categorical --weights 1,0,1 --no-replace -n 3").code == 2
    assert cli("sample randint --low 1 --high 6 --no-replace -n 2 --method alias").code == 2


def test_only_a_model_draws_without_replacement():
    law = truncate(make("categorical", [1, 2, 3, 4], replace=False), 2, 3)
    assert law_model(law, Supply.NATIVE).length == 2
    with pytest.raises(UsageError, match="without replacement"):
        law.sampler(Supply.NATIVE)


def test_labels_without_brackets_are_not_blamed_on_a_file(cli):
    assert 'categorical(["a", "b"])' in cli("""sample 'categorical("a", "b", "c")'""").err
