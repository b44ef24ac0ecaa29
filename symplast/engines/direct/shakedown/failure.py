"""What the dual solution says: the cycle of loads that fails, and how (Koiter's theorem)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from symplast.algebra.exact import Exact
from symplast.algebra.tidy import Writer
from symplast.derivation.findings import Mechanism
from symplast.engines.direct.programme import Optimum
from symplast.engines.direct.shakedown.envelope import Corner
from symplast.engines.direct.statics import Freedom, Statics, Yield, mechanism_of
from symplast.model.messages import listed

COLLAPSE, RATCHETING, ALTERNATING = "collapse", "ratcheting", "alternating yield"


@dataclass(frozen=True)
class Failure:
    """The `flows` of one cycle, scaled so that the largest rotation, or else strain, is one.

    Each of the `phases` is a corner of the loads, with the constraints that yield there.
    """

    statics: Statics
    optimum: Optimum
    scale: Exact
    flows: Mapping[Yield, Exact]
    phases: Mapping[Corner, list[Yield]]

    @classmethod
    def of(cls, statics: Statics, optimum: Optimum) -> "Failure":
        sizes = {name: x for name, x in optimum.multipliers.items() if isinstance(name, Yield)}
        turns = [x for name, x in sizes.items() if name.site.kind != "bar"]
        strains = (x / statics.axes[name.site.member].length for name, x in sizes.items())
        scale = 1 / max(turns or strains, key=lambda x: float(x.value))
        order = sorted(sizes, key=lambda n: (n.site.name, -n.sign, sorted(n.case or ())))
        return cls(statics, optimum, scale, {n: sizes[n] * scale for n in order}, _phases(order))

    @property
    def mode(self) -> str:
        """Flows that cancel leave no motion. Flows that one corner brings about need no cycle."""
        if len(self.phases) == 1:
            return COLLAPSE
        moves = any(isinstance(name, Freedom) for name in self.optimum.prices)
        return RATCHETING if moves or any(self._net().values()) else ALTERNATING

    def _net(self) -> dict[str, Exact]:
        net: dict[str, Exact] = {}
        for name, flow in self.flows.items():
            net[name.site.name] = flow * name.sign + net.get(name.site.name, 0)
        return net

    def places(self) -> str:
        """Such as "hinges at B and inside AB", or "left in tension"."""
        names, alternating = list(self.flows), self.mode == ALTERNATING
        bars = [name for name in names if name.site.kind == "bar"]
        counts = {
            name.site.label: len(self._spots(n for n in names if n.site is name.site))
            for name in names
            if name not in bars
        }
        hinges = [f"at {n} places " * (n > 1) + label for label, n in counts.items()]
        senses = {1: "in tension", -1: "in compression"}
        groups = {sense: [n for n in bars if n.sign == sign] for sign, sense in senses.items()}
        parts = [
            f"{listed(dict.fromkeys(name.site.label for name in group))} {sense}"
            for sense, group in ({"both ways": bars} if alternating else groups).items()
            if group
        ]
        if hinges:
            several = len(hinges) > 1 or max(counts.values()) > 1
            parts.append(f"{'hinges' if several else 'a hinge'} {listed(dict.fromkeys(hinges))}")
        return ", ".join(parts)

    def _spots(self, names: Iterable[Yield]) -> list[Exact]:
        """The different places inside one beam at which these constraints hold."""
        spots: list[Exact] = []
        for x in (self.optimum.positions[name] for name in names if name.site.kind == "inside"):
            spots += [x] if all(x - other for other in spots) else []
        return spots

    def motion(self, write: Writer, names: Sequence[Yield] = ()) -> Mechanism:
        """The motion in a whole cycle, or the flows of some constraints alone.

        Rotations at several places inside one beam are summed, and get no position.
        """
        optimum, chosen = self.optimum, names or list(self.flows)
        net, positions = {}, {}
        for title in dict.fromkeys(name.site.name for name in chosen):
            group = [name for name in chosen if name.site.name == title]
            if total := sum((optimum.multipliers[n] * n.sign for n in group), optimum.field.zero):
                net[key := Yield(group[0].site, total.sign)] = total * total.sign
                if len(spots := self._spots(group)) == 1:
                    positions[key] = spots[0]
        prices = {} if names else optimum.prices
        summed = replace(optimum, multipliers=net, positions=positions, prices=prices)
        return mechanism_of(write, self.statics, summed, self.scale)


def _phases(names: Iterable[Yield]) -> dict[Corner, list[Yield]]:
    """Constraints share a phase if no load variable is at opposite ends for them."""
    phases: list[tuple[Corner, list[Yield]]] = []
    for name in names:
        corner = name.case or frozenset()
        for index, (other, members) in enumerate(phases):
            if len(dict(both := other | corner)) == len(both):
                phases[index] = both, [*members, name]
                break
        else:
            phases.append((corner, [name]))
    return dict(phases)
