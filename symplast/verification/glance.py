"""The emitted code on the processor's own numbers, to look for points but never to judge one."""

import numpy as np

from symplast.derivation import Derivation
from symplast.export.python import Emitted


class Glance(Emitted):
    """Takes what long doubles give, however many digits they have lost.

    The real code would repeat such a history on hundreds of bits. That takes seconds for each
    point, and far outside the conditions most points are of that kind.
    """

    def __init__(self, derivation: Derivation) -> None:
        super().__init__(derivation)
        names = vars(self.module)
        if "_Ladder" not in names:
            return  # Without zones or nested roots, the code runs on doubles anyway.
        rungs = names["_rungs"]
        names["_rungs"] = lambda parameters: rungs(parameters)[:2]
        names["_Ladder"].suspect = lambda ladder, where: None
        names["_Ladder"].agree = lambda ladder, coarse, fine, size, rung: ~np.isnan(fine)
