"""Derivations of members with real sections, from the literature."""

import sympy
from sympy import Rational, S, cos, sin, sqrt, tan

from symplast.derivation import Abbreviation, Derivation, Root, Stage, State, Zone
from symplast.model import (
    ElasticPlastic,
    Force,
    Leg,
    Model,
    Rectangle,
    Rise,
    Sandwich,
    SectionBeam,
    rz,
    ux,
    uy,
)

l, b, d, E, sigma_y, W, T, T_1 = sympy.symbols("l b d E sigma_y W T T_1")
h, epsilon_y, alpha, n, q, t, x = sympy.symbols("h epsilon_y alpha n q t x")
M_y, kappa_y = sigma_y * b * d**2 / 6, 2 * sigma_y / (E * d)


def _plate(load, outputs, history, **more):
    return Model(
        nodes={"A": (0, 0), "B": (l, 0)},
        members={"AB": SectionBeam("A", "B", Rectangle(b, d), ElasticPlastic(E, sigma_y))},
        supports={"A": "fixed"},
        loads=[load],
        sample={l: 1000, b: 20, d: 60, E: 200_000, sigma_y: 250}
        | {sympy.Symbol(name): value for name, value in more.items()},
        outputs=outputs,
        history=history,
    )


def _derivation(model, stages, **parts):
    return Derivation(
        sample=model.sample,
        load_variables=tuple(map(str, model.load_variables)),
        outputs=tuple(model.outputs),
        stages=tuple(stages),
        model=model,
        **parts,
    )


def cantilever(five=5):
    """v/v_y = (5 - (3 + p) sqrt(3 - 2 p))/p^2 up to collapse, and then unloading."""
    model = _plate(Force("B", Fy=-W), {"v": -uy("B")}, [Rise(W), Leg({W: 0})])
    W_y, v_y = M_y / l, kappa_y * l**2 / 3

    def state(load, v):
        return State({"W": load, "v": v * v_y}, {"M(AB, A)": -load * l, "N(AB)": S.Zero})

    p, limit, last = W / W_y, 3 * W_y / 2, five * Rational(4, 9)
    spread = (five - (3 + p) * sqrt(3 - 2 * p)) / p**2
    collapse, residual = state(limit, last), state(S.Zero, last - Rational(3, 2))
    stages = [
        Stage(1, "W", W, S.Zero, W_y, 1, "", state(W, p)),
        Stage(1, "W", W, W_y, limit, 1, "", state(W, spread)),
        Stage(2, "W", W, limit, S.Zero, -1, "", state(W, last + p - Rational(3, 2))),
    ]
    results = {"first_yield": state(W_y, S.One), "collapse": collapse, "residual": residual}
    return _derivation(model, stages, results=results, ends={1: collapse, 2: residual})


def pure_bending():
    """kappa/kappa_y = 1/sqrt(3 - 2 M/M_y), without bound at the plastic moment."""
    model = _plate(Force("B", Mz=T), {"theta": rz("B")}, [Rise(T)])

    def state(moment, kappa):
        return State({"T": moment, "theta": kappa * kappa_y * l})

    collapse = State({"T": 3 * M_y / 2, "theta": sympy.oo})
    stages = [
        Stage(1, "T", T, S.Zero, M_y, 1, "", state(T, T / M_y)),
        Stage(1, "T", T, M_y, 3 * M_y / 2, 1, "", state(T, 1 / sqrt(3 - 2 * T / M_y))),
    ]
    results = {"first_yield": state(M_y, S.One), "collapse": collapse}
    return _derivation(model, stages, results=results, ends={1: collapse})


def elastic_bending(guarded_by):
    """Right only below yield, which a "condition" or a "zone" may say."""
    model = _plate(Force("B", Mz=T), {"theta": rz("B")}, [Leg({T: T_1})], T_1=2_000_000)

    def state(moment):
        return State({"T": moment, "theta": moment / M_y * kappa_y * l})

    margins = (1 - T / M_y,) if guarded_by == "zone" else ()
    zone = Zone("AB", "elastic", x, S.Zero, l, {"M": T}, margins)
    stage = Stage(1, "T", T, S.Zero, T_1, 1, "", state(T), zones=(zone,))
    conditions = (M_y > T_1,) if guarded_by == "condition" else ()
    return _derivation(model, [stage], conditions=conditions, ends={1: state(T_1)})


def column(slip=1, peak_at=1):
    """Nakamura's eqs. 35 and 44: one flange hardens up to the height t. `slip` scales alpha.

    The sample's hardening is so low that the peak comes before the other flange yields.
    """
    delta_1 = sympy.Symbol("delta_1")
    steel = ElasticPlastic(1, epsilon_y, alpha)
    model = Model(
        nodes={"base": (0, 0), "top": (0, 1)},
        members={"column": SectionBeam("base", "top", Sandwich(1, h), steel)},
        supports={"base": "fixed"},
        loads=[Force("top", Fx=q * epsilon_y, Fy=-n * epsilon_y)],
        sample={h: 0.1, epsilon_y: 0.00125, alpha: 0.02, n: 0.6, delta_1: 0.02},
        outputs={"delta": ux("top")},
        history=[Leg({"delta": delta_1}, q)],
        second_order=True,
    )
    k, beta, t_1, t_p = sympy.symbols("k beta t_1 t_p")
    moment, k_c, cot = h * (1 - n) / 2, k / beta, 1 / tan(k * (1 - t))
    load = moment * k * (cos(k_c * t) * cot - beta * sin(k_c * t))
    base = moment * (1 - beta**2 + beta * (beta * cos(k_c * t) + sin(k_c * t) * cot))
    hardening = State({"q": load, "delta": (base - load) / n})
    first = moment * k / tan(k)
    elastic = State({"q": q, "delta": q * (tan(k) - k) / (k * n)})

    def at(state, variable, value):
        return State({name: formula.subs(variable, value) for name, formula in state.items()})

    where = (
        Abbreviation(k, 2 * sqrt(n * epsilon_y) / h),
        Abbreviation(beta, sqrt(2 * slip * alpha / (1 + alpha))),
        Root(t_1, (delta_1 - hardening["delta"]).subs(t, t_1), S.Zero, Rational(9, 10), None),
        Root(t_p, load.diff(t).subs(t, t_p), S.Zero, t_1, None),
    )
    stages = [
        Stage(0, "factor", sympy.Symbol("factor"), S.Zero, S.One, 1, "", at(elastic, q, 0)),
        Stage(1, "delta", q, S.Zero, first, 1, "", elastic),
        Stage(1, "delta", t, S.Zero, t_1, 1, "", hardening),
    ]
    other_flange = 2 * base.subs(t, t_1) / h - n < 1
    base_keeps_loading = base.diff(t).subs(t, t_1) > 0
    return _derivation(
        model,
        stages,
        where=where,
        conditions=(n < 1, k < 1.5, other_flange, t_p < t_1, base_keeps_loading),
        results={"first_yield": at(elastic, q, first), "peak": at(hardening, t, peak_at * t_p)},
        ends={0: at(elastic, q, 0), 1: at(hardening, t, t_1)},
    )
