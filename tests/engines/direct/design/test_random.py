"""Random designs pass the check inside their conditions, and agree with a numerical programme."""

import random

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag
from scipy.optimize import linprog
from sympy import S

from symplast import Bar, InputError, UniformLoad, derive, value, verify
from symplast.incremental.assembly import Assembly
from symplast.incremental.sampling import Sample
from tests.engines.direct.design.structures import beam, frame, girder, truss


def numerical(model):
    """The least weight and whether its sizes are unique, or None. The loads must be at nodes."""
    sample, unknowns = Sample(model), model.unknowns
    assembly, count, (design,) = Assembly(model, sample), len(unknowns), model.analyses
    costs, rows, slopes, given = np.zeros(count), [], [], []

    def parts(size):
        rest = size.xreplace(dict.fromkeys(unknowns, S.Zero))
        return np.array([sample.number(size.diff(x)) for x in unknowns]), sample.number(rest)

    for name, member in model.members.items():
        if isinstance(member, Bar):
            size, tension = member.area, member.area * member.material.yield_stress
            limits = {("N", name): (tension, tension if member.Nc is None else member.Nc)}
        else:
            size = member.Mp
            limits = {("M", name, node): (size, size) for node in (member.first, member.second)}
        costs += assembly.lengths[name] * parts(size)[0]
        for key, pair in limits.items():
            for sign, (slope, rest) in zip((1, -1), map(parts, pair), strict=True):
                rows.append(sign * np.eye(len(assembly.rows))[assembly.rows[key]])
                slopes.append(-slope)
                given.append(rest)
    cases, free = len(design.cases), ~assembly.held
    factors = [
        [1, *(sample.number(case[v]) if v in case else 0 for v in model.load_variables)]
        for case in design.cases
    ]
    balance = block_diag(*[assembly.compatibility.T[free]] * cases)
    equations = {
        "A_eq": np.hstack([np.zeros((len(balance), count)), balance]),
        "b_eq": (factors @ assembly.loads[free].T).ravel(),
        "bounds": [(0, None)] * count + [(None, None)] * balance.shape[1],
    }
    yields = np.hstack([slopes * cases, block_diag(*[rows] * cases)])
    weight = np.append(costs, np.zeros(balance.shape[1]))
    if (best := linprog(weight, yields, given * cases, **equations)).status == 2:
        return None
    as_light = np.vstack([yields, weight]), [*given * cases, best.fun * (1 + 1e-10)]
    probe = np.random.default_rng(0).normal(size=len(weight)) * (weight > 0)
    low, high = (linprog(way * probe, *as_light, **equations).x[:count] for way in (1, -1))
    return best.fun, np.allclose(low, high, rtol=0, atol=1e-5 * high.max() + 1e-9)


def agrees(model):
    nodal = not any(isinstance(load, UniformLoad) for load in model.loads)
    try:
        derivation = derive(model)
    except InputError as error:
        if "no solution" not in str(error):
            raise
        assert not nodal or numerical(model) is None
        return
    verification = verify(derivation, points=1)
    assert verification.ok, verification
    if nodal:
        weight, unique = numerical(model)
        found = value(derivation, derivation.results["design"]["weight"])
        assert float(found) == pytest.approx(weight, rel=1e-8)
        assert unique != any("not unique" in note for note in derivation.notes)


@pytest.mark.parametrize("structure", [beam, frame, girder, truss])
@settings(max_examples=2, derandomize=True, deadline=None, phases=[Phase.generate])
@given(seed=st.integers(0, 99))
def test_a_random_design_is_safe_and_lightest(structure, seed):
    agrees(structure(random.Random(seed)))
