"""The report as HTML and as Markdown."""

import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from sympy import symbols

import symplast
from symplast import Bar, ElasticPlastic, Force, Model, Rise, to_html, to_latex, to_markdown
from symplast.export.report.mathml import mathml

HOSTILE = '=1 <script>alert("x")</script> $a$ [b](c) 50% \\input{d} */ """ &amp;\n# e'


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


@pytest.fixture(scope="module")
def hostile():
    l, W = symbols("l W")
    node, bar = "<script>_%", "$\\input{x}$ <img>"
    model = Model(
        nodes={node: (0, 0), "B": (0, l)},
        members={bar: Bar(node, "B", 1, ElasticPlastic(100, 1))},
        supports={node: ["ux"], "B": "pinned"},
        loads=[Force(node, Fy=-W)],
        outputs={"v": -symplast.uy(node)},
        sample={l: 2},
        history=[Rise(W)],
    )
    return replace(symplast.derive(model), title=HOSTILE, source=HOSTILE, notes=(HOSTILE,))


def test_the_page_holds_all_that_it_needs(derived):
    page = to_html(derived("portal_frame"))
    found = Tags(page)
    assert len(found.values("src")) >= 3
    assert all(source.startswith("data:image/svg+xml;") for source in found.values("src"))
    assert {link.removeprefix("#") for link in found.values("href")} <= set(found.values("id"))
    assert not found.tags & {"script", "link"}
    assert "\\" not in found.text
    for formula in re.findall("<math.*?</math>", page):
        ElementTree.fromstring(formula)


def test_all_formats_number_the_equations_alike(derived):
    portal = derived("portal_frame")
    count = to_latex(portal).count(r"\label{eq:")
    assert re.findall(r"\\tag{(\d+)}", to_markdown(portal)) == [str(k + 1) for k in range(count)]


@pytest.mark.parametrize(
    ("latex", "shape"),
    [
        (r"\frac{a}{b_{1}}", "mfrac(a msub(b 1))"),
        (r"\sqrt{12\,x^{2}}", "msqrt(12 msup(x 2))"),
        (r"\sigma_{y}^{2} < w''", "msubsup(σ y 2) < w ′′"),
        (r"\left(\tan k\right)", "( tan k )"),
    ],
)
def test_mathml_has_the_shape_of_the_latex(latex, shape):
    def told(element):
        inside = element.text or " ".join(filter(None, map(told, element)))
        plain = element.tag in ("mrow", "mi", "mn", "mo", "mtext", "mspace")
        return inside if plain else f"{element.tag}({inside})"

    assert told(ElementTree.fromstring(mathml(latex))) == shape


def test_users_text_stays_text_in_html(hostile):
    found = Tags(to_html(hostile))
    assert "script" not in found.tags
    assert all(source.startswith("data:") for source in found.values("src"))
    assert HOSTILE.replace("\n", " ") in found.text
    assert "$\\input{x}$ <img>" in found.text


def test_users_text_stays_text_in_markdown(hostile):
    text = to_markdown(hostile).partition("-->")[2]
    assert not re.search(r"<script|<img|\\input|\[b\]\(c\)|\$a\$|^# e", text, re.MULTILINE)
    assert "&#60;script&#62;" in text


def test_users_names_stay_text_in_latex(hostile, typeset):
    source = to_latex(hostile)
    assert r"\input" not in source
    assert "Overfull" not in typeset(source)
