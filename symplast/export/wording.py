"""Sentences that the text and the report share. `show` sets a formula or a name in either."""

from collections.abc import Callable, Sequence

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, Root
from symplast.export.repeats import Repeat
from symplast.model import messages

Show = Callable[[sympy.Expr | str], str]


def plain(part: sympy.Basic | str) -> str:
    """The `show` of plain text."""
    return part if isinstance(part, str) else as_text(part)


def root_lead(root: Root, show: Show) -> str:
    """What comes before a root's equation."""
    start, stop = show(root.start), show(root.stop)
    if root.single:
        return f"{show(root.symbol)} is the root, between {start} and {stop}, of"
    return f"{show(root.symbol)} is the first root, from {start} towards {stop}, of"


def system_lead(symbols: Sequence[sympy.Symbol], show: Show) -> str:
    """What comes before the equations of roots that are found together."""
    if len(symbols) == 1:
        return f"{show(symbols[0])} solves"
    return f"{listed(symbols, show)} together solve"


def through(symbols: Sequence[sympy.Symbol], names: Sequence[str], show: Show) -> str:
    """What follows equations that reach their unknowns through later entries."""
    verb = "depends" if len(names) == 1 else "depend"
    return f"where {listed(names, show)}, below, {verb} on {listed(symbols, show)}"


def repeat_line(repeat: Repeat, show: Show) -> str:
    """Such as "A_end, B_end: the entries of stage 5 at x = x_end"."""
    names, originals = repeat.listing()
    shown = ", ".join(name if name == "..." else show(name) for name in names)
    which = "the entry" if len(names) == 1 else "the entries"
    which += f" {', '.join(map(show, originals))}" * bool(originals)
    point = f"{show(repeat.variable)} = {show(repeat.point)}"
    return f"{shown}: {which} of stage {repeat.stage} at {point}"


def listed(items: Sequence[sympy.Expr | str], show: Show) -> str:
    """Such as "a, b and c"."""
    return messages.listed(map(show, items))


def checked_throughout(derivation: Derivation) -> str:
    """What the zones and the growing formulas demand, in one sentence; empty if there are none."""
    zones = [zone for stage in derivation.stages for zone in stage.zones]
    demands = {
        "each zone's borders keep their order": bool(zones),
        "nothing yields that is taken as elastic": any(zone.margins for zone in zones),
        "nothing unloads that is taken as yielding": any(zone.growing for zone in zones),
        "no hinge or load turns back": any(stage.growing for stage in derivation.stages),
    }
    made = [demand for demand, wanted in demands.items() if wanted]
    return f"Throughout each stage, {listed(made, str)}." if made else ""
