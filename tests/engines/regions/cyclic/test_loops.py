"""Steady loops against springs that slip, and against quadrature along the beam."""

import numpy as np
import pytest
import sympy
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import symplast as sp
from symplast.derivation.values import Values
from tests.engines.regions.cyclic.strips import Strips, falling_strain, skeleton_strain
from tests.engines.regions.sections import cases
from tests.engines.regions.sections.cases import SAMPLE, A, E, h, n, sigma_y
from tests.engines.regions.sections.fibres import memory
from tests.engines.regions.sections.test_history import elsewhere

L, n_h, mu, sigma_0, a, epsilon_f, c = sympy.symbols("L n_h mu sigma_0 a epsilon_f c")
LAWS = {name: cases.LAWS[name] for name in ("kinematic", "trilinear", "power", "smooth")}
FIXED = {L: 2000, n_h: 6.5, epsilon_f: 0.3, c: 0.55}
BEAM = sp.Sandwich(A, h)
seeded = settings(
    derandomize=True, deadline=None, database=None, max_examples=20, phases=[Phase.generate]
)
levels = st.integers(30, 230).map(lambda k: sympy.Rational(2 * k + 1, 200))


def choices(result):
    """The numbers of the derivation at its sample and at another point within its conditions."""
    for changes in ({}, elsewhere(result) or {}):
        sample = {symbol: changes.get(symbol.name, x) for symbol, x in result.sample.items()}
        yield Values(result, changes), lambda x, at=sample: float(sympy.S(x).xreplace(at))


def points(result, values):
    """Each stage, the numbers at a point of it, and its quantities there."""
    for stage in result.stages:
        start, stop = values.span(stage)
        for share in (0.3, 0.85, 1):
            there = values.at(stage.variable, start + share * (stop - start))
            yield stage, there, {name: float(there(x)) for name, x in stage.formulas.items()}


@seeded
@given(
    st.sampled_from(list(LAWS)),
    st.sampled_from(["sigma", "epsilon", "epsilon_p"]),
    cases.samples,
    levels,
)
def test_the_loop_of_a_material(law, control, sample, level):
    material = LAWS[law]
    target = level * sample[sigma_y] * (1 if control == "sigma" else 4 / sample[E])
    result = sp.steady_loop(
        material, sample | FIXED | {a: target}, {control: a}, exponent=n_h, life=(epsilon_f, c)
    )
    for values, number in choices(result):
        tip = {name: float(values(x)) for name, x in result.results["steady_cycle"].items()}
        assert tip[control] == pytest.approx(number(a), rel=1e-12)
        assert tip["epsilon"] == pytest.approx(skeleton_strain(material, number, tip["sigma"]))
        for stage, _, state in points(result, values):
            peak, side = state["sigma"] if stage.leg == 1 else tip["sigma"], 1 - 2 * (stage.leg > 2)
            strain = skeleton_strain(material, number, peak)
            stresses = np.append(peak * np.linspace(-1, 1, 4001), side * state["sigma"])
            *loop, now = falling_strain(peak, strain, stresses, number(E), number(n_h))
            assert state["epsilon"] == pytest.approx(side * now, abs=1e-9 * strain)
            plastic = side * now - state["sigma"] / number(E)
            assert state["epsilon_p"] == pytest.approx(plastic, abs=1e-9 * strain)
            area = np.trapezoid(np.add(loop, loop[::-1]), stresses[:-1])
            assert state["w"] == pytest.approx(area, abs=1e-5 * peak * strain)
            manson_coffin = number(epsilon_f) * (state["D"] / 2) ** number(c)
            assert manson_coffin == pytest.approx(strain - peak / number(E), abs=1e-9 * strain)


@seeded
@given(
    st.sampled_from(list(LAWS)),
    st.sampled_from(["Q", "delta"]),
    st.sampled_from([(0, 1), (sigma_0, 1), (sigma_0, mu)]),
    cases.samples,
    levels,
)
def test_the_loop_of_a_cantilever(law, control, elastic_part, sample, level):
    material, (limit, ratio) = LAWS[law], elastic_part
    unit = A * h * sigma_y / (2 * L) if control == "Q" else 2 * sigma_y * L**2 / (E * h)
    sample = sample | FIXED | {sigma_0: sample[sigma_y] * sympy.Rational(13, 10), mu: 1.02}
    options = {"exponent": n_h, "elastic_limit": limit or None, "area_ratio": ratio}
    sample[a] = level * unit.xreplace(sample)
    result = sp.steady_beam_loop(BEAM, L, material, sample, {control: a}, **options)
    for values, number in choices(result):
        tip = {name: float(values(x)) for name, x in result.results["steady_cycle"].items()}
        assert tip[control] == pytest.approx(number(a), rel=1e-12)
        # Just short of a border the clamp is still elastic, and its strain then jumps.
        for stage, there, state in points(result, values):
            peak, side = state["Q"] if stage.leg == 1 else tip["Q"], 1 - 2 * (stage.leg > 2)
            numbers = map(number, (A, h, L, peak * (1 - 1e-12), n_h, limit, ratio))
            beam, force = Strips(material, number, *numbers), side * state["Q"]
            size = beam.deflection(peak)
            assert state["delta"] == pytest.approx(side * beam.deflection(force), abs=1e-8 * size)
            elastic = state["Q"] * number(4 * ratio * L**3 / (3 * E * A * h**2))
            assert state["delta_p"] == pytest.approx(state["delta"] - elastic, abs=1e-9 * size)
            clamp = side * beam.strain(force, number(L))
            assert state["epsilon"] == pytest.approx(clamp, abs=1e-9 * beam.strain(peak, number(L)))
            assert state["w"] == pytest.approx(beam.energy(), abs=1e-8 * peak * size)
            for zone in stage.zones:
                place = float(there(zone.start + zone.end)) / 2
                found = float(there.at(zone.coordinate, place)(zone.fields["v"]))
                assert found == pytest.approx(side * beam.deflection(force, place), abs=1e-8 * size)


def test_by_default_the_loop_is_that_of_springs_that_slip():
    """Such springs obey Masing's rule without being told to."""
    result = sp.steady_loop(LAWS["smooth"], SAMPLE | {a: 0.008}, {"epsilon": a})
    springs = memory(LAWS["smooth"], lambda x: float(x.xreplace(SAMPLE)), 1)
    tip = sp.evaluate(result, leg=1)
    strains = 0.008 * np.cos(np.linspace(0, 2 * np.pi, 801))
    stresses = np.array([springs.stress(np.array([x]), keep=True)[0] for x in strains])
    assert tip["sigma"] == pytest.approx(stresses[0], rel=1e-4)
    assert tip["w"] == pytest.approx(np.trapezoid(stresses, strains), rel=1e-4)
    for stage, _, state in points(result, Values(result, {})):
        if stage.leg > 1:
            branch = slice(400, None, -1) if stage.leg == 2 else slice(400, None)
            found = np.interp(state["epsilon"], strains[branch], stresses[branch])
            assert state["sigma"] == pytest.approx(found, abs=1e-4 * tip["sigma"])


def test_an_elastic_cycle_dissipates_nothing():
    result = sp.steady_loop(
        LAWS["power"], SAMPLE | {a: 100}, {"sigma": a}, exponent=n, life=(0.3, 0.5)
    )
    assert dict(result.results["steady_cycle"]).items() >= {"w": 0, "D": 0}.items()
    assert (a <= sigma_y).canonical in {condition.canonical for condition in result.conditions}


@pytest.mark.parametrize(
    ("material", "amplitude", "options", "error", "message"),
    [
        (LAWS["power"], {"sigma": 300}, {}, sp.InputError, "exponent: is missing"),
        (LAWS["smooth"], {"sigma": 300}, {"exponent": 1}, sp.InputError, "must exceed 1"),
        (LAWS["smooth"], {"sigma": -300}, {}, sp.InputError, "amplitude"),
        (LAWS["smooth"], {"strain": 1}, {}, sp.InputError, "strain"),
        (LAWS["smooth"], {"sigma": 1, "epsilon": 1}, {}, sp.InputError, "one entry"),
        (LAWS["smooth"], {"sigma": 300}, {"life": 0.3}, sp.InputError, "ductility"),
        (cases.LAWS["perfect"], {"epsilon": 0.01}, {"exponent": 5}, sp.OutOfReach, "flat"),
        (sp.RigidPlastic(sigma_y), {"sigma": 300}, {"exponent": 5}, sp.OutOfReach, "modulus"),
    ],
)
def test_a_wrong_request_is_named(material, amplitude, options, error, message):
    with pytest.raises(error, match=message):
        sp.steady_loop(material, SAMPLE, amplitude, **options)


@pytest.mark.parametrize(
    ("section", "options", "error", "message"),
    [
        (cases.SECTIONS["I"], {}, sp.OutOfReach, "only for a Sandwich"),
        (BEAM, {"area_ratio": 2}, sp.InputError, "give the elastic_limit"),
        (BEAM, {"area_ratio": 3, "elastic_limit": sigma_y}, sp.OutOfReach, "lower the area ratio"),
    ],
)
def test_a_beam_that_cannot_be_derived_is_named(section, options, error, message):
    with pytest.raises(error, match=message):
        sp.steady_beam_loop(section, 2000, LAWS["smooth"], SAMPLE, {"Q": 5000}, **options)
