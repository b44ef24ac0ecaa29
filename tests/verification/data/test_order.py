"""The order of convergence, of a cantilever whose curvature is summed by the midpoint rule."""

import numpy as np
import pytest

import symplast
from symplast import InputError, assert_agrees, compare
from tests.verification.data.trusses import cycle, rows


@pytest.fixture
def cantilever(derived):
    return derived("rectangular_cantilever")


def meshed(derivation, elements, steps=10, point=0.5):
    """The curvature is taken at that `point` of each element."""
    W_y, v_y = (float(symplast.value(derivation, derivation.first_yield[x])) for x in "Wv")
    load, x = np.linspace(0, 1.3, steps + 1), (np.arange(elements) + point) / elements
    moment = np.outer(load, x)
    curvature = np.where(moment < 1, moment, (3 - 2 * moment) ** -0.5)
    return {"W": W_y * load, "v": v_y * 3 * (curvature * x).mean(axis=1)}


@pytest.mark.parametrize(("point", "order"), [(0.5, 2), (1, 1)])
def test_the_order_is_that_of_the_rule(cantilever, point, order):
    data = [meshed(cantilever, n, point=point) for n in (30, 10, 90)]
    found = compare(cantilever, *data, sizes=[1 / 30, 1 / 10, 1 / 90], tolerance=0.1, min_order=1.5)
    assert found.order == pytest.approx(order, abs=0.05)
    assert found.ok == (order == 2)
    assert [run["data"] for run in found.to_json()["convergence"]] == ["data 2", "data 1", "data 3"]
    assert found.max_error == compare(cantilever, data[2]).max_error


def test_sizes_come_from_the_steps_or_else_halve(cantilever):
    found = assert_agrees(cantilever, *(meshed(cantilever, n, steps=n) for n in (90, 10, 30)))
    assert found.order == pytest.approx(2, abs=0.05)
    assert "1 over the number of steps" in str(found)
    found = assert_agrees(cantilever, *(meshed(cantilever, n) for n in (16, 32, 64)))
    assert found.order == pytest.approx(2, abs=0.05)
    assert "half the one before" in str(found)
    assert "Only data 3 is held to the tolerance" in str(found)


def test_rounding_has_no_order():
    derivation, data = cycle()
    printed = {name: np.array([float(f"{x:.6g}") for x in data[name]]) for name in data}
    found = assert_agrees(derivation, rows(printed, slice(None, None, 2)), printed, min_order=2)
    assert found.order is None
    assert "level of rounding" in str(found)


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [
        (1, {"min_order": 2}, "takes several"),
        (2, {"sizes": [1]}, "1 sizes for 2"),
        (2, {"sizes": [1, 1]}, "differ"),
        (1, {"tolerance": float("nan")}, "tolerance"),
        (1, {"control": "u"}, "none of the columns"),
        (1, {"factors": {"v": 0}}, "other than zero"),
        (0, {}, "no data"),
    ],
)
def test_bad_options(count, options, message):
    derivation, data = cycle()
    with pytest.raises(InputError, match=message):
        compare(derivation, *[data] * count, **options)
