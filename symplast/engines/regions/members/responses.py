"""Displacements, reactions and member forces, in the user's units and directions."""

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.waves import Waves, particular
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.hinges import limit_of
from symplast.engines.regions.members.shapes import Shape
from symplast.errors import InputError
from symplast.model import M, N, Response, Rigid


def quantities_of(equations: Equations) -> dict[str, sympy.Expr]:
    """The load variables and outputs."""
    model, loads = equations.line.model, equations.setting.course.loads
    quantities = {variable.name: value for variable, value in loads.items()}
    for name, output in model.outputs.items():
        responses = {
            each: response(equations, each) for each in sorted(output.atoms(Response), key=str)
        }
        quantities[name] = equations.line.unit(output.xreplace({**responses, **loads}))
    return quantities


def forces_of(equations: Equations) -> dict[str, sympy.Expr]:
    """The end moments of the members that deform, and axial forces if the line has any."""
    wanted, pulled = [], equations.line.is_pulled
    for span in equations.line.spans:
        if not isinstance(member := span.member, Rigid):
            wanted += [
                M(span.name, n) for n in (member.first, member.second) if n not in member.release
            ]
            wanted += [N(span.name)] * pulled
    return {str(force): response(equations, force) for force in sorted(wanted, key=str)}


def response(equations: Equations, wanted: Response) -> sympy.Expr:
    line, setting = equations.line, equations.setting
    if wanted.kind in ("N", "M"):
        k, span = next(each for each in enumerate(line.spans) if each[1].name == wanted.place[0])
        if wanted.kind == "N":
            return setting.actions.axial[k]
        x = span.start if wanted.place[1] == span.left else span.end
        return span.turned * line.moment * equations.moment_at(k, x)
    k = line.nodes.index(node := wanted.place[0])
    if wanted.kind == "rz":
        if line.holds(node)[2]:
            return line.curvature * line.length * setting.actions.turn[node]
        if not (joined := setting.joined(k)):
            raise InputError(f"[outputs]: rz({node}) is not determined, since the node is a pin")
        return line.curvature * line.length * equations.rotation_at(*joined[0])
    c, s = line.axis
    along, across = (c, -s) if wanted.kind.endswith("x") else (s, c)
    if wanted.kind.startswith("R"):
        axial = [sympy.S.Zero, *setting.actions.axial, sympy.S.Zero]
        pull = axial[k] - axial[k + 1] - setting.actions.pull[node]
        return along * pull + across * line.moment / line.length * setting.reaction(k)
    total = along * _slide(equations, k) if along != 0 else sympy.S.Zero
    if across != 0:
        held = line.holds(node)[1]
        shift = (
            setting.actions.shift[node]
            if held
            else equations.deflection_at(max(k - 1, 0), int(k > 0))
        )
        total += across * line.curvature * line.length**2 * shift
    return total


def _slide(equations: Equations, k: int) -> sympy.Expr:
    """The displacement of a node along the line."""
    actions = equations.setting.actions
    anchor = min(actions.anchors, key=lambda j: abs(j - k))
    spans = range(min(k, anchor), max(k, anchor))
    total = sympy.Add(*(lengthening(equations, span) for span in spans))
    return actions.slide[equations.line.nodes[anchor]] + (total if k > anchor else -total)


def lengthening(equations: Equations, k: int) -> sympy.Expr:
    """By how much the axis of a span grows. Bending by itself does not shorten it."""
    line, setting = equations.line, equations.setting
    span, strain = line.spans[k], setting.actions.strain[line.spans[k].name]
    if span.section and span.section.elastic:
        strain += setting.actions.axial[k] / (span.section.modulus * span.section.area)
    elif (stiffness := getattr(span.member, "EA", None)) is not None:
        strain += setting.actions.axial[k] / stiffness
    total = strain * (span.end - span.start)
    total += sympy.Add(*(_plastic(equations, s) for s in equations.shapes if s.region.span == k))
    turned = [kink.lengthening() for kink in setting.past.kinks if kink.site.span == k]
    for hinge, turn in equations.turns.items():
        for site in (site for site in hinge.sites if site.span == k):
            lever = limit_of(setting, site, hinge.limit).lever()
            turned.append(lever * turn * ((site.end - site.start) or 1))
    return line.length * (total + line.curvature * sympy.Add(*turned))


def _plastic(equations: Equations, shape: Shape) -> sympy.Expr:
    region, strain = shape.region, Waves()
    for ladder, rung in region.states:
        strain += (ladder.driver(shape.moment) * rung.slope + rung.offset) * ladder.stretching
    strain = Waves.of((wave, compact(value)) for wave, value in strain.terms.items())
    integral = particular(equations.setting.ledger, shape.values, strain, sympy.S.Zero).slope
    total = integral(region.end) - integral(region.start)
    for bend in shape.bends:
        if (integrand := compact(bend.branch.strain)) != 0:
            first = shape.integrals(bend, integrand, equations.gauges.at).first
            total += bend.scale * (first(region.end) - first(region.start))
    return total
