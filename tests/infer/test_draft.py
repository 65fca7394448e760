"""Any name and any text come back from the TOML and from the expression that quote them."""

import tomllib

from hypothesis import given
from hypothesis import strategies as st

from rvgen.infer.draft import Section, Setting, to_toml
from rvgen.language.syntax.parser import parse, quoted

TEXT = st.text(st.sampled_from("'\"\\\n\t#.a é\x7f\0") | st.characters(codec="utf-8"))


@given(TEXT, TEXT, TEXT)
def test_names_values_and_comments(name, value, comment):
    entries = [comment, Setting(name, {"expr": quoted(value), "list": [value, 1]}, comment)]
    read = tomllib.loads(to_toml([Section(("tables", name), entries)]))["tables"][name][name]
    assert read["list"] == [value, 1]
    assert parse(read["expr"]).value == value
