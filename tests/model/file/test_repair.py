import json
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.errors import InputError
from symplast.model.file.repair import as_toml


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("a = “x # y” # “z”", 'a = "x # y"'),
        ('a = [„x“, “y", "z”, «w», ‘v’, \'u’]', 'a = ["x", "y", "z", "w", "v", "u"]'),
        ('a = “Kohl’s “best”, a 12" truss”', "a = 'Kohl’s “best”, a 12\" truss'"),
        ("a = “““x\ny”””", 'a = "x\\ny"'),
        ("```toml\na = 1\n```\n", "a = 1"),
        ("a = ‘\\theta’", "a = '\\theta'"),
        ("[b.“c d”]\n“σ” = { “e” = “f” }", '[b."c d"]\n"σ" = { e = "f" }'),
        ("σ_y = 1\n[b.Träger]", '"σ_y" = 1\n[b."Träger"]'),
        ("\xa0a\u2009=\u200b[1,\xa02]", "a = [1, 2]"),
        ("a = [−1, –2.5e−3, .5, 5., 1.0D+03]", "a = [-1, -2.5e-3, 0.5, 5.0, 1e3]"),
        ("a = 1\u202f200\u202f000.5", "a = 1200000.5"),
        ("a = { True = TRUE, b = [False] }", "a = { True = true, b = [false] }"),
        ("Title = 1\nE = 2\n[NODES.A]\nTitle = 3", "title = 1\nE = 2\n[nodes.A]\nTitle = 3"),
        ("[[History]]\na = 1\n[[history]]\n[[History]]", "history = [{ a = 1 }, {}, {}]"),
    ],
)
def test_reads_as_the_clean_text(typed, clean):
    assert tomllib.loads(as_toml(typed)) == tomllib.loads(clean)


texts = st.text("aE1 #=,.[]{}'\"“”‘’−\xa0\\\n", max_size=8)
strings = st.one_of(
    texts.map(lambda text: json.dumps(text, ensure_ascii=False)),
    texts.map(lambda text: "'" + text.replace("'", "").replace("\n", "") + "'"),
)
long_strings = texts.map(lambda text: '"""' + text.replace("\\", "").replace('""', "") + '"""')
values = st.recursive(
    strings | long_strings | st.sampled_from(["-1_0.5e+3", "0xd1", "true", "1979-05-27 07:32:00"]),
    lambda inner: st.one_of(
        st.lists(inner, max_size=3).map(lambda parts: "[" + ", # ”'\n".join(parts) + "]"),
        st.builds("{{ {} = {} }}".format, strings, inner),
    ),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(strings, strings, values)
def test_strict_toml_keeps_its_meaning(table, key, value):
    text = f"[A.{table}] # “\n{key} = {value}#'\nB = {value}"
    assert tomllib.loads(as_toml(text)) == tomllib.loads(text)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(texts, max_size=4).map("".join))
def test_any_text_keeps_its_lines_or_is_an_input_error(text):
    try:
        repaired = as_toml(text)
    except InputError:
        return
    assert repaired.count("\n") == text.count("\n")
