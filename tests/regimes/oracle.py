"""Judge a cover by fresh derivations, which know nothing of it."""

import operator
from types import ModuleType

import numpy as np
import pytest
import sympy

import symplast
from symplast.export.python.naming import identifiers


def emitted(found):
    module = ModuleType("formulas")
    exec(compile(found.to_python(), "formulas.py", "exec"), vars(module))
    return module


def random_points(found, count, seed=0):
    """Parameters whose ranges hold others must come after those."""
    for shares in np.random.default_rng(seed).random((count, len(found.ranges))):
        point = {}
        for share, (parameter, ends) in zip(shares, found.ranges.items(), strict=True):
            low, high = (float(end.xreplace({**found.sample, **point})) for end in ends)
            point[parameter] = sympy.Rational(f"{low + share * (high - low):.7g}")
        yield point


def applies(found, piece, point, regime):
    """Whether what is printed beside a piece is true at a point."""
    at = {**found.sample, **point}
    if piece.conditions is not None:
        return all(condition.xreplace(at) for condition in piece.conditions)
    if not piece.intervals:
        return regime in piece.regimes
    (x,) = point.values()

    def height(border):
        if border.formula is None:
            return border.value
        return symplast.value(found.derivations[border.names or 0], border.formula, point)

    below = {True: operator.le, False: operator.lt}
    return any(
        below[each.closed[0]](height(each.low), x) and below[each.closed[1]](x, height(each.high))
        for each in piece.intervals
    )


def assert_agrees_at(model, found, module, point):
    """The piecewise formulas and the emitted functions give what a derivation there gives."""
    moved = model.with_sample(point)
    fresh = moved.derive() if isinstance(moved, symplast.Script) else symplast.derive(moved)
    names = identifiers(fresh)
    keywords = {names[p.name]: float(x) for p, x in point.items()}
    regime, results = int(module.regime(**keywords)), module.results(**keywords)
    assert regime, point
    states = {**fresh.results, **{f"end_{k}": end for k, end in fresh.ends.items()}}
    assert {key for key, state in fresh.results.items() if state} <= set(found.pieces)
    for key, table in found.pieces.items():
        for name, pieces in table.items():
            (piece,) = (each for each in pieces if applies(found, each, point, regime))
            assert regime in piece.regimes
            if name not in states.get(key, ()):
                assert piece.formula is None, (key, name, point)
                assert np.isnan(results[key][name])
                continue
            expected = float(symplast.value(fresh, states[key][name]))
            printed = symplast.value(found.derivations[piece.names or 0], piece.formula, point)
            assert float(printed) == pytest.approx(expected, rel=1e-12, abs=0), (key, name, point)
            assert results[key][name] == pytest.approx(expected, rel=1e-8, abs=1e-12)
    return regime
