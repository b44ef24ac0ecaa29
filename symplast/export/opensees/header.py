"""The script's docstring: how to run it, and where it only approximates the model."""

from collections.abc import Iterator, Mapping

from symplast.derivation import Derivation
from symplast.export.opensees.copying import setting
from symplast.export.opensees.reach import Reach
from symplast.export.python.layout import prose
from symplast.model import (
    Bar,
    Beam,
    ElasticPlastic,
    Model,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    Rigid,
    RigidPlastic,
    Sandwich,
    SectionBeam,
    Strain,
    UniformLoad,
)

USAGE = """\
    python opensees_model.py [--steps N] [--refine K] [--output FILE]
    symplast compare MODEL opensees.csv

This runs the model in OpenSeesPy, and writes the leg, the load variables and the
outputs at each step. Each level of --refine halves the steps, the elements and the
layers. OpenSees warns of each try that fails; the step is then tried in other ways.
If none converges, the file is left empty and the exit status is 1.

Change the parameters, the structure and the history in `model`. The rest turns that
into OpenSees commands, which --commands prints: materials are made in the methods
`define`, elements in `build`, and the analysis in the class `Analysis`."""


def header(
    derivation: Derivation, model: Model, names: Mapping[str, str], reaches: Mapping[int, Reach]
) -> str:
    """The docstring, with its quotes."""
    renamed = [f"{name} is {new}" for name, new in names.items() if name != new]
    legs = [f"Leg {number} {reach.remark}." for number, reach in reaches.items()]
    unfinished = f"The formulas stop before the history does: {derivation.unfinished}"
    paragraphs = [
        prose(derivation.title) or ["An elastic-plastic structure"],
        prose(derivation.source and f"Source: {derivation.source}"),
        USAGE.splitlines(),
        prose(f"Here {', '.join(renamed)}." if renamed else ""),
        prose(" ".join([*legs, "Only `until` comes from the derived formulas."]) if legs else ""),
        prose(derivation.unfinished and unfinished),
        ["Approximations:", *(line for text in _approximations(model) for line in _item(text))],
    ]
    text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
    return f'"""{text}\n"""'


def _item(text: str) -> list[str]:
    first, *rest = prose(text, "  ")
    return [f"-{first[1:]}", *rest]


def _approximations(model: Model) -> Iterator[str]:
    members = model.members.values()
    beams = {name: member for name, member in model.members.items() if isinstance(member, Beam)}
    solids = [member for member in members if isinstance(member, SectionBeam)]
    laws = [member.material for member in members if isinstance(member, Bar | SectionBeam)]
    loaded = {load.member for load in model.loads if isinstance(load, UniformLoad)}
    hinged = {name for name, beam in beams.items() if beam.Mp is not None}
    penalty, elements = f"{setting('PENALTY'):.0e}", f"{setting('ELEMENTS'):.0f} elements"

    yield "Steps are finite. What turns back inside a step is taken to have gone one way."
    stiff = {
        "rigid members": any(isinstance(member, Rigid) for member in members),
        "the axis of a beam without EA": any(beam.EA is None for beam in beams.values()),
        "the pin at a released end": any(getattr(member, "release", ()) for member in members),
        "the jack that imposes a strain": any(isinstance(load, Strain) for load in model.loads),
    }
    if any(stiff.values()):
        things = "; ".join(thing for thing, present in stiff.items() if present)
        yield f"Elastic, at {penalty} times the stiffness of the stiffest member: {things}."
    if any(isinstance(law, RigidPlastic) for law in laws):
        strain = setting("TYPICAL_STRAIN") / setting("RIGID_FIBRES" if solids else "PENALTY")
        yield f"A rigid-plastic law is elastic, up to a strain of {strain:.0e} at most."
    if hinged or any(map(_has_plateau, laws)):
        hardening = f"{setting('HARDENING'):.0e}"
        yield (
            f"Perfect plasticity hardens, at {hardening} of the elastic slope or less. Where it "
            "leaves a displacement open, OpenSees may settle on another than the formulas do."
        )
    if any(isinstance(law, PowerLaw | RambergOsgood) for law in laws):
        yield (
            f"A curved law is a polygon, with corners {setting('SPACING')} apart in the logarithm "
            "of the strain (Ramberg-Osgood: the plastic strain). It ends at 1e6 yield strains."
        )
    if hinged and (model.second_order or hinged & loaded):
        which = "A beam with Mp" if model.second_order else "A beam with Mp and a uniform load"
        yield f"{which} has {elements}. Hinges form only at their ends and quarter points."
    if solids:
        yield f"A member with a section has {elements}, force-based, with five stations each."
    if any(not isinstance(member.section, Sandwich) for member in solids):
        yield f"A solid section has about {setting('LAYERS'):.0f} layers, of two fibres each."
    if model.second_order and (beams or solids):
        yield f"The axial force acts on the chords of a beam's {elements} (P-Delta)."


def _has_plateau(law: object) -> bool:
    if isinstance(law, Multilinear):
        return bool(law.corners[-1][1].is_positive is not True)
    return isinstance(law, ElasticPlastic | RigidPlastic) and law.Et == 0
