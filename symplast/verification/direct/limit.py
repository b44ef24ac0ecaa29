"""The collapse load against a pushover, and its proof against the solver's own kinematics."""

from collections.abc import Mapping
from dataclasses import fields, replace

import numpy as np
import sympy

from symplast.derivation import Derivation
from symplast.export.python import Emitted
from symplast.incremental import simulate
from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.incremental.fibres.layers import cut
from symplast.incremental.sampling import Sample
from symplast.model import (
    Bar,
    Beam,
    ElasticPlastic,
    Force,
    Limit,
    Member,
    Model,
    Multilinear,
    RigidPlastic,
    Rise,
    SectionBeam,
    UniformLoad,
)
from symplast.model.materials import Material
from symplast.verification.direct import Tally

TOLERANCE = 1e-9
# The solver stops short of a collapse load that is only approached.
APPROACHED = 1e-6


def check(derivation: Derivation, emitted: Emitted, model: Model, analysis: Limit) -> Tally:
    tally, name = Tally(derivation, model), str(analysis.factor)
    factor = float(emitted("results", at=tally.at)["limit"][name])
    ideal = perfectly_plastic(model, name)
    run = simulate(ideal, steps=4)
    if run.collapse is None:
        tally.fail("limit, pushover", f"the solver finds no collapse as {name} rises")
    else:
        tolerance = APPROACHED if run.asymptotic else TOLERANCE
        tally.compare("limit, pushover", name, factor, run.points[-1][name], tolerance)
    tables = emitted("findings", at=tally.at)["limit"]
    proof = Proof(ideal, factor, tally)
    for forces in tables["states"].values():
        proof.lower_bound({key: float(x) for key, x in forces.items()})
    for motion in tables["mechanisms"].values():
        proof.upper_bound({key: float(x) for key, x in motion.items()})
    return tally


def perfectly_plastic(model: Model, factor: str) -> Model:
    """Bars and hinges of the same strengths that do not harden, under a factor that rises alone."""
    zeros = {v: sympy.S.Zero for v in model.load_variables if v.name != factor}
    loads = [
        replace(load, **{f.name: getattr(load, f.name).xreplace(zeros) for f in fields(load)[1:]})
        for load in model.loads
        if isinstance(load, Force | UniformLoad)
    ]
    sample = Sample(model)
    return Model(
        nodes=model.nodes,
        members={name: _plain(member, sample) for name, member in model.members.items()},
        supports=model.supports,
        loads=loads,
        sample=model.sample,
        history=[Rise(factor)],
    )


def _flat(law: Material) -> ElasticPlastic:
    if isinstance(law, RigidPlastic):
        # The collapse load is the same for any modulus.
        return ElasticPlastic(1000 * law.yield_stress, law.yield_stress)
    return ElasticPlastic(
        law.E, law.corners[-1][0] if isinstance(law, Multilinear) else law.yield_stress
    )


def _plain(member: Member, sample: Sample) -> Member:
    if isinstance(member, Bar):
        return replace(member, material=_flat(member.material))
    if not isinstance(member, SectionBeam):
        return member
    law, fibres = _flat(member.material), cut(member.section, sample, 0)
    modulus = min(fibres.areas @ abs(fibres.heights - y) for y in fibres.heights)
    strength = None if law.yield_stress is None else law.yield_stress * float(modulus)
    stiffness = law.E * float(fibres.areas @ fibres.heights**2)
    return Beam(member.first, member.second, stiffness, strength, release=member.release)


class Proof:
    """Forces and deformations are arrays over the rows of the solver's assembly."""

    def __init__(self, model: Model, factor: float, tally: Tally) -> None:
        self.model, self.tally, self.sample = model, tally, Sample(model)
        self.assembly = assembly = Assembly(model, self.sample)
        self.loads = assembly.loads @ [1, factor]
        # These lengths turn all forces into moments, and all velocities into rotations.
        size = max(assembly.lengths.values())
        self.arms = np.array([size if key[0] == "N" else 1 for key in assembly.rows])
        self.levers = np.array([size if key[0] in ("ux", "uy") else 1 for key in assembly.dofs])

    def strength(self, name: str, sign: float) -> float:
        member, given = self.model.members[name], None
        if isinstance(member, Bar):
            given, stress = (
                member.Nt if sign > 0 else member.Nc,
                _flat(member.material).yield_stress,
            )
            given = member.area * stress if given is None and stress is not None else given
        elif isinstance(member, Beam):
            given = member.Mp
        return np.inf if given is None else self.sample.number(given)

    def lower_bound(self, table: Mapping[str, float]) -> None:
        """The beams' axial forces are not listed, so the best ones are taken."""
        assembly, where = self.assembly, "limit, admissible forces"
        listed = np.array([table.get(_key(*row), np.nan) for row in assembly.rows])
        forces, free = np.nan_to_num(listed), ~assembly.held
        for (kind, name, *_), i in assembly.rows.items():
            forces[i] = self.loads[assembly.dofs["sag", name]] if kind == "m" else forces[i]
        axial = [
            i
            for (kind, name, *_), i in assembly.rows.items()
            if kind == "N" and not isinstance(self.model.members[name], Bar)
        ]
        matrix = (assembly.compatibility * self.levers / self.arms[:, None]).T[free]
        left = (self.loads * self.levers)[free] - matrix @ (forces * self.arms)
        left -= matrix[:, axial] @ np.linalg.lstsq(matrix[:, axial], left, rcond=None)[0]
        scale = max(abs(self.loads * self.levers).max(), abs(forces * self.arms).max())
        self.tally.record(
            where, abs(left).max(initial=0) / scale, TOLERANCE, "the forces are not in equilibrium"
        )
        for name, member in self.model.members.items():
            if isinstance(member, Bar):
                extremes, arm = forces[[i := assembly.rows["N", name]]], self.arms[i]
            else:
                extremes, arm = (
                    _extremes(
                        *(0 if i is None else forces[i] for i in assembly.bending_rows(name))
                    ),
                    1,
                )
            excess = max(abs(x) - self.strength(name, x) for x in extremes) * arm / scale
            self.tally.record(where, max(excess, 0), TOLERANCE, f"{name} exceeds its strength")

    def upper_bound(self, table: Mapping[str, float]) -> None:
        assembly, where = self.assembly, "limit, mechanism"
        motion = np.array([table.get(_key(*dof), 0.0) for dof in assembly.dofs])
        flow, dissipated = np.zeros(len(assembly.rows)), 0.0
        for name, shares, key in self._places(table):
            rate = table.get(key, 0.0) * (
                assembly.lengths[name] if key.startswith("epsilon") else 1
            )
            for row, share in shares.items():
                flow[row] += share * rate
            dissipated += self.strength(name, rate) * abs(rate) if rate else 0
        for (kind, name), i in assembly.dofs.items():
            motion[i] = flow[assembly.rows["m", name]] if kind == "sag" else motion[i]
        gaps = np.append(
            (assembly.compatibility @ motion - flow) / self.arms,
            (motion / self.levers)[assembly.held],
        )
        misfit = abs(gaps).max() / (abs(flow / self.arms).max() or np.nan)
        self.tally.record(where, misfit, TOLERANCE, "the flow does not fit the velocities")
        work = float(self.loads @ motion)
        self.tally.compare(
            where, "the work", dissipated, work, TOLERANCE, float(abs(self.loads) @ abs(motion))
        )

    def _places(self, table: Mapping[str, float]) -> list[tuple[str, dict[int, float], str]]:
        """Each member that could flow, the rows that it then deforms, and the key of that flow."""
        assembly, places = self.assembly, []
        for name, member in self.model.members.items():
            places.append((name, {assembly.rows["N", name]: 1.0}, _key("epsilon_p", name)))
            x = table.get(_key("x", name), 0.0) / assembly.lengths[name]
            shares = zip(assembly.bending_rows(name), (1 - x, x, 4 * x * (1 - x)), strict=True)
            inside = {
                row: share if 0 <= x <= 1 + TOLERANCE else np.nan
                for row, share in shares
                if row is not None
            }
            places.append((name, inside, _key("theta_p", name)))
            for node in (
                n for n in (member.first, member.second) if ("M", name, n) in assembly.rows
            ):
                keys = [(node,), *((node, other) for other in assembly.joints[node])]
                row = assembly.rows["M", name, node]
                places += [(name, {row: 1.0}, _key("theta_p", name, *key)) for key in keys]
        return places


def _key(kind: str, *places: str) -> str:
    return f"{kind}({', '.join(places)})"


def _extremes(first: float, second: float, sag: float) -> Array:
    """The moments at the ends of a beam and at its peak."""
    x = np.array([0, 1, np.clip(0.5 + (second - first) / (8 * sag), 0, 1) if sag else 0])
    return first * (1 - x) + second * x + 4 * sag * x * (1 - x)
