"""The part of the report that states the problem: structure, loads, history and assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from symplast.algebra.tex.measure import width
from symplast.derivation import Derivation
from symplast.export.report.analyses import sought
from symplast.export.report.assumptions import assumptions
from symplast.export.report.blocks import Block, Heading, Items, Picture, Table, in_rows
from symplast.export.report.notation import notation
from symplast.export.report.page import Page
from symplast.export.report.properties import properties
from symplast.export.wording import listed
from symplast.model import Leg, Load, Member, Model, Strain, UniformLoad

COMPONENTS = {f"{kind}{axis}": f"{kind}_{axis}" for kind in "FMRqru" for axis in "xyz"}
# More nodes or members than this get a denser table.
MANY = 24
# Widths in em: of the text, and of what a node takes beside its name and coordinates.
TEXT, NODE = 45.0, 8.5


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
    loads = _loads(page, model) if model.loads else "nothing"
    text = f"The structure has {members} and lies in a plane; see {shown}. It carries {loads}."
    if model.history:
        legs = (f"in leg {k}, {_leg(page, leg)}" for k, leg in enumerate(model.history, 1))
        text += f" The load variables start at zero. Then, {'; '.join(legs)}."
    return f"{text} {sought(page, model)}".strip()


def _tables(page: Page, model: Model) -> Iterator[Table]:
    yield _nodes(page, model)
    if len(model.members) > MANY:
        yield _members_by_kind(page, model)
        return
    members = (
        (name, f"{member.first}, {member.second}", properties(page, member))
        for name, member in model.members.items()
    )
    yield Table("members", "Members.", "lll", ("Member", "Nodes", "Properties"), tuple(members))


def _nodes(page: Page, model: Model) -> Table:
    """Many nodes stand side by side, as far as the width allows."""
    rows = [
        (node, page.math(x), page.math(y), _held(page, model, node))
        for node, (x, y) in model.nodes.items()
    ]
    sizes = (max(width(page.flat(point[k])) for point in model.nodes.values()) for k in (0, 1))
    room = sum(sizes) + 0.55 * max(map(len, model.nodes)) + NODE
    across = max(1, min(int(TEXT // room), -(-len(rows) // MANY)))
    down = -(-len(rows) // across)
    rows += [("",) * 4] * (down * across - len(rows))
    cells = tuple(tuple(cell for row in rows[k::down] for cell in row) for k in range(down))
    header = "Node", *(page.mark("math", axis) for axis in "xy"), "Held"
    return Table("nodes", "Nodes and supports.", "llll" * across, header * across, cells)


def _members_by_kind(page: Page, model: Model) -> Table:
    kinds: dict[Member, list[str]] = {}
    for name, member in model.members.items():
        cell = f"{name}\xa0({member.first},\xa0{member.second})"
        kinds.setdefault(replace(member, first="", second=""), []).append(cell)
    rows = tuple(
        (cell, "the same" if index else properties(page, member))
        for member, names in kinds.items()
        for index, cell in enumerate(in_rows(names))
    )
    return Table("members", "Members.", "ll", ("Members and their nodes", "Properties"), rows)


def _held(page: Page, model: Model, node: str) -> str:
    return ", ".join(page.math(COMPONENTS[way]) for way in model.supports.get(node, ()))


def _loads(page: Page, model: Model) -> str:
    """Equal loads are named once, with all their places."""
    places: dict[tuple[object, ...], list[Load]] = {}
    for load in model.loads:
        parts = (getattr(load, part.name) for part in fields(load)[1:])
        places.setdefault((type(load), *parts), []).append(load)
    phrases = [_load(page, loads) for loads in places.values()]
    return listed(phrases, str) if len(phrases) == len(model.loads) else "; ".join(phrases)


def _load(page: Page, loads: Sequence[Load]) -> str:
    load = loads[0]
    (key, _), *parts = ((part.name, getattr(load, part.name)) for part in fields(load))
    place = "each of " * (len(loads) > 1) + listed([getattr(each, key) for each in loads], str)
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
