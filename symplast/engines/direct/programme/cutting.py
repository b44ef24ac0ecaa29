"""Find, for each parabola, the place at which linear constraints can stand in for it.

A parabola at some places gives a programme that is too lax. It is cut down until its optimum
rests on stationary places. `Parabola.above` gives one that is too strict, except at just those
places. So the two have the same optimum.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial

from flint import arb

from symplast.algebra.field import Field
from symplast.engines.direct.programme.contact import Curve, stationary
from symplast.engines.direct.programme.cuts import Cut, Cuts, Place
from symplast.engines.direct.programme.face import (
    CAP,
    GOAL,
    MARGIN,
    Face,
    Part,
    always_tight,
    owner,
    with_margin,
)
from symplast.engines.direct.programme.positions import exact_positions
from symplast.engines.direct.programme.problem import (
    ONE,
    Form,
    Infeasible,
    Key,
    Programme,
    Row,
    combined,
    is_constant,
    row_value,
)
from symplast.engines.direct.programme.simplex import Vertex, maximum
from symplast.engines.direct.programme.tableau import Tableau
from symplast.errors import OutOfReach

MOST_ROUNDS = 80
# Members that are alike tie at the same place, so the places of hinges are tried in the others.
MOST_TRIED = 8
CRAMPED = 0.02
ENDS = "first end", "second end"


@dataclass(frozen=True)
class Placing:
    """The optimal `face`, on which the ends above the parabolas at their `places` are inequalities.

    `bearing` has the inequalities and the parabolas with a multiplier. A parabola has no place if
    it is the same all over the face, or curves the other way.
    """

    face: Face
    bearing: list[Key]
    places: dict[Key, Place]


def forms_of(programme: Programme, places: Mapping[Key, Place]) -> dict[Key, Form]:
    """Every row of a face, in symbols."""
    forms = dict(programme.inequalities)
    for name, place in places.items():
        ends = programme.parabolas[name].above(place.exact())
        forms |= {Part(end, name): form for end, form in zip(ENDS, ends, strict=True)}
    return forms


def _leave_a_point(
    face: Face, curves: Mapping[Key, Curve], places: Mapping[Key, Place], point: Row
) -> bool:
    """Whether any point of the face is above the parabolas at these places. This one mostly is."""
    ends = {
        Part(end, name): row
        for name, place in places.items()
        for end, row in zip(ENDS, curves[name].above(place.value), strict=True)
    }
    try:
        if any(row_value(row, point) < 0 for row in ends.values()):
            maximum({}, face.rows() | ends)
    except Infeasible:
        return False
    return True


class Cutter:
    """Without parabolas, `placing` is one call of the simplex method."""

    def __init__(self, field: Field, programme: Programme) -> None:
        self.field, self.programme = field, programme
        self.cuts = Cuts(field, programme.parabolas)

    def placing(self) -> Placing:
        whole = Face(self.programme)
        for _ in range(MOST_ROUNDS):
            rows, curves = whole.rows(), self._curves(whole, {})
            vertex = maximum(whole.tableau.rows[GOAL], rows | self.cuts.rows(curves))
            if not self._refine(whole, {}, whole.tableau.rows[GOAL], rows, curves, vertex):
                continue
            bearing = [key.name if isinstance(key, Cut) else key for key in vertex.multipliers]
            placing = Placing(whole.copy(), bearing, {})
            ends = (Part(end, name) for name in curves for end in ENDS)
            scales = whole.scales([*whole.names, *curves, *ends], vertex.point)
            try:
                self._hold(placing, list(vertex.multipliers))
                if curves:
                    self._place_others(placing, scales)
            except Infeasible:
                continue
            return placing
        raise OutOfReach("the places of the hinges inside the members cannot be settled")

    def _curves(self, face: Face, placed: Mapping[Key, Place]) -> dict[Key, Curve]:
        rows, names = face.tableau.rows, (name for name in self.cuts.places if name not in placed)
        return {name: Curve(*(rows[Part(role, name)] for role in Curve._fields)) for name in names}

    def _refine(
        self,
        face: Face,
        placed: Mapping[Key, Place],
        objective: Row,
        rows: Mapping[Key, Row],
        curves: Mapping[Key, Curve],
        vertex: Vertex,
        scales: Row | None = None,
    ) -> bool:
        """Cut the vertex off where it breaks a parabola. Say if it rests on stationary places."""
        cuts = {key: weight for key, weight in vertex.multipliers.items() if isinstance(key, Cut)}
        active = [key for key in vertex.multipliers if key not in cuts]
        weights: Row = {}
        near: Row = {}
        for cut, weight in cuts.items():
            weights[cut.name] = weights.get(cut.name, 0) + weight
        for cut, weight in cuts.items():
            near[cut.name] = near.get(cut.name, 0) + cut.place.value * weight / weights[cut.name]
        found: Row | None = {}
        if cuts:
            parts = {
                Part(role, n): row for n in weights for role, row in curves[n]._asdict().items()
            }
            tableau = Tableau({**{key: rows[key] for key in active}, **parts, GOAL: objective})
            tableau.impose(active)
            touching = {
                n: Curve(*(tableau.rows[Part(r, n)] for r in Curve._fields)) for n in weights
            }
            found = stationary(tableau.rows[GOAL], touching, vertex.point, near, weights)
        if found:
            problem = partial(
                self._problem, [*face.tight], dict(placed), active, list(found), scales
            )
            formulas = cache(lambda: exact_positions(self.field, problem(), found))
            for name, x in found.items():
                self.cuts.add(name, Place(x, partial(lambda name: formulas()[name], name)))
        for name, curve in curves.items():
            if (lowest := curve.lowest(vertex.point)) and lowest[1] < 0:
                self.cuts.add(name, self.cuts.near(lowest[0]))
        return found is not None and all(cut.place.value.overlaps(found[cut.name]) for cut in cuts)

    def _problem(
        self,
        tight: list[Key],
        placed: Mapping[Key, Place],
        active: list[Key],
        touching: list[Key],
        scales: Row | None,
    ) -> Programme:
        """In symbols, the programme whose stationary point gave some places."""
        programme, one = self.programme, self.field.one
        forms = forms_of(programme, placed) | {CAP: {ONE: one, MARGIN: -one}}

        def eased(name: Key, form: Form) -> Form:
            if scales is None or name == CAP or scales[name].is_zero():
                return form
            if not is_constant(scale := programme.scale(owner(name))):
                scale = {ONE: self.cuts.rational(Fraction(float(scales[name]))).exact()}
            return combined((1, form), (-1, {MARGIN: scale.get(ONE, self.field.zero)}))

        equations = [*programme.equations.values(), *(forms[name] for name in tight)]
        equations += [eased(name, forms[name]) for name in active]
        parabolas = {name: programme.parabolas[name] for name in touching}
        return Programme(
            maximise=programme.maximise if scales is None else {MARGIN: one},
            equations=dict(enumerate(equations)),
            parabolas={
                n: replace(p, a=eased(n, p.a), b=eased(n, p.b)) for n, p in parabolas.items()
            },
        )

    def _stand_in(self, placing: Placing, name: Key, place: Place) -> list[Part]:
        ends = [Part(end, name) for end in ENDS]
        rows = self._curves(placing.face, placing.places)[name].above(place.value)
        for end, row in zip(ends, rows, strict=True):
            placing.face.add(end, row)
        placing.places[name] = place
        return ends

    def _hold(self, placing: Placing, keys: list[Key]) -> None:
        placing.face.hold(key for key in keys if not isinstance(key, Cut))
        for cut in (key for key in keys if isinstance(key, Cut)):
            if cut.name in placing.places:
                raise Infeasible([cut.name])
            placing.face.hold(self._stand_in(placing, cut.name, cut.place))

    def _place_others(self, placing: Placing, scales: Row) -> None:
        """Find a point of the face with room under each parabola that can have any."""
        face, places = placing.face, placing.places
        known = list(
            {
                float(p.value): p for each in places.values() for p in (each, each.mirrored())
            }.values()
        )
        for _ in range(MOST_ROUNDS + len(self.cuts.places)):
            curves = self._loose(self._curves(face, places))
            for name, curve in list(curves.items()):
                if not (curve.a and curve.b):
                    # With an end at zero, the slope there decides.
                    self._stand_in(placing, name, self.cuts.rational(Fraction(bool(curve.a))))
                    del curves[name]
            for name in curves:
                for place in known[:MOST_TRIED]:
                    self.cuts.add(name, place)
            rows = with_margin(face.rows(), scales)
            eased = {
                n: Curve(c.a | {MARGIN: -scales[n]}, c.b | {MARGIN: -scales[n]}, c.k)
                for n, c in curves.items()
            }
            vertex = maximum({MARGIN: arb(1)}, rows | self.cuts.rows(eased))
            if vertex.value < 0:
                raise Infeasible([owner(key) for key in vertex.multipliers])
            if vertex.value.contains(0):
                self._hold(
                    placing, always_tight(face.rows() | self.cuts.rows(curves), vertex.point)
                )
                continue
            lowest = {name: curve.lowest(vertex.point) for name, curve in curves.items()}
            if all(low[1] > vertex.value * scales[name] / 2 for name, low in lowest.items() if low):
                # Where one part has next to no room, it goes first, so that the others get theirs.
                cramped = [key for key in vertex.multipliers if vertex.value < CRAMPED]
                first = {key.name for key in cramped if isinstance(key, Cut)} if cramped else curves
                chosen = {
                    n: self.cuts.roomy(n, c, vertex.point, known)
                    for n, c in curves.items()
                    if n in first
                }
                if _leave_a_point(face, curves, chosen, vertex.point):
                    ends = [e for n, p in chosen.items() for e in self._stand_in(placing, n, p)]
                    if not cramped:
                        return
                    scales = scales | dict.fromkeys([*ends, *cramped], arb(0))
                    continue
            self._refine(face, places, {MARGIN: arb(1)}, rows, eased, vertex, scales)
        raise OutOfReach("no admissible moments are found inside the members that stay rigid")

    def _loose(self, curves: Mapping[Key, Curve]) -> dict[Key, Curve]:
        """Those that can still change, and be broken. Raises if one of the others is broken."""
        fixed = {name: curve for name, curve in curves.items() if all(map(is_constant, curve))}
        broken = {
            n: low[0] for n, curve in fixed.items() if (low := curve.lowest({})) and low[1] < 0
        }
        for name, x in broken.items():
            self.cuts.add(name, self.cuts.near(x))
        if broken:
            raise Infeasible(list(broken))
        return {
            name: curve
            for name, curve in curves.items()
            if name not in fixed and not (is_constant(curve.k) and not curve.k.get(ONE, 0) > 0)
        }
