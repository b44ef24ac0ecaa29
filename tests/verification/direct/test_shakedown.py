"""The checks of shakedown and of load domains notice what is wrong."""

from dataclasses import replace

import pytest
from sympy import Rational, symbols

from symplast import Force, SafeDomain, Shakedown, continuous_beam, derive, verify
from symplast.derivation.renaming import renamed
from symplast.verification.direct import Tally
from symplast.verification.direct.cycling import CONFIRMED, STEP, cycle_around
from tests.structures import EI, H, M_p, W, fan, l

P, V, r = symbols("P V r")
SLIGHTLY = 1 + Rational(1, 10**6)


@pytest.fixture(scope="module")
def spans():
    analysis = Shakedown(P, {V: (0, P), W: (0, P)})
    sample = {l: 4, EI: 20_000, M_p: 150}
    return derive(
        continuous_beam([l, l], EI=EI, Mp=M_p, q=[V, W], sample=sample, analyses=[analysis])
    )


@pytest.fixture(scope="module")
def domain():
    loads = [Force("tip", Fx=H, Fy=-V)]
    return derive(fan(history=[], loads=loads, analyses=[SafeDomain((H, V))]))


def failures(derivation, points=0):
    return {failure.where for failure in verify(derivation, points=points).failures}


def changed(derivation, table, name, part):
    ((key, finding),) = derivation.findings.items()
    finding = replace(finding, **{table: {**getattr(finding, table), name: part}})
    return replace(derivation, findings={key: finding})


def times(formulas, factor):
    return {key: x * factor for key, x in formulas.items()}


@pytest.mark.parametrize(("factor", "bound"), [(SLIGHTLY, "lower"), (1 / SLIGHTLY, "upper")])
def test_a_consistent_proof_for_another_strength_fails(spans, factor, bound):
    parts = {name: getattr(spans, name) for name in ("results", "findings")}
    wrong = replace(spans, **renamed(parts, {"M_p": factor * M_p}))
    assert f"shakedown, {bound} bound" in failures(wrong)


def test_wrong_residual_forces_fail(spans):
    state = spans.findings["shakedown"].states["residual forces"]
    for forces in (times(state.forces, SLIGHTLY), {**state.forces, "M(b2, n1)": M_p / 5}):
        wrong = changed(spans, "states", "residual forces", replace(state, forces=forces))
        assert failures(wrong) == {"shakedown, lower bound"}


@pytest.mark.parametrize("part", ["velocities", "flows", "positions"])
def test_a_wrong_mechanism_fails(spans, part):
    ((name, motion),) = spans.findings["shakedown"].mechanisms.items()
    motion = replace(motion, **{part: times(getattr(motion, part), SLIGHTLY)})
    assert failures(changed(spans, "mechanisms", name, motion)) == {"shakedown, upper bound"}


def test_a_dropped_condition_fails():
    right = derive(fan(history=[], analyses=[Shakedown(P, {W: (-r * P, P)})], sample={r: 0.42}))
    assert "shakedown, lower bound" in failures(replace(right, conditions=()), points=4)


@pytest.mark.parametrize(
    ("error", "words"), [(0, ""), (3 * STEP, "does not shake down"), (-3 * STEP, "just above")]
)
def test_cycles_alone_place_the_factor(spans, error, words):
    tally = Tally(spans, spans.model)
    factor = float(tally.values(spans.results["shakedown"][P])) * (1 + error)
    below, above = (
        [{"V": x, "W": 0}, {"V": x, "W": x}] for x in (factor * (1 - STEP), factor * (1 + STEP))
    )
    cycle_around(tally, "cycles", spans.model, below, above, 0.03)
    assert [words in failure.what for failure in tally.failures] == [True] * bool(error)
    assert tally.notes == [CONFIRMED] * (not error)


@pytest.mark.parametrize(
    ("name", "where"),
    [("safe", "pushovers"), ("elastic", "pushovers"), ("shakedown", "Melan")],
)
def test_a_moved_or_missing_corner_fails(domain, name, where):
    polygon = domain.findings["domain"].polygons[name := f"{name} domain"]
    (x, y), *others = polygon.corners
    moved = replace(polygon, corners=((x * SLIGHTLY, y), *others))
    missing = replace(polygon, corners=tuple(others), edges=polygon.edges[1:])
    alone = replace(domain, findings={"domain": replace(domain.findings["domain"], polygons={})})
    for wrong in (moved, missing):
        assert f"{name}, {where}" in failures(changed(alone, "polygons", name, wrong))


def test_an_edge_with_the_wrong_mechanism_fails(domain):
    other = domain.findings["domain"].mechanisms["mechanism 2"]
    assert failures(changed(domain, "mechanisms", "mechanism 1", other)) == {
        "safe domain, mechanisms"
    }
