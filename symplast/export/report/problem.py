"""The part of the report that states the problem: structure, loads, history and assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

from symplast.derivation import Derivation
from symplast.export.report.analyses import sought
from symplast.export.report.assumptions import assumptions
from symplast.export.report.blocks import Block, Heading, Items, Picture, Table
from symplast.export.report.notation import notation
from symplast.export.report.page import Page
from symplast.export.report.properties import properties
from symplast.export.wording import listed
from symplast.model import Leg, Load, Model, Strain, UniformLoad

COMPONENTS = {f"{kind}{axis}": f"{kind}_{axis}" for kind in "FMRqru" for axis in "xyz"}


def problem(page: Page, derivation: Derivation, drawing: Sequence[Picture]) -> Iterator[Block]:
    """The section."""
    yield Heading(1, "The problem")
    if (model := derivation.model) is not None:
        shown: list[Picture | Table] = [*drawing, *_tables(page, model)]
        yield from (_summary(page, model, listed([*map(page.cite, shown)], str)), *shown)
    yield from notation(page, derivation)
    if model is not None:
        yield from (Heading(2, "Assumptions"), Items(tuple(assumptions(page, model))))


def _summary(page: Page, model: Model, shown: str) -> str:
    count = len(model.members)
    members = "one member" if count == 1 else f"{count} members"
    loads = listed([_load(page, load) for load in model.loads], str) if model.loads else "nothing"
    text = f"The structure has {members} and lies in a plane; see {shown}. It carries {loads}."
    if model.history:
        legs = (f"in leg {k}, {_leg(page, leg)}" for k, leg in enumerate(model.history, 1))
        text += f" The load variables start at zero. Then, {'; '.join(legs)}."
    return f"{text} {sought(page, model)}".strip()


def _tables(page: Page, model: Model) -> Iterator[Table]:
    nodes = (
        (node, page.math(x), page.math(y), _held(page, model, node))
        for node, (x, y) in model.nodes.items()
    )
    axes = [page.mark("math", axis) for axis in "xy"]
    yield Table("nodes", "Nodes and supports.", "llll", ("Node", *axes, "Held"), tuple(nodes))
    members = (
        (name, f"{member.first}, {member.second}", properties(page, member))
        for name, member in model.members.items()
    )
    yield Table("members", "Members.", "lll", ("Member", "Nodes", "Properties"), tuple(members))


def _held(page: Page, model: Model, node: str) -> str:
    return ", ".join(page.math(COMPONENTS[way]) for way in model.supports.get(node, ()))


def _load(page: Page, load: Load) -> str:
    (_, place), *parts = ((part.name, getattr(load, part.name)) for part in fields(load))
    components = [
        f"an imposed strain {page.math(x)}" if name == "strain" else page.math(COMPONENTS[name], x)
        for name, x in parts
        if x != 0
    ]
    on = "on" if isinstance(load, UniformLoad | Strain) else "at"
    return f"{', '.join(components) or 'no load'} {on} {place}"


def _leg(page: Page, leg: Leg) -> str:
    moves = " and ".join(
        f"{page.math(name)} {target}s"
        if isinstance(target, str)
        else f"{page.math(name)} goes to {page.math(target)}"
        for name, target in leg.targets.items()
    )
    return f"{moves}, driven by {page.math(leg.by)}" if leg.by else moves
