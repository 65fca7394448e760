"""Keys stay unique, and what identifies somebody stays out of the spec."""

import numpy as np
import pytest

import rvgen

IDENTIFYING = [
    "full_name()",
    "first_name()",
    "last_name()",
    'upper(last_name() + ", " + first_name())',
    'left(first_name(), 1) + ". " + last_name()',
    "email()",
    "phone()",
    "street_address()",
    "ipv4()",
    "ipv6()",
    "url()",
    "uuid()",
    'pattern("[0-9]{3}-[0-9]{2}-[0-9]{4}")',
    'pattern("DE[0-9]{20}")',
    'pattern("[0-9a-f]{32}")',
    "randint(2e9, 9e9)",
]


@pytest.mark.slow
@pytest.mark.parametrize("expression", IDENTIFYING)
@pytest.mark.parametrize(("different", "repeats"), [(20, 1), (200, 1), (15, 40)])
def test_identifying_values_are_never_in_the_spec(imitate, expression, different, repeats):
    values = rvgen.sample(expression, n=different, seed=2).tolist()
    text, copy = imitate({"c7": values * repeats})
    assert not [value for value in values if str(value) in text]
    assert copy.c7.notna().all()


def test_a_name_tells_where_the_values_do_not(imitate):
    names = ["Okonkwo Adaeze", "Иван Петров", "李小龙", "Ōe Kenzaburō", "Þór Ýr"]
    text = imitate({"patient": names * 12, "owner": ["yes", "no", "no"] * 20})[0]
    assert not any(name in text for name in names)
    assert '"yes"' in text


def test_strays_among_labels_become_other(imitate):
    strays = ["ann@corp.org", "ann@corp.org", "call Zorblatt at home", "Jennifer"]
    text, copy = imitate({"status": ["open", "closed"] * 50 + strays}, 2000)
    assert not any(stray in text for stray in strays)
    assert set(copy.status) == {"open", "closed", "other"}


@pytest.mark.parametrize(
    "labels",
    [
        ["White", "Black", "Brown", "Green"],
        ["New York", "San Diego", "Austin", "Boston"],
        ["10000-19999", "20000-49999", "50000-99999"],
        ["2023-Q1", "2023-Q2"],
        ["it's", 'say "hi"', "a\\b", "two\nlines", "'''"],
    ],
)
def test_plain_labels_are_kept(imitate, labels):
    assert set(imitate({"c": labels * 30})[1].c) == set(labels)


def test_keys_stay_unique_in_a_longer_copy(imitate):
    rng = np.random.default_rng(1)
    data = {
        "a": np.arange(1001, 1301),
        "b": rng.permutation(300),
        "order_id": rng.choice(10**6, 300, replace=False),
        "c": [f"ORD-{k:05d}" for k in range(300)],
        "d": rvgen.sample('unique(pattern("[A-Z]{2}-[0-9]{5}"))', n=300, seed=1),
        "e": rvgen.sample("unique(email())", n=300, seed=1),
    }
    copy = imitate(data, 40_000)[1]
    assert (copy.nunique() == 40_000).all()
    assert copy.a[0] == 1001
    assert copy.c.str.fullmatch(r"ORD-\d{5}").all()
    assert copy.d.str.fullmatch(r"[A-Z]{2}-\d{5}").all()
