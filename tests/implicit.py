"""Derivations written by hand, with side equations, coupled roots, zones and integrals."""

import sympy
from sympy import Rational, S, cos, cosh, sin, sinh, sqrt, tan, tanh

from symplast.derivation import Abbreviation, CoupledRoot, Derivation, Root, Stage, State, Zone

a, b, t, x, W = sympy.symbols("a b t x W")
COMPRESSION = Rational(-3, 10)


def one_leg(stages, where, sample=None, **parts):
    return Derivation(
        sample=sample or {a: S(2), b: S(5)},
        load_variables=("W",),
        outputs=("v",),
        where=tuple(where),
        stages=tuple(stages),
        **parts,
    )


def _sides(variable, tag, single):
    """r + r**3 = a*t; s*cosh(s) = r, whose equation holds r. Both are born at their start."""
    r, cube, s, product, load = sympy.symbols([f"{n}{tag}" for n in ("r", "u", "s", "p", "w")])
    return [
        Root(r, a * variable - r - cube, S(0), sympy.oo, None, single),
        Abbreviation(cube, r**3),
        Root(s, r - product, S(0), r, None, single),
        Abbreviation(product, s * cosh(s)),
        Abbreviation(load, s + variable),
    ]


def nested(single=True):
    """W = s + t and v = r, up to the event W = b."""
    end = sympy.Symbol("t_1")
    inside, there = _sides(t, "", single), _sides(end, "_1", single)
    event = Root(end, b - there[-1].symbol, S(0), b, None)
    stage = Stage(
        1, "W", t, S(0), end, 1, "", State({"W": inside[-1].symbol, "v": inside[0].symbol})
    )
    last = State({"W": b, "v": there[0].symbol})
    return one_leg([stage], [*inside, event, *there], ends={1: last})


def coupled():
    """p**2 + q**2 = a*W**2 and q = p*(1 + p), which is singular at the start W = 0."""
    p, q, square = sympy.symbols("p q square")
    where = [
        CoupledRoot(p, square - a * W**2, (p, q), W, None),
        CoupledRoot(q, q - p * (1 + p), (p, q), W, None),
        Abbreviation(square, p**2 + q**2),
    ]
    return one_leg([Stage(1, "W", W, S(0), S(3), 1, "", State({"W": W, "v": p}))], where)


def column(n=COMPRESSION):
    """Nakamura's sandwich column with one flange hardening: his eqs. 35 and 44, or 57 and 65.

    W is his q, and v his delta. The border t of the hardening zone runs from the base to 1/5.
    """
    force, alpha, h, k = sympy.symbols("n alpha h k")
    k_e, k_c, beta, mu, moment, cot, C, S_ = sympy.symbols("k_e k_c beta mu m cot C S")
    sign = 1 if n > 0 else -1
    sine, cosine, tangent = (sinh, cosh, tanh) if n > 0 else (sin, cos, tan)
    size = sign * force

    def hardened(at):
        return beta * (beta * cosine(k_c * (t - at)) + sine(k_c * (t - at)) * cot)

    where = [
        Abbreviation(k_e, k * sqrt(size)),
        Abbreviation(beta, sqrt(2 * alpha / (1 + alpha))),
        Abbreviation(k_c, k_e / beta),
        Abbreviation(mu, h * (1 - size) / (2 * size)),
        Abbreviation(cot, 1 / tangent(k_e * (1 - t))),
        Abbreviation(C, mu * hardened(0)),
        Abbreviation(S_, mu * beta * (sign * beta * sine(k_c * t) + cosine(k_c * t) * cot)),
        Abbreviation(moment, 1 - beta**2 + hardened(x)),
    ]
    elastic = sign * (k_e - tangent(k_e)) / k_e * W / size
    first = size * mu * k_e / tangent(k_e)
    load, tip = size * k_c * S_, sign * (k_c * S_ - C - (1 - beta**2) * mu)
    rest = sine(k_e * (1 - x)) / sine(k_e * (1 - t))
    early = W / first * sine(k_e * (1 - x)) / sine(k_e)
    whole = (Zone("column", "elastic", x, S(0), S(1), {"m": early}, (1 - early,)),)
    zones = (
        Zone("column", "hardening", x, S(0), t, {"m": moment}, (), (moment,)),
        Zone("column", "elastic", x, t, S(1), {"m": rest}, (1 - rest, 1 + rest)),
    )
    stages = [
        Stage(1, "v", W, S(0), first, 1, "", State({"W": W, "v": elastic}), zones=whole),
        Stage(1, "v", t, S(0), Rational(1, 5), 1, "", State({"W": load, "v": tip}), zones=zones),
    ]
    return one_leg(
        stages, where, {force: n, alpha: Rational(1, 50), h: Rational(1, 10), k: 1 / sqrt(2)}
    )
