import pytest
import sympy

from symplast import (
    Design,
    InputError,
    Limit,
    OutOfReach,
    Published,
    Rise,
    Shakedown,
    derive,
    to_markdown,
    to_text,
    value,
    verify,
)
from symplast.engines.direct import shakedown
from tests.findings import A, W, hangers

P = sympy.Symbol("P")
REVERSED = Shakedown(P, {W: (-2 * P, P)})


def test_a_history_and_analyses_make_one_derivation():
    model = hangers(published=[Published("collapse", W, 40_000, state="limit", tolerance=0.1)])
    derivation = derive(model, [Rise(W)], analyses=[Limit(W), REVERSED])
    assert list(derivation.findings) == ["limit", "shakedown"]
    assert derivation.model.published == ()
    assert value(derivation, derivation.collapse[W]) == pytest.approx(40_000)
    assert value(derivation, derivation.results["limit"][W]) == pytest.approx(40_000)
    assert value(derivation, derivation.results["shakedown"][P]) == pytest.approx(20_000)


def test_a_part_that_is_out_of_reach_leaves_the_others(monkeypatch):
    def refuse(model, analysis):
        raise OutOfReach("it has no closed form")

    monkeypatch.setattr(shakedown, "derive", refuse)
    with pytest.raises(OutOfReach, match=r"^\[shakedown\]: it has no closed form$") as caught:
        derive(hangers(history=[Rise(W)], analyses=[REVERSED, Limit(W)]))
    partial = caught.value.partial
    assert {"collapse", "limit"} <= set(partial.results)
    assert not partial.unfinished
    assert "[shakedown] was not derived: it has no closed form." in to_text(partial)
    assert "**Not derived:**" in to_markdown(partial, summary=True)
    assert "not derived: [shakedown]" in str(verify(partial, points=0))


def test_no_analysis_is_given_for_a_second_order_model():
    with pytest.raises(OutOfReach, match=r"\[limit\]: .* second_order") as caught:
        derive(hangers(second_order=True))
    assert caught.value.partial is None


@pytest.mark.parametrize(("history", "others"), [([Rise(W)], []), ([], [Limit(W)])])
def test_a_design_stands_alone(history, others):
    with pytest.raises(InputError, match=r"\[design\]: cannot be derived together with \["):
        derive(hangers(), history, analyses=[Design([A], [{W: 1000}]), *others])


def test_a_design_does_not_use_the_sample_of_an_unknown():
    derivation = derive(hangers(), analyses=[Design([A], [{W: 1000}])])
    assert A not in derivation.sample
    assert value(derivation, derivation.results["design"][A]) == pytest.approx(2.5)
