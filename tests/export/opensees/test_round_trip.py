"""Real OpenSeesPy runs the script, and `compare` reads what it writes."""

import csv
import math
from random import Random

import pytest
from sympy import Rational

import symplast as sp
from symplast.export.opensees.copying import setting
from tests.benchmarks.opensees import refinements, run, table_of
from tests.random_models import random_model, truss
from tests.structures import E, W, beam, fan, l, sigma_y

# Bars and hinges at nodes have no error of discretisation. A plateau rises by HARDENING for each
# yield strain, of which these models reach under ten; what is rigid gives by 1/PENALTY.
PLATEAU, STIFF = 10 * setting("HARDENING"), 1 / setting("PENALTY")


def agrees(derivation, folder, tolerance, *options):
    table = table_of(sp.to_opensees(derivation), folder, *options)
    return sp.assert_agrees(derivation, table, tolerance=tolerance, complete=True)


def altered(script, old, new):
    assert script.count(old) == 1
    return script.replace(old, new)


def last_row(table):
    with table.open(encoding="utf-8") as file:
        return {name: float(cell) for name, cell in list(csv.DictReader(file))[-1].items()}


def test_a_truss_cycle_agrees_in_every_stage(derived, folder):
    cycle = derived("nakamura_three_bar")
    found = agrees(cycle, folder, PLATEAU)
    assert {row.stage for row in found.table} == set(range(1, len(cycle.stages) + 1))


def test_a_frame_agrees_up_to_collapse(derived, folder):
    agrees(derived("portal_frame"), folder, STIFF)


def test_the_hardening_column_converges_with_the_square_of_the_mesh(derived, folder):
    column = derived("nakamura_column")
    x = {symbol.name: float(number) for symbol, number in column.sample.items()}
    # Chords miss (k*dx)**2/12 of a wave sin(k*x), and k is largest where both flanges harden.
    k = 2 / x["h"] * math.sqrt(-x["n"] * x["epsilon_y"] / x["alpha"])
    chords = (k / setting("ELEMENTS")) ** 2 / 12
    found = refinements(column, folder, 3, steps=20, tolerance=chords / 4**2, min_order=1.8)
    assert found.ok, found
    assert found.to_json()["convergence"][0]["max_error"] < chords


def test_unloading_under_load_control_is_elastic(derived, folder):
    # Newton's method from the plastic tangent overshoots here. The borders of the plastic zone
    # fall between stations, which costs up to the square of an element's length.
    agrees(derived("nakamura_column_bending"), folder, setting("ELEMENTS") ** -2, "--steps=40")


def test_a_section_that_is_out_of_balance_is_not_taken_for_converged(derived, folder):
    bending = derived("nakamura_column_bending")
    script = altered(sp.to_opensees(bending), '("Newton", "-intialThenCurrent"),', "")
    script = altered(script, "ELEMENTS = 32", "ELEMENTS = 16")
    sp.assert_agrees(bending, table_of(script, folder, "--steps=40"), tolerance=16**-2)


def test_a_hinge_travels_from_station_to_station(derived, folder):
    # The hinge is up to half the spacing of stations from its place, and that moves a rotation.
    agrees(derived("travelling_hinge"), folder, 1 / (8 * setting("ELEMENTS")), "--steps=20")


def test_a_solid_section_springs_back(derived, folder):
    springback = derived("rectangular_cantilever_springback")
    agrees(springback, folder, setting("LAYERS") ** -2, "--steps=10")


@pytest.mark.parametrize(
    ("law", "tolerance"),
    [
        (sp.ElasticPlastic(E, sigma_y, E / 20, "isotropic"), PLATEAU),
        (sp.Multilinear(E, [(sigma_y, E / 5), (6 * sigma_y / 5, E / 50)]), PLATEAU),
        (sp.RigidPlastic(sigma_y, E / 50), STIFF),
        # A chord over a step s in the logarithm of the strain misses s**2/8 of it, and a
        # reversal doubles that.
        (sp.PowerLaw(E, sigma_y, 5), setting("SPACING") ** 2 / 4),
        (sp.RambergOsgood(E, sigma_y, Rational(3, 7), 5), setting("SPACING") ** 2 / 4),
    ],
    ids=lambda x: type(x).__name__,
)
def test_each_law_agrees_in_a_reversal(law, tolerance, folder):
    cycle = fan((-l, l), law, history=[sp.Leg({W: 50_000}), sp.Leg({W: -55_000})])
    agrees(sp.derive(cycle), folder, tolerance, "--steps=20")


def test_a_force_is_driven_by_a_settlement(folder):
    history = [sp.Leg({"R": -30}, by=W), sp.Leg({W: Rational(1, 10)}), sp.Leg({W: 0})]
    settling = beam(
        [l],
        {"A": "fixed", "B": "roller"},
        [sp.Settlement("B", uy=-W)],
        history,
        outputs={"R": sp.Ry("B"), "m": sp.M("AB", "A")},
    )
    agrees(sp.derive(settling), folder, PLATEAU, "--steps=5")


def test_a_random_truss_agrees(folder):
    agrees(sp.derive(random_model(Random(5), truss)), folder, STIFF)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("nakamura_three_bar", "S = 25000.0", "S = 25100.0"),
        ("portal_frame", "EI = ", "EI = 1.01 * "),
        ("nakamura_column", "second_order=True", "second_order=False"),
    ],
)
def test_a_wrong_model_disagrees(name, old, new, derived, folder):
    table = table_of(altered(sp.to_opensees(derived(name)), old, new), folder, "--steps=20")
    with pytest.raises(AssertionError, match="past the tolerance"):
        sp.assert_agrees(derived(name), table)


def test_opensees_finds_the_collapse_load_by_itself(derived, folder):
    # The script keeps the `until` of the weaker truss.
    script = altered(sp.to_opensees(derived("three_bar_truss")), "A = 100.0", "A = 370.0")
    collapse = (1 + math.sqrt(2)) * 370 * 250
    assert last_row(table_of(script, folder))["W"] == pytest.approx(collapse, rel=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("self.structure.tolerance, 25)", "-1.0, 1)", "no algorithm converges"),
        ("x_max = 1.4", "x_max = 1.6", "the structure collapses"),
    ],
)
def test_a_failed_step_ends_the_run_and_leaves_no_table(old, new, cause, derived, folder):
    (folder / "opensees.csv").write_text("an earlier result")
    process, table = run(altered(sp.to_opensees(derived("nakamura_three_bar")), old, new), folder)
    assert process.returncode == 1
    assert "Leg 1 failed at x_1 = " in process.stderr
    assert cause in process.stderr
    assert "Traceback" not in process.stderr
    assert not table.read_text()


def test_the_printed_commands_build_the_structure(derived, folder):
    listing, _ = run(sp.to_opensees(derived("three_bar_truss")), folder, "--commands")
    analysis = """
ops.timeSeries("Constant", 1)
ops.pattern("Plain", 1, 1)
ops.load(nodes["tip"], 0.0, -1000.0, 0.0)
ops.analysis("Static")
ops.analyze(1)
print(ops.basicForce(elements["middle"][0])[0])
"""
    process, _ = run(listing.stdout + analysis, folder)
    assert float(process.stdout) == pytest.approx(1000 / (1 + 1 / math.sqrt(2)))
