import pytest
from sympy import Symbol

from symplast import ElasticPlastic, derive
from tests.structures import E, fan, sigma_y


@pytest.fixture(scope="session")
def hardening():
    """Three bars at 45 degrees whose slope after yield is Et, loaded without end."""
    Et = Symbol("Et")
    return derive(fan(material=ElasticPlastic(E, sigma_y, Et=Et), sample={Et: 4000}))
