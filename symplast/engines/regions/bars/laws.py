"""Each bar with its units, and its law before anything has happened to it."""

import re
from dataclasses import dataclass

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.bars.masing import Masing
from symplast.engines.regions.bars.piece import Memory, is_zero
from symplast.engines.regions.bars.sliders import Slider, Sliders
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import placeholder
from symplast.model import (
    Bar,
    ElasticPlastic,
    Model,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
)


@dataclass(frozen=True)
class Rod:
    """A bar's `unknown`, and the `force` and `strain` that are units to its law."""

    unknown: sympy.Symbol
    force: sympy.Expr
    strain: sympy.Expr
    virgin: Memory


def curved_laws(model: Model) -> list[PowerLaw | RambergOsgood]:
    laws = (bar.material for _, bar in sorted(model.members.items()) if isinstance(bar, Bar))
    return list(dict.fromkeys(law for law in laws if isinstance(law, PowerLaw | RambergOsgood)))


def rods_of(ledger: Ledger, model: Model) -> dict[str, Rod]:
    """A law that lacks a yield stress or a modulus borrows its unit from a curved one."""
    bars = {name: bar for name, bar in sorted(model.members.items()) if isinstance(bar, Bar)}
    labels = _labels(list(bars))
    other, rods = curved_laws(model)[0], {}
    for label, (name, bar) in zip(labels, bars.items(), strict=True):
        law = bar.material
        stress = law.corners[0][0] if isinstance(law, Multilinear) else law.yield_stress
        stress = other.yield_stress if stress is None else stress
        modulus = other.E if isinstance(law, RigidPlastic) else law.E
        for quantity in (bar.area, stress, modulus):
            ledger.assume(quantity)
        rods[name] = Rod(
            placeholder("s", label),
            compact(bar.area * stress),
            compact(stress / modulus),
            _virgin(ledger, bar, stress, modulus),
        )
    return rods


def _labels(names: list[str]) -> list[str]:
    """What follows the stage's number in s_2middle. It must not start with a digit."""
    plain = [re.sub(r"^(?![A-Za-z])", "b", re.sub("[^A-Za-z0-9]", "", name)) for name in names]
    return plain if len(set(plain)) == len(plain) else [f"b{k + 1}" for k in range(len(names))]


def _virgin(ledger: Ledger, bar: Bar, stress: sympy.Expr, modulus: sympy.Expr) -> Memory:
    law, one = bar.material, sympy.S.One
    if isinstance(law, PowerLaw | RambergOsgood):
        ledger.assume(law.n - 1)
        ledger.assume(law.r if isinstance(law, RambergOsgood) else one)
        return Masing(ledger, law)
    if isinstance(law, Multilinear):
        sliders, last = [], (sympy.S.Zero, modulus)
        for corner, slope in law.corners:
            ledger.assume(corner - last[0])
            hardening, size = _hardening(ledger, last[1], slope, modulus), compact(corner / stress)
            sliders.append(Slider(size, -size, hardening))
            last = corner, slope
        return Sliders(ledger, one, tuple(sliders))

    def strength(given: sympy.Expr | None, sense: int) -> sympy.Expr | None:
        if given is None:
            return None if law.yield_stress is None else sense * one
        ledger.require(given)
        return compact(sense * given / (bar.area * stress))

    elastic = isinstance(law, ElasticPlastic)
    hardening = _hardening(ledger, modulus if elastic else None, law.Et, modulus)
    isotropic = law.hardening == "isotropic"
    slider = Slider(strength(bar.Nt, 1), strength(bar.Nc, -1), hardening, isotropic)
    return Sliders(ledger, one * int(elastic), (slider,))


def _hardening(
    ledger: Ledger, before: sympy.Expr | None, after: sympy.Expr, unit: sympy.Expr
) -> sympy.Expr:
    """The slope of the slider that, in series, lowers one slope to the next. None is rigid."""
    if is_zero(ledger, after / unit):
        return sympy.S.Zero
    ledger.assume(after)
    if before is None:
        return compact(after / unit)
    ledger.assume(before - after)
    return compact(before * after / (before - after) / unit)
