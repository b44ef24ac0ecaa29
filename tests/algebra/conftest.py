import pytest

from symplast.algebra.balls import precision


@pytest.fixture(autouse=True, scope="module")
def _high_precision():
    with precision():
        yield
