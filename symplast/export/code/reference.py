"""`reference.csv`: values from the mpmath code at the sample, at a few points of each stage."""

import csv
import io
from collections.abc import Iterator
from itertools import pairwise
from types import ModuleType

import mpmath

from symplast.derivation.bracketing import Real
from symplast.errors import OutOfReach
from symplast.export.code.plan import Course, Plan
from symplast.export.code.writer import harmless
from symplast.export.legs import quantity_names
from symplast.export.signature import SIGNATURE

DIGITS = 20
POINTS_INSIDE = 3


def reference_table(plan: Plan, source: str, warning: str) -> str:
    """The table, from the `source` of the mpmath code."""
    module = ModuleType("formulas_mpmath")
    exec(compile(source, "formulas_mpmath.py", "exec"), vars(module))
    text = io.StringIO()
    text.write(f"# {SIGNATURE}\n")
    # A spreadsheet would start a cell at any of these.
    remark = " ".join(harmless(warning)).translate(dict.fromkeys(map(ord, ',;"'), " "))
    text.write(f"# {remark}\n" * bool(remark))
    table = csv.writer(text, lineterminator="\n")
    own = [name + "_number" * (name in plan.quantities) for name in ("leg", "stage")]
    # The dead load runs by a factor that is no quantity, and stays at 1 from then on.
    factors = [each.argument for each in plan.legs if each.argument not in plan.quantities]
    # A table of a history is for `compare`, which would not know the rows of results.
    names = quantity_names(plan.derivation) if plan.legs else plan.quantities
    table.writerow([*own, *map(_inert, (*factors, *names))])
    with mpmath.workdps(DIGITS + 1):
        for course in plan.legs:
            width = len((*own, *factors, *names))
            table.writerows(row[:width] for row in _rows(module, course, factors))
        for course in () if plan.legs else plan.results:
            state = getattr(module, course.function)()
            numbers = (_digits(state.get(name, mpmath.nan)) for name in plan.quantities)
            table.writerow([course.function, "", *numbers])
    return text.getvalue()


def _rows(module: ModuleType, course: Course, factors: list[str]) -> Iterator[list[object]]:
    # The derivation has shown that the sample meets what the stages demand.
    sample = tuple(module.borders.__kwdefaults__.values())
    borders = module.leg_borders(course.number, sample, checked=False)
    if any(map(mpmath.isnan, borders)):
        raise OutOfReach(f"the mpmath code finds no borders for leg {course.number} at the sample")
    size = max((abs(x) for x in borders if mpmath.isfinite(x)), default=0) or 1
    for index, (k, (start, stop)) in enumerate(zip(course.stages, pairwise(borders), strict=True)):
        first = [start] * (index == 0)
        if mpmath.isinf(stop):
            points = _inside(start, start + course.sense * size)
        else:
            points = [*_inside(start, stop), stop] if abs(stop - start) > 1e-18 * size else []
        for point in (*first, *points):
            state = module.leg_point(course.number, point, sample, checked=False).values()
            if not any(map(mpmath.isinf, state)) and not all(map(mpmath.isnan, state)):
                shares = [mpmath.mpf(point if x == course.argument else 1) for x in factors]
                yield [course.number, k or "", *map(_digits, (*shares, *state))]


def _inside(start: Real, stop: Real) -> list[str]:
    """Evenly spaced points, as decimals that are just long enough to stay near their places."""
    step = (stop - start) / (POINTS_INSIDE + 1)
    digits = 3 + int(mpmath.log10(max(abs(start), abs(stop)) / abs(step)))
    return [mpmath.nstr(start + k * step, digits) for k in range(1, POINTS_INSIDE + 1)]


def _digits(number: Real) -> str:
    return "" if mpmath.isnan(number) else str(mpmath.nstr(number, DIGITS))


def _inert(name: str) -> str:
    """A heading that no spreadsheet takes for a formula, whichever sign it splits cells at."""
    plain = "".join(x if x.isprintable() and x != ";" else " " for x in name).strip()
    return "'" * plain.startswith(("=", "+", "-", "@")) + plain
