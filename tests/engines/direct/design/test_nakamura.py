"""The designs of Nakamura (1970), chapters 2 and 4, that the catalogue does not compare."""

import pytest
import sympy
from sympy import symbols

from symplast import Design, derive, regular_frame, value, vierendeel_girder

l, h, l_1, l_2, l_3, h_1, h_2, V_1, V_2 = symbols("l h l_1 l_2 l_3 h_1 h_2 V_1 V_2")
P_1, P_2, P_3, P_4 = LOADS = symbols("P_1:5")
SAMPLE = {l_1: 4, l_2: 6, l_3: 5, h_1: 4, h_2: 3, P_1: 10, P_2: 20, V_1: 3, V_2: 2}
SWAY_1, SWAY_2 = h_1 * (P_1 + P_2), h_2 * P_2


def frame(bays, beams, columns):
    unknowns = list(dict.fromkeys(sympy.flatten([beams, columns])))
    return derive(
        regular_frame(
            bays,
            [h_1, h_2],
            EI=1,
            Mp={"beams": beams, "columns": columns},
            H=[P_1, P_2],
            V=[V_1, V_2],
            sample=SAMPLE,
            analyses=[Design(unknowns)],
        )
    )


def every_member(bays):
    beams = [symbols(f"B_{j}_1:{len(bays) + 1}") for j in (1, 2)]
    return frame(bays, beams, [symbols(f"C_{j}_1:{len(bays) + 2}") for j in (1, 2)])


def equal(formula, other):
    return sympy.expand(formula - other) == 0


def test_the_conditions_of_the_tall_frame_are_eqs_8_and_12(derived):
    result = derived("nakamura_tall_frame")
    eq_8 = [V_1 - V_2, SWAY_1 - l_2 * (V_1 - V_2), SWAY_2 - (l_1 + l_2) * V_2]
    eq_8.append(SWAY_1 + SWAY_2 - (l_1 + l_2) * V_1)
    eq_12 = [2 * l_1 - l_2, l_2 - l_1, 2 * h_1 - l_1]
    margins = {sympy.expand(sympy.numer(sympy.together(c.gts - c.lts))) for c in result.conditions}
    assert margins == set(map(sympy.expand, eq_8 + eq_12))
    assert value(result, result.results["design"]["weight"]) == 585


def test_eq_10_numbers_the_columns_one_too_low():
    # The middle bay is the shortest, so m = 2. These are its formulas for n = 1 and n = 2.
    sizes = every_member([l_2, l_1, l_3]).results["design"]
    assert equal(sizes["C_2_2"], (SWAY_2 - l_3 * V_2) / 4)
    assert equal(sizes["C_2_3"], (SWAY_2 - l_2 * V_2) / 4)
    assert equal(sizes["C_2_4"], l_3 * V_2 / 4)


def test_equal_spans_have_many_designs_of_the_weight_of_eq_14b():
    result = every_member([l_1, l_1])
    weight = (h_1 * SWAY_1 + h_2 * SWAY_2) / 2 + l_1 * SWAY_1 / 4 + l_1 * SWAY_2 / 2
    assert equal(result.results["design"]["weight"], weight)
    assert result.notes[0].startswith("The design is not unique")


def test_three_sizes_to_a_storey_give_eqs_17_and_19():
    beams, inner, outer = symbols("B_1:3"), symbols("C_1:3"), symbols("D_1:3")
    result = frame([l_1, l_2], beams, list(zip(outer, inner, outer, strict=True)))
    sizes = result.results["design"]
    assert equal(sizes["B_1"], (SWAY_1 + SWAY_2) / 8)
    assert equal(sizes["C_1"], SWAY_1 / 4)
    assert equal(sizes["D_2"], SWAY_2 / 8)
    assert (h_1 >= l_1 / 4 + l_2 / 4) in result.conditions
    assert value(result, sizes["weight"]) == 630
    spans = (l_1 + l_2) / 8 * (SWAY_1 + 2 * SWAY_2)
    assert equal(sizes["weight"], (h_1 * SWAY_1 + h_2 * SWAY_2) / 2 + spans)


def test_the_simple_girder_holds_under_eq_10(derived):
    result = derived("nakamura_vierendeel")
    assert set(result.conditions) == {h <= l, P_1 >= P_2}
    assert value(result, result.results["design"]["weight"]) == 268


@pytest.mark.parametrize(
    ("loads", "depth", "weight", "zeros", "depths"),
    [
        ((8, 12, 4, 6), 3, 644, ["A_3"], {h <= l}),
        ((8, 12, 4, 6), 5, 820, ["B_3"], {h >= l, h <= 3 * l / 2}),
        ((8, 12, 4), 3, 468, ["B_2"], {h <= 2 * l}),
        ((8, 12, 4, 6), 7, 980, ["B_2", "B_3"], {h >= 3 * l / 2, h <= 5 * l / 2}),
    ],
    ids=["I", "II", "III", "IV"],
)
def test_the_four_clamped_designs_hold_at_the_depths_of_section_5(
    loads, depth, weight, zeros, depths
):
    chords, posts = symbols(f"A_1:{len(loads) + 2}"), symbols(f"B_0:{len(loads) + 2}")
    girder = vierendeel_girder(
        [l] * len(chords),
        h,
        EI=1,
        Mp={"upper": chords, "lower": chords, "posts": posts},
        ends="clamped",
        V=LOADS[: len(loads)],
        sample={l: 4, h: depth, **dict(zip(LOADS, loads, strict=False))},
        analyses=[Design([*chords, *posts])],
    )
    result = derive(girder)
    sizes = result.results["design"]
    assert value(result, sizes["weight"]) == weight
    assert [name for name, size in sizes.items() if size == 0] == zeros
    assert {condition for condition in result.conditions if condition.has(h)} == depths
    if len(zeros) == 2:
        middle_shear = (P_3 - P_2) / 4  # eq. 30
        assert equal(sizes["A_2"], l * (middle_shear + P_2) / 4)
