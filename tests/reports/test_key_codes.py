"""Codes of keys, against a plain dict."""

import numpy as np
import pytest

from rvgen.reports.statistics.key_codes import KeyCodes

ODD_TEXTS = [
    b"",
    b"a",
    b"a\0b",
    b"a" + bytes(70) + b"b",
    b"\xff",
    *(b"y" * n for n in range(60, 70)),
]
KEYS = {
    "texts": ("S", [*ODD_TEXTS, *(b"label number %d" % i for i in range(3000))]),
    "odd texts": ("S", ODD_TEXTS),
    "long texts": ("S", [b"x" * 64 + b"%d" % i for i in range(300)]),
    "empty texts": ("S", [b""]),
    "floats": (float, [0.0, -0.0, np.inf, -np.inf, 1e300, *np.arange(300) / 10]),
    "integers": (np.int64, [*range(2**53 - 5, 2**53 + 5), -(2**63), *range(-200, 200)]),
    "unsigned": (np.uint64, [0, 1, 2**64 - 1, 2**64 - 2]),
    "booleans": (bool, [False, True]),
}


@pytest.mark.parametrize("most", [1, 7, 200, 2000, 100_000])
@pytest.mark.parametrize("name", KEYS)
def test_codes_follow_first_rows_however_they_are_cut(name, most):
    (dtype, pool), random = KEYS[name], np.random.default_rng(most)
    codes, plain = KeyCodes(most), {}
    for size in random.choice([0, 1, 5, 100, 3000], 40):
        keys = [pool[i] for i in random.integers(len(pool), size=size)]
        expected = [min(plain.setdefault(key, len(plain)), most) for key in keys]
        assert codes.of(np.array(keys, dtype)).tolist() == expected
    assert list(codes.known) == list(plain)[:most]
