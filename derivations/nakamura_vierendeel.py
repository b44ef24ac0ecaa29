"""A simply supported Vierendeel girder of three panels, with a size for every member.

A_i and C_i are the plastic moments of the upper and the lower chord, and B_i those of the posts.
At this sample the shear force changes its sign at post 1. The source's factor g is 1 here.
"""

from sympy import Symbol, symbols

from symplast import Design, Published, derive, vierendeel_girder

TITLE = "Vierendeel girder of least weight"
SOURCE = "Nakamura (1970), Methods of Elastic-Plastic Analysis of Structures, chapter 4"

l, h, EI, P_1, P_2 = symbols("l h EI P_1 P_2")
SAMPLE = {l: 4, h: 3, EI: 20_000, P_1: 12, P_2: 6}  # kN and m
UPPER, LOWER, POSTS = symbols("A_1:4"), symbols("C_1:4"), symbols("B_0:4")


def derivation(sample):
    girder = vierendeel_girder(
        panels=[l] * 3,
        depth=h,
        EI=EI,
        Mp={"upper": UPPER, "lower": LOWER, "posts": POSTS},
        V=[P_1, P_2],
        sample=sample,
        analyses=[Design([*UPPER, *LOWER, *POSTS])],
    )
    return derive(girder)


def _member(what, size, moment):
    return Published(what, size, abs(moment), state="design", reference="eqs. 1 and 2")


# The frame moments of eq. 1, from the shear forces of a simple beam. There is none beyond the ends.
REACTION = (2 * P_1 + P_2) / 3
M = [0, *(l * (REACTION - passed) / 4 for passed in (0, P_1, P_1 + P_2)), 0]
SUM = 2 * (l + h) * sum(map(abs, M))
PUBLISHED = [
    *(_member(f"upper chord {i}", size, M[i]) for i, size in enumerate(UPPER, 1)),
    *(_member(f"lower chord {i}", size, M[i]) for i, size in enumerate(LOWER, 1)),
    *(_member(f"post {i}", size, M[i] + M[i + 1]) for i, size in enumerate(POSTS)),
    Published(
        "least weight",
        Symbol("weight"),
        SUM,
        corrected=SUM - 2 * h * abs(M[2]),
        state="design",
        reference="eq. 3",
        note="Where the shear force changes its sign, the frame moments in the post subtract.",
    ),
]
