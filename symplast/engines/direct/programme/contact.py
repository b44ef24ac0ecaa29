"""Where parabolas touch zero at an optimum, to the full working precision.

With the other active constraints taken as equations, the optimum is stationary:

    a = k*x**2,   b = k*(1 - x)**2,   objective + sum(weight*parabola(x)) is constant.
"""

from collections.abc import Mapping
from typing import NamedTuple

from flint import arb

from symplast.algebra.balls import PRECISION, power_of_two
from symplast.engines.direct.programme.face import Part
from symplast.engines.direct.programme.problem import ONE, Key, Row, row_sum, row_value
from symplast.engines.direct.programme.tableau import Tableau

MOST_STEPS = 24
ACCURACY = 500 - PRECISION


class Curve(NamedTuple):
    """A `Parabola` in balls."""

    a: Row
    b: Row
    k: Row

    def at(self, x: arb) -> Row:
        return row_sum((1 - x, self.a), (x, self.b), (x * (x - 1), self.k))

    def slope(self, x: arb) -> Row:
        return row_sum((-1, self.a), (1, self.b), (2 * x - 1, self.k))

    def above(self, x: arb) -> tuple[Row, Row]:
        return row_sum((1, self.a), (-x * x, self.k)), row_sum(
            (1, self.b), ((x - 1) * (1 - x), self.k)
        )

    def lowest(self, point: Row) -> tuple[arb, arb] | None:
        """The place and the value of its least value at a point, unless that is at an end."""
        a, b, k = (row_value(row, point) for row in self)
        if not k > abs(a - b):
            return None
        x = (k + a - b) / (2 * k)
        return x, a - k * x * x


def stationary(
    objective: Row, curves: Mapping[Key, Curve], point: Row, positions: Row, weights: Row
) -> Row | None:
    """The positions, by Newton's method from a nearby solution. None if that fails."""
    state = point | {Part("x", name): x for name, x in positions.items()}
    state |= {Part("weight", name): weight for name, weight in weights.items()}
    places, error = [Part("x", name) for name in curves], power_of_two(ACCURACY)
    for count in range(MOST_STEPS):
        rows = _linearised(objective, curves, state)
        tableau = Tableau(rows)
        tableau.impose(rows)
        step = tableau.solution({ONE: arb(1)})
        state = {
            key: x.mid() for key, x in row_sum((1, state), (1, step)).items() if key is not ONE
        }
        if any(abs(float(state[place]) - 0.5) > 1.5 for place in places if place in state):
            return None
        if count and all(abs(step.get(place, arb(0))) < error for place in places):
            return {place.name: arb(state.get(place, 0), error) for place in places}
    return None


def _linearised(objective: Row, curves: Mapping[Key, Curve], state: Row) -> dict[Key, Row]:
    """The equations for the changes of the variables, the positions and the weights."""
    rows = {Part("balance", key): {ONE: c} for key, c in objective.items() if key is not ONE}
    for name, curve in curves.items():
        place, weight = Part("x", name), Part("weight", name)
        x, w = state.get(place, arb(0)), state.get(weight, arb(0))
        height, slope = curve.at(x), curve.slope(x)
        rows[Part("height", name)] = height | {
            ONE: row_value(height, state),
            place: row_value(slope, state),
        }
        rows[Part("slope", name)] = slope | {
            ONE: row_value(slope, state),
            place: 2 * row_value(curve.k, state),
        }
        for key in (key for key in height | slope if key is not ONE):
            here = height.get(key, arb(0))
            terms = {ONE: w * here, weight: here, place: w * slope.get(key, 0)}
            rows[Part("balance", key)] = row_sum(
                (1, rows.get(Part("balance", key), {})), (1, terms)
            )
    return rows
