"""Outputs, forces and plastic deformations, read from states."""

from collections.abc import Sequence

import numpy as np
import sympy

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Key, joined_ends
from symplast.incremental.results import Point
from symplast.incremental.surface import YieldSurface
from symplast.model import Bar, Beam, Response


class Readout:
    """Every response is a gauge: a row that multiplies the state, less its flow."""

    def __init__(self, surface: YieldSurface) -> None:
        self.surface, self.structure = surface, surface.structure
        self.assembly = self.structure.assembly
        sample = self.assembly.sample
        terms = {variable: sympy.Dummy(real=True) for variable in sample.variables}
        unit = np.eye(self.structure.stress.stop)
        self._gauges = {term: unit[sample.factors[str(v)]] for v, term in terms.items()}
        self.outputs: dict[str, sympy.Expr] = {}
        for name, formula in self.assembly.model.outputs.items():
            for response in sorted(formula.atoms(Response).difference(terms), key=str):
                terms[response] = sympy.Dummy(real=True)
                self._gauges[terms[response]] = self._response(response)
            self.outputs[name] = sympy.S(formula.xreplace({**sample.values, **terms}))

    def affine(self, name: str) -> tuple[Array, float] | None:
        """An output as `gauge @ state + offset`, or None if it is not of that form."""
        formula, number = self.outputs[name], self.assembly.sample.number
        gauge = np.zeros(self.structure.stress.stop)
        for term, row in self._gauges.items():
            slope = formula.diff(term).expand()
            if slope.free_symbols:
                return None
            gauge += number(slope) * row
        offset = formula.xreplace(dict.fromkeys(self._gauges, sympy.S.Zero))
        return gauge, number(offset)

    def points(self, records: Sequence[tuple[int, float, Array]]) -> tuple[Point, ...]:
        """Turn (leg, argument, state) into points."""
        states = np.array([state for _, _, state in records]).T
        elastic, flow = states[: self.structure.stress.stop], states[self.structure.flow]
        tables = self._quantities(elastic), self._forces(elastic), self._plastic(flow)
        columns = [{name: row.tolist() for name, row in table.items()} for table in tables]
        return tuple(
            Point(leg, argument, *({name: row[i] for name, row in t.items()} for t in columns))
            for i, (leg, argument, _) in enumerate(records)
        )

    def _response(self, response: Response) -> Array:
        assembly, structure = self.assembly, self.structure
        kind, place = response.kind, response.place
        if (kind, *place) in assembly.rows:
            return structure.forces[assembly.rows[kind, *place]]
        if (kind, *place) in assembly.dofs:
            return structure.displacements[assembly.dofs[kind, *place]]
        if kind in ("Rx", "Ry"):
            return structure.reactions[assembly.dofs[f"u{kind[1]}", *place]]
        # All that is left is the moment at a released end.
        return np.zeros(structure.stress.stop)

    def _quantities(self, states: Array) -> dict[str, Array]:
        table = {name: states[i] for name, i in self.assembly.sample.factors.items()}
        # Exact sample values can be integers too long for NumPy's functions.
        formulas = [formula.evalf(20) for formula in self.outputs.values()]
        evaluate = sympy.lambdify(list(self._gauges), formulas, [np], docstring_limit=0)
        # A ratio of responses has no value at the unloaded state, and is NaN there.
        with np.errstate(all="ignore"):
            values = evaluate(*(gauge @ states for gauge in self._gauges.values()))
        for name, value in zip(self.outputs, values, strict=True):
            table[name] = value + np.zeros(states.shape[1])
        return table

    def _forces(self, states: Array) -> dict[str, Array]:
        members, forces = self.assembly.model.members, self.structure.forces @ states
        return {
            f"{kind}({', '.join(place)})": forces[row]
            for (kind, *place), row in self.assembly.rows.items()
            if kind == "M" or isinstance(members[place[0]], Bar)
        }

    def _plastic(self, flow: Array) -> dict[str, Array]:
        index, table = self.surface.index, {}

        def net(section: Key) -> Array:
            sides = (s * flow[index[section, s]] for s in (1, -1) if (section, s) in index)
            return sum(sides, np.zeros(flow.shape[1]))

        for name, member in self.assembly.model.members.items():
            if isinstance(member, Bar) and (((name,), 1) in index or ((name,), -1) in index):
                table[f"epsilon_p({name})"] = net((name,))
            elif isinstance(member, Beam) and member.Mp is not None:
                table[f"theta_p({name})"] = net((name,))
                for node in joined_ends(member):
                    table[f"theta_p({name}, {node})"] = net((name, node))
        for node, names in self.assembly.joints.items():
            for name, other in (names, names[::-1]) if len(names) == 2 else ():
                beyond = self.surface.orientation(name, node, other) * net((other, node))
                table[f"theta_p({name}, {node}, {other})"] = net((name, node)) + beyond
        return table
