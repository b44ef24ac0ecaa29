"""Steps that are notes too, so that the plain text, which has no steps, shows them."""

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, Step


def as_note(step: Step) -> str:
    """A step with its equations, in one sentence."""
    equations = "; ".join(
        f"{e.left if isinstance(e.left, str) else as_text(e.left)} = {as_text(e.right)}"
        for e in step.equations
    )
    return f"{step.text} {equations}." if equations else step.text


def restated(derivation: Derivation) -> dict[str, Step]:
    """The notes that say just what a step says, each with that step."""
    notes = derivation.notes
    alike = (s for s in derivation.steps if any(note.startswith(s.text) for note in notes))
    return {note: step for step in alike if (note := as_note(step)) in notes}
