import pytest
import sympy
from sympy import sqrt

from symplast.algebra.lettering import escape
from symplast.algebra.typesetting import as_latex

A, M_p, a, l, sigma_y, theta = sympy.symbols("A M_p a l sigma_y theta")
w = sympy.Function("w_5a")


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("sigma_y", r"\sigma_{y}"),
        ("σ_y", r"\sigma_{y}"),
        ("lambda", r"\lambda"),
        ("EI", r"\mathit{EI}"),
        ("M_p1", "M_{p1}"),
        ("n_0_2", "n_{0,2}"),
        ("W_max", r"W_{\mathrm{max}}"),
        ("A_5a_end", r"A_{\mathrm{5a},\mathrm{end}}"),
        ("kappa_2'", r"\kappa_{2}'"),
        ("top stress", r"\textrm{top stress}"),
        ("_x", r"\textit{\_x}"),
        ("M(AB, B)", r"M(\textrm{AB}, \textrm{B})"),
        ("epsilon_p(bar_C)", r"\varepsilon_{p}(\textrm{bar\_C})"),
    ],
)
def test_names(name, latex):
    assert as_latex(name) == as_latex(sympy.Symbol(name)) == latex


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        (sigma_y * A * (sqrt(2) + 1), r"(1 + \sqrt{2})\,A\,\sigma_{y}"),
        (-M_p * (2 * l - a) / (l - a), r"-\frac{M_{p}\,(2\,l - a)}{l - a}"),
        (1 + 2 * sympy.cos(theta) ** 3, r"1 + 2\,\cos^{3} \theta"),
        (sympy.log(a / l) ** 2, r"(\ln(a/l))^{2}"),
        (a ** sympy.Rational(-3, 2), r"\frac{1}{a^{3/2}}"),
        (l * sympy.Symbol("ux(B)") / 2, r"\frac{l}{2}\,u_{x}(\textrm{B})"),
        (l * w(a) + w(a).diff(a, 2), r"w_{\mathrm{5a}}''(a) + l\,w_{\mathrm{5a}}(a)"),
        (w(a).diff(a).subs(a, 0), r"w_{\mathrm{5a}}'(0)"),
        (sympy.Derivative(a * l, (a, 2)), r"\frac{\mathrm{d}^{2}}{\mathrm{d}a^{2}}(a\,l)"),
        (sympy.Integral(1 + a, (a, 0, l)) / 2, r"\frac{1}{2}\,\int_{0}^{l} (1 + a)\,\mathrm{d}a"),
        (sympy.cosh(a * l) ** 2, r"\cosh^{2}(a\,l)"),
        (sympy.sin(a) * w(l), r"\sin a \cdot w_{\mathrm{5a}}(l)"),
        (sympy.asinh(a), r"\operatorname{arsinh} a"),
        (a <= l / 2, r"a \leq \frac{l}{2}"),
        (sympy.Eq(a, l), "a = l"),
    ],
)
def test_formulas(formula, latex):
    assert as_latex(formula) == latex


def test_text_becomes_plain_ascii():
    assert (
        escape("Träger 5% σ\n中") == r"Tr\"{a}ger 5\% \ensuremath{\sigma} \allowbreak{[}U+4E2D{]}"
    )
