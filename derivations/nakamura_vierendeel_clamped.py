"""A Vierendeel girder of five panels that is held at its four corners: the source's Design-I.

A_i is the plastic moment of both chords, and B_i that of a post. The middle panel takes no shear,
so each end carries the loads of its own half. The source's factor g is 1 here.
"""

from sympy import Symbol, symbols

from symplast import Design, Published, derive, vierendeel_girder

TITLE = "Clamped Vierendeel girder of least weight"
SOURCE = "Nakamura (1970), Methods of Elastic-Plastic Analysis of Structures, chapter 4"

l, h, EI = symbols("l h EI")
LOADS = P_1, P_2, P_3, P_4 = symbols("P_1:5")
SAMPLE = {l: 4, h: 3, EI: 20_000, P_1: 8, P_2: 12, P_3: 4, P_4: 6}  # kN and m
CHORDS, POSTS = symbols("A_1:6"), symbols("B_0:6")


def derivation(sample):
    girder = vierendeel_girder(
        panels=[l] * 5,
        depth=h,
        EI=EI,
        Mp={"upper": CHORDS, "lower": CHORDS, "posts": POSTS},
        ends="clamped",
        V=LOADS,
        sample=sample,
        analyses=[Design([*CHORDS, *POSTS])],
    )
    return derive(girder)


def _member(what, size, shear):
    return Published(what, size, abs(l * shear / 4), state="design", reference="eqs. 1 and 2")


# The shear forces of the panels. There is none beyond the ends.
Q = 0, P_1 + P_2, P_2, 0, -P_3, -P_3 - P_4, 0
PUBLISHED = [
    Published(
        "least weight",
        Symbol("weight"),
        (l + h) * l * (Q[1] + Q[2] - Q[4] - Q[5]) / 2,
        state="design",
        reference="eq. 14",
    ),
    *(_member(f"chords {i}", size, Q[i]) for i, size in enumerate(CHORDS, 1)),
    *(_member(f"post {i}", size, Q[i] + Q[i + 1]) for i, size in enumerate(POSTS)),
]
