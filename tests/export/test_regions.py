"""Zones, side equations, repeated entries and the peak, in each form of output."""

import json
from dataclasses import replace

import pytest
import sympy
from sympy import Integral, S, exp, sqrt

import symplast as sp
from symplast.derivation import (
    Abbreviation,
    CoupledRoot,
    Derivation,
    Equation,
    Root,
    Stage,
    State,
    Step,
    Zone,
)

a, b, k, t, r, u, p, q, xi, W, c = sympy.symbols("a b k t r u p q xi W c")
A, B = sympy.symbols("A_1a B_1a")
t_end, r_end, u_end, A_end, B_end = sympy.symbols("t_end r_end u_end A_1a_end B_1a_end")
w = sympy.Function("w")


@pytest.fixture
def rod():
    """W = a*t, with r + r**3 = 10*t, until r = b; then W falls, with two coupled roots."""
    top = State({"W": a * t_end, "v": A_end})
    zones = (
        Zone("rod", "yielding", xi, S(0), t / 9, {"w": B * xi}, growing=(t - xi,)),
        Zone("rod", "elastic", xi, t / 9, S(1), {"w": A * xi}, margins=(1 + xi,)),
    )
    back = State({"W": W, "v": A_end + B_end * (p - 1)})
    return Derivation(
        sample={a: S(4), b: S(2)},
        load_variables=("W",),
        outputs=("v",),
        where=(
            Abbreviation(k, sqrt(a)),
            Root(r, 10 * t - r - u, S(0), 11 * t, None, single=True),
            Abbreviation(u, r**3),
            Abbreviation(A, k * r),
            Abbreviation(B, t * (r + 1)),
            Root(t_end, b - r_end, S(0), S(9), sympy.Float(1, 40)),
            Root(r_end, 10 * t_end - r_end - u_end, S(0), 11 * t_end, sympy.Float(2, 40), True, r),
            Abbreviation(u_end, r_end**3, u),
            Abbreviation(A_end, k * r_end, A),
            Abbreviation(B_end, t_end * r_end + t_end, B),
            CoupledRoot(p, p + q - 2 * W / (a * t_end), (p, q), S.Half, None),
            CoupledRoot(q, q - p, (p, q), S.Half, None),
        ),
        stages=(
            Stage(1, "W", t, S(0), t_end, 1, "r is b", State({"W": a * t, "v": A}), zones=zones),
            Stage(2, "W", W, a * t_end, S(0), -1, "W is 0", back),
        ),
        results={"peak": top},
        ends={1: top},
        steps=(Step("In xi,", (Equation(w(xi).diff(xi, 2) + k**2 * w(xi), W * xi),), 0),),
    )


ACCOUNT = """\
Leg 1
  Stage 1: t rises from 0 to t_end   [1]
    Zones of rod
      0 < xi < t/9   yielding
      t/9 < xi < 1   elastic
    Formulas
      W = a*t
      v = A_1a
    with
      k = sqrt(a)   [2]
      r is the root, between 0 and 11*t, of 10*t - r - u = 0
            where u, below, depends on r
      u = r**3
      A_1a = k*r
      B_1a = t*(1 + r)
    Event: r is b
      t_end is the first root, from 0 towards 9, of b - r_end = 0   [1]
            where r_end, below, depends on t_end
      r_end, u_end, A_1a_end, B_1a_end: the entries of stage 1 at t = t_end

Leg 2
  Stage 2: W falls from a*t_end to 0
      v = A_1a_end + B_1a_end*(p - 1)
    with
      p and q together solve
        p - 2*W/(a*t_end) + q = 0
        q - p = 0
    Event: W is 0

Peak, at the end of leg 1
  W = a*t_end   [4]
  v = A_1a_end   [4]

Conditions: each parameter has the sign of its sample
  Throughout each stage, each zone's borders keep their order, nothing yields that is taken as
    elastic and nothing unloads that is taken as yielding. The report and the JSON give these as
    formulas.
"""


def test_the_text_defines_each_name_once_with_its_stage(rod):
    assert sp.to_text(rod).partition("\n\n")[2] == ACCOUNT


def test_an_entry_that_is_not_its_original_at_the_end_is_written_out(rod):
    where = [Abbreviation(B_end, r_end / 7, B) if e.symbol == B_end else e for e in rod.where]
    text = sp.to_text(replace(rod, where=tuple(where)))
    assert "B_1a_end = r_end/7" in text
    assert "r_end, u_end, A_1a_end: the entries" in text


def test_entries_repeated_at_a_peak_go_with_their_stage(rod):
    t_peak, r_peak, u_peak = sympy.symbols("t_peak r_peak u_peak")
    more = (
        Abbreviation(t_peak, b / 10),
        Root(r_peak, 10 * t_peak - r_peak - u_peak, S(0), 11 * t_peak, None, True, r),
        Abbreviation(u_peak, r_peak**3, u),
    )
    peak = State({"W": a * t_peak, "v": k * r_peak})
    text = sp.to_text(replace(rod, where=(*rod.where, *more), results={"peak": peak}))
    told = "t_peak = b/10   [0.2]\n      r_peak, u_peak: the entries of stage 1 at t = t_peak\n"
    assert told + "\nLeg 2" in text


def test_json_keeps_side_equations_with_their_stage(rod):
    document = json.loads(json.dumps(sp.to_json(rod), allow_nan=False))
    assert {name: x["value"] for name, x in document["roots"].items()} == {"t_end": 1, "r_end": 2}
    assert ["A_1a_end", "k*r_end"] in document["where"]
    assert document["originals"]["A_1a_end"] == "A_1a"
    first, second = document["stages"]
    side = {"equation": "10*t - r - u", "from": "0", "to": "11*t", "single": True, "through": ["u"]}
    assert first["side_equations"] == {"r": side}
    assert second["side_equations"]["q"]["group"] == ["p", "q"]
    assert first["zones"][1] == {
        **{"body": "rod", "state": "elastic", "coordinate": "xi", "from": "t/9", "to": "1"},
        **{"fields": {"w": "A_1a*xi"}, "margins": ["1 + xi"], "growing": []},
    }
    assert document["results"]["peak"]["W"] == {"formula": "a*t_end", "value": 4}


def test_json_gives_an_integral_a_value_that_conditions_can_use(rod):
    document = sp.to_json(replace(rod, conditions=(Integral(exp(c), (c, 0, b)) > a,)))
    assert document["conditions"] == ["integral_1 > a"]
    assert document["where"][-1] == ["integral_1", "Integral(exp(c), (c, 0, b))"]
    assert document["roots"]["integral_1"]["value"] == pytest.approx(6.38905609893065, rel=1e-14)


def test_the_report(rod, typeset):
    source = sp.to_latex(rod)
    flat = " ".join(source.replace("&", " ").split())
    for part in (
        r"w''(\xi) + k^{2}\,w(\xi) = W\,\xi",
        r"$0 \leq \xi \leq t/9$ (yielding)",
        r"1 + \xi \geq 0",
        r"t - \xi \quad \text{does not fall}",
        r"$B_{\mathrm{1a},\mathrm{end}}$.",
        "$p$ and $q$ together solve",
    ):
        assert flat.count(part) == 1, part
    assert "Overfull" not in typeset(source)


def test_the_report_states_sections_laws_and_second_order(rod, typeset):
    members = [
        (sp.Sandwich(a, b), sp.ElasticPlastic(a, b, 1)),
        (sp.ISection(9, 9, b, 1), sp.RigidPlastic(b)),
        (sp.Stack([(a + b, 1), (b, 2)]), sp.Multilinear(a, [(b, 1), (a, 0)])),
        (sp.Tube(9, b), sp.PowerLaw(a, b, 3)),
        (sp.Circle(b), sp.RambergOsgood(a, b, 1, 5)),
    ]
    model = sp.Model(
        nodes={f"N{i}": (i, 0) for i in range(6)},
        members={f"m{i}": sp.SectionBeam(f"N{i}", f"N{i + 1}", *m) for i, m in enumerate(members)},
        supports={"N0": "fixed"},
        sample=rod.sample,
        second_order=True,
    )
    source = sp.to_latex(replace(rod, model=model))
    for part in (
        "sandwich of two thin flanges, total area~$a$, depth~$b$; modulus~$a$",
        "web thickness~$1$; rigid-plastic, yield stress~$b$",
        "$a + b$ by $1$",
        "slope $0$ from stress $a$",
        "exponent~$3$",
        "The Ramberg-Osgood law",
        "second-order theory",
    ):
        assert part in source.replace("\n", " ")
    assert "Overfull" not in typeset(source)


def test_the_plot_marks_the_peak(cycle):
    axes = sp.to_figure(replace(cycle, results={"peak": cycle.ends[1]})).axes[0]
    (peak,) = [line for line in axes.lines if line.get_label() == "peak"]
    assert peak.get_xydata().tolist() == [pytest.approx([3.81721, 5], rel=1e-5)]
