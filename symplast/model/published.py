"""What a source prints about a model. It is compared with the results, never used to derive."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

import sympy

from symplast.model.quantities import exact, make_exact

STATES = ("first_yield", "collapse", "residual")


@dataclass(frozen=True)
class Published:
    """The value that a source prints for a `quantity`, at the model's sample and history.

    `quantity` is a formula in load variables, outputs and parameters. It is taken in the named
    `state`, or in a `leg`: at its end, or where `at` = (name, value) first holds.

    Without a `tolerance`, `printed` is an exact formula. With that relative tolerance it is
    rounded, and the parameters that it does not name stand at their samples. `corrected` marks a
    known misprint: `printed` must then differ from the result, and `corrected` must agree.
    """

    what: str
    quantity: sympy.Expr
    printed: sympy.Expr
    _: KW_ONLY
    state: Literal["first_yield", "collapse", "residual"] | None = None
    leg: int | None = None
    at: tuple[str, sympy.Expr] | None = None
    tolerance: sympy.Expr | None = None
    corrected: sympy.Expr | None = None
    reference: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        make_exact(self, "quantity", "printed", "tolerance", "corrected")
        if self.at is not None:
            name, value = self.at
            object.__setattr__(self, "at", (str(name), exact(value)))
