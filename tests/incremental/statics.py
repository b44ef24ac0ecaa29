"""Equilibrium and the static theorem, written from free bodies and apart from the solver."""

from collections import defaultdict

import numpy as np
from scipy.optimize import linprog

from symplast.model import Bar, Beam, Force, UniformLoad
from tests.incremental.random_models import P, Q


def coefficients(load):
    """A load's coefficients of P and Q."""
    return np.array([float(load.coeff(P)), float(load.coeff(Q))])


class Statics:
    """`balance[node, direction]` maps names of forces to their share in that equation."""

    def __init__(self, model):
        self.model = model
        self.balance = defaultdict(lambda: defaultdict(float))
        self.free_moment = defaultdict(lambda: np.zeros(2))
        for name, member in model.members.items():
            chord = self._chord(member)
            length = np.hypot(*chord)
            along, left = chord / length, np.array([-chord[1], chord[0]]) / length
            for node, sign in ((member.first, 1), (member.second, -1)):
                self._push(node, f"N_{name}", sign * along)
                if not isinstance(member, Bar) and node not in member.release:
                    moment = f"M({name}, {node})"
                    self.balance[node, "rz"][moment] += sign
                    self._push(member.first, moment, sign * left / length)
                    self._push(member.second, moment, -sign * left / length)
        for load in model.loads:
            if isinstance(load, Force):
                self._load(load.node, np.array([coefficients(load.Fx), coefficients(load.Fy)]))
            elif isinstance(load, UniformLoad):
                member = model.members[load.member]
                dx, dy = self._chord(member)
                total = np.hypot(dx, dy) * np.array([coefficients(load.qx), coefficients(load.qy)])
                self._load(member.first, total / 2)
                self._load(member.second, total / 2)
                self.free_moment[load.member] += np.array([dy, -dx]) @ total / 8
        for node, held in model.supports.items():
            for direction in held:
                if direction == "rz":
                    del self.balance[node, "rz"]
                else:
                    self.balance[node, direction][f"R{direction[1]}_{node}"] = 1

    def _chord(self, member):
        first, second = (
            np.array(self.model.nodes[n], float) for n in (member.first, member.second)
        )
        return second - first

    def _push(self, node, force, direction):
        self.balance[node, "ux"][force] += direction[0]
        self.balance[node, "uy"][force] += direction[1]

    def _load(self, node, components):
        self._push(node, "P", components[:, 0])
        self._push(node, "Q", components[:, 1])

    def imbalance(self, point):
        values = {**point.quantities, **point.forces}
        return max(
            abs(sum(share * values[force] for force, share in equation.items()))
            for equation in self.balance.values()
        )

    def peak(self, name, values):
        """The largest moment of a beam in size, and its place."""
        beam = self.model.members[name]
        first, second = (values.get(f"M({name}, {n})", 0) for n in (beam.first, beam.second))
        m = self.free_moment[name] @ [values["P"], values["Q"]]
        places = [0, 1] + [
            0.5 + (second - first) / (8 * m) for m in [m] if 4 * abs(m) > abs(second - first)
        ]
        return max((abs(first * (1 - x) + second * x + 4 * m * x * (1 - x)), x) for x in places)

    def utilisation(self, point):
        """The largest ratio of a force to its strength, with what hardening has added left out."""
        values, ratios = {**point.quantities, **point.forces}, []
        for name, member in self.model.members.items():
            if isinstance(member, Beam):
                ratios.append(self.peak(name, values)[0] / float(member.Mp))
            elif isinstance(member, Bar) and member.material.Et == 0:
                ratios += [values[f"N({name})"] / limit for limit in self._strengths(member)]
        return max(ratios, default=0)

    def _strengths(self, bar):
        tension = float(bar.area * bar.material.yield_stress)
        return -(tension if bar.Nc is None else float(bar.Nc)), tension

    def limit(self, p, q):
        """The largest factor on (P, Q) = (p, q) with an admissible field, by cutting planes."""
        names = sorted({force for equation in self.balance.values() for force in equation})

        def row(shares):
            return [shares.get(name, 0) for name in names]

        equations = [row(e) for e in self.balance.values()] + [row({"P": q, "Q": -p})]
        beams = {name: b for name, b in self.model.members.items() if isinstance(b, Beam)}
        bounds = dict.fromkeys(names, (None, None))
        for name, member in self.model.members.items():
            if isinstance(member, Bar):
                bounds[f"N_{name}"] = self._strengths(member)
        cuts, places = [row({})], [(name, x) for name in beams for x in (0, 0.5, 1)]
        for _ in range(100):
            for name, x in places:
                beam, free = beams[name], 4 * x * (1 - x) * self.free_moment[name]
                shares = {f"M({name}, {beam.first})": 1 - x, f"M({name}, {beam.second})": x}
                cut = np.array(row({**shares, "P": free[0], "Q": free[1]})) / float(beam.Mp)
                cuts += [cut, -cut]
            best = linprog(
                row({"P": -p, "Q": -q}),
                1e3 * np.array(cuts),
                np.full(len(cuts), 1e3),
                equations,
                np.zeros(len(equations)),
                list(bounds.values()),
            )
            values = dict(zip(names, best.x, strict=True))
            peaks = {name: self.peak(name, values) for name in beams}
            places = [(n, x) for n, (M, x) in peaks.items() if (1 + 2e-10) * float(beams[n].Mp) < M]
            if not places:
                return -best.fun / (p * p + q * q)
        raise AssertionError("the cutting planes do not converge")
