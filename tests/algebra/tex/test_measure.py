import re

import pytest
import sympy

from symplast.algebra.tex.measure import width
from symplast.algebra.tex.reading import read
from symplast.algebra.typesetting import as_latex
from symplast.errors import InputError
from symplast.export.report.pdf import compiled


def test_a_width_is_near_that_of_tex_and_never_much_less(derived, program):
    program("pdflatex")
    stages = [*derived("nakamura_column").stages, *derived("portal_frame").stages]
    formulas = {x for stage in stages for x in stage.formulas.values() if not x.is_Atom}
    formulas |= {x for stage in stages for zone in stage.zones for x in zone.fields.values() if x}
    sources = [as_latex(formula) for formula in sorted(formulas, key=sympy.default_sort_key)]
    boxes = "\n".join(rf"\sbox0{{$\displaystyle {s}$}}\typeout{{width \the\wd0}}" for s in sources)
    source = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{boxes} x"
    _, log = compiled({"report.tex": (source + r"\end{document}").encode()})
    true = [float(points) / 10 for points in re.findall(r"^width (.*)pt", log, re.MULTILINE)]
    assert len(true) > 30
    for source, em in zip(sources, true, strict=True):
        assert 0.99 * em <= width(source) <= 1.1 * em + 0.5, source


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("a_b_c", "double subscript"),
        ("a^b^c", "double superscript"),
        (r"\input{x}", "not among the signs"),
        (r"\frac{a}", "ends too early"),
        ("a % b", "not among the signs"),
    ],
)
def test_what_tex_would_refuse_or_obey_is_not_read(source, cause):
    with pytest.raises(InputError, match=cause):
        read(source)
