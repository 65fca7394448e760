"""Patterns are judged by Python's `re`, on every string over a small alphabet."""

import re
from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import rvgen
from rvgen import UsageError


def matches(regex, alphabet, longest):
    texts = ("".join(x) for n in range(longest + 1) for x in product(alphabet, repeat=n))
    return sorted(filter(re.compile(regex).fullmatch, texts))


def every_value(regex):
    return sorted(
        x for block in rvgen.stream(f'unique(pattern(r"{regex}"))', seed=1) for x in block
    )


ATOMS = st.sampled_from(["a", "é", "😀", "[aé]", "[aé😀]", "(a|)"])
REGEXES = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds("{}{}".format, inner, inner),
        st.builds("({}|{})".format, inner, inner),
        st.builds(
            "(?:{}){}".format, inner, st.sampled_from(["?", "{2}", "{0,2}", "{1,2}?", "{0}"])
        ),
    ),
    max_leaves=4,
).filter(lambda regex: re._parser.parse(regex).getwidth()[1] <= 6)


@pytest.mark.slow
@settings(max_examples=120)
@given(REGEXES)
def test_unique_gives_each_match_once(regex):
    expected = matches(regex, "aé😀", 6)
    found = rvgen.sample(f'unique(pattern("{regex}"))', len(expected), seed=1)
    assert sorted(found) == expected
    with pytest.raises(UsageError, match="different values"):
        rvgen.sample(f'unique(pattern("{regex}"))', len(expected) + 1)


@pytest.mark.slow
def test_a_large_ambiguous_pattern_is_counted_and_drawn_evenly():
    regex = "[abc]{0,5}[bcd]{0,4}(a|ab)?"
    texts = every_value(regex)
    assert len(set(texts)) == len(texts) > 10_000
    assert all(map(re.compile(regex).fullmatch, texts))
    assert [x for x in texts if len(x) <= 6] == matches(regex, "abcd", 6)
    counts = Counter(rvgen.sample(f'pattern("{regex}")', 10 * len(texts), seed=1).tolist())
    assert counts.keys() <= set(texts)
    assert stats.chisquare([counts[x] for x in texts]).pvalue > 1e-4


def test_a_string_that_matches_twice_is_no_likelier():
    counts = Counter(rvgen.sample('pattern("a?a?|a|b")', 20_000, seed=1).tolist())
    assert sorted(counts) == ["", "a", "aa", "b"]
    assert stats.chisquare(list(counts.values())).pvalue > 1e-4


@pytest.mark.parametrize("wrap", ["{}", "unique({})"])
@pytest.mark.parametrize(
    "regex",
    [
        r"^\d{3}-\d{2}-\d{4}$",
        r"^a$|^bc$|[x-z]{9}",
        r"[a-z]{5,20}@\w{3,9}\.(com|org)",
        r"[一-龥]{2,9}[^a-z]\S\s\W.",
        r"(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)",
        r"[0-9a-f]{40}",
        r"[\ud7f0-\ue010\U0010ffff]{4}",
    ],
)
def test_values_match(regex, wrap):
    values = rvgen.sample(wrap.format(f'pattern(r"{regex}")'), 3000, seed=1).tolist()
    assert all(map(re.compile(regex).fullmatch, values))
    assert len(set(values)) >= (2000 if wrap == "{}" else 3000)


def test_unique_is_even_past_int64():
    values = rvgen.sample('unique(pattern("[a-j]{29,30}"))', 20_000, seed=1).tolist()
    for position in (0, 14, 28):
        assert stats.chisquare(list(Counter(x[position] for x in values).values())).pvalue > 1e-4
    assert stats.binomtest(sum(len(x) == 29 for x in values), 20_000, 1 / 11).pvalue > 1e-4


def test_backslashes_may_be_typed_in_three_ways():
    typed = [r'"\d{3}\."', r'"\\d{3}\\."', r'r"\d{3}\."']
    [values] = {tuple(rvgen.sample(f"pattern({text})", seed=1)) for text in typed}
    assert all(re.fullmatch(r"\d{3}\.", x) for x in values)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("regex", "cause"),
    [
        ("a+", "no longest match"),
        ("(b|a*)c", "no longest match"),
        ("a{1001}", "1,000 characters"),
        ("((a{999}){999}){999}", "1,000 characters"),
        ("(){0,999999999}", "too intricate"),
        ("[ab]{0,40}a[ab]{40}c?", "too intricate"),
        (r"(a)\1", "reference"),
        ("(?=a)a", "lookahead"),
        ("(?i)a", "flags"),
        (r"a\bb", "anchor"),
        ("[[:alpha:]]", "no classes such as"),
        ("[^ -~]", "no character"),
        ("(a", "not a regular expression"),
    ],
)
def test_refusals(regex, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.sample(f'pattern(r"{regex}")')
