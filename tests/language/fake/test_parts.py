from itertools import product

from rvgen.language.fake.parts import Part, optional, stages


def test_stages_hold_every_combination_once_and_the_common_ones_first():
    parts = [Part(list("abcd"), common=2), optional(["x", "y"], 0.5), Part(list("123"))]
    found = [list(product(*stage)) for stage in stages(parts)]
    assert found[0] == list(product(range(2), [0], range(3)))
    assert sorted(each for stage in found for each in stage) == list(
        product(*map(range, (4, 3, 3)))
    )
