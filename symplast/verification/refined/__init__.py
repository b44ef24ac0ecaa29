"""The check of members whose solver has a mesh: refinement must converge on the formulas.

`sites` and `fields` say where the two sides are compared, and `deviations` how far apart they are.
`ladder` takes runs from `climb` until the `criterion` is met or cannot be.
"""

from symplast.verification.refined.ladder import converge, needs_refinement

__all__ = ["converge", "needs_refinement"]
