"""The title, steps and notes by which a dimensionless form defines its ratios and groups."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import sympy

from symplast.algebra.compact import symbols_in
from symplast.algebra.typesetting import as_latex
from symplast.derivation import Derivation, Equation, Finding, Step
from symplast.export.restating import as_note, restated
from symplast.export.wording import listed
from symplast.forms.request import notes_on_tables
from symplast.forms.scaled.reduction import Reduction
from symplast.forms.scaled.scaling import field_name
from symplast.forms.tidying import Tidier
from symplast.forms.traversal import covered_names


class Legend:
    """`tidy` knows the old abbreviations, and `stems` has names such as W_y for some scales."""

    def __init__(
        self, new: Derivation, rewrite: Reduction, tidy: Tidier, stems: Mapping[str, sympy.Symbol]
    ) -> None:
        self.new, self.rewrite, self.tidy, self.stems = new, rewrite, tidy, stems
        self.groups, self.quantities = rewrite.groups, covered_names(rewrite.old)
        self.kept = {entry.symbol for entry in new.where} | set(new.sample)

    def labelled(
        self, at_yield: Collection[str], targets: Mapping[sympy.Symbol, str]
    ) -> Derivation:
        """The form with its legend. Each step is a note too, since plain text has no steps."""
        new, steps = self.new, [*self._ratios(at_yield), self._groups(targets), *self._within()]
        return replace(
            new,
            title=f"{new.title or 'Elastic-plastic formulas'}, dimensionless",
            steps=(*new.steps, *steps),
            notes=(*new.notes, *map(as_note, steps)),
            symbols={**self._print_forms(), **new.notation},
            model=None,
            published=(),
        )

    def _scale(self, key: str) -> sympy.Expr:
        """In the old parameters, and in the entries that the new form still has."""
        formula, meanings = self.rewrite.scales[key], self.tidy.meanings
        while names := (symbols_in(formula) & meanings.keys()) - self.kept:
            formula = formula.xreplace({name: meanings[name] for name in names})
        scaled = self.rewrite.symbols.items()
        return formula.xreplace({old: new * self.groups.unit(old.name) for old, new in scaled})

    def _quotient(self, key: str, name: str, renamed: str) -> Equation:
        scale = self.stems.get(key) or self._scale(key)
        return Equation(sympy.Symbol(renamed), sympy.Symbol(name) / scale)

    def _ratios(self, at_yield: Collection[str]) -> Iterator[Step]:
        renamed = self.rewrite.renamed
        scaled = [name for name in self.quantities if renamed[name] != name]
        equations = [self._quotient(name, name, renamed[name]) for name in scaled]
        equations += [Equation(stem, self._scale(name)) for name, stem in self.stems.items()]
        equations += [
            Equation(named, stem / self.groups.unit(name))
            for name, stem in self.stems.items()
            if (named := self.rewrite.named.get(name)) in self.kept
        ]
        scale = "a scale"
        if some := [name for name in scaled if name in at_yield]:
            partly = f"a scale, which for {listed(some, str)} is the value at first yield"
            scale = "its value at first yield" if some == scaled else partly
        if scaled:
            yield Step(f"Each quantity is divided by {scale}:", tuple(equations))

    def _groups(self, targets: Mapping[sympy.Symbol, str]) -> Step:
        sample, groups = list(self.new.sample), self.groups
        if not sample:
            return Step(
                "No parameter is left: the formulas hold for every structure of this shape."
            )
        equations = {g: Equation(g, x) for g, x in groups.definitions.items()}
        for target, name in targets.items():
            group = groups.replaced[target]
            equations[group] = self._quotient(name, target.name, group.name)
        shown = tuple(equations[group] for group in sample if group in equations)
        text = f"The parameters enter only through {listed(sample, str)}"
        return Step(f"{text}, where" if shown else f"{text}.", shown)

    def _within(self) -> Iterator[Step]:
        rewrite, equations = self.rewrite, {}
        for key in (key for key in rewrite.scales if key not in self.quantities):
            name = key.removeprefix(field_name("")).partition("(")[0]
            if (renamed := rewrite.renamed[key].partition("(")[0]) != name:
                equations[renamed, rewrite.scales[key]] = self._quotient(key, name, renamed)
        if equations:
            yield Step("Within the structure:", tuple(equations.values()))

    def _print_forms(self) -> dict[str, str]:
        """A bar covers all of a word, or of the print form that the user chose."""
        notation, groups = self.new.notation, self.groups.replaced
        pairs = [(k.removeprefix(field_name("")), new) for k, new in self.rewrite.renamed.items()]
        return {
            new: rf"\overline{{{as_latex(name, notation)}}}"
            for name, new in (*pairs, *((p.name, g.name) for p, g in groups.items()))
            if new == f"{name}_bar" and (name in notation or _is_word(name))
        }


def without_mechanics(derivation: Derivation) -> Derivation:
    """The derivation with only the steps of an earlier legend: the others hold old formulas.

    So does the proof of a finding, of which only the title stays, to head its result.
    """
    steps = restated(derivation).values()
    results, findings = derivation.results, derivation.findings
    return replace(
        derivation,
        steps=tuple(steps),
        results={key: state for key, state in results.items() if state or key not in findings},
        findings={key: Finding(title=x.title) for key, x in findings.items() if results.get(key)},
        notes=(*derivation.notes, *notes_on_tables(derivation)),
    )


def _is_word(name: str) -> bool:
    return name.isascii() and as_latex(name).startswith(r"\mathit")
