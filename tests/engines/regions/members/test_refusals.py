"""What has no closed form ends with its reason and the stages so far, and a defect is caught."""

from dataclasses import replace

import pytest

import symplast as sp
from symplast.engines.regions.matching import ledger
from symplast.engines.regions.matching.elimination import Elimination
from tests.engines.regions.members import arrangements as beams
from tests.engines.regions.members.arrangements import FIXED, POINT, RISE
from tests.engines.regions.members.lines import SOLVER, P, W, gap_to_solver, l, line, push


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (beams.propped_point(RISE, "rectangle", "perfect"), "unloads bit by bit"),
        (beams.cantilever_column(push(1), "rectangle"), "acts on the deflection"),
        (beams.cantilever(push(1.5, -1.5), "rectangle", "isotropic"), "yield in reverse"),
    ],
)
def test_the_stages_before_the_limit_are_kept_and_right(model, reason):
    with pytest.raises(sp.OutOfReach, match=reason) as stop:
        sp.derive(model)
    assert stop.value.partial.unfinished == str(stop.value)
    assert gap_to_solver(stop.value.partial) < SOLVER


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (
            replace(beams.overhang(RISE), nodes={"A": (0, 0), "B": (400, 50), "C": (l, 0)}),
            "one straight line",
        ),
        (line({"A": FIXED, "C": FIXED}, [sp.Force("B", Fx=W)], RISE), "let one of them slide"),
        (beams.cantilever_column(push(1), sample={P: 140_000, l: 2000}), "critical load"),
        (beams.propped_point(RISE, law="rigid hardening"), "statics does not fix"),
    ],
)
def test_a_model_outside_the_method(model, reason):
    with pytest.raises(sp.OutOfReach, match=reason):
        sp.derive(model)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (line({"A": "pinned"}, POINT, RISE), "mechanism"),
        (beams.cantilever([sp.Leg({W: 5000})], "rectangle", "perfect"), "beyond the collapse"),
    ],
)
def test_a_request_that_makes_no_sense(model, reason):
    with pytest.raises(sp.InputError, match=reason):
        sp.derive(model)


@pytest.mark.parametrize(
    "model", [beams.propped_point(push(1)), sp.catalogue()["three_bar_truss_power_law"]]
)
def test_a_wrong_solution_is_caught_when_it_is_substituted_back(model, monkeypatch):
    solve = Elimination.solve

    def slightly_off(self, equations):
        *others, (last, formula) = solve(self, equations).items()
        return dict([*others, (last, formula * (10**12 + 1) / 10**12)])

    monkeypatch.setattr(Elimination, "solve", slightly_off)
    with pytest.raises(ArithmeticError, match="fails a matching condition"):
        sp.derive(model)


def test_the_work_on_integrals_has_a_bound(monkeypatch):
    monkeypatch.setattr(ledger, "MOST_QUADRATURES", 50)
    with pytest.raises(sp.OutOfReach, match="the work is given up") as stop:
        sp.derive(beams.fixed_uniform(push(1), "rectangle"))
    assert len(stop.value.partial.stages) == 1
