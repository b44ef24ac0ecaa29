"""The size against which the error of each quantity is measured."""

from collections.abc import Mapping

import numpy as np
import sympy
from numpy.typing import NDArray

from symplast.derivation.values import Values
from symplast.model import (
    Bar,
    Beam,
    Material,
    Model,
    Multilinear,
    Response,
    RigidPlastic,
    SectionBeam,
)

# A quantity far smaller than its kind is a difference of larger ones, and carries their rounding.
FLOOR = 1e-3
# What is typical of a rigid-plastic member, which has no strain of its own to go by.
RIGID_STRAIN = 0.02
PLASTIC = ("theta_p(", "epsilon_p(")
FIELDS = ("deflection", "slope", "curvature", "moment")


def scales(
    model: Model, values: Values, path: Mapping[str, NDArray[np.float64]]
) -> dict[str, float]:
    """The largest size of each quantity on the solver's path, or that of its kind if it is zero."""
    peaks = {name: float(np.abs(x[np.isfinite(x)]).max(initial=0)) for name, x in path.items()}
    return {
        name: (kind if peaks[name] < 1e-9 * kind else max(peaks[name], FLOOR * kind)) or 1.0
        for name, kind in _by_kind(model, values, peaks).items()
    }


def typical_sizes(
    model: Model, values: Values, path: Mapping[str, NDArray[np.float64]]
) -> dict[str, float]:
    """The size of each quantity's kind, and of each field. A load variable is a kind of its own."""
    peaks = {name: float(np.abs(x).max()) for name, x in path.items()}
    kinds = _kinds(model, values, peaks)
    loads = {str(name): peaks[str(name)] for name in model.load_variables}
    return _by_kind(model, values, peaks) | loads | {f"{name}()": kinds[name] for name in FIELDS}


def _by_kind(model: Model, values: Values, peaks: Mapping[str, float]) -> dict[str, float]:
    kinds = _kinds(model, values, peaks)
    found = {}
    for name in peaks:
        if name in model.outputs:
            found[name] = _output(model.outputs[name], values, kinds, peaks)
        else:
            found[name] = kinds.get(name.partition("(")[0], 0.0) if "(" in name else 0.0
    return found


def strengths(model: Model) -> dict[str, tuple[sympy.Expr | None, sympy.Expr | None]]:
    """The positive and negative force at first yield, as sizes, by the key of the section force."""
    found = {}
    for name, member in model.members.items():
        if isinstance(member, Bar):
            stress = _yield_stress(member.material)
            plain = None if stress is None else member.area * stress
            found[f"N({name})"] = (member.Nt or plain, member.Nc or plain)
        elif isinstance(member, Beam):
            for node in sorted({member.first, member.second} - set(member.release)):
                found[f"M({name}, {node})"] = (member.Mp, member.Mp)
    return found


def _yield_stress(material: Material) -> sympy.Expr | None:
    return material.corners[0][0] if isinstance(material, Multilinear) else material.yield_stress


def _yield_strain(material: Material, values: Values) -> float:
    if isinstance(material, RigidPlastic):
        return RIGID_STRAIN
    stress = _yield_stress(material)
    return 0.0 if stress is None else float(values(stress / material.E))


def _kinds(model: Model, values: Values, peaks: Mapping[str, float]) -> dict[str, float]:
    """A force, a moment, a rotation and a displacement that are typical of this history."""
    limits = strengths(model)
    force, longest = 0.0, 0.0
    strain = max((x for key, x in peaks.items() if key.startswith(PLASTIC)), default=0.0)
    for name, member in model.members.items():
        (x, y), (x_2, y_2) = model.nodes[member.first], model.nodes[member.second]
        length = float(np.hypot(float(values(x_2 - x)), float(values(y_2 - y))))
        longest = max(longest, length)
        for key in (f"N({name})", f"M({name}, {member.first})", f"M({name}, {member.second})"):
            strength = limits.get(key, (None,))[0]
            size = max(peaks.get(key, 0.0), FLOOR * float(values(strength)) if strength else 0.0)
            force = max(force, size if key[0] == "N" else size / length)
            if isinstance(member, Bar) and not isinstance(member.material, RigidPlastic):
                strain = max(strain, size / float(values(member.area * member.material.E)))
            elif isinstance(member, Bar | SectionBeam):
                strain = max(strain, _yield_strain(member.material, values))
            elif isinstance(member, Beam):
                strain = max(strain, size * length / float(values(member.EI)))
    moment = max((x for key, x in peaks.items() if key.startswith("M(")), default=0.0)
    return (
        dict.fromkeys(("N", "Rx", "Ry"), force)
        | dict.fromkeys(("rz", "theta_p", "epsilon_p", "slope"), strain)
        | dict.fromkeys(("ux", "uy", "deflection"), strain * longest)
        | dict.fromkeys(
            ("M", "moment"), moment if moment > 1e-9 * force * longest else force * longest
        )
        | {"curvature": strain / longest}
    )


def _output(
    formula: sympy.Expr, values: Values, kinds: Mapping[str, float], peaks: Mapping[str, float]
) -> float:
    """The size of an output if each response in it were typical, and nothing cancelled."""
    if isinstance(formula, Response):
        return kinds[formula.kind]
    if formula.is_Symbol and formula.name in peaks:
        return peaks[formula.name]
    if not formula.has(Response) and not any(s.name in peaks for s in formula.free_symbols):
        return abs(float(values(formula)))
    parts = [_output(part, values, kinds, peaks) for part in formula.args]
    if formula.is_Mul:
        return float(np.prod(parts))
    if formula.is_Pow and formula.exp.is_Rational:
        return float(parts[0] ** float(formula.exp)) if parts[0] else 0.0
    return max(parts) if formula.is_Add or isinstance(formula, sympy.Abs) else 0.0
