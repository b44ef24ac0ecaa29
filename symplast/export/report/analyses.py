"""The analyses in the statement of the problem: what each one seeks, and what it assumes."""

from collections.abc import Iterator, Mapping

from symplast.export.report.page import Page
from symplast.export.wording import listed
from symplast.model import Analysis, Design, Limit, Model, SafeDomain, Shakedown, Ultimate
from symplast.model.analyses import WEIGHT, varied_by
from symplast.model.history import Name
from symplast.model.quantities import Quantity

RIGID_PLASTIC = (
    "Collapse is a mechanism that moves at constant strength. Its load depends neither on the "
    "stiffnesses nor on residual stresses, movements of supports or imposed strains."
)
ASSUMED = {
    Limit: RIGID_PLASTIC,
    SafeDomain: RIGID_PLASTIC,
    Design: RIGID_PLASTIC,
    Ultimate: "In the ultimate state the last section of the mechanism has just reached its "
    "strength, and the mechanism has not yet moved.",
    Shakedown: "The load variables vary in their ranges independently, in any order and any number "
    "of times. The structure shakes down if its plastic flow comes to an end. Fatigue is left out.",
}


def sought(page: Page, model: Model) -> str:
    """A sentence for each analysis."""
    sentences: list[str] = []
    for analysis in model.analyses:
        also = "also " * bool(sentences or model.history)
        others = [x for x in model.load_variables if str(x) not in varied_by(analysis)]
        rest = f", with {listed(others, page.math)} at zero" if others else ""
        sentences.append(f"We {also}seek {_aim(page, analysis)}{rest}.")
    return " ".join(sentences)


def is_rigid_plastic(model: Model) -> bool:
    """Whether nothing that is sought depends on elastic deformation."""
    assumptions = {ASSUMED[type(analysis)] for analysis in model.analyses}
    return not model.history and assumptions == {RIGID_PLASTIC}


def assumed(model: Model) -> Iterator[str]:
    """One statement each."""
    if model.analyses:
        yield "A section that yields can flow as far as is asked of it."
    yield from dict.fromkeys(ASSUMED[type(analysis)] for analysis in model.analyses)
    if model.unknowns:
        yield (
            "The weight is the sum of length times unknown size over the members. Any size is to "
            "be had, and the loads do not change with it."
        )


def meanings(model: Model, roles: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """The names that the analyses bring, for the table of symbols."""
    for analysis in model.analyses:
        if isinstance(analysis, Shakedown):
            yield str(analysis.factor), "factor of the ranges of the loads"
    for name in map(str, model.unknowns):
        yield name, f"unknown: {roles[name]}"
    if model.unknowns:
        yield WEIGHT, "sum of length times unknown"


def _aim(page: Page, analysis: Analysis) -> str:
    match analysis:
        case Limit():
            return f"the value of {page.math(analysis.factor)} at which the structure collapses"
        case Ultimate():
            return f"the state just at collapse, as {page.math(analysis.factor)} rises from zero"
        case SafeDomain():
            names = listed(list(analysis.variables), page.math)
            return f"the values of {names} that the structure can carry"
        case Shakedown():
            ranges = [page.math(a, x, b, sign=r"\leq") for x, (a, b) in analysis.ranges.items()]
            factor, loads = page.math(analysis.factor), listed(ranges, str)
            return f"the largest {factor} at which the structure shakes down under {loads}"
        case Design():
            cases = [_case(page, case) for case in analysis.cases]
            each = "in each of these cases" if len(cases) > 1 else "in this case"
            loads = f"these loads {each}: {'; '.join(cases)}" if cases else "these loads"
            names = listed(list(analysis.unknowns), page.math)
            return f"the {names} of least weight with which the structure carries {loads}"


def _case(page: Page, case: Mapping[Name, Quantity]) -> str:
    return ", ".join(page.math(name, x) for name, x in case.items()) or "the dead load alone"
