"""The title, steps and notes by which a form says what it is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, Equation, Step


def labelled(
    derivation: Derivation,
    suffix: str,
    steps: Sequence[Step],
    symbols: Mapping[str, str] | None = None,
) -> Derivation:
    """The derivation as a form. Each step is a note too, since the plain account has no steps."""
    title = f"{derivation.title or 'Elastic-plastic formulas'}, {suffix}"
    return replace(
        derivation,
        title=title,
        steps=(*derivation.steps, *steps),
        notes=(*derivation.notes, *map(_note, steps)),
        symbols={**(symbols or {}), **derivation.notation},
        model=None,
        published=(),
    )


def without_mechanics(derivation: Derivation) -> Derivation:
    """The derivation with only the steps of earlier forms: the others hold the old formulas."""
    steps = (step for step in derivation.steps if _note(step) in derivation.notes)
    return replace(derivation, steps=tuple(steps))


def _note(step: Step) -> str:
    equations = "; ".join(map(_equation, step.equations))
    return f"{step.text} {equations}." if equations else step.text


def _equation(equation: Equation) -> str:
    left = equation.left if isinstance(equation.left, str) else as_text(equation.left)
    return f"{left} = {as_text(equation.right)}"
