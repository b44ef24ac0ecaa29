"""The time for which a bar or a hinge is plastic."""

from dataclasses import dataclass

from symplast.model import Force, Model

# Rows of a stage: just after its start, and its middle. Its end may be a pole.
INSIDE, ROUNDING = [1, 41], 1e-9


@dataclass(frozen=True)
class Spell:
    """A time for which a bar, or a section of a beam, is plastic in one `sense`, 1 or -1.

    It runs from the end of the stage `first`, which is 0 for the very start, to that of the stage
    `last`, which is None if it lasts. A hinge lies at a `node`, where it may be `shared` with the
    other beam there, or else follows a `path` in fractions of the member's length. It `arrives` or
    `leaves` if it does not form or close, but passes between a node and the inside of a beam.
    """

    member: str
    sense: int
    first: int
    last: int | None
    node: str | None = None
    shared: bool = False
    path: tuple[float, ...] = ()
    arrives: bool = False
    leaves: bool = False


def is_free(model: Model, node: str) -> bool:
    """Whether only members put a moment on a node."""
    twisted = any(isinstance(x, Force) and x.node == node and x.Mz != 0 for x in model.loads)
    return not twisted and "rz" not in model.supports.get(node, ())
