"""The builders give the models that one would type."""

import pytest
import sympy

from symplast import (
    Beam,
    Force,
    InputError,
    Model,
    UniformLoad,
    continuous_beam,
    regular_frame,
    vierendeel_girder,
)

a, b, h, EI, M_1, M_2, q, V = sympy.symbols("a b h EI M_1 M_2 q V")
SAMPLE = {a: 4, b: 6, h: 3, EI: 1000, M_1: 10, M_2: 20, q: 1, V: 2}


def test_a_beam_is_split_only_under_a_force():
    built = continuous_beam(
        [a, b], EI=EI, Mp=[M_1, M_2], ends=("fixed", None), q=q, V=[0, V], sample=SAMPLE
    )
    assert built == Model(
        nodes={"n0": (0, 0), "n1": (a, 0), "m2": (a + b / 2, 0), "n2": (a + b, 0)},
        members={
            "b1": Beam("n0", "n1", EI, M_1),
            "b2a": Beam("n1", "m2", EI, M_2),
            "b2b": Beam("m2", "n2", EI, M_2),
        },
        supports={"n0": "fixed", "n1": "roller"},
        loads=[
            UniformLoad("b1", qy=-q),
            Force("m2", Fy=-V),
            UniformLoad("b2a", qy=-q),
            UniformLoad("b2b", qy=-q),
        ],
        sample=SAMPLE,
    )


def test_the_lists_of_a_frame_run_over_storeys_and_then_from_the_left():
    frame = regular_frame(
        [a, b],
        [h, 2.5],
        EI={"columns": EI, "beams": 2 * EI},
        Mp={"columns": [[1, 2, 3], M_2]},
        feet="pinned",
        H=[0, V],
        q=[[None, q], None],
        loads=[Force("n1_2", Mz=M_1)],
        supports={"n0_2": "fixed"},
        sample=SAMPLE,
    )
    assert (len(frame.nodes), len(frame.members)) == (9, 10)
    assert frame.nodes["n2_1"] == (a, h + sympy.Rational(5, 2))
    assert frame.members["c1_2"] == Beam("n0_2", "n1_2", EI, 3)
    assert frame.members["c2_0"] == Beam("n1_0", "n2_0", EI, M_2)
    assert frame.members["b2_2"] == Beam("n2_1", "n2_2", 2 * EI)
    assert frame.loads == (UniformLoad("b1_2", qy=-q), Force("n2_0", Fx=V), Force("n1_2", Mz=M_1))
    assert [len(frame.supports[f"n0_{k}"]) for k in range(3)] == [2, 2, 3]


def test_a_girder_is_loaded_at_its_inner_joints():
    strengths = {"upper": [M_1, M_2], "lower": M_1, "posts": [1, 2, 3]}
    girder = vierendeel_girder([a, b], h, EI=EI, Mp=strengths, V=V, sample=SAMPLE)
    assert girder.nodes["u2"] == (a + b, h)
    assert len(girder.members) == 7
    assert girder.members["upper2"] == Beam("u1", "u2", EI, M_2)
    assert girder.members["lower2"] == Beam("l1", "l2", EI, M_1)
    assert girder.members["post2"] == Beam("l2", "u2", EI, 3)
    assert girder.loads == (Force("u1", Fy=-V),)
    assert girder.supports == {"l0": ("ux", "uy"), "l2": ("uy",)}
    clamped = vierendeel_girder([4, 6], 3, EI=1, ends="clamped")
    assert clamped.supports == dict.fromkeys(("l0", "u0", "l2", "u2"), ("ux", "uy"))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: continuous_beam(3, EI=1), "spans: expected a list of lengths"),
        (lambda: continuous_beam([], EI=1), "spans: expected a list of lengths"),
        (lambda: continuous_beam(["l"], EI=1), "spans: 'l' is neither"),
        (lambda: continuous_beam([1], EI=1, ends="fixed"), "ends: expected two supports"),
        (lambda: continuous_beam([1, 2], EI=1, q=[1]), "q: .* spans, so 2, not 1"),
        (lambda: continuous_beam([1], EI=1, loads=Force("n0")), "further loads are a list"),
        (lambda: regular_frame([1], [1], EI=1, Mp=[[1]]), "Mp: .* columns, so 2, not 1"),
        (lambda: regular_frame([1], [1], EI=1, Mp={"beam": 1}), "did you mean beams"),
        (lambda: regular_frame([1], [1], EI={"beams": 1}), "EI: every member needs one"),
        (lambda: vierendeel_girder([1, 1], 1, EI=1, V=[1, 1]), "inner joints, so 1, not 2"),
        (lambda: vierendeel_girder([1], 1, EI=1, ends="fixed"), "ends: unknown kind"),
        (lambda: vierendeel_girder([a], 1, EI=1), "a has no sample"),
    ],
)
def test_a_fault_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
