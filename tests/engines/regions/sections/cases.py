"""Sections and laws in symbols, and samples for them."""

import sympy
from hypothesis import strategies as st

import symplast as sp

b, h, d, t, t_f, t_w, A = sympy.symbols("b h d t t_f t_w A")
E, E_t, E_2, sigma_y, sigma_2, n, r, p = sympy.symbols("E E_t E_2 sigma_y sigma_2 n r p")

SYMMETRIC = {
    "sandwich": sp.Sandwich(A, h),
    "rectangle": sp.Rectangle(b, h),
    "circle": sp.Circle(d),
    "tube": sp.Tube(d, t),
    "I": sp.ISection(b, h, t_f, t_w),
    "box": sp.Box(b, h, t_f, t_w),
    "cross": sp.Stack([(t_w, t_f), (b, t), (b, t), (t_w, t_f)]),
}
SECTIONS = {
    **SYMMETRIC,
    "T": sp.TSection(b, h, t_f, t_w),
    "girder": sp.Stack([(b, t_f), (t_w, h), (d, t)]),
}
STRAIGHT = {name: shape for name, shape in SECTIONS.items() if name not in ("circle", "tube")}
LINEAR = {
    "perfect": sp.ElasticPlastic(E, sigma_y),
    "kinematic": sp.ElasticPlastic(E, sigma_y, E_t),
    "isotropic": sp.ElasticPlastic(E, sigma_y, E_t, "isotropic"),
    "capped": sp.Multilinear(E, [(sigma_y, E_t), (sigma_2, 0)]),
    "trilinear": sp.Multilinear(E, [(sigma_y, E_t), (sigma_2, E_2)]),
}
LAWS = {**LINEAR, "power": sp.PowerLaw(E, sigma_y, n), "smooth": sp.RambergOsgood(E, sigma_y, r, n)}
# With a moving axis, several corners in the law and several edges take seconds to derive.
MOVING = [
    (shape, law)
    for shape in STRAIGHT
    for law, material in LINEAR.items()
    if shape in ("sandwich", "rectangle") or isinstance(material, sp.ElasticPlastic)
]

_RANGES = {
    b: (90, 200),
    h: (100, 300),
    d: (70, 150),
    t: (4, 30),
    t_f: (5, 45),
    t_w: (4, 40),
    A: (100, 900),
    E: (150_000, 210_000),
    E_t: (9_000, 90_000),
    E_2: (500, 8_000),
    sigma_y: (200, 300),
    sigma_2: (310, 450),
}
_FRACTIONS = {n: (150, 900), r: (20, 100), p: (-90, 90)}

samples = st.fixed_dictionaries(
    {symbol: st.integers(*ends).map(sympy.Integer) for symbol, ends in _RANGES.items()}
    | {
        symbol: st.integers(*ends).map(lambda k: sympy.Rational(2 * k + 1, 200))
        for symbol, ends in _FRACTIONS.items()
    }
)
SAMPLE = {symbol: sympy.Integer((2 * low + high) // 3) for symbol, (low, high) in _RANGES.items()}
SAMPLE |= {n: sympy.Integer(5), r: sympy.Rational(3, 7), p: sympy.Rational(-3, 10)}
