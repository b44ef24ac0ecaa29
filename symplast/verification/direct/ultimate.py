"""The ultimate state against a pushover, an unloading, and pushovers with stronger members."""

import math
from dataclasses import replace

import numpy as np
import sympy

from symplast.derivation import Derivation
from symplast.export.python import Emitted
from symplast.incremental import Point, simulate
from symplast.incremental.sampling import Sample
from symplast.model import (
    Bar,
    Beam,
    ElasticPlastic,
    Leg,
    Model,
    Multilinear,
    Response,
    RigidPlastic,
    Rise,
    Ultimate,
)
from symplast.verification.direct import Tally
from symplast.verification.domain import Domain
from symplast.verification.places import AT_NODES, Numbers, numbers_of
from symplast.verification.scales import PLASTIC, scales

# Without a range, a rate is compared with a difference quotient over this share of the strength.
SMALL, QUOTIENT = 1e-5, 1e-3
# With one, the strength grows by this share of it, but by no more than a multiple of itself.
NEARLY, MULTIPLE = 0.98, 4
TIE = (
    "The sample lies on the border of a condition, where the plastic flow need not be unique. "
    "Of the ultimate state, only loads and forces were compared there."
)


def check(derivation: Derivation, emitted: Emitted, model: Model, analysis: Ultimate) -> Tally:
    tally = _Check(derivation, emitted, model, str(analysis.factor)).run(tie=False)
    if tally.failures and not tally.at and Domain(derivation).on_border({}):
        tally = _Check(derivation, emitted, model, str(analysis.factor)).run(tie=True)
        tally.notes.append(TIE)
    return tally


class _Check:
    def __init__(self, derivation: Derivation, emitted: Emitted, model: Model, factor: str) -> None:
        self.model, self.factor, self.number = model, factor, Sample(model).number
        self.tally = tally = Tally(derivation, model)
        self.result: Numbers = emitted("results", at=tally.at)["ultimate"]
        found = emitted("findings", at=tally.at)["ultimate"]["states"]
        self.tables: dict[str, Numbers] = {
            name: {key: float(x) for key, x in table.items()} for name, table in found.items()
        }
        self.sizes: Numbers = {}

    def run(self, *, tie: bool) -> Tally:
        events = {name: t for name, t in self.tables.items() if name.startswith("state at")}
        places = {name: self._place(table) for name, table in events.items()}
        at = {leg: [x for k, x in places.values() if k == leg] for leg, _ in places.values()}
        legs = [Rise(self.factor), *[Leg({self.factor: 0})] * ("residual state" in self.tables)]
        run = simulate(self.model, legs, steps=2, at=at)
        if run.collapse is None or run.asymptotic:
            self.tally.fail("ultimate, pushover", "the solver reaches no state of collapse")
            return self.tally
        path = [numbers_of(point) for point in run.points]
        columns = {key: np.array([point[key] for point in path]) for key in path[0]}
        self.sizes = scales(self.model, self.tally.values, columns)
        self._state("ultimate, pushover", self.result, run.collapse, tie)
        for name, (leg, x) in places.items():
            point = run.at[leg][at[leg].index(x)]
            if point is None and tie and leg:
                point = run.collapse
            self._state("ultimate, way back", events[name], point, tie)
        if "state at first yield" in events:
            self._state("ultimate, way back", events["state at first yield"], run.first_yield, tie)
        if "residual state" in self.tables:
            self._state("ultimate, unloading", self.tables["residual state"], run.ends[2], tie)
        if not tie:
            self._ductility(run.collapse)
            self._strengthening(run.collapse)
        return self.tally

    def _place(self, event: Numbers) -> tuple[int, float]:
        """The leg and its argument. An event under the dead load starts with the factor on that."""
        name, argument = next(iter(event.items()))
        return int(name == self.factor), argument

    def _state(self, where: str, derived: Numbers, point: Point | None, tie: bool) -> None:
        """A section that the formulas do not name must be without plastic deformation."""
        if point is None:
            self.tally.fail(where, "the solver does not reach the load of an event")
            return
        solved = numbers_of(point)
        joints = {_parts(key)[1] for key in derived if key.startswith(PLASTIC) and _parts(key)[2:]}
        intact = [
            key
            for key in point.plastic
            if len(_parts(key)) < 3 and joints.isdisjoint(_parts(key)[1:])
        ]
        for key, number in {**dict.fromkeys(intact, 0.0), **derived}.items():
            if key.startswith("x("):
                self._position(where, key, number, point)
            elif key not in solved or (tie and self._is_motion(key)):
                continue
            elif not (math.isnan(number) and math.isnan(solved[key])):
                self.tally.compare(where, key, number, solved[key], AT_NODES, self.sizes[key])

    def _is_motion(self, key: str) -> bool:
        named = self.model.outputs.get(key, sympy.S.Zero).atoms(Response)
        return key.startswith(PLASTIC) or any(x.kind in ("ux", "uy", "rz") for x in named)

    def _position(self, where: str, key: str, distance: float, point: Point) -> None:
        """At a hinge the shear is zero, so the moment falls with the square of the distance."""
        name = key[2:-1]
        beam = self.model.members[name]
        ends = [point.forces.get(f"M({name}, {node})", 0.0) for node in (beam.first, beam.second)]
        (x, y), (x_2, y_2) = (self.model.nodes[node] for node in (beam.first, beam.second))
        length, errors = math.hypot(self.number(x_2 - x), self.number(y_2 - y)), []
        for peak in (strength := self._strength(name, point), -strength):
            a, b = (math.sqrt(abs(peak - end)) for end in ends)
            errors.append(abs(distance / length - a / (a + b)) if a + b else math.inf)
        # A root halves the digits of a slack that is nearly zero.
        self.tally.record(f"{where}, hinges", min(errors), 1e-6, f"{key} is off the peak")

    def _ductility(self, point: Point) -> None:
        for key, derived in self.tables.get("ductility", {}).items():
            names, place = _parts(key), key[key.index("(") :]
            member = self.model.members[names[0]]
            if isinstance(member, Bar) and not isinstance(member.material, RigidPlastic):
                unit = abs(point.forces[f"N{place}"]) / self.number(member.area * member.material.E)
                flow, offset = f"epsilon_p{place}", 1.0
            else:
                beams = [self.model.members[name] for name in names[::2]]
                bends = [self.number(b.Mp / b.EI) for b in beams if isinstance(b, Beam)]
                flow, offset, unit = f"theta_p{place}", 0.0, float(np.mean(bends))
            solved = offset + abs(point.plastic[flow]) / unit
            size = offset + self.sizes[flow] / unit
            self.tally.compare("ultimate, ductility", key, derived, solved, AT_NODES, size)

    def _strengthening(self, point: Point) -> None:
        gains = self.tables["gain in collapse load"]
        table = {
            **gains,
            **self.tables.get("change of outputs", {}),
            **self.tables.get("ranges", {}),
        }
        for place in (key.removeprefix(f"g_{self.factor}") for key in gains):
            trials: dict[float | None, dict[str, float]] = {}
            for name in (self.factor, *self.model.outputs):
                if (rate := table.get(f"g_{name}{place}")) is not None:
                    extent = table.get(f"Delta{f'_{name}' * (name == self.factor)}{place}")
                    trials.setdefault(extent, {})[name] = rate
            for extent, rates in trials.items():
                self._stronger(place, extent, rates, point)

    def _stronger(self, place: str, extent: float | None, rates: Numbers, before: Point) -> None:
        members, strength = dict(self.model.members), self._strength(_parts(place)[0], before)
        increase = SMALL * strength if extent is None else min(NEARLY * extent, MULTIPLE * strength)
        for name in _parts(place):
            member, greater = members[name], sympy.Rational(strength + increase)
            if isinstance(member, Beam):
                members[name] = replace(member, Mp=greater)
            elif isinstance(member, Bar):
                sense = "Nt" if before.forces[f"N({name})"] > 0 else "Nc"
                law = member.material
                law = (
                    ElasticPlastic(law.E, law.corners[0][0])
                    if isinstance(law, Multilinear)
                    else law
                )
                members[name] = replace(member, material=law, **{sense: greater})
        stronger = replace(self.model, members=members, published=())
        after = simulate(stronger, [Rise(self.factor)], steps=2).collapse
        for name, rate in rates.items():
            solved = math.nan if after is None else after[name]
            size = max(self.sizes[name], abs(rate) * strength)
            where, tolerance = "ultimate, stronger members", AT_NODES
            if extent is None:
                where, tolerance, size = "ultimate, rates", QUOTIENT, size * SMALL
            what = f"{name} with {place[1:-1]} stronger by {increase:.6g}"
            derived = before[name] + rate * increase
            self.tally.compare(where, what, derived, solved, tolerance, size)

    def _strength(self, name: str, point: Point) -> float:
        member = self.model.members[name]
        if isinstance(member, Beam) and member.Mp is not None:
            return self.number(member.Mp)
        return abs(point.forces[f"N({name})"])


def _parts(key: str) -> list[str]:
    """The members and nodes that a key names."""
    return key[:-1].partition("(")[2].split(", ")
