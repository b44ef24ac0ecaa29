"""Models of regular structures, so that nobody types forty nodes.

A property or a load is one quantity for all its places, or a list with an entry for each. Where
places have two numbers, such as floor and bay, each entry may again be a list. Further keywords,
such as `sample` and `analyses`, go to the `Model`; `loads` and `supports` add to the builder's.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, TypeAlias

import sympy

from symplast.errors import InputError
from symplast.model.loads import Force, Load, UniformLoad
from symplast.model.members import Beam
from symplast.model.messages import located, require_known
from symplast.model.quantities import Quantity, exact
from symplast.model.structure import Model

Spread: TypeAlias = "Quantity | Sequence[Spread] | None"
ByKind: TypeAlias = "Spread | Mapping[str, Spread]"
Support: TypeAlias = str | Sequence[str] | None
Properties: TypeAlias = dict[str, Any]


def continuous_beam(
    spans: Sequence[Quantity],
    *,
    EI: Spread,
    Mp: Spread = None,
    ends: tuple[Support, Support] = ("pinned", "roller"),
    q: Spread = None,
    V: Spread = None,
    **model: Any,
) -> Model:
    """Nodes `n0`, `n1`, ... on rollers but for the `ends`, and a beam `b1`, `b2`, ... in each span.

    `q` is a uniform load and `V` a force at midspan, both downwards. A span with `V` has the node
    `m1` in its middle, between the halves `b1a` and `b1b`. An end that is None is free.
    """
    parts, xs = _Parts(), _stations("spans", spans)
    count = len(xs) - 1
    if isinstance(ends, str) or not isinstance(ends, Sequence) or len(ends) != 2:
        raise InputError('ends: expected two supports, such as ("fixed", "roller")')
    for k, (x, support) in enumerate(
        zip(xs, [ends[0], *["roller"] * (count - 1), ends[1]], strict=True)
    ):
        parts.node(f"n{k}", x, 0, support)
    beams = _each({"EI": EI, "Mp": Mp, "q": q, "V": V}, spans=count)
    for k, beam in enumerate(beams, 1):
        parts.span(str(k), f"n{k - 1}", f"n{k}", **beam)
    return parts.model(**model)


def regular_frame(
    bays: Sequence[Quantity],
    storeys: Sequence[Quantity],
    *,
    EI: ByKind,
    Mp: ByKind = None,
    feet: Support = "fixed",
    H: Spread = None,
    q: Spread = None,
    V: Spread = None,
    **model: Any,
) -> Model:
    """A rectangular frame with these widths from the left and these heights from the ground.

    Node `n2_0` is on floor 2 and column line 0; the ground is floor 0. Column `c2_0` rises to it,
    and beam `b2_1` spans bay 1 from it. `EI` and `Mp` may be tables with the keys "columns" and
    "beams". Lists run over the storeys, then from the left.

    `H` acts to the right at the left end of a floor. `q` and `V` are as in `continuous_beam`, with
    the names `m2_1`, `b2_1a` and `b2_1b`.
    """
    parts, xs, ys = _Parts(), _stations("bays", bays), _stations("storeys", storeys)
    floors, lines = len(ys) - 1, len(xs)
    of = _by_kind(("columns", "beams"), EI=EI, Mp=Mp)
    columns = _each(of["columns"], storeys=floors, columns=lines)
    beams = _each(of["beams"] | {"q": q, "V": V}, storeys=floors, bays=lines - 1)
    for k, x in enumerate(xs):
        parts.node(f"n0_{k}", x, 0, feet)
    for j, push in enumerate(_spread("H", H, storeys=floors), 1):
        for k, x in enumerate(xs):
            parts.node(f"n{j}_{k}", x, ys[j])
            parts.members[f"c{j}_{k}"] = Beam(f"n{j - 1}_{k}", f"n{j}_{k}", **next(columns))
        parts.loads += [Force(f"n{j}_0", Fx=push)] if push else []
        for k in range(1, lines):
            parts.span(f"{j}_{k}", f"n{j}_{k - 1}", f"n{j}_{k}", **next(beams))
    return parts.model(**model)


def vierendeel_girder(
    panels: Sequence[Quantity],
    depth: Quantity,
    *,
    EI: ByKind,
    Mp: ByKind = None,
    ends: str = "simple",
    V: Spread = None,
    **model: Any,
) -> Model:
    """Chords `lower1`, ... and `upper1`, ..., and the posts `post0`, ... from `l0` up to `u0`, ...

    `EI` and `Mp` may be tables with the keys "upper", "lower" and "posts". `V` acts downwards at
    the inner joints of the upper chord. The `ends` are "simple", a pin and a roller under the lower
    chord, or "clamped", a pin at each of the four corners.
    """
    parts, xs = _Parts(), _stations("panels", panels)
    count = len(xs) - 1
    with located("ends"):
        require_known(ends, ("simple", "clamped"), "kind of ends")
    with located("depth"):
        depth = exact(depth)
    of = _by_kind(("upper", "lower", "posts"), EI=EI, Mp=Mp)
    for k, (x, post) in enumerate(zip(xs, _each(of["posts"], posts=count + 1), strict=True)):
        parts.node(f"l{k}", x, 0)
        parts.node(f"u{k}", x, depth)
        parts.members[f"post{k}"] = Beam(f"l{k}", f"u{k}", **post)
    for chord in ("lower", "upper"):
        for k, beam in enumerate(_each(of[chord], panels=count), 1):
            parts.members[f"{chord}{k}"] = Beam(f"{chord[0]}{k - 1}", f"{chord[0]}{k}", **beam)
    forces = enumerate(_spread("V", V, **{"inner joints": count - 1}), 1)
    parts.loads += [Force(f"u{k}", Fy=-force) for k, force in forces if force]
    corners = dict.fromkeys(("l0", "u0", f"l{count}", f"u{count}"), "pinned")
    parts.supports |= corners if ends == "clamped" else {"l0": "pinned", f"l{count}": "roller"}
    return parts.model(**model)


class _Parts:
    """A model as it grows."""

    def __init__(self) -> None:
        self.nodes: dict[str, tuple[sympy.Expr, sympy.Expr]] = {}
        self.members: dict[str, Beam] = {}
        self.supports: dict[str, Any] = {}
        self.loads: list[Load] = []

    def node(self, name: str, x: sympy.Expr, y: Quantity, support: Support = None) -> None:
        self.nodes[name] = x, exact(y)
        if support is not None:
            self.supports[name] = support

    def span(self, place: str, first: str, second: str, q: Any, V: Any, **beam: Any) -> None:
        """A level beam, in two halves if there is a force in its middle."""
        name, middle = f"b{place}", f"m{place}"
        pieces = {name: (first, second)}
        if V:
            (left, y), (right, _) = self.nodes[first], self.nodes[second]
            self.node(middle, left + (right - left) / 2, y)
            self.loads.append(Force(middle, Fy=-V))
            pieces = {f"{name}a": (first, middle), f"{name}b": (middle, second)}
        for piece, ends in pieces.items():
            self.members[piece] = Beam(*ends, **beam)
            self.loads += [UniformLoad(piece, qy=-q)] if q else []

    def model(self, loads: Any = (), supports: Any = None, **others: Any) -> Model:
        if not isinstance(loads, Sequence) or not isinstance(supports or {}, Mapping):
            raise InputError("further loads are a list, and further supports a mapping from nodes")
        return Model(
            nodes=self.nodes,
            members=self.members,
            supports={**self.supports, **(supports or {})},
            loads=[*self.loads, *loads],
            **others,
        )


def _is_list(given: object) -> bool:
    return hasattr(given, "__iter__") and not isinstance(given, str | Mapping | set)


def _stations(name: str, lengths: Any) -> list[sympy.Expr]:
    """The running sums of the lengths, from zero."""
    with located(name):
        if not _is_list(lengths) or not (lengths := list(lengths)):
            raise InputError("expected a list of lengths, such as [l, l] or [l]*3")
        return list(accumulate(map(exact, lengths), initial=sympy.S.Zero))


def _by_kind(kinds: Sequence[str], **properties: ByKind) -> dict[str, Properties]:
    """The properties of each kind of member. One that a table leaves out is None."""
    for name, given in properties.items():
        for kind in given if isinstance(given, Mapping) else ():
            with located(name):
                require_known(kind, kinds, "kind of member")
    return {
        kind: {name: x.get(kind) if isinstance(x, Mapping) else x for name, x in properties.items()}
        for kind in kinds
    }


def _each(properties: Properties, **counts: int) -> Iterator[Properties]:
    """The properties of one member after another."""
    spreads = {name: _spread(name, given, **counts) for name, given in properties.items()}
    if None in spreads["EI"]:
        raise InputError("EI: every member needs one")
    return (dict(zip(spreads, row, strict=True)) for row in zip(*spreads.values(), strict=True))


def _spread(name: str, given: Any, **counts: int) -> list[sympy.Expr | None]:
    """A quantity or None for each place. The last of the `counts` runs fastest."""
    entries = [given]
    with located(name):
        for places, count in counts.items():
            rows = [list(entry) if _is_list(entry) else [entry] * count for entry in entries]
            if wrong := [len(row) for row in rows if len(row) != count]:
                raise InputError(
                    f"expected one entry for each of the {places}, so {count}, not {wrong[0]}"
                )
            entries = [entry for row in rows for entry in row]
        return [None if entry is None else exact(entry) for entry in entries]
