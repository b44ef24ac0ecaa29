"""The dimensionless form: W/W_y against v/v_y, in the fewest groups."""

from collections.abc import Mapping
from dataclasses import replace

import sympy

from symplast.algebra.compact import size, symbols_in
from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.dependence import names_in
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.forms.names import Names
from symplast.forms.points import as_rational
from symplast.forms.request import Formula, Name, formula_of, require_derivation
from symplast.forms.scaled.conditions import positive_variables, reduced_conditions
from symplast.forms.scaled.confirmation import confirm
from symplast.forms.scaled.finish import with_positive_brackets
from symplast.forms.scaled.groups import Groups
from symplast.forms.scaled.legend import Legend, without_mechanics
from symplast.forms.scaled.reduction import Reduction
from symplast.forms.scaled.scales import first_yield_scales, section_scales, targets_of
from symplast.forms.scaled.scaling import field_name, units_of
from symplast.forms.tidying import Tidier, is_monomial, neat
from symplast.forms.traversal import (
    covered_names,
    formulas_in,
    needed_entries,
    parts_of,
    pruned,
    running_variables,
    states_of,
    with_root_values,
)
from symplast.model.messages import located, require_identifier, require_known


def dimensionless(
    derivation: Derivation,
    *,
    scales: Mapping[Name, Formula] | None = None,
    groups: Mapping[Name, Formula] | None = None,
) -> Derivation:
    """The derivation with each quantity over its value at first yield, in the fewest groups.

    `W` becomes `W_bar`. `scales` gives other divisors, such as `{"v": "l"}`. `groups` names groups
    of your own, such as `{"alpha": "Et/E"}`. Both take formulas in the parameters, or their text.
    """
    require_derivation(derivation)
    derivation = pruned(without_mechanics(derivation))
    return _Form(
        derivation, _own_scales(derivation, scales), _own_groups(derivation, groups)
    ).result()


def _own_scales(
    derivation: Derivation, given: Mapping[Name, Formula] | None
) -> dict[str, sympy.Expr]:
    scales = {}
    for name, formula in (given or {}).items():
        with located(f"the scale of {name}"):
            require_known(str(name), covered_names(derivation), "load variable or output")
            scales[str(name)] = formula_of(derivation, formula)
            if Values(derivation)(scales[str(name)]) == 0:
                raise InputError("it is zero at the sample")
    return scales


def _own_groups(
    derivation: Derivation, given: Mapping[Name, Formula] | None
) -> dict[str, sympy.Expr]:
    groups = {}
    for name, formula in (given or {}).items():
        with located(f"the group {name}"):
            require_identifier(str(name))
            if str(name) in Names(derivation).taken:
                raise InputError("the derivation uses that name already")
            groups[str(name)] = formula_of(derivation, formula)
    return groups


class _Form:
    def __init__(
        self,
        derivation: Derivation,
        scales: Mapping[str, sympy.Expr],
        groups: Mapping[str, sympy.Expr],
    ) -> None:
        self.old, self.names, self.targets = derivation, Names(derivation), targets_of(derivation)
        alike = [(sympy.Symbol(name), x) for name, x in scales.items()]
        alike += [(sympy.S.One, x) for x in groups.values()]
        self.groups = Groups(derivation, units_of(derivation, self.targets, alike))
        self.tidy = Tidier.of(derivation)
        for name, definition in groups.items():
            if not self.groups.introduce(self.names.fresh(name), definition):
                raise InputError(
                    f"the group {name}: it follows from the groups before it, or cannot be solved "
                    "for a parameter; give a product of powers, or a quotient of linear formulas"
                )
        self.at_yield = {n: x for n, x in first_yield_scales(derivation).items() if n not in scales}
        self.quantities = covered_names(derivation)
        self.sections = section_scales(derivation, self.groups, self.tidy)
        plain = {name for state in states_of(derivation) for name in state}
        plain |= {symbol.name for symbol in running_variables(derivation)}
        self.scales = {name: self.groups.unit(name) for name in [*self.quantities, *sorted(plain)]}
        self.scales |= {**self.sections, **self.at_yield, **scales}
        self.renamed = self._renamed()
        self.stems = {
            name: self.names.fresh(name, "_yield" if f"{name}_y" in self.names.taken else "_y")
            for name, scale in self.at_yield.items()
            if size(scale) > 1
        }
        self._choose_groups()

    def _renamed(self) -> dict[str, str]:
        """The new name of each key. Section quantities of one kind and scale share a stem."""
        renamed, stems = {}, {}
        for key, scale in self.scales.items():
            kind, bracket, place = key.partition("(")
            if key.startswith(field_name("")):
                renamed[key] = key.removeprefix(field_name("")) + "_bar" * (scale != 1)
                continue
            if (kind, bracket, scale) not in stems:
                new = kind if scale == 1 else self.names.fresh(kind, "_bar").name
                stems[kind, bracket, scale] = new
            renamed[key] = stems[kind, bracket, scale] + bracket + place
        return renamed

    def _choose_groups(self) -> None:
        """After the user's groups: those that the derivation has named, then plain quotients."""
        groups, dependence = self.groups, self.groups.values.dependence
        used = dependence.of(*self.scales.values())
        used = names_in(*(groups.reduced.get(p, p) for p in self.old.sample if p.name in used))
        self.targets = {
            p: name
            for p, name in self.targets.items()
            if p in groups.left and p.name not in used and self.scales[name] != 1
        }
        for symbol in self.tidy.meanings:
            formula = self.tidy.written_out(symbol)
            free = symbols_in(formula) <= self.old.sample.keys() - self.targets.keys()
            if free and is_monomial(formula) and symbol.name not in groups.units:
                first = groups.candidates(formula)[:1]
                if first and first[0].name in groups.units:
                    groups.introduce(symbol, formula)
        for p in [p for p in groups.left if p.name in groups.units and p not in self.targets]:
            groups.introduce(self.names.fresh(p.name, "_bar"), p / groups.unit(p.name))

    def result(self) -> Derivation:
        old, groups = self.old, self.groups
        rewrite = Reduction(old, groups, self.scales, self.renamed, self.names)
        early = groups.values.dependence.needed(*self.scales.values())
        rewrite.add_entries(early)
        for key in self.scales:
            rewrite.add_scale(key, str(self.stems.get(key, "scale")))
        for p, name in self.targets.items():
            symbol = self.names.fresh(p.name, "_bar")
            groups.assign(p, symbol, symbol * rewrite.divisors[name])
            groups.definitions[symbol] = p / self.scales[name]
            groups.signs[symbol] = groups.signs[p] * rewrite.sign(name)
        rewrite.tidy.signs.running |= set(positive_variables(rewrite))
        rewrite.substitution |= groups.reduced
        rewrite.substitution |= {
            x: rewrite.variable(x) * rewrite.divisors[x.name] for x in running_variables(old)
        }
        rewrite.add_entries(entry for entry in old.where if entry not in early)
        new = replace(
            old,
            sample=self._sample(),
            load_variables=tuple(self.renamed[name] for name in old.load_variables),
            outputs=tuple(self.renamed[name] for name in old.outputs),
            stages=tuple(map(rewrite.stage, old.stages)),
            results={name: rewrite.state(state) for name, state in old.results.items()},
            ends={leg: rewrite.state(state) for leg, state in old.ends.items()},
            conditions=reduced_conditions(rewrite),
            where=tuple(rewrite.where),
        )
        new = with_positive_brackets(with_root_values(new))
        confirm(new, rewrite)
        # The definition of a scale may hold a root that no ratio needs any more.
        roots = [rewrite.reduced(e.symbol) for e in early if not isinstance(e, Abbreviation)]
        new = replace(new, where=needed_entries(new.where, [*formulas_in(new), *roots]))
        used = names_in(*formulas_in(new), *(x for entry in new.where for x in parts_of(entry)))
        new = replace(new, sample={p: x for p, x in new.sample.items() if p.name in used})
        return Legend(new, rewrite, self.tidy, self.stems).labelled(self.at_yield, self.targets)

    def _sample(self) -> dict[sympy.Symbol, sympy.Expr]:
        """Each group's value: exact if that is short, to many digits on a condition's border."""
        old, groups, sample = self.old, self.groups, {}
        level = any(groups.values(c.lhs - c.rhs) == 0 for c in old.conditions)
        for p in (p for p in old.sample if p not in groups.references):
            symbol = groups.replaced.get(p, p)
            definition = groups.definitions.get(symbol, p)
            number = neat(self.tidy.written_out(definition).xreplace(old.sample))
            if symbol == p:
                number = old.sample[p]
            elif not number.is_number or (len(str(number)) > 20 and not level):
                number = as_rational(groups.values(definition), 80 if level else 15)
            sample[symbol] = number
        return sample
