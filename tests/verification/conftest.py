import pytest
import sympy
from sympy import S

from symplast.derivation import Derivation, Stage, State
from symplast.model import Bar, ElasticPlastic, Force, Model, Rise, ux, uy


@pytest.fixture
def two_bars():
    """A load between two bars in line, derived by hand. The shorter one, above, yields first."""
    a, b, EA, N_p, W = sympy.symbols("a b EA N_p W")
    law = ElasticPlastic(EA, N_p)
    model = Model(
        nodes={"top": (0, a), "joint": (0, 0), "foot": (0, -b)},
        members={"upper": Bar("top", "joint", 1, law), "lower": Bar("joint", "foot", 1, law)},
        supports={"top": "pinned", "joint": ["ux"], "foot": "pinned"},
        loads=[Force("joint", Fy=-W)],
        sample={a: 1, b: 2, EA: 1000, N_p: 3},
        outputs={"v": -uy("joint"), "u": ux("joint")},
        history=[Rise(W)],
    )

    def state(load, upper, yielded=False):
        v = (load - upper) * b / EA
        forces = {"N(upper)": upper, "N(lower)": upper - load}
        plastic = {"epsilon_p(upper)": v / a - N_p / EA} if yielded else {}
        return State({"W": load, "v": v, "u": S.Zero}, forces, plastic)

    first, collapse = N_p * (a + b) / b, state(2 * N_p, N_p, yielded=True)
    return Derivation(
        title="Two bars in line",
        sample=model.sample,
        load_variables=("W",),
        outputs=("v", "u"),
        conditions=(a < b,),
        stages=(
            Stage(1, "W", W, S.Zero, first, 1, "upper yields", state(W, W * b / (a + b))),
            Stage(1, "W", W, first, 2 * N_p, 1, "lower yields", state(W, N_p, yielded=True)),
        ),
        results={"first_yield": state(first, N_p), "collapse": collapse},
        ends={1: collapse},
        model=model,
    )
