"""What an optimum says about the structure: its mechanism, and what the theory left out."""

from collections.abc import Iterator

from symplast.algebra.exact import Exact
from symplast.algebra.tidy import Writer
from symplast.derivation.findings import Mechanism
from symplast.engines.direct.programme import Key, Optimum, Witness
from symplast.engines.direct.programme.problem import in_balls
from symplast.engines.direct.programme.tableau import Tableau
from symplast.engines.direct.statics.equilibrium import Equilibrium, Freedom, Loading, Stress
from symplast.engines.direct.statics.strengths import hardens, is_symmetric
from symplast.engines.direct.statics.yielding import Statics, Yield
from symplast.errors import OutOfReach
from symplast.model import Bar, Model, SectionBeam, Settlement, Strain


def mechanism_of(
    write: Writer, statics: Statics, optimum: Optimum, scale: Exact, case: Key = None
) -> Mechanism:
    """The dual solution for one case, times `scale`. A bar's flow is a strain, with its sign."""
    flows: dict[str, Exact] = {}
    for name, size in optimum.multipliers.items():
        if isinstance(name, Yield) and name.case == case:
            site, flow = name.site, size * scale * name.sign
            flow = flow / statics.axes[site.member].length if site.kind == "bar" else flow
            flows[site.name] = flow + flows.get(site.name, 0)
    return Mechanism(
        velocities={
            f"{name.way}({name.node})": write(price * scale)
            for name, price in optimum.prices.items()
            if isinstance(name, Freedom) and name.case == case
        },
        flows={name: write(flow) for name, flow in flows.items()},
        positions={
            f"x({name.site.member})": write(x * statics.axes[name.site.member].length)
            for name, x in optimum.positions.items()
            if isinstance(name, Yield) and name.case == case and name in optimum.multipliers
        },
    )


def refuse_interaction(
    statics: Statics, witness: Witness, loading: Loading, case: Key = None
) -> None:
    """Raise `OutOfReach` unless the plastic moments are the strengths of the members with sections.

    That is so without axial force. But a hinge in an unsymmetric section changes the length of the
    axis, so such a member must also be free to do that.
    """
    for name in statics.moments:
        if not isinstance(member := statics.model.members[name], SectionBeam):
            continue
        if name in loading.thrusts or witness(statics.axial(name, case)) != 0:
            cause = "it carries axial force, which lowers the plastic moment of its section"
        elif not is_symmetric(member.section) and _is_restrained(statics, name):
            cause = "its section is unsymmetric and its ends are held apart, so it acts as an arch"
        else:
            continue
        raise OutOfReach(
            f"[members] {name}: {cause}. The direct methods know bending alone; to neglect "
            "axial force, give the member EI and Mp in place of a section"
        )


def _is_restrained(statics: Equilibrium, member: str) -> bool:
    """Whether a self-stress has an axial force in the member."""
    equations = statics.equations()
    tableau = Tableau({name: in_balls(form) for name, form in equations.items()})
    tableau.add(member, {Stress("N", member): statics.field.one.value})
    tableau.impose(equations)
    return bool(tableau.rows[member])


def left_out(model: Model, answer: str) -> Iterator[str]:
    """Notes on what a rigid-plastic `answer`, such as "collapse load", leaves out of the model."""
    laws = (m.material for m in model.members.values() if isinstance(m, Bar | SectionBeam))
    if any(map(hardens, laws)):
        yield (
            f"The {answer} leaves hardening out: each member is perfectly plastic from the stress "
            "at which the last straight part of its law begins."
        )
    if any(isinstance(load, Settlement | Strain) for load in model.loads):
        yield f"Settlements and imposed strains do not change the {answer}."
