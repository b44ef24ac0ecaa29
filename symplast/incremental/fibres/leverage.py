"""The moment m that the axial force adds inside a deflected beam.

The beam is a chain that turns by weight * curvature at each station. A link of length h has the
slope beta from the chord, and the chord has turned by psi. Then

    beta[i] - beta[i - 1] = weight[i] * curvature[i],     sum(h * beta) = 0,
    m[i + 1] - m[i] = h[i] * (N[i] * (beta[i] + psi) - G),     m = 0 at both ends,

where G is the transverse force that this puts on the ends. With m and beta interleaved, the
linearised equations are tridiagonal.
"""

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.fibres.stations import Stations

# The columns of a beam's linear forms: the constant, then its inputs.
ONE, AXIAL, FIRST, SECOND, FREE, TURN, ALONG = range(7)
SLOPE, SHEAR = 7, 8


class Leverage:
    """`moments` is m at the stations, and `shear` is G."""

    def __init__(self, stations: Stations, curvature: Array, inputs: Array) -> None:
        self.stations, gaps = stations, stations.gaps
        slopes = np.cumsum(stations.weights[:-1] * curvature[:-1])
        self.slopes = slopes - gaps @ slopes / stations.length + inputs[TURN - 1]
        self.axial = inputs[AXIAL - 1] + inputs[ALONG - 1] * (0.5 - stations.middles)
        pushes = gaps * self.axial * self.slopes
        self.shear = float(pushes.sum()) / stations.length
        self.moments = np.concatenate([[0], np.cumsum(pushes - gaps * self.shear)])

    def linearise(self, curvature: Array, flexibility: Array) -> tuple[Array, Array, Array, float]:
        """The changes of m, beta and G, and the sign of the determinant.

        The curvature changes by `curvature`, plus `flexibility` times the change of m.
        """
        from scipy.linalg import lapack

        gaps, weights = self.stations.gaps, self.stations.weights
        count = 2 * len(gaps) + 1
        # First as a cantilever: with m = 0 at the far end, for any G and any slope at the near one.
        diagonal, below, above = np.zeros(count), -np.ones(count - 1), np.ones(count - 1)
        diagonal[1::2], diagonal[2::2] = -gaps * self.axial, -(weights * flexibility)[1:]
        diagonal[-1], below[-1] = 1, 0
        right = np.zeros((count, 9), order="F")
        right[2:-1:2, :SLOPE] = (weights[:, None] * curvature)[1:-1]
        right[1::2, AXIAL] = gaps * self.slopes
        right[1::2, ALONG] = gaps * self.slopes * (0.5 - self.stations.middles)
        right[1::2, TURN], right[1::2, SHEAR], right[0, SLOPE] = gaps * self.axial, -gaps, 1
        *factors, singular = lapack.dgttrf(below, diagonal, above)
        if singular:
            raise np.linalg.LinAlgError
        solution = lapack.dgttrs(*factors, right, overwrite_b=True)[0]
        conditions = np.array([solution[0], gaps @ solution[1::2]])
        (a, b), (c, d) = conditions[:, SLOPE:]
        extra = np.array([[-d, b], [c, -a]]) @ conditions[:, :SLOPE] / (a * d - b * c)
        solution = solution[:, :SLOPE] + solution[:, SLOPE:] @ extra
        flips = np.count_nonzero(factors[1] < 0)
        flips += np.count_nonzero(factors[4] != np.arange(1, count + 1))
        return solution[::2], solution[1::2], extra[1], (-1) ** flips * np.sign(a * d - b * c)
