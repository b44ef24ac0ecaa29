"""Melan's influence matrix."""

import numpy as np
import pytest
from sympy import Matrix, simplify, sqrt

from symplast import ElasticPlastic, InputError, influence_matrix, simulate
from tests.structures import A, E, W, fan, frame, l


def test_three_bars_have_one_self_stress():
    influence = influence_matrix(fan())
    assert influence.forces == ("N(bar_B)", "N(bar_C)", "N(bar_D)")
    stress = Matrix([1, -sqrt(2), 1])
    expected = stress * stress.T * A * E / (2 * (1 + sqrt(2)) * l)
    assert simplify(influence.matrix - expected).is_zero_matrix
    assert simplify(influence.elastic[1] - (2 - sqrt(2)) * W) == 0


def test_it_gives_the_forces_of_a_frame_from_its_hinge_rotations():
    influence = influence_matrix(model := frame())
    assert influence.matrix == influence.matrix.T
    point = simulate(model, steps=1).collapse
    numbers = {**model.sample, W: point[W]}
    matrix, elastic = (
        np.array(x.subs(numbers), float) for x in (influence.matrix, influence.elastic)
    )
    assert np.linalg.matrix_rank(matrix) == 3
    # The two equal ends at midspan are one section.
    turns = [point.plastic[key.replace("M", "theta_p", 1)] for key in influence.forces]
    turns[influence.forces.index("M(g1_1, n1_1)")] = point.plastic["theta_p(g1_1, n1_1, g1_2)"]
    forces = [point.forces[key] for key in influence.forces]
    assert elastic.ravel() - matrix @ turns == pytest.approx(forces, abs=1e-7)


def test_an_elastic_structure_has_none():
    with pytest.raises(InputError, match="no bar and no end of a beam can yield"):
        influence_matrix(fan(material=ElasticPlastic(E)))
