"""A frame of two bays and two storeys under large side loads, with a size for every member.

B_jk and C_jk are the plastic moments of beam and column k from the left in storey j. The shorter
bay takes the side loads; the longer one is designed for its own vertical loads alone. The source
treats any number of bays and storeys. Its factor g is 1 here.
"""

from sympy import Symbol, symbols

from symplast import Design, Published, derive, regular_frame

TITLE = "Tall frame of least weight"
SOURCE = "Nakamura (1970), Methods of Elastic-Plastic Analysis of Structures, chapter 2"

l_1, l_2, h_1, h_2, EI, P_1, P_2, V_1, V_2 = symbols("l_1 l_2 h_1 h_2 EI P_1 P_2 V_1 V_2")
SAMPLE = {l_1: 4, l_2: 6, h_1: 4, h_2: 3, EI: 20_000, P_1: 10, P_2: 20, V_1: 3, V_2: 2}  # kN and m
BEAMS = (B_11, B_12), (B_21, B_22) = symbols("B_11 B_12"), symbols("B_21 B_22")
COLUMNS = symbols("C_11 C_12 C_13"), symbols("C_21 C_22 C_23")


def derivation(sample):
    frame = regular_frame(
        bays=[l_1, l_2],
        storeys=[h_1, h_2],
        EI=EI,
        Mp={"beams": BEAMS, "columns": COLUMNS},
        H=[P_1, P_2],
        V=[V_1, V_2],
        sample=sample,
        analyses=[Design([size for row in (*BEAMS, *COLUMNS) for size in row])],
    )
    return derive(frame)


def _printed(what, quantity, formula, reference):
    return Published(what, quantity, formula, state="design", reference=reference)


def _columns():
    """Each is the sum of the frame moments of the bays on either side."""
    for j, (sway, longer) in enumerate(((SWAY_1, V_1 - V_2), (SWAY_2, V_2))):
        moments = 0, sway / 4 - longer * l_2 / 4, longer * l_2 / 4, 0
        for k, size in enumerate(COLUMNS[j]):
            what = f"column {k + 1} of storey {j + 1}"
            yield _printed(what, size, moments[k] + moments[k + 1], "eqs. 1 and 7")


# Height times shear force of each storey.
SWAY_1, SWAY_2 = h_1 * (P_1 + P_2), h_2 * P_2
PUBLISHED = [
    _printed(
        "least weight",
        Symbol("weight"),
        (h_1 * SWAY_1 + h_2 * SWAY_2) / 2
        + l_1 * (SWAY_1 / 4 + SWAY_2 / 2)
        + (l_2 - l_1) * (V_1 + V_2) * l_2 / 4,
        "eq. 9",
    ),
    _printed("longer beam of storey 1", B_12, l_2 * V_1 / 4, "eq. 10"),
    _printed("longer beam of storey 2", B_22, l_2 * V_2 / 4, "eq. 10"),
    _printed("shorter beam of storey 1", B_11, (SWAY_1 + SWAY_2 - l_2 * V_1) / 4, "eq. 10"),
    _printed("shorter beam of storey 2", B_21, (SWAY_2 - l_2 * V_2) / 4, "eq. 10"),
    *_columns(),
]
