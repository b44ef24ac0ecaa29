"""A derivation that makes no mechanical sense, but has every key and kind of term of format 1."""

import sympy
from sympy import Rational, S

import symplast as sp
from symplast.derivation import Abbreviation, CoupledRoot, Equation, Root, Step, Zone
from symplast.derivation.findings import Finding, Mechanism, Polygon

a, x, y, z, c, d, W, v, t, s = sympy.symbols("a x y z c d W v t s")
b = sympy.Symbol("β", positive=True)
SAMPLE = {a: S(20), b: Rational(1, 3)}
FUNCTIONS = (
    "exp log sin cos tan cot sec csc asin acos atan acot sinh cosh tanh coth sech csch "
    "asinh acosh atanh acoth Abs sign floor ceiling"
)


def model():
    laws = [
        sp.ElasticPlastic(a, b, a / 2, "isotropic"),
        sp.ElasticPlastic(a),
        sp.RigidPlastic(b, a),
        sp.Multilinear(a, [(b, a / 2), (2 * b, 0)]),
        sp.PowerLaw(a, b, 3),
        sp.RambergOsgood(a, b, Rational(3, 7), 5),
    ]
    shapes = [sp.Sandwich(a, b), sp.Rectangle(a, b), sp.Circle(a), sp.Tube(a, b)]
    shapes += [kind(a, 2 * a, 2 * b, b) for kind in (sp.ISection, sp.TSection, sp.Box)]
    shapes += [sp.Stack([(a, b), (b, a)])]
    members = {f"bar {k}": sp.Bar("A", "B", a, law) for k, law in enumerate(laws)}
    members |= {
        f"solid {k}": sp.SectionBeam("A", "B", shape, laws[0], release="A")
        for k, shape in enumerate(shapes)
    }
    members["tie"] = sp.Bar("A", "B", a, laws[1], Nt=b, Nc=0)
    members["beam"] = sp.Beam("A", "B", a, b, EA=2 * a, release="B")
    members["post"] = sp.Rigid("B", "C", release="C")
    return sp.Model(
        title="Model",
        source="Made up",
        second_order=True,
        sample=SAMPLE,
        symbols={"a": r"\ell"},
        nodes={"A": (0, 0), "B": (a, 0), "C": (a, -a)},
        supports={"A": "fixed", "C": ["uy"]},
        members=members,
        loads=[
            sp.Force("B", W, 2 * W, a),
            sp.Settlement("A", b, 2 * b, 3 * b),
            sp.UniformLoad("beam", W / a, -W / a),
            sp.Strain("tie", b / 100),
        ],
        outputs={"v": sp.M("beam", "A") / a - sp.uy("B")},
        history=[sp.Leg({W: a}), sp.Fall("v", by=W)],
        published=[sp.Published("load", W, a * b, state="peak")],
    )


def with_findings():
    """The keys and kinds that the direct methods brought."""
    U, P, Mp = sympy.symbols("U P M_p")
    ranges, cases = {W: (-P, a * P), U: (0, b)}, [{W: a, U: 1}, {W: b}]
    analyses = sp.Limit(W), sp.Ultimate(W), sp.Shakedown(P, ranges), sp.SafeDomain((W, U))
    beam = sp.Model(
        sample=SAMPLE | {Mp: 3},
        nodes={"A": (0, 0), "B": (a, 0)},
        supports={"A": "fixed"},
        members={"beam": sp.Beam("A", "B", a, Mp)},
        loads=[sp.Force("B", W, U)],
        analyses=[*analyses, sp.Design([Mp], cases)],
    )
    finding = Finding(
        title="Collapse load",
        verdict="It falls.",
        steps=(Step("Work:", (Equation("theta_p(beam)", a),)),),
        states={"ductility": sp.State({"mu(beam, A)": b}, {"M(beam, A)": a})},
        mechanisms={"sway": Mechanism({"uy(B)": -a}, {"theta_p(beam)": b}, {"x(beam)": a / 2})},
        polygons={"safe": Polygon(("W", "U"), ((a, b), (-a, b), (b, -a)), ("top", "left", ""))},
    )
    return sp.Derivation(
        sample=beam.sample,
        load_variables=("W", "U"),
        results={"limit": sp.State({"W": Mp / a})},
        findings={"limit": finding},
        model=beam,
    )


def specimen():
    state = sp.State({"W": W, "v": c * W}, {"N(tie)": W}, {"theta_p(beam)": d}, {"x(beam)": a / 2})
    zone = Zone("beam", "elastic", s, S(0), a, {"moment": s * W}, (1 - s / a,), (W / a,))
    shape = sympy.Function("w", real=True)
    shown = [getattr(sympy, name)(x) for name in FUNCTIONS.split()]
    shown += [sympy.atan2(x, y), sympy.Min(x, y), sympy.Max(x, y), sympy.Integer(10) ** 30 / 7]
    shown += [sympy.pi, sympy.E, sympy.I, sympy.oo, -sympy.oo, sympy.zoo, sympy.nan]
    shown += [sympy.Integral(shape(t), (t, 0, x)), sympy.Subs(shape(t).diff(t, 2), t, 0)]
    shown += [sympy.Dummy("u", dummy_index=7), sympy.Symbol("M(beam, A)")]
    published = sp.Published(
        "shape",
        sp.along("moment", a / 2, "beam") + sp.border(-1, "beam"),
        sympy.Function("f")(z),
        leg=1,
        at=("W", a / 2),
        tolerance=Rational(1, 100),
        corrected=2 * z,
        reference="eq. 1",
        note="A misprint",
        where={
            "f": sympy.Lambda(t, t**2),
            "z": sp.Reading(v, leg=1, at=("W", b)),
            "y": sp.Reading(v, state="peak"),
            "x": a + b,
        },
        sample={a: 30},
        measured=True,
    )
    one, root = sympy.Float(1, 40), sympy.sqrt(20).evalf(40)
    return sp.Derivation(
        title='"Every" key: σ, \\ and\na line break',
        source="Made up",
        sample=SAMPLE,
        symbols={"v": r"\delta"},
        load_variables=("W",),
        outputs=("v",),
        where=(
            Abbreviation(c, sympy.sqrt(a) / b),
            Abbreviation(d, c + 1, original=c),
            Root(x, a - x**2, S(0), sympy.oo, root, single=True, original=z),
            CoupledRoot(y, y - z**2, (y, z), S(1), one, original=t),
            CoupledRoot(z, y + z - 2, (y, z), S(2), None),
        ),
        conditions=(a > b, a >= 2 * b, a < 30, a <= 40, sympy.Eq(a, 60 * b), sympy.Ne(a, b)),
        stages=(
            sp.Stage(1, "W", W, S(0), a, 1, "yield", state, (c * a > W,), (zone,), (W / a,)),
            sp.Stage(2, "v", v, c * a, None, -1, "", sp.State({"W": v / c, "v": v})),
        ),
        results={"peak": sp.State({"W": a, "v": c * a})},
        ends={1: sp.State({"W": a, "v": c * a})},
        steps=(
            Step("Terms:", tuple(Equation(x, term) for term in shown)),
            Step("A force:", (Equation("N(tie)", W),), stage=0, concludes=True),
        ),
        notes=("A note",),
        unfinished="It stops.",
        model=model(),
        published=(published,),
    )
